"""Follows the clock along a route, and chooses when it starts."""

import math

from wastetwin.optim.search.loads import spared_unload_min
from wastetwin.optim.search.records import FEASIBLE, OVERLONG, TINY, Problem, State
from wastetwin.optim.search.steps import drive_by_steps
from wastetwin.optim.search.timing import GRACE_MIN, Timing, pay, time_fault, window_cost
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel

_RESERVE = 0.1  # of its length: what a route that hedges keeps in hand when it starts later


@inlined
def _cost(crew: Record, timing: Timing) -> float:
    shuttling = crew.toll_scale * timing.shuttle_toll - crew.cost_per_min * timing.shuttle_min
    by_clock = pay(crew, timing.start_min, timing.home_min) + timing.window_cost + timing.idle_cost
    return float(by_clock + shuttling + timing.metered_cost)


@inlined
def schedule(problem: Problem, state: State, row: int) -> Timing:
    """Start as early as possible, unless a later start saves waiting or earliness."""
    route = state.routes[row]
    crew = problem.crews[route.crew]
    timing = _drive(problem, state, row, max(crew.start_min, route.free_min), True)
    route.delay_min = 0.0
    may_wait = (problem.rules[0].windowed or crew.break_count) and not problem.rules[0].gauge
    if timing.fault == FEASIBLE and may_wait:
        timing = _put_off(problem, state, row, timing)
    route.fault = route.fault or timing.fault or OVERLONG * _outlasts(crew, timing)
    return timing


@inlined
def _outlasts(crew: Record, timing: Timing) -> bool:
    return bool(timing.home_min - timing.start_min > crew.most_min + GRACE_MIN)


@inlined
def _put_off(problem: Problem, state: State, row: int, timing: Timing) -> Timing:
    """Try the start that ends the waiting, and the calmest ones before and after it."""
    route = state.routes[row]
    crew = problem.crews[route.crew]
    last, start_min = state.marks[row, route.size - 1], timing.start_min
    most_min, off_window = last.start_by_min - start_min, timing.window_cost > 0
    wait_min = min(most_min, timing.home_min - start_min - last.busy_min)
    due_min = route.due_min
    if problem.rules[0].hedging:
        due_min = min(due_min, crew.end_min - _RESERVE * (timing.home_min - start_min))
    most_min = min(most_min, wait_min + max(0.0, due_min - timing.home_min))
    if crew.cost_per_min + crew.wait_cost > 0 or _outlasts(crew, timing):
        timing = _later(problem, state, row, start_min, wait_min, timing)
    # Once a route lies wholly in overtime, a later start adds none.
    all_overtime_min = min(most_min, max(wait_min, crew.end_min - start_min))
    edges_min = (0.0, wait_min, all_overtime_min, most_min)
    for span in range(3 if off_window else 0):
        low_min, high_min = edges_min[span], edges_min[span + 1]
        if high_min - low_min > GRACE_MIN:
            delay_min = _calmest_delay_min(problem, state, row, low_min, high_min)
            timing = _later(problem, state, row, start_min, delay_min, timing)
    return timing


@subkernel
def _later(
    problem: Problem, state: State, row: int, start_min: float, delay_min: float, timing: Timing
) -> Timing:
    """The timing with this delay if that is better, or else the one given."""
    route = state.routes[row]
    crew = problem.crews[route.crew]
    if delay_min > GRACE_MIN:
        later = _drive(problem, state, row, start_min + delay_min, False)
        better = _outlasts(crew, timing) or _cost(crew, later) < _cost(crew, timing)
        if better and later.fault == FEASIBLE and not _outlasts(crew, later):
            route.delay_min = delay_min
            return later
    return timing


