"""Prices one detour from a route's marks, and by a trial where the marks cannot tell."""

import math

from wastetwin.optim.search.chance import uniform
from wastetwin.optim.search.compartments import is_circuit
from wastetwin.optim.search.edits import copy_route, insert_visits, trial_row
from wastetwin.optim.search.liking import imbalance
from wastetwin.optim.search.meters import metered_detour
from wastetwin.optim.search.pricing import needed_again_min, trial_change
from wastetwin.optim.search.records import NONE, Problem, State
from wastetwin.optim.search.risk.guide import added_risk
from wastetwin.optim.search.timing import GRACE_MIN, pay, window_cost
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel

_BLINK = 0.01  # the share of good places that are overlooked, so that recreating varies
_MOST_TRIALS = 8


@inlined
def blinks(run: Record) -> bool:
    return uniform(run) < _BLINK and not run.thorough


@inlined
def write_offer(offer: Record, cost: float, row: int, gap: int, first: int, second: int) -> None:
    offer.cost, offer.route, offer.gap, offer.first, offer.second = cost, row, gap, first, second


@subkernel
def defer(
    problem: Problem, state: State, cost: float, row: int, gap: int, first: int, second: int
) -> None:
    """Keep an offer whose cost is only an estimate: a sure one may yet spare its trial."""
    run = state.run[0]
    run.offer_count += 1
    write_offer(state.offers[run.offer_count], cost, row, gap, first, second)
    if run.offer_count == len(state.offers) - 1:
        try_deferred(problem, state)


@subkernel
def try_deferred(problem: Problem, state: State) -> None:
    """Drive the deferred offers, the most promising first, while one can still win."""
    run, best = state.run[0], state.offers[0]
    for _ in range(run.offer_count if run.thorough else min(run.offer_count, _MOST_TRIALS)):
        offer = state.offers[1]
        for number in range(2, run.offer_count + 1):
            if state.offers[number].cost < offer.cost:
                offer = state.offers[number]
        if offer.cost >= best.cost:
            break
        copy_route(state, offer.route, trial_row(problem))
        insert_visits(problem, state, trial_row(problem), offer.gap, offer.first, offer.second)
        cost = trial_change(problem, state, offer.route)
        if cost < best.cost:
            write_offer(best, cost, offer.route, offer.gap, offer.first, offer.second)
        offer.cost = math.inf
    run.offer_count = 0


@inlined
def estimate(
    problem: Problem, state: State, row: int, gap: int, first: int, second: int
) -> tuple[float, bool]:
    """What a detour adds to the cost (infinite if it breaks a window), and whether that is sure."""
    route, before, after = state.routes[row], state.marks[row, gap - 1], state.marks[row, gap]
    crew, onward = problem.crews[route.crew], state.visits[row, gap]
    arrive_min, busy_min, start_by_min, cost = _detour(problem, state, row, gap, first, second)
    if arrive_min > after.arrive_by_min + GRACE_MIN:
        return math.inf, True
    home_min = max(arrive_min + after.rest_min, after.home_floor_min)
    start_by_min = min(start_by_min, after.arrive_by_min - busy_min)
    start_min = min(start_by_min, home_min - busy_min - after.rest_min)
    if home_min - start_min > crew.most_min + GRACE_MIN and not route.intricate:
        return math.inf, True
    push_min = arrive_min - before.leave_min - onward.minutes
    wait_min = home_min - start_min - busy_min - after.rest_min
    if route.intricate:  # its marks miss some of its minutes, so go by the change in them
        marked_min = max(arrive_min - push_min + after.rest_min, after.home_floor_min)
        start_min, home_min = route.start_min, route.home_min + home_min - marked_min
    else:
        cost += crew.wait_cost * wait_min - route.idle_cost
    if problem.rules[0].metered:
        cost += metered_detour(problem, state, row, gap, first, second)
    cost += pay(crew, start_min, home_min) - route.time_cost
    if crew.balance_per_min2:
        was_min = route.home_min - route.start_min
        cost += imbalance(crew, home_min - start_min) - imbalance(crew, was_min)
    cost += max(-route.window_cost, after.delay_per_min * push_min)
    if problem.rules[0].hedging and cost < state.offers[0].cost:
        cost += added_risk(problem, state, row, gap, (first, second), home_min + route.delay_min)
    sure = push_min <= after.calm_min and home_min <= needed_again_min(state, row)
    gated = problem.rules[0].gated and is_circuit(problem, max(first, second))
    return cost, sure and not (route.intricate or gated)


@inlined
def _detour(
    problem: Problem, state: State, row: int, gap: int, first: int, second: int
) -> tuple[float, float, float, float]:
    """Extend the marks from before the gap to its end: the arrival, busy and start-by minutes.

    Last comes what it adds in soft windows and in tolls, without the pay that these include.
    """
    route, before, onward = state.routes[row], state.marks[row, gap - 1], state.visits[row, gap]
    crew, here = problem.crews[route.crew], state.visits[row, gap - 1].node
    now_min, busy_min, start_by_min = before.leave_min, before.busy_min, before.start_by_min
    toll, driving_min, cost = -onward.toll, -onward.minutes, 0.0
    for node in (first, second):
        if node != NONE:
            site = problem.sites[crew.sheet, node]
            leg_min = problem.minutes[crew.minutes, here, node]
            if now_min + leg_min > site.closes_min + GRACE_MIN:
                return math.inf, 0.0, 0.0, 0.0
            cost += window_cost(site, now_min + leg_min + route.delay_min)
            start_by_min = min(start_by_min, site.closes_min - busy_min - leg_min)
            now_min = max(now_min + leg_min, site.opens_min) + site.service_min
            busy_min, driving_min = busy_min + leg_min + site.service_min, driving_min + leg_min
            toll, here = toll + problem.tolls_into[crew.tolls, node, here], node
    leg_min = problem.minutes[crew.minutes, here, onward.node]
    toll += problem.tolls[crew.tolls, here, onward.node]
    cost += crew.toll_scale * toll - crew.cost_per_min * (driving_min + leg_min)
    return now_min + leg_min, busy_min + leg_min, start_by_min, cost
