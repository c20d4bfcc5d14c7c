"""Puts the stops of the pool back, each at its cheapest place."""

from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.placing import ALONG, BESIDE, EVERYWHERE, find_place, take_offer
from wastetwin.optim.search.records import NONE, Problem, State
from wastetwin.optim.search.refit import squeeze_in
from wastetwin.scenarios.arrays import Ints, Records
from wastetwin.scenarios.jit import inlined, subkernel

# The share of iterations that do each of these.
_LOOK_ALONG = 0.15
_LOOK_EVERYWHERE = 0.01  # a route may pass a stop without serving any of its neighbours
_CUT_FREELY = 0.2

ORDERS, _ORDERS_WITH_WINDOWS = 11, 14  # see `sort_key`


@subkernel
def recreate(problem: Problem, state: State, allowance: float, insistent: bool) -> bool:
    """False as soon as the iteration's change in cost is bound to pass the allowance.

    No single stop pays for a vehicle or a long way out, so an insistent pass ignores penalties.
    """
    run = state.run[0]
    _sort_pool(problem, state)
    draw, cutting = uniform(run), uniform(run) < _CUT_FREELY
    sight = EVERYWHERE if draw < _LOOK_EVERYWHERE else ALONG if draw < _LOOK_ALONG else BESIDE
    owed = _least_to_come(problem, state)
    for stop in state.pool[: run.pool_size]:
        site, absent = problem.sites[0, stop], state.stops[stop].absent
        owed -= site.least_cost
        if state.stops[stop].route != NONE:
            continue
        spare = allowance - run.change - max(0.0, owed)
        most = spare if insistent else min(spare, site.leave_cost)
        found = find_place(problem, state, stop, most, EVERYWHERE if absent else sight, cutting)
        if state.squeeze[0].cost < state.offers[0].cost and squeeze_in(problem, state, stop):
            found = True
        if found:
            take_offer(problem, state, stop)
        elif site.leave_cost >= spare:
            return False
        else:
            run.change += site.leave_cost
    return True


@inlined
def _least_to_come(problem: Problem, state: State) -> float:
    run, least = state.run[0], 0.0
    for stop in state.pool[: run.pool_size]:
        least += problem.sites[0, stop].least_cost
    for row in state.touched[: run.touched_count]:
        least -= state.routes[row].rebate
    return least


@inlined
def _sort_pool(problem: Problem, state: State) -> None:
    run = state.run[0]
    order = below(run, _ORDERS_WITH_WINDOWS if problem.rules[0].windowed else ORDERS)
    for stop in state.pool[: run.pool_size]:
        state.stops[stop].sort_key = sort_key(problem, state, stop, order)
    sort_by_key(state.pool[: run.pool_size], state.stops)


@inlined
def sort_by_key(stops: Ints, records: Records) -> None:
    """By insertion, since they are few and a kernel may not allocate."""
    for number in range(1, len(stops)):
        stop = stops[number]
        while number > 0 and records[stops[number - 1]].sort_key > records[stop].sort_key:
            stops[number] = stops[number - 1]
            number -= 1
        stops[number] = stop


@inlined
def sort_key(problem: Problem, state: State, stop: int, order: int) -> float:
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
