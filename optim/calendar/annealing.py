"""The calendar search's main loop, and the passes that come before it."""

import math

from wastetwin.optim.calendar import books
from wastetwin.optim.calendar.choosing import put_back
from wastetwin.optim.calendar.lifting import (
    any_day,
    any_pattern,
    enlist,
    lift_for_day,
    lift_strings,
    lift_trip,
    loosen,
    unhouse,
)
from wastetwin.optim.calendar.records import Board, day_at
from wastetwin.optim.search.annealing import iterate, mend_tips
from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.edits import is_movable
from wastetwin.optim.search.placing import ALONG, BESIDE, EVERYWHERE
from wastetwin.optim.search.records import NONE
from wastetwin.optim.search.recreate import ORDERS, sort_by_key, sort_key
from wastetwin.optim.search.refit import economise
from wastetwin.optim.search.turns import turn
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import inlined, subkernel

# The share of iterations that do each of these.
_WITHIN_DAY = 0.4
_TURN = 0.1
_REHOME = 0.3
_MOVE_TRIP = 0.2
_LOOSEN_ALL = 0.8  # in the others, some stops keep their days
_WISH = 0.1
_FREQUENT_FIRST = 0.4
_LOOK_ALONG = 0.15
_LOOK_EVERYWHERE = 0.02
_CUT_FREELY = 0.2
_INSIST = 0.2
_RECALL = 0.3

_SHORT_TRIP = 10  # stops; a longer one is moved less often, as that takes longer


@subkernel
def anneal(board: Board, iterations: int, heat: tuple[float, float, float]) -> None:
    """Cool from one temperature to the other. After the two comes the mean size of a trip."""
    (hot, cold, trip_stops), horizon = heat, board.horizon
    course, temperature, cooling = horizon.course[0], hot, (cold / hot) ** (1 / iterations)
    for _ in range(iterations):
        allowance = -temperature * math.log(1 - uniform(course))
        books.begin(horizon)
        seed = horizon.seeds[below(course, len(horizon.seeds))]
        day = any_day(horizon, seed, horizon.clients[seed].pattern)
        if uniform(course) < _WITHIN_DAY:
            passes = _vary_day(board, seed, day, allowance, trip_stops)
        else:
            _lift(board, seed, day, trip_stops)
            passes = _rebuild(board, allowance)
        if passes and books.change(board) < allowance and books.is_feasible(board):
            books.keep(board)
            books.save_if_best(board)
        else:
            books.undo(board)
        temperature *= cooling


@inlined
def _vary_day(board: Board, seed: int, day: int, allowance: float, trip_stops: float) -> bool:
    """An iteration of the one-day search."""
    problem, state = books.open_day(board, day)
    if problem.rules[0].metered and uniform(state.run[0]) < _TURN and is_movable(state, seed):
        return turn(problem, state, seed)
    return iterate(problem, state, seed, allowance, trip_stops)


@subkernel
def _lift(board: Board, seed: int, day: int, trip_stops: float) -> None:
    horizon, state = board.horizon, day_at(board, day)[1]
    course = horizon.course[0]
    rehoming = horizon.clients[seed].depot != NONE and uniform(course) < _REHOME
    by_trip = uniform(course) < _MOVE_TRIP * min(1.0, _SHORT_TRIP / trip_stops)
    by_trip = by_trip and state.stops[seed].route != NONE
    if not by_trip:
        lift_strings(board, seed, day)
    elif rehoming:
        lift_trip(board, seed, day, NONE, uniform(course) < 0.5)
    else:
        lift_for_day(board, seed, day)
    if state.run[0].absent_count and uniform(course) < _RECALL:
        enlist(board, state.absent[below(course, state.run[0].absent_count)])
    share = 1.0 if by_trip or uniform(course) < _LOOSEN_ALL else uniform(course)
    for stop in horizon.listed[: course.listed_count]:
        if horizon.clients[stop].pattern_count > 1 and uniform(course) < share:
            loosen(board, stop)
    if rehoming:
        course.forced = by_trip or uniform(course) < 0.5
        unhouse(board, seed)
    if not by_trip or uniform(course) < 0.5:  # in the order of its trip, a trip is built again
        _sort_listed(board, day)
    if not by_trip and course.listed_count and uniform(course) < _WISH:
        first = horizon.listed[0]  # the others may follow it to a day that was new to them
        horizon.clients[first].wish = any_day(horizon, first, any_pattern(horizon, first))


@inlined
def _sort_listed(board: Board, day: int) -> None:
    """As the one-day search does, or the most frequent first."""
    horizon, state = board.horizon, day_at(board, day)[1]
    course, clients = horizon.course[0], horizon.clients
    order, by_frequency = below(course, ORDERS), uniform(course) < _FREQUENT_FIRST
    listed = horizon.listed[: course.listed_count]
    for stop in listed:
        key = sort_key(board.problem, state, stop, order)
        clients[stop].sort_key = uniform(course) - clients[stop].frequency if by_frequency else key
    sort_by_key(listed, clients)


@inlined
def _rebuild(board: Board, allowance: float) -> bool:
    course = board.horizon.course[0]
    draw = uniform(course)
    course.sight = (
        EVERYWHERE if draw < _LOOK_EVERYWHERE else ALONG if draw < _LOOK_ALONG else BESIDE
    )
    course.cutting, course.insistent = uniform(course) < _CUT_FREELY, uniform(course) < _INSIST
    if uniform(course) < 0.5:
        _mend(board)
    if not put_back(board, allowance):
        return False
    _mend(board)
    return True


@subkernel
def _mend(board: Board) -> None:
    for day in board.horizon.opened[: board.horizon.course[0].opened_count]:
        problem, state = day_at(board, day)
        if problem.rules[0].refitting:
            economise(problem, state)
        mend_tips(problem, state)


@subkernel
def fill(board: Board, stops: Ints, choosing: bool) -> None:
    """Serve all the visits of these stops that have a place, on their days or on the best."""
    course = board.horizon.course[0]
    course.cutting = course.insistent = True
    for stop in stops:
        books.begin(board.horizon)
        enlist(board, stop)
        if choosing:
            loosen(board, stop)
        if put_back(board, math.inf) and books.is_feasible(board):
            books.keep(board)
        else:
            books.undo(board)


@subkernel
def assign_all(board: Board, patterns: Ints) -> None:
    for stop in range(len(patterns)):
        books.assign(board, stop, patterns[stop])
