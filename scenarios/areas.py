"""Settles which depot serves which stop.

Free areas are settled by a plan, so the checker and the twin know one rule: `served_from`.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.changes import with_keys
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

_LAST_RESORT_KM = 1e6


def with_form(scenario: Scenario, form: str) -> Scenario:
    """Under another `rules.areas`."""
    return with_keys(scenario, "rules", areas=form)


def with_areas(scenario: Scenario, depots: Sequence[str]) -> Scenario:
    """Each stop is tied to its depot, or to none where that is empty."""
    return replace(
        with_form(scenario, "today"),
        stops=replace(scenario.stops, depots=tuple(depots)),
        unsited=scenario.unsited and with_areas(scenario.unsited, depots),
    )


def area_units(scenario: Scenario) -> list[tuple[str, str]]:
    """For each stop, a key that it shares with those that must have the same depot."""
    by_site, stops = scenario.settings.rules.areas == "by-depot", scenario.stops
    return [
        ("site", site) if by_site and site else ("stop", name)
        for name, site in zip(stops.ids, stops.sites, strict=True)
    ]


def unit_numbers(scenario: Scenario) -> Ints:
    """Stops that must have the same depot have the same number."""
    numbers: dict[tuple[str, str], int] = {}
    return np.array([numbers.setdefault(it, len(numbers)) for it in area_units(scenario)], np.int64)


def with_areas_of(scenario: Scenario, plan: Plan) -> Scenario:
    """Where areas are free, a stop or site belongs to the depot of its first route."""
    if scenario.settings.rules.areas in ("any", "today"):
        return scenario
    units = dict(zip(scenario.stops.ids, area_units(scenario), strict=True))
    depots = {
        units[name]: route.depot
        for route in reversed(plan.routes)
        for name in route.visits
        if name in units
    }
    return with_areas(scenario, [depots.get(unit, "") for unit in units.values()])


def with_nearest_depots(scenario: Scenario) -> Scenario:
    """A stop that names no depot gets the nearest with a truck for it, or else with a handcart."""
    stops, places = np.arange(len(scenario.stops)), scenario.places
    least_km, nearest = np.full(len(stops), np.inf), np.full(len(stops), "", object)
    for shift, depot, name, _ in scenario.crews():
        vehicle, home = scenario.settings.vehicles[name], np.array([places.index[depot]])
        km = scenario.travel.legs(vehicle, home, stops).km + _LAST_RESORT_KM * vehicle.on_foot
        nearer = scenario.open_to(name, shift) & (km < least_km)
        least_km[nearer], nearest[nearer] = km[nearer], depot
    pairs = zip(scenario.stops.depots, nearest.tolist(), strict=True)
    return with_areas(scenario, [stated or near for stated, near in pairs])
