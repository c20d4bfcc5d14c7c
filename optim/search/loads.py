"""Follows the load along a route."""

import math

from wastetwin.optim.search.compartments import clear, empties, is_circuit, load_up, trim_circuit
from wastetwin.optim.search.edits import delete_visits, is_stop, trip_around
from wastetwin.optim.search.records import FEASIBLE, OVERLOADED, Problem, State
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG


@inlined
def accepts(accepted: int, streams: int) -> bool:
    return streams & ~accepted == 0


@inlined
def holds(crew: Record, kg: float, m3: float) -> bool:
    return bool(kg <= crew.capacity_kg + SLACK_KG and m3 <= crew.capacity_m3 + SLACK_KG)


@inlined
def has_room(mark: Record, kg: float, m3: float) -> bool:
    return bool(kg <= mark.spare_kg and m3 <= mark.spare_m3)


@inlined
def full_load_kg(crew: Record, kg: float, m3: float) -> float:
    """By weight or by volume, at the density of this waste."""
    return float(min(crew.capacity_kg, crew.capacity_m3 * kg / m3) if m3 else crew.capacity_kg)


@inlined
def is_heavy(crew: Record, site: Record) -> bool:
    """Whether it takes several calls. A vehicle with compartments makes none."""
    return not (holds(crew, site.kg, site.m3) or crew.divided)


@inlined
def _share_that_fits(crew: Record, site: Record, load_kg: float, load_m3: float) -> float:
    by_volume = (crew.capacity_m3 - load_m3) / site.m3 if site.m3 else math.inf
    return float(max(0.0, min((crew.capacity_kg - load_kg) / site.kg, by_volume)))


@inlined
def topped_up_kg(crew: Record, site: Record, load_kg: float, load_m3: float) -> float:
    return float(load_kg + site.kg * _share_that_fits(crew, site, load_kg, load_m3))


@inlined
def shuttles_for(crew: Record, site: Record, load_kg: float, load_m3: float) -> tuple[int, float]:
    """How often a heavy stop sends a loaded crew to a tip and back, and the share then left."""
    rest = 1 - _share_that_fits(crew, site, load_kg, load_m3)
    full = _share_that_fits(crew, site, 0.0, 0.0)
    shuttles = max(1, math.ceil((rest - SLACK_KG / site.kg) / full))
    return shuttles, rest - (shuttles - 1) * full


@inlined
def weigh(problem: Problem, state: State, row: int) -> None:
    """Mark the loads, and drop any tip that would be reached empty."""
    route = state.routes[row]
    crew = problem.crews[route.crew]
    kg, m3, aboard, position = 0.0, 0.0, 0, 1
    route.fault, route.intricate = FEASIBLE, crew.in_traffic or crew.break_count > 0
    while position < route.size:
        node, mark = state.visits[row, position].node, state.marks[row, position]
        site = problem.sites[0, node]
        mark.shuttles = 0
        if not is_stop(problem, node):
            if kg == 0 and position < route.size - 1:
                delete_visits(problem, state, row, position, 1)
                continue
            if not accepts(site.streams, aboard):
                route.fault = OVERLOADED
            kg, m3, aboard = 0.0, 0.0, 0
        elif holds(crew, kg + site.kg, m3 + site.m3):
            kg, m3, aboard = kg + site.kg, m3 + site.m3, aboard | site.streams
        else:
            share = _overflow(problem, state, row, position)
            kg, m3, aboard = share * site.kg, share * site.m3, aboard | site.streams
        mark.load_kg, mark.load_m3, mark.aboard = kg, m3, aboard
        position += 1
    route.intricate |= spared_unload_min(problem, state, row) > 0
    if crew.divided:
        _weigh_bins(problem, state, row)


@inlined
def spared_unload_min(problem: Problem, state: State, row: int) -> float:
    """What the leg home includes for unloading, if all of the route's stops are empty."""
    route = state.routes[row]
    unload_min: float = problem.crews[route.crew].unload_min
    is_spared = unload_min > 0 and route.size > 2 and state.marks[row, route.size - 2].load_kg == 0
    return unload_min if is_spared else 0.0


@subkernel
def _weigh_bins(problem: Problem, state: State, row: int) -> None:
    route, bins_kg = state.routes[row], state.bins_kg[row]
    for position in range(1, route.size):
        visit, aboard = state.visits[row, position], state.marks[row, position - 1].aboard
        if is_stop(problem, visit.node):
            if not load_up(
                problem, route.crew, visit.node, bins_kg[position - 1], bins_kg[position]
            ):
                route.fault = OVERLOADED
            continue
        clear(bins_kg[position])
        if is_circuit(problem, visit.node) and not empties(problem, visit.node, aboard):
            trim_circuit(problem, state, row, position, aboard)
            route.fault = route.fault or OVERLOADED * (not empties(problem, visit.node, aboard))
        route.intricate |= is_circuit(problem, visit.node) and problem.rules[0].gated


@subkernel
def _overflow(problem: Problem, state: State, row: int, position: int) -> float:
    """Only a stop that outweighs the whole vehicle may overflow it. Returns its share on board."""
    route = state.routes[row]
    before = state.marks[row, position - 1]
    mark = state.marks[row, position]
    crew, site = problem.crews[route.crew], problem.sites[0, state.visits[row, position].node]
    within_reason = holds(crew, site.kg / MOST_LOADS_PER_STOP, site.m3 / MOST_LOADS_PER_STOP)
    if not (is_heavy(crew, site) and within_reason and problem.rules[0].tip_count):
        route.fault = OVERLOADED
        return 1.0
    route.intricate, mark.trip_streams = True, 0
    first, end = trip_around(problem, state, row, position)
    for other in range(first, end):
        mark.trip_streams |= problem.sites[0, state.visits[row, other].node].streams
    mark.shuttles, share = shuttles_for(crew, site, before.load_kg, before.load_m3)
    return share


@inlined
def mark_room(problem: Problem, state: State, row: int) -> None:
    route = state.routes[row]
    crew = problem.crews[route.crew]
    spare_kg, spare_m3, accepted, end = 0.0, 0.0, 0, 0
    for gap in range(route.size - 1, 0, -1):
        node, mark = state.visits[row, gap].node, state.marks[row, gap]
        if not is_stop(problem, node):
            accepted, end = problem.sites[0, node].streams, gap
        if mark.shuttles or not is_stop(problem, node):
            spare_kg = crew.capacity_kg + SLACK_KG - state.marks[row, gap - 1].load_kg
            spare_m3 = crew.capacity_m3 + SLACK_KG - state.marks[row, gap - 1].load_m3
        mark.spare_kg, mark.spare_m3, mark.accepted = spare_kg, spare_m3, accepted
        mark.trip_end = end