@subkernel
def _drive(problem: Problem, state: State, row: int, start_min: float, marking: bool) -> Timing:
    route = state.routes[row]
    if route.intricate:
        return drive_by_steps(problem, state, row, start_min, marking)
    crew = problem.crews[route.crew]
    now_min, busy_min, start_by_min, cost, late = start_min, 0.0, math.inf, 0.0, False
    for position in range(route.size):
        visit, mark = state.visits[row, position], state.marks[row, position]
        site = problem.sites[crew.sheet, visit.node]
        arrive_min = now_min + visit.minutes
        cost += window_cost(site, arrive_min)
        late |= arrive_min > site.closes_min + GRACE_MIN
        start_by_min = min(start_by_min, site.closes_min - busy_min - visit.minutes)
        now_min = max(arrive_min, site.opens_min) + site.service_min
        busy_min += visit.minutes + site.service_min
        if marking:
            mark.arrive_min, mark.leave_min = arrive_min, now_min
            mark.busy_min, mark.start_by_min = busy_min, start_by_min
    idle_cost = crew.wait_cost * (now_min - start_min - busy_min)
    fault = time_fault(crew, now_min, busy_min, late)
    return Timing(start_min, now_min, cost, 0.0, 0.0, 0.0, 0.0, idle_cost, fault)


@inlined
def _slope(site: Record, arrive_min: float) -> tuple[float, float, float]:
    """What a minute's delay costs in a soft window, and how far that holds backward and forward."""
    if arrive_min < site.early_min - TINY:
        return -site.early_per_min, math.inf, site.early_min - arrive_min
    if arrive_min < site.late_min - TINY:
        return 0.0, arrive_min - site.early_min, site.late_min - arrive_min
    return site.late_per_min, arrive_min - site.late_min, math.inf


@subkernel
def _calmest_delay_min(
    problem: Problem, state: State, row: int, low_min: float, high_min: float
) -> float:
    """The cost is a broken line of the delay, taken to be convex here: bisect from kink to kink."""
    delay_min = low_min
    while high_min - low_min > GRACE_MIN:
        slope, back_min, on_min = _route_slope(problem, state, row, delay_min)
        if slope < -TINY:
            low_min = min(high_min, delay_min + on_min)
        else:
            high_min = max(low_min, delay_min - back_min)
        delay_min = (low_min + high_min) / 2
    return low_min


@inlined
def _route_slope(
    problem: Problem, state: State, row: int, delay_min: float
) -> tuple[float, float, float]:
    """As `_slope`, for all of a route's windows and pay. Each wait takes up some of the delay."""
    route, marks = state.routes[row], state.marks[row]
    crew, start_min = problem.crews[route.crew], marks[0].leave_min
    slope, back_min, on_min, push_min = 0.0, math.inf, math.inf, delay_min
    for position in range(1, route.size - 1):
        site, mark = problem.sites[crew.sheet, state.visits[row, position].node], marks[position]
        own, back, on = _slope(site, mark.arrive_min + push_min)
        slope, back_min, on_min = slope + own, min(back_min, back, push_min), min(on_min, on)
        push_min = delay_min - (mark.leave_min - start_min - mark.busy_min)
        if push_min < -TINY:
            return slope - crew.cost_per_min - crew.wait_cost, back_min, min(on_min, -push_min)
    over_min = marks[route.size - 1].arrive_min + push_min - crew.end_min
    if over_min < -TINY:
        return slope, min(back_min, push_min), min(on_min, -over_min)
    slope += crew.overtime_extra_per_min * (start_min + delay_min < crew.end_min - TINY)
    return slope, min(back_min, push_min, over_min), on_min


@inlined
def mark_slack(problem: Problem, state: State, row: int) -> None:
    route = state.routes[row]
    crew = problem.crews[route.crew]
    by_min, rest_min, floor_min = math.inf, 0.0, -math.inf
    slope, calm_min, leg_min = 0.0, math.inf, 0.0
    spared_min = spared_unload_min(problem, state, row)
    for position in range(route.size - 1, 0, -1):
        visit, mark = state.visits[row, position], state.marks[row, position]
        site = problem.sites[crew.sheet, visit.node]
        # Shuttles and breaks are left out: a detour can spare them, so marks must allow that.
        onward_min = site.service_min + leg_min
        by_min, rest_min = min(site.closes_min, by_min - onward_min), rest_min + onward_min
        by_min, spared_min = by_min + spared_min, 0.0  # only at the depot
        floor_min = max(floor_min, site.opens_min + rest_min)
        own, _, on_min = _slope(site, mark.arrive_min + route.delay_min)
        slope, calm_min, leg_min = slope + own, min(calm_min, on_min), visit.minutes
        mark.arrive_by_min, mark.rest_min, mark.home_floor_min = by_min, rest_min, floor_min
        mark.delay_per_min, mark.calm_min = slope, calm_min
