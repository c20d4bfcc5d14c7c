"""Settles which candidate depots and facilities are open.

A settled scenario has no candidates: a closed depot has no fleet, and a closed facility accepts
nothing. So the search and the twin need not know of siting, and places keep their numbers.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.plan import OpenSite, Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Depot, Facility
from wastetwin.scenarios.travel.direct import apart_km

_SETTLED = {"candidate": False, "opening_cost": 0.0}


def unsited(scenario: Scenario) -> Scenario:
    return scenario.unsited or scenario


def open_sites(scenario: Scenario, plan: Plan) -> tuple[OpenSite, ...]:
    """The candidates that the plan lists, or that one of its routes uses."""
    settings = unsited(scenario).settings
    if not (candidates := settings.candidates):
        return ()
    working = [route for route in plan.routes if route.visits]
    used = {name for route in working for name in route.visits}
    used |= {route.depot for route in working if not settings.vehicles[route.vehicle].hired}
    listed = {site.id: site.technology for site in plan.sites}
    return tuple(
        OpenSite(id=name, technology=listed.get(name) or _only_technology(settings.premises[name]))
        for name in candidates
        if name in used or name in listed
    )


def unopened(scenario: Scenario, plan: Plan) -> frozenset[str]:
    """The candidates that stay closed under this plan."""
    opened = {site.id for site in open_sites(scenario, plan)}
    return frozenset(unsited(scenario).settings.candidates) - opened


def _only_technology(site: Depot | Facility) -> str | None:
    technologies = list(site.technologies) if isinstance(site, Facility) else []
    return technologies[0] if len(technologies) == 1 else None


def sited(scenario: Scenario, plan: Plan) -> Scenario:
    """The scenario as this plan leaves it."""
    return with_sites(scenario, open_sites(scenario, plan))


def with_sites(scenario: Scenario, sites: Iterable[OpenSite]) -> Scenario:
    """These candidates are open, and no others. Its `running_cost`s include the write-off."""
    base, sites = unsited(scenario), tuple(sites)
    if not base.settings.candidates or (scenario.unsited and scenario.sites == sites):
        return scenario
    chosen, days = {site.id: site for site in sites}, base.settings.siting.write_off_days
    depots = {
        name: settled_depot(depot, name in chosen, days) if depot.candidate else depot
        for name, depot in base.settings.depots.items()
    }
    facilities = {
        name: settled_facility(site, chosen.get(name), days) if site.candidate else site
        for name, site in base.settings.facilities.items()
    }
    settings = base.settings.model_copy(update={"depots": depots, "facilities": facilities})
    return replace(base, settings=settings, sites=sites, unsited=base)


def settled_depot(depot: Depot, is_open: bool, write_off_days: float) -> Depot:
    daily_cost = depot.running_cost + depot.opening_cost / write_off_days
    terms: dict[str, object] = {
        "running_cost": daily_cost * is_open,
        "fleet": depot.fleet if is_open else {},
    }
    return depot.model_copy(update=_SETTLED | terms)


def settled_facility(site: Facility, choice: OpenSite | None, write_off_days: float) -> Facility:
    technology = site.technologies.get(choice.technology or "") if choice else None
    built = [it for it in (site if choice else None, technology) if it]
    daily_cost = sum(it.running_cost + it.opening_cost / write_off_days for it in built)
    accepts = built[-1].accepts if built and (technology or not site.technologies) else ()
    terms: dict[str, object] = {
        "running_cost": float(daily_cost),
        "accepts": accepts,
        "technologies": {},
    }
    return site.model_copy(update=_SETTLED | terms)


def sites_cost(settled: Scenario) -> float:
    return sum(site.running_cost for site in settled.settings.premises.values())


def nearest_home_km(scenario: Scenario) -> Floats:
    """For each facility: in a straight line, or by the matrix where positions are missing."""
    places, stops = scenario.places, np.arange(len(scenario.stops))
    homes, sites = places.positions[stops, None], places.positions[places.facilities]
    km = apart_km(homes, sites, places.geographic)
    if np.isnan(km).any():
        vehicle = next(iter(scenario.settings.vehicles.values()))
        km = np.where(np.isnan(km), scenario.travel.table(vehicle, stops, places.facilities).km, km)
    return np.asarray(km.min(axis=0, initial=np.inf))


def site_distance_km(settled: Scenario) -> float:
    """From the nearest stop to the nearest open treatment site; 0 if there is none."""
    lasting = np.array([not it.transfer for it in settled.settings.facilities.values()], bool)
    km = nearest_home_km(settled)[settled.accepts.any(axis=1) & lasting].min(initial=np.inf)
    return float(km) if np.isfinite(km) else 0.0
