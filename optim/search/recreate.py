"""Puts the stops of the pool back, each at its cheapest place."""

import math

from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.edits import insert_visits, is_idle, touch
from wastetwin.optim.search.offers import defer, try_deferred, write_offer
from wastetwin.optim.search.pricing import needed_again_min, price_totals, settle
from wastetwin.optim.search.records import FEASIBLE, NONE, Problem, State
from wastetwin.optim.search.scans import scan_simple, scan_trips
from wastetwin.scenarios.jit import inlined, subkernel

_NEIGHBOURS_TRIED = 20
_LOOK_EVERYWHERE = 0.1  # a route may pass a stop without serving any of its neighbours


@subkernel
def recreate(problem: Problem, state: State, allowance: float, insistent: bool) -> bool:
    """False as soon as the iteration's change in cost passes the allowance.

    No single stop pays for a vehicle or a long way out, so an insistent pass ignores penalties.
    """
    run = state.run[0]
    _sort_pool(problem, state)
    everywhere = uniform(run) < _LOOK_EVERYWHERE
    for number in range(run.pool_size):
        stop = state.pool[number]
        if state.stops[stop].route != NONE:
            continue
        leave_cost = problem.sites[0, stop].leave_cost
        most = min(allowance - run.change, math.inf if insistent else leave_cost)
        if find_place(problem, state, stop, most, everywhere or state.stops[stop].absent):
            take_offer(problem, state, stop)
        else:
            run.change += leave_cost
            if run.change >= allowance:
                return False
    return True


@inlined
def _sort_pool(problem: Problem, state: State) -> None:
    run = state.run[0]
    order = below(run, 14 if problem.rules[0].windowed else 11)
    for number in range(run.pool_size):
        stop = state.pool[number]
        key = state.stops[stop].sort_key = _sort_key(problem, state, stop, order)
        while number > 0 and state.stops[state.pool[number - 1]].sort_key > key:
            state.pool[number] = state.pool[number - 1]
            number -= 1
        state.pool[number] = stop


@inlined
def _sort_key(problem: Problem, state: State, stop: int, order: int) -> float:
    """At random, heavy first, far first or near first, as 4 : 4 : 2 : 1; or by window."""
    site = problem.sites[0, stop]
    if order < 4:
        return uniform(state.run[0])
    if order < 8:
        return float(-site.kg)
    if order < 11:
        return float(-site.remoteness if order < 10 else site.remoteness)
    opens_min, closes_min = max(site.opens_min, site.early_min), min(site.closes_min, site.late_min)
    if order == 11:
        return float(closes_min - opens_min)
    return float(opens_min if order == 12 else -closes_min)


@subkernel
def find_place(problem: Problem, state: State, stop: int, most: float, everywhere: bool) -> bool:
    """Whether a place costs less than `most`. If so, the first offer holds the cheapest."""
    run, best = state.run[0], state.offers[0]
    run.scan += 1
    best.cost, best.route = most, NONE
    near_count = min(_NEIGHBOURS_TRIED, problem.neighbours.shape[1])
    for number in range(near_count + run.touched_count):
        if number < near_count:
            row = state.stops[problem.neighbours[stop, number]].route
        else:
            row = state.touched[number - near_count]
        if row != NONE:
            _scan(problem, state, row, stop)
    _offer_home(problem, state, stop)
    for number in range(len(problem.crews)):
        solo, first = problem.solos[stop, number], problem.crews[number].first_route
        if everywhere and solo.allowed:
            for row in range(first, first + state.fleets[number].reach):
                _scan(problem, state, row, stop)
        if solo.cost < best.cost:
            offer_idle_route(problem, state, number, stop)
    if run.offer_count:
        try_deferred(problem, state)
    return bool(best.route != NONE)


@inlined
def _offer_home(problem: Problem, state: State, stop: int) -> None:
    """The route that the stop had in the plan to start from, even if it is now idle."""
    row = problem.sites[0, stop].home_route if problem.rules[0].choosy else NONE
    if row != NONE:
        solo = problem.solos[stop, state.routes[row].crew]
        if is_idle(state.routes[row]) and solo.cost < math.inf:
            defer(problem, state, solo.cost, row, 1, stop, solo.tip)
        _scan(problem, state, row, stop)


@inlined
def _scan(problem: Problem, state: State, row: int, stop: int) -> None:
    route = state.routes[row]
    if route.scanned == state.run[0].scan:
        return
    route.scanned = state.run[0].scan
    has_room = 2 < route.size <= state.visits.shape[1] - 2 and route.fault == FEASIBLE
    if has_room and problem.solos[stop, route.crew].allowed:
        if problem.rules[0].simple:
            scan_simple(problem, state, row, stop)
        else:
            scan_trips(problem, state, row, stop)


@subkernel
def offer_idle_route(problem: Problem, state: State, number: int, stop: int) -> None:
    """A crew's idle vehicles differ only in their other shifts."""
    crew, solo = problem.crews[number], problem.solos[stop, number]
    for row in range(crew.first_route, crew.first_route + crew.route_count):
        route = state.routes[row]
        if is_idle(route):
            if route.free_min <= crew.start_min and needed_again_min(state, row) == math.inf:
                if problem.rules[0].choosy:
                    defer(problem, state, solo.cost, row, 1, stop, solo.tip)
                else:
                    write_offer(state.offers[0], solo.cost, row, 1, stop, solo.tip)
                return
            defer(problem, state, solo.cost, row, 1, stop, solo.tip)
            rules = problem.rules[0]
            for tip in range(rules.tip_count if state.run[0].thorough else 0):
                defer(problem, state, solo.cost, row, 1, stop, rules.first_tip + tip)


@subkernel
def take_offer(problem: Problem, state: State, stop: int) -> None:
    offer = state.offers[0]
    row, gap = offer.route, offer.gap
    route, replaced = state.routes[row], state.visits[row, gap]
    old_toll, old_min = replaced.toll, replaced.minutes
    touch(problem, state, row)
    insert_visits(problem, state, row, gap, offer.first, offer.second)
    state.stops[stop].route = row
    if not problem.rules[0].simple:
        settle(problem, state, row)
        return
    site, into, onward = problem.sites[0, stop], state.visits[row, gap], state.visits[row, gap + 1]
    driving_min = into.minutes + onward.minutes - old_min
    route.toll += into.toll + onward.toll - old_toll
    route.kg += site.kg
    route.driving_min += driving_min
    route.busy_min += driving_min + site.service_min
    state.run[0].change -= route.cost
    price_totals(problem.crews[route.crew], route)
    state.run[0].change += route.cost
