"""Takes strings of stops out of the trips near one stop (Christiaens and Vanden Berghe, 2020)."""

from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.edits import (
    add_to_pool,
    is_movable,
    stop_of,
    take_out,
    touch,
    trip_around,
)
from wastetwin.optim.search.pricing import settle
from wastetwin.optim.search.records import Problem, State
from wastetwin.scenarios.jit import inlined, subkernel

_MEAN_REMOVED = 10
_LONGEST_STRING = 10
_SPLIT = 0.5  # the share of strings that keep some stops in their middle
_SPLIT_ENDS = 0.05  # the chance, at each further stop, that the kept part ends
_SPARED = 15  # a long trip may lose a second string, this many stops away from the first
_MOST_RECALLED = 12


@subkernel
def ruin(problem: Problem, state: State, seed: int, trip_stops: float) -> None:
    """Stops that are on no route join the pool too, as they are met."""
    run = state.run[0]
    longest = min(_LONGEST_STRING, trip_stops)
    strings = 1 + int(uniform(run) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    recalled = 0
    for stop in problem.neighbours[seed]:
        if state.stops[stop].absent:
            recalled += recalled < _MOST_RECALLED and recall(problem, state, stop)
        elif is_movable(state, stop) and state.stops[stop].spared != run.iteration:
            take_string(problem, state, stop, longest)
            strings -= 1
            if strings == 0:
                return


@inlined
def recall(problem: Problem, state: State, stop: int) -> bool:
    """Give a stop that is on no route another chance, unless it has one already."""
    run = state.run[0]
    if state.stops[stop].spared == run.iteration:
        return False
    state.stops[stop].spared = run.iteration
    run.change -= problem.sites[0, stop].leave_cost
    add_to_pool(state, stop)
    return True


@inlined
def take_string(problem: Problem, state: State, stop: int, longest: float) -> None:
    run, row, position = state.run[0], state.stops[stop].route, state.stops[stop].position
    first, end = trip_around(problem, state, row, position)
    count, kept = 1 + int(uniform(run) * min(end - first, longest)), 0
    if 1 < count < end - first and uniform(run) < _SPLIT:
        kept = 1
        while count + kept < end - first and uniform(run) > _SPLIT_ENDS:
            kept += 1
    span = count + kept
    lowest, highest = max(first, position - span + 1), min(position, end - span)
    begin = lowest + below(run, highest - lowest + 1)
    for near in range(max(first, begin - _SPARED), min(end, begin + span + _SPARED)):
        state.stops[stop_of(problem, state.visits[row, near].node)].spared = run.iteration
    touch(problem, state, row)
    head = 1 + below(run, count - 1) if kept else count
    if kept:
        take_out(problem, state, row, begin + head + kept, count - head)
    take_out(problem, state, row, begin, head)
    settle(problem, state, row)
