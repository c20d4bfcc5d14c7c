"""All that cannot work in a scenario, and all that is doubtful."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from wastetwin.scenarios.calendar.needs import overflow_doubts
from wastetwin.scenarios.consistency.operations import doubtful_operations, unworkable_operations
from wastetwin.scenarios.consistency.recycling import unworkable_recycling
from wastetwin.scenarios.consistency.tradeoffs import unworkable_tradeoffs
from wastetwin.scenarios.consistency.visits import unworkable_visits
from wastetwin.scenarios.faults import Complaint, some_of
from wastetwin.scenarios.haul.references import unworkable_haul
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import Stops
from wastetwin.scenarios.read.whereabouts import seem_swapped
from wastetwin.scenarios.travel.base import Travel


def unworkable(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    yield from _streams_with_nowhere_to_go(settings, stops)
    yield from unworkable_operations(settings, stops)
    yield from _at_odds_with_the_law(settings, stops)
    yield from unworkable_tradeoffs(settings)
    yield from unworkable_recycling(settings)
    yield from unworkable_visits(settings, stops)
    yield from unworkable_haul(settings, float(stops.kg.sum()))


def _streams_with_nowhere_to_go(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    sites = [site for site in settings.facilities.values() if not site.transfer]
    held = compress(settings.streams, map(np.any, stops.holding(len(settings.streams)).T))
    aside = " A transfer point does not count." * bool(settings.transfer_points)
    for name in held if settings.facilities else ():
        if not any(site.takes(name) for site in sites):
            accept = f"Add \"{name}\" to a facility's 'accepts'."
            yield f"streams.{name}", "no facility accepts it", accept + aside


def _at_odds_with_the_law(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    if not (law := stops.law):
        return
    for key, value in (("demand", "gamma"), ("demand_cv", law.cv), ("recorded", None)):
        if getattr(settings.uncertainty, key) != value:
            problem = "the amounts come from your own demand law"
            yield f"uncertainty.{key}", problem, "Leave this key out, and change the law."
    if stops.ids != law.ids:
        yield "stops", "the demand law was made for other stops", "Give these stops a law anew."


def doubts(settings: Settings, stops: Stops, travel: Travel) -> Iterator[str]:
    """What is allowed, but often a slip."""
    yield from overflow_doubts(settings, stops)
    if not len(stops):
        yield "The scenario has no stops."
    owned = any(any(depot.fleet.values()) for depot in settings.depots.values())
    if not owned and not any(vehicle.hired for vehicle in settings.vehicles.values()):
        yield "No depot has a vehicle, so nothing can be collected."
    meant = settings.outbound or any(depot.unload_min for depot in settings.depots.values())
    if not settings.facilities and not meant:
        yield "There is no facility, so each route is one trip that is emptied at its depot."
    if overnight := [stops.ids[stop] for stop in np.flatnonzero(stops.latest < stops.earliest)]:
        yield f"These windows end before they begin, so run past midnight: {some_of(overnight)}."
    yield from doubtful_operations(settings, stops)
    depots = travel.places.positions[travel.places.depots]
    if stops.geographic and len(stops) and seem_swapped(stops.positions, depots):
        yield "The stops lie far from every depot: their lon and lat seem to be swapped."
    if off_map := travel.off_map():
        listed = ", ".join(f"{name} ({metres:,.0f} m)" for name, metres in off_map.items())
        yield f"{len(off_map)} stops lie off the map, too far from a street to be served: {listed}."
