"""Takes visits out of the calendar, and frees their stops to choose other days or another depot."""

from wastetwin.optim.calendar.books import open_day
from wastetwin.optim.calendar.records import Board, Horizon, day_at
from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.edits import take_out, touch, trip_around
from wastetwin.optim.search.pricing import settle
from wastetwin.optim.search.records import NONE, State
from wastetwin.optim.search.ruin import recall, take_string
from wastetwin.scenarios.jit import inlined, subkernel

# Fewer and shorter than within a day, since each stop takes its other visits along.
_MOST_STRINGS = 3
_LONGEST_STRING = 6
_ONE_DAY = 0.5  # the share of iterations whose strings are all of one day
_MOST_RECALLED = 4
_NEAREST_DEPOTS = 20  # stops, from whose depots a new one is drawn


@subkernel
def enlist(board: Board, stop: int) -> None:
    """Its visits that are on no route get another chance."""
    horizon = board.horizon
    course, client = horizon.course[0], horizon.clients[stop]
    if client.listed == course.iteration:
        return
    client.listed, horizon.listed[course.listed_count] = course.iteration, stop
    course.listed_count += 1
    client.kept_pattern, client.kept_depot, client.wish = client.pattern, client.depot, NONE
    client.loose = client.homeless = client.missed = False
    for date in horizon.dates[client.pattern, : client.frequency]:
        if day_at(board, date.day)[1].stops[stop].absent:
            problem, state = open_day(board, date.day)
            client.missed = True
            recall(problem, state, stop)


@subkernel
def loosen(board: Board, stop: int) -> None:
    """Take out all the visits of a listed stop."""
    client = board.horizon.clients[stop]
    client.loose = True
    for date in board.horizon.dates[client.pattern, : client.frequency]:
        problem, state = open_day(board, date.day)
        row = state.stops[stop].route
        if row != NONE:
            touch(problem, state, row)
            take_out(problem, state, row, state.stops[stop].position, 1)
            settle(problem, state, row)


@inlined
def any_day(horizon: Horizon, stop: int, pattern: int) -> int:
    visit = below(horizon.course[0], horizon.clients[stop].frequency)
    return int(horizon.dates[pattern, visit].day)


@inlined
def any_pattern(horizon: Horizon, stop: int) -> int:
    client = horizon.clients[stop]
    return int(client.first_pattern + below(horizon.course[0], client.pattern_count))


@subkernel
def lift_strings(board: Board, seed: int, seed_day: int) -> None:
    """Through the stops nearest to the seed: all on its day, or each on a day of its own."""
    horizon, recalled = board.horizon, 0
    course = horizon.course[0]
    strings, longest = 1 + below(course, _MOST_STRINGS), 1 + uniform(course) * _LONGEST_STRING
    one_day = uniform(course) < _ONE_DAY
    for stop in board.problem.neighbours[seed]:
        day = seed_day if one_day else any_day(horizon, stop, horizon.clients[stop].pattern)
        if horizon.clients[stop].listed == course.iteration or not horizon.guises[day, stop].due:
            continue
        problem, state = open_day(board, day)
        if state.stops[stop].route == NONE:
            if recalled < _MOST_RECALLED:
                enlist(board, stop)
            recalled += 1
            continue
        first = state.run[0].pool_size
        take_string(problem, state, stop, longest)
        _enlist_pool(board, state, first, NONE)
        strings -= 1
        if strings == 0:
            return


@inlined
def _enlist_pool(board: Board, state: State, first: int, wish: int) -> None:
    for stop in state.pool[first : state.run[0].pool_size]:
        enlist(board, stop)
        board.horizon.clients[stop].wish = wish


@subkernel
def lift_trip(board: Board, stop: int, day: int, wish: int, whole_route: bool) -> None:
    problem, state = open_day(board, day)
    row, pooled = state.stops[stop].route, state.run[0].pool_size
    first, end = trip_around(problem, state, row, state.stops[stop].position)
    if whole_route:
        first, end = 1, state.routes[row].size - 1
    touch(problem, state, row)
    take_out(problem, state, row, first, end - first)
    settle(problem, state, row)
    _enlist_pool(board, state, pooled, wish)


@subkernel
def lift_for_day(board: Board, seed: int, day: int) -> None:
    """The seed's trip is to move to another day, and half the time one of that day in return.

    No single stop would: it gains nothing until the last has followed.
    """
    horizon = board.horizon
    course, other = horizon.course[0], any_day(horizon, seed, any_pattern(horizon, seed))
    whole_route, state = uniform(course) < 0.5, day_at(board, other)[1]
    lift_trip(board, seed, day, other, whole_route)
    if other == day or uniform(course) < 0.5:
        return
    near = board.problem.neighbours[seed]
    for stop in near[below(course, len(near)) :]:
        if state.stops[stop].route != NONE and horizon.clients[stop].listed != course.iteration:
            lift_trip(board, stop, other, day, whole_route)
            return


@subkernel
def unhouse(board: Board, seed: int) -> None:
    """Offer the listed stops, with their mates, the depot of a stop nearby, or else any."""
    horizon, near = board.horizon, board.problem.neighbours[seed]
    course, crews = horizon.course[0], board.problem.crews
    course.depot = horizon.clients[near[below(course, min(_NEAREST_DEPOTS, len(near)))]].depot
    if course.depot == NONE or course.depot == horizon.clients[seed].depot:
        course.depot = crews[below(course, len(crews))].depot
    for stop in horizon.listed[: course.listed_count]:
        client = horizon.clients[stop]
        while client.depot != NONE and client.depot != course.depot and not client.homeless:
            client.homeless = True
            loosen(board, stop)
            stop = client.mate
            enlist(board, stop)
            client = horizon.clients[stop]
