"""Other solvers, and published solutions, leave open when a route starts. A plan must say."""

import numpy as np

from wastetwin import Scenario
from wastetwin.scenarios.model.plan import Route


def with_latest_start(scenario: Scenario, route: Route) -> Route:
    """Where its duration is limited, the start that meets every window with the least waiting."""
    vehicle = scenario.settings.vehicles[route.vehicle]
    shift = scenario.settings.shifts[route.shift]
    if vehicle.max_route_min is None:
        return route
    path = np.array([scenario.places.index[it] for it in (route.depot, *route.visits, route.depot)])
    leg_min = scenario.travel.legs(vehicle, path[:-1], path[1:]).minutes
    closes_min, service_min = scenario.stops.windows_min(shift)[1], scenario.stops.service_min
    latest_min = shift.deadline_min
    for stop, onward_min in zip(path[-2:0:-1], leg_min[:0:-1], strict=True):
        latest_min = min(closes_min[stop], latest_min - onward_min - service_min[stop])
    return route.model_copy(update={"start": float(max(shift.start, latest_min - leg_min[0]))})
