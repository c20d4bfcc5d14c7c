"""The rules that need no clock: who may serve what, with which vehicle, and how often."""

from collections import Counter
from collections.abc import Iterator

from wastetwin.scenarios.checker.schedule import Violation
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario


def assignment_violations(scenario: Scenario, plan: Plan) -> Iterator[Violation]:
    routes = [route for route in plan.routes if route.visits]
    for route in routes:
        for rule, message in (*_crew_faults(scenario, route), *_stop_faults(scenario, route)):
            yield Violation(rule, f"{route.label}: {message}")
    for label, count in Counter(route.label for route in routes).items():
        if count > 1:
            yield Violation("fleet", f"{label}: this vehicle has {count} routes in one shift")
    listed = [name for route in routes for name in route.visits]
    for name, count in Counter(listed + [left.id for left in plan.unserved]).items():
        if count > 1 and name not in scenario.settings.facilities:
            yield Violation("duplicate", f"{name} is listed {count} times")


def _crew_faults(scenario: Scenario, route: Route) -> Iterator[tuple[str, str]]:
    settings = scenario.settings
    shift = settings.shifts[route.shift]
    owned = settings.depots[route.depot].fleet.get(route.vehicle, 0)
    vehicle = settings.vehicles[route.vehicle]
    if route.number > owned and not vehicle.hired:
        yield "fleet", f"the fleet of {route.depot} has {owned} of type {route.vehicle}"
    if not vehicle.works(route.shift):
        yield "fleet", f"a {route.vehicle} does not work the {route.shift} shift"
    if (start_min := route.scheduled_start_min(shift)) < shift.start:
        yield "shift", f"its start, {show_clock(start_min)}, is before the shift's"
    low_kmh, top_kmh = vehicle.min_speed_kmh or vehicle.speed_kmh, vehicle.speed_kmh
    for origin, target, kmh in route.speeds_kmh:
        if not low_kmh <= kmh <= top_kmh:
            allowed = f"outside its range of {low_kmh:g} to {top_kmh:g}"
            yield "speed", f"from {origin} to {target} it drives at {kmh:g} km/h, {allowed}"


def _stop_faults(scenario: Scenario, route: Route) -> Iterator[tuple[str, str]]:
    due, carried = scenario.due_in(route.shift), scenario.carried_by(route.vehicle)
    wide_enough = scenario.wide_enough_for(route.vehicle)
    in_area = scenario.served_from(route.depot)
    for name in route.visits:
        if not scenario.places.is_stop(stop := scenario.places.index[name]):
            continue
        if not due[stop]:
            yield "shift", f"{name} is to be served in another shift"
        if not wide_enough[stop]:
            width_m = scenario.stops.width_m[stop]
            yield "access", f"the access to {name}, of width {width_m:g} m, is too narrow"
        if not in_area[stop]:
            yield "area", f"{name} lies in the area of {scenario.stops.depots[stop]}"
        if not carried[stop]:
            yield "access", f"a {route.vehicle} does not carry the stream of {name}"
