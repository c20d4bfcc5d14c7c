"""For a front: reads each objective of the plans met, bounds them, and keeps the unbeaten plans.

A weighted sum alone would pass over the plans that lie in a hollow of the front.
"""

import math

from wastetwin.optim.search.books import begin, keep, recount
from wastetwin.optim.search.edits import copy_route, is_idle, link, trial_row
from wastetwin.optim.search.pricing import price
from wastetwin.optim.search.records import NONE, Gauges, Problem, State
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.jit import inlined, subkernel

_KEPT, _TRIED = range(2)
_SAME = 1e-9  # relative


@subkernel
def survey(problem: Problem, gauges: Gauges, state: State) -> None:
    """Read the whole plan afresh, and take it as the best."""
    for row in range(problem.rules[0].route_count):
        _read(gauges, state, row)
        _commit(state, row)
        state.routes[row].unsaved = True
    begin(state)
    state.stage[0].correction = _look(problem, gauges, state)
    recount(problem, state)
    state.run[0].best_cost = math.inf
    keep(problem, state)


@subkernel
def passes_bounds(problem: Problem, gauges: Gauges, state: State, allowance: float) -> bool:
    """Whether the iteration stays within the allowance, with the change in its fines."""
    run, stage = state.run[0], state.stage[0]
    for row in state.touched[: run.touched_count]:
        _read(gauges, state, row)
    fines = _look(problem, gauges, state)
    if run.change + fines - stage.correction >= allowance:
        return False
    run.change += fines - stage.correction
    stage.correction = fines
    for row in state.touched[: run.touched_count]:
        _commit(state, row)
    return True


@inlined
def _commit(state: State, row: int) -> None:
    for number in range(len(state.dials)):
        state.readings[_KEPT, row, number] = state.readings[_TRIED, row, number]


@subkernel
def _read(gauges: Gauges, state: State, row: int) -> None:
    for number in range(len(state.dials)):
        idle = is_idle(state.routes[row]) or state.dials[number].spreads
        state.readings[_TRIED, row, number] = 0.0 if idle else _reading(gauges[number], state, row)


@inlined
def _reading(gauge: Problem, state: State, row: int) -> float:
    trial = state.routes[trial_row(gauge)]
    copy_route(state, row, trial_row(gauge))
    trial.free_min = trial.start_min
    for gap in range(1, trial.size):
        link(gauge, state, trial_row(gauge), gap)
    price(gauge, state, trial_row(gauge))
    crew = gauge.crews[trial.crew]
    return float(trial.cost - crew.drives_free * crew.toll_scale * trial.toll)


@subkernel
def _look(problem: Problem, gauges: Gauges, state: State) -> float:
    """Set the dials for the plan as it stands, keep it if it is a find, and return its fines."""
    _sum_routes(problem, state)
    whole, fines = True, 0.0
    for stop in range(len(state.stops)):
        if state.stops[stop].route == NONE:
            whole &= not state.binding[stop]
            for number in range(len(state.dials)):
                state.dials[number].value += gauges[number].sites[0, stop].leave_cost
    if whole and _make_way(state):
        _note_find(problem, state)
    for dial in state.dials:
        if dial.value > dial.bound:
            fines += dial.fine + dial.fine_per_unit * (dial.value - dial.bound)
    return fines


@inlined
def _sum_routes(problem: Problem, state: State) -> None:
    longest_min, shortest_min = 0.0, math.inf
    for dial in state.dials:
        dial.value = dial.base
    for crew in range(len(problem.crews)):
        first = problem.crews[crew].first_route
        for row in range(first, first + state.fleets[crew].reach):
            route = state.routes[row]
            if not is_idle(route):
                longest_min = max(longest_min, route.home_min - route.start_min)
                shortest_min = min(shortest_min, route.home_min - route.start_min)
                readings = state.readings[int(route.touched == state.run[0].iteration), row]
                for number in range(len(state.dials)):
                    state.dials[number].value += readings[number]
    for dial in state.dials:
        dial.value += max(0.0, longest_min - shortest_min) * dial.spreads


@inlined
def _is_beaten(state: State, values: Floats, sense: int) -> bool:
    """Whether these values are no worse than the dials', or with a sense of -1, no better."""
    for number in range(len(state.dials)):
        value = state.dials[number].value
        if sense * (values[number] - value) > _SAME * abs(value):
            return False
    return True


@inlined
def _make_way(state: State) -> bool:
    """Whether no find beats the plan. If so, those that it beats are struck out."""
    for values in state.find_values[: state.lookout[0].find_count]:
        if _is_beaten(state, values, 1):
            return False
    for values in state.find_values[: state.lookout[0].find_count]:
        if _is_beaten(state, values, -1):
            values[0] = math.inf
    return True


@subkernel
def _note_find(problem: Problem, state: State) -> None:
    """In the place of one that was struck out. With none left, the places take turns."""
    lookout, slot = state.lookout[0], 0
    while slot < lookout.find_count and state.find_values[slot, 0] < math.inf:
        slot += 1
    if slot == len(state.find_values):
        slot = state.run[0].iteration % slot
    lookout.find_count = max(lookout.find_count, slot + 1)
    for number in range(len(state.dials)):
        state.find_values[slot, number] = state.dials[number].value
    tours, entry = state.find_tours[slot], 0
    for crew in range(len(problem.crews)):
        first = problem.crews[crew].first_route
        for row in range(first, first + state.fleets[crew].reach):
            route = state.routes[row]
            if not is_idle(route):
                tours[entry] = row
                tours[entry + 1] = route.start_min
                tours[entry + 2] = route.size - 2
                for position in range(1, route.size - 1):
                    tours[entry + 2 + position] = state.visits[row, position].node
                entry += route.size + 1
    tours[entry] = NONE
