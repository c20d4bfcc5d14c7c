"""Carries a plan over to other sites."""

import numpy as np

from wastetwin.optim.search.brief import slot_of
from wastetwin.optim.shuttles import has_heavy_stop
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import open_sites
from wastetwin.scenarios.steering import path_of


def rehomed(settled: Scenario, plan: Plan) -> Plan:
    """A route of a closed depot goes to the nearest that has its vehicle idle, or is dropped."""
    routes = [it for it in plan.routes if (it.depot, it.vehicle) in settled.fleet]
    busy = set(map(slot_of, routes))
    for route in (it for it in plan.routes if (it.depot, it.vehicle) not in settled.fleet):
        for depot in _nearest_depots(settled, route):
            numbers = range(1, settled.fleet[depot, route.vehicle] + 1)
            idle = (it for it in numbers if (route.shift, depot, route.vehicle, it) not in busy)
            if number := next(idle, None):
                routes.append(route.model_copy(update={"depot": depot, "number": number}))
                busy.add(slot_of(routes[-1]))
                break
    return Plan(routes=tuple(routes))


def _nearest_depots(settled: Scenario, route: Route) -> list[str]:
    stops = settled.places.stops_among(route.visits)
    names = [
        depot
        for depot, vehicle in settled.fleet
        if vehicle == route.vehicle and settled.served_from(depot)[stops].all()
    ]
    depots = np.array([settled.places.index[name] for name in names], np.int64)
    vehicle, first = settled.settings.vehicles[route.vehicle], path_of(settled, route)[1:2]
    minutes = settled.travel.legs(vehicle, depots, first).minutes if names else np.zeros(0)
    return [names[number] for number in minutes.argsort(kind="stable")]


def without_idle_sites(scenario: Scenario, plan: Plan) -> Plan:
    """All facilities stay if a stop outweighs its vehicle, since its shuttles may go to any."""
    used = {site.id for site in open_sites(scenario, plan.model_copy(update={"sites": ()}))}
    if any(has_heavy_stop(scenario, route) for route in plan.routes):
        used |= scenario.settings.facilities.keys()
    return plan.model_copy(update={"sites": tuple(it for it in plan.sites if it.id in used)})
