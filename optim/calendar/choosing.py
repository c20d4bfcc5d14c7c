"""Puts the listed stops back, each on the days where its visits cost least together."""

import math

from wastetwin.optim.calendar.balance import excess_cost, offer_min
from wastetwin.optim.calendar.books import assign, change, dress, open_day
from wastetwin.optim.calendar.records import Board, Horizon, day_at
from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.edits import add_to_pool
from wastetwin.optim.search.offers import write_offer
from wastetwin.optim.search.placing import EVERYWHERE, find_place, take_offer
from wastetwin.optim.search.records import NONE
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel

_FEW_PATTERNS = 6  # of more, a stop tries those of its neighbours and some at random
_NEIGHBOURS_FOLLOWED = 6
_STRAY_PATTERNS = 2
_BLINK = 0.05  # the share of better patterns that are overlooked, so that choices vary


@subkernel
def put_back(board: Board, allowance: float) -> bool:
    """False as soon as the iteration's change in cost is bound to pass the allowance."""
    horizon, owed = board.horizon, 0.0
    course = horizon.course[0]
    for day in horizon.opened[: course.opened_count]:
        state = day_at(board, day)[1]
        for stop in state.pool[: state.run[0].pool_size]:
            owed += board.problem.sites[0, stop].least_cost
        for row in state.touched[: state.run[0].touched_count]:
            owed -= state.routes[row].rebate
    for stop in horizon.listed[: course.listed_count]:
        client = horizon.clients[stop]
        for date in horizon.dates[client.pattern, : client.frequency]:
            is_out = day_at(board, date.day)[1].stops[stop].route == NONE
            owed -= is_out * board.problem.sites[0, stop].least_cost
        spare = allowance - change(board) - max(0.0, owed)
        if client.homeless:
            _house(board, stop, spare)
        pattern, _ = _cheapest_pattern(board, stop, spare)
        if pattern == NONE:
            return False
        _book(board, stop, pattern)
    return True


@inlined
def _house(board: Board, stop: int, most: float) -> None:
    """The first stop of a ring chooses for all, between their depot and the one on offer."""
    course, client = board.horizon.course[0], board.horizon.clients[stop]
    depot = course.depot
    if not course.forced:
        _, staying = _cheapest_pattern(board, stop, most)
        client.depot = depot
        if _cheapest_pattern(board, stop, staying)[0] == NONE:
            depot = client.kept_depot
    while client.homeless:
        client.homeless, client.depot = False, depot
        client = board.horizon.clients[client.mate]


@subkernel
def _cheapest_pattern(board: Board, stop: int, most: float) -> tuple[int, float]:
    """With what its missing visits cost, if that is less than `most`. Else NONE."""
    horizon, cheapest = board.horizon, NONE
    course, client = horizon.course[0], horizon.clients[stop]
    course.quoting += 1
    count = client.pattern_count if client.loose else 1
    wish = client.wish if client.loose and _can_come_on(horizon, stop, client.wish) else NONE
    picky = count > _FEW_PATTERNS and wish == NONE and not client.missed
    for neighbour in board.problem.neighbours[stop, : (1 + _NEIGHBOURS_FOLLOWED) * picky]:
        other = horizon.clients[neighbour]
        for date in horizon.dates[other.pattern, : other.frequency]:
            horizon.days[date.day].near = course.quoting
    first = below(course, count)  # so that ties fall at random
    for step in range(count):
        pattern = client.first_pattern + (first + step) % count if client.loose else client.pattern
        if wish != NONE and not _includes(horizon, stop, pattern, wish):
            continue
        far = picky and horizon.days[horizon.dates[pattern, 0].day].near != course.quoting
        if far and uniform(course) * count > _STRAY_PATTERNS:
            continue
        cost = _pattern_cost(board, stop, pattern, most)
        if cost < most and (cheapest == NONE or uniform(course) >= _BLINK):
            cheapest, most = pattern, cost
    return cheapest, most


@inlined
def _includes(horizon: Horizon, stop: int, pattern: int, day: int) -> bool:
    included = False
    for date in horizon.dates[pattern, : horizon.clients[stop].frequency]:
        included |= date.day == day
    return included


@inlined
def _can_come_on(horizon: Horizon, stop: int, day: int) -> bool:
    first, possible = horizon.clients[stop].first_pattern, False
    for pattern in range(first, first + horizon.clients[stop].pattern_count * (day != NONE)):
        possible |= _includes(horizon, stop, pattern, day)
    return possible


@inlined
def _pattern_cost(board: Board, stop: int, pattern: int, most: float) -> float:
    horizon, cost = board.horizon, 0.0
    for date in horizon.dates[pattern, : horizon.clients[stop].frequency]:
        if day_at(board, date.day)[1].stops[stop].route == NONE:
            quote = horizon.quotes[date.day, date.variant]
            stale = quote.quoting != horizon.course[0].quoting
            if stale or (quote.cost == math.inf and quote.most < most - cost):
                _quote(board, stop, date, most - cost)
            cost += quote.cost
            if cost >= most:
                return math.inf
    return cost


@subkernel
def _quote(board: Board, stop: int, date: Record, most: float) -> None:
    horizon, (problem, state) = board.horizon, open_day(board, date.day)
    course, client = horizon.course[0], horizon.clients[stop]
    quote, offer = horizon.quotes[date.day, date.variant], state.offers[0]
    dress(board, date.day, stop, date.variant, client.depot)
    quote.quoting, quote.most = course.quoting, most
    leave_cost = problem.sites[0, stop].leave_cost
    bound = most if course.insistent else min(most, leave_cost)
    sight = EVERYWHERE if client.missed else course.sight
    if not find_place(problem, state, stop, bound, sight, course.cutting):
        quote.cost, quote.route = leave_cost if leave_cost < most else math.inf, NONE
        return
    write_offer(quote, offer.cost, offer.route, offer.gap, offer.first, offer.second)
    if course.balance:
        work_min = horizon.days[date.day].work_min
        quote.cost += excess_cost(course, work_min + offer_min(problem, state, offer))
        quote.cost -= excess_cost(course, work_min)


@subkernel
def _book(board: Board, stop: int, pattern: int) -> None:
    """Take up the quotes of this pattern."""
    horizon = board.horizon
    for date in horizon.dates[pattern, : horizon.clients[stop].frequency]:
        if not horizon.guises[date.day, stop].due:
            add_to_pool(day_at(board, date.day)[1], stop)  # so that undoing takes it off that day
    if horizon.clients[stop].loose:
        assign(board, stop, pattern)
    for date in horizon.dates[pattern, : horizon.clients[stop].frequency]:
        (problem, state), it = day_at(board, date.day), horizon.quotes[date.day, date.variant]
        if state.stops[stop].route != NONE:
            continue
        if it.route == NONE:
            state.run[0].change += it.cost
        else:
            write_offer(state.offers[0], it.cost, it.route, it.gap, it.first, it.second)
            take_offer(problem, state, stop)
