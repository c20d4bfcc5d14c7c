"""What can still be used of routes that were made for another day."""

from collections import defaultdict
from typing import NamedTuple

from wastetwin.optim.search.brief import Slot, slot_of
from wastetwin.scenarios.faults import refusal, some_of
from wastetwin.scenarios.model.plan import OpenSite, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import unsited


class Salvage(NamedTuple):
    routes: dict[int, Route]  # by position in the old plan; they may be infeasible today
    sites: tuple[OpenSite, ...]
    warnings: list[str]  # all that was dropped


def salvage(scenario: Scenario, old: Plan, file: str) -> Salvage:
    """Raises InputError if the plan has nothing to do with the scenario."""
    require_a_common_stop(scenario, old, file)
    return salvage_routes(scenario, old, file)


def salvage_routes(scenario: Scenario, old: Plan, file: str) -> Salvage:
    fleet = {crew[:3]: crew[3] for crew in scenario.crews()}
    routes: dict[int, Route] = {}
    taken: set[Slot] = set()
    seen: set[str] = set()
    dropped = defaultdict(list)
    for number, route in enumerate(booked(scenario, it) for it in old.routes):
        if route.visits and (why := _why_no_crew(route, fleet, taken)):
            dropped[f"routes {why}, whose stops are planned afresh"].append(f"({route.label})")
            continue
        visits = []
        for name in route.visits:
            if why := _why_no_visit(scenario, name, seen):
                dropped[why].append(name)
            else:
                visits.append(name)
                seen.add(name)
        if any(name not in scenario.settings.facilities for name in visits):
            speeds = tuple(
                it for it in route.speeds_kmh if {*it[:2]} <= scenario.places.index.keys()
            )
            routes[number] = route.model_copy(
                update={"visits": tuple(visits), "speeds_kmh": speeds}
            )
            taken.add(slot_of(route))
    sites = {site.id: site for site in old.sites if _is_on_offer(scenario, site)}
    if gone := [site.id for site in old.sites if site.id not in sites]:
        dropped["sites or technologies that the scenario does not have"] = gone
    warnings = [
        f"{file}: dropped {what}: {some_of(list(dict.fromkeys(names)))}."
        for what, names in dropped.items()
    ]
    return Salvage(routes, tuple(sites.values()), warnings)


def booked(scenario: Scenario, route: Route) -> Route:
    """A hired route may name any depot, but the search knows it under one."""
    vehicle = scenario.settings.vehicles.get(route.vehicle)
    if not (vehicle and vehicle.hired):
        return route
    return route.model_copy(update={"depot": next(iter(scenario.settings.depots))})


def _is_on_offer(scenario: Scenario, site: OpenSite) -> bool:
    settings = unsited(scenario).settings
    if site.technology and site.id in settings.candidates:
        facility = settings.facilities.get(site.id)
        return bool(facility and site.technology in facility.technologies)
    return site.id in settings.premises


def require_a_common_stop(scenario: Scenario, old: Plan, file: str) -> None:
    named = {name for route in old.routes for name in route.visits}
    if named and len(scenario.stops) and named.isdisjoint(scenario.stops.ids):
        problem = "it visits none of the scenario's stops"
        raise refusal(file, "", problem, "Give a plan for this scenario, or leave --from out.")


def _why_no_crew(route: Route, fleet: dict[tuple[str, str, str], int], taken: set[Slot]) -> str:
    if route.day != 1:
        return "of later days"
    if route.number > fleet.get((route.shift, route.depot, route.vehicle), 0):
        return "for crews that the scenario does not have"
    return "for crews that have one already" if slot_of(route) in taken else ""


def _why_no_visit(scenario: Scenario, name: str, seen: set[str]) -> str:
    if name not in scenario.places.index:
        return "stops or facilities that the scenario does not have"
    if name in scenario.settings.depots:
        return "visits to depots"
    is_repeat = name in seen and name not in scenario.settings.facilities
    return "all but the first visit to stops that are listed twice" if is_repeat else ""
