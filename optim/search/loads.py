"""Follows the load along a route."""

import math

from wastetwin.optim.search.edits import delete_visits, is_stop, trip_around
from wastetwin.optim.search.records import FAR, FEASIBLE, NONE, OVERLOADED, Problem, State
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG


@inlined
def accepts(accepted: int, streams: int) -> bool:
    return streams & ~accepted == 0


@inlined
def is_heavy(crew: Record, site: Record) -> bool:
    return bool(site.kg > crew.capacity_kg + SLACK_KG)


@inlined
def shuttles_for(crew: Record, load_kg: float) -> int:
    """How often a crew goes to a tip and back until the rest of this load fits."""
    return int(math.ceil((load_kg - SLACK_KG) / crew.capacity_kg)) - 1  # noqa: RUF046


@inlined
def weigh(problem: Problem, state: State, row: int) -> None:
    """Mark the loads, and drop any tip that would be reached empty."""
    route = state.routes[row]
    crew = problem.crews[route.crew]
    load_kg, aboard, position = 0.0, 0, 1
    route.fault, route.intricate = FEASIBLE, False
    while position < route.size:
        node, mark = state.visits[row, position].node, state.marks[row, position]
        site = problem.sites[0, node]
        mark.shuttles = 0
        if is_stop(problem, node):
            load_kg, aboard = load_kg + site.kg, aboard | site.streams
            if load_kg > crew.capacity_kg + SLACK_KG:
                load_kg, aboard = _shuttle(problem, state, row, position, load_kg), site.streams
        elif load_kg == 0 and position < route.size - 1:
            delete_visits(problem, state, row, position, 1)
            continue
        else:
            if not accepts(site.streams, aboard):
                route.fault = OVERLOADED
            load_kg, aboard = 0.0, 0
        mark.load_kg, mark.aboard = load_kg, aboard
        position += 1


@subkernel
def _shuttle(problem: Problem, state: State, row: int, position: int, load_kg: float) -> float:
    """Only a stop heavier than the whole vehicle may overflow it. Returns the load after it."""
    route, mark = state.routes[row], state.marks[row, position]
    crew, site = problem.crews[route.crew], problem.sites[0, state.visits[row, position].node]
    if is_heavy(crew, site) and site.kg / crew.capacity_kg <= MOST_LOADS_PER_STOP:
        mark.shuttle_tip = _nearest_tip(problem, state, row, position)
        if mark.shuttle_tip != NONE:
            route.intricate = True
            mark.shuttles = shuttles_for(crew, load_kg)
            return float(load_kg - mark.shuttles * crew.capacity_kg)
    route.fault = OVERLOADED
    return load_kg


@inlined
def _nearest_tip(problem: Problem, state: State, row: int, position: int) -> int:
    """By its round trip, among the tips that accept all that this trip collects."""
    rules, stop = problem.rules[0], state.visits[row, position].node
    minutes = problem.minutes[problem.crews[state.routes[row].crew].minutes]
    first, end = trip_around(problem, state, row, position)
    streams = 0
    for other in range(first, end):
        streams |= problem.sites[0, state.visits[row, other].node].streams
    nearest, least_min = NONE, FAR
    for tip in range(rules.first_tip, rules.first_tip + rules.tip_count):
        site = problem.sites[0, tip]
        round_trip_min = minutes[stop, tip] + site.service_min + minutes[tip, stop]
        if round_trip_min < least_min and accepts(site.streams, streams):
            nearest, least_min = tip, round_trip_min
    return nearest


@inlined
def mark_room(problem: Problem, state: State, row: int) -> None:
    route = state.routes[row]
    capacity_kg = problem.crews[route.crew].capacity_kg + SLACK_KG
    spare_kg, accepted = 0.0, 0
    for gap in range(route.size - 1, 0, -1):
        node, mark = state.visits[row, gap].node, state.marks[row, gap]
        if not is_stop(problem, node):
            accepted = problem.sites[0, node].streams
        if not is_stop(problem, node) or mark.shuttles:
            spare_kg = capacity_kg - state.marks[row, gap - 1].load_kg
        # What is loaded before a shuttle leaves with it; a trial finds out if its tip takes that.
        if mark.shuttles:
            accepted = -1
        mark.spare_kg, mark.accepted = spare_kg, accepted
