"""What tolls leave out: a route's length, the work of carrying its load, and its calls."""

import math

from wastetwin.optim.search.compartments import is_circuit, shed_kg_km
from wastetwin.optim.search.edits import is_stop
from wastetwin.optim.search.records import NONE, Problem, State
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_KM

GRACE_KM = SLACK_KM / 2

_speed_terms = inlined(tallying.speed_terms)


@subkernel
def meter(problem: Problem, state: State, row: int) -> None:
    """Add to the route's kilometres and metered cost. Its loads must be marked."""
    route, visits, marks = state.routes[row], state.visits[row], state.marks[row]
    crew = problem.crews[route.crew]
    km, kg_km, onward_km = problem.km[crew.km], 0.0, 0.0
    for position in range(route.size - 1, 0, -1):
        node = visits[position].node
        leg_km = km[visits[position - 1].node, node]
        marks[position].onward_km = onward_km = onward_km * is_stop(problem, node)
        onward_km += leg_km
        route.km += leg_km
        route.metered_cost += problem.calls[crew.sheet, node].first_cost
        kg_km += marks[position - 1].load_kg * leg_km
        if is_circuit(problem, node):
            kg_km -= shed_kg_km(problem, km, node, state.bins_kg[row, position - 1])
    route.metered_cost += crew.kg_km_cost * kg_km


@subkernel
def metered_detour(
    problem: Problem, state: State, row: int, gap: int, first: int, second: int
) -> float:
    """What it adds to the metered cost; infinite if the route gets too long."""
    route, before_kg = state.routes[row], state.marks[row, gap - 1].load_kg
    crew, here = problem.crews[route.crew], state.visits[row, gap - 1].node
    km, onward = problem.km[crew.km], state.visits[row, gap].node
    more_km, kg_km, kg, cost = -km[here, onward], -before_kg * km[here, onward], before_kg, 0.0
    for node in (first, second):
        if node != NONE:
            more_km, kg_km = more_km + km[here, node], kg_km + kg * km[here, node]
            kg = kg + problem.sites[0, node].kg if is_stop(problem, node) else 0.0
            cost, here = cost + problem.calls[crew.sheet, node].first_cost, node
    if route.km + more_km + km[here, onward] > crew.most_km + GRACE_KM and not route.intricate:
        return math.inf
    kg_km += kg * km[here, onward] + (kg - before_kg) * state.marks[row, gap].onward_km
    return float(cost + crew.kg_km_cost * kg_km)


@inlined
def carrying_cost(problem: Problem, crew: Record, origin: int, target: int, kg: float) -> float:
    return (
        float(crew.kg_km_cost * kg * problem.km[crew.km, origin, target])
        if crew.kg_km_cost
        else 0.0
    )


@inlined
def pace_cost(crew: Record, km: float, minutes: float) -> float:
    """The part of a leg's toll, apart from the pay, that depends on how long it takes."""
    drag, slow, middling, fast = _speed_terms(km, minutes)
    by_class = crew.slow_cost * slow + crew.middling_cost * middling + crew.fast_cost * fast
    return float(crew.drive_cost * minutes + crew.drag_cost * drag + by_class)
