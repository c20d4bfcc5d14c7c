"""Drives a route step by step, for the rules that a sum of minutes cannot follow.

These are breaks, traffic, and the shuttles to a tip from a stop heavier than the vehicle.
"""

import math

from wastetwin.optim.search.loads import accepts
from wastetwin.optim.search.records import FAR, NONE, Problem, State
from wastetwin.optim.search.timing import GRACE_MIN, Timing, time_fault, window_cost
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_MIN


@subkernel
def drive_by_steps(
    problem: Problem, state: State, row: int, start_min: float, marking: bool
) -> Timing:
    route, watch = state.routes[row], state.watch[0]
    crew = problem.crews[route.crew]
    watch.now_min, watch.idle_min, watch.shuttle_toll, watch.shuttle_min = start_min, 0.0, 0.0, 0.0
    watch.next_break, watch.late = 0, False
    while (
        _break_ahead(crew, watch)
        and _next_break(problem, crew, watch).latest_min < start_min - SLACK_MIN
    ):
        watch.next_break += 1
    start_by_min, cost = math.inf, 0.0
    for position in range(route.size):
        visit, mark = state.visits[row, position], state.marks[row, position]
        site = problem.sites[crew.shift, visit.node]
        if position > 0:
            _leg(problem, crew, watch, visit.minutes)
        start_by_min = min(
            start_by_min, site.closes_min - (watch.now_min - watch.idle_min - start_min)
        )
        arrive_min = (
            _call(problem, crew, watch, site, True)
            if 0 < position < route.size - 1
            else watch.now_min
        )
        cost += window_cost(site, arrive_min)
        for _ in range(mark.shuttles):
            _shuttle(problem, state, crew, visit.node, mark.trip_streams)
        if marking:
            mark.arrive_min, mark.leave_min, mark.start_by_min = (
                arrive_min,
                watch.now_min,
                start_by_min,
            )
            mark.busy_min = watch.now_min - watch.idle_min - start_min
    fault = time_fault(crew, watch.now_min, watch.now_min - watch.idle_min - start_min, watch.late)
    return Timing(start_min, watch.now_min, cost, watch.shuttle_toll, watch.shuttle_min, fault)


@inlined
def _break_ahead(crew: Record, watch: Record) -> bool:
    return bool(watch.next_break < crew.break_count)


@inlined
def _next_break(problem: Problem, crew: Record, watch: Record) -> Record:
    return problem.breaks[crew.shift, watch.next_break]


@inlined
def _wait_until(watch: Record, time_min: float) -> None:
    if time_min > watch.now_min:
        watch.idle_min += time_min - watch.now_min
        watch.now_min = time_min


@inlined
def _rest(watch: Record, pause: Record) -> None:
    _wait_until(watch, pause.earliest_min)
    watch.now_min += pause.duration_min
    watch.next_break += 1


@inlined
def _arrival_min(problem: Problem, crew: Record, now_min: float, minutes: float) -> float:
    if not crew.in_traffic:
        return now_min + minutes
    for period in problem.traffic:
        if period.end_min > now_min:
            within_min = (period.end_min - now_min) * period.speed
            if minutes <= within_min:
                return float(now_min + minutes / period.speed)
            now_min, minutes = period.end_min, minutes - within_min
    return FAR


@subkernel
def _leg(problem: Problem, crew: Record, watch: Record, minutes: float) -> None:
    while True:
        end_min = _arrival_min(problem, crew, watch.now_min, minutes)
        if (
            not _break_ahead(crew, watch)
            or end_min <= _next_break(problem, crew, watch).latest_min + SLACK_MIN
        ):
            watch.now_min = end_min
            return
        _rest(watch, _next_break(problem, crew, watch))


@subkernel
def _call(problem: Problem, crew: Record, watch: Record, site: Record, first: bool) -> float:
    """Wait and work at a place. Returns the arrival that counts, which is after any break."""
    while _break_ahead(crew, watch):
        pause = _next_break(problem, crew, watch)
        due = max(watch.now_min, site.opens_min) + site.service_min > pause.latest_min + SLACK_MIN
        free = (
            max(watch.now_min, pause.earliest_min) + pause.duration_min
            <= site.opens_min + SLACK_MIN
        )
        if not (due or free):
            break
        _rest(watch, pause)
    arrive_min: float = watch.now_min
    watch.late |= first and arrive_min > site.closes_min + GRACE_MIN
    _wait_until(watch, site.opens_min)
    watch.now_min += site.service_min
    return arrive_min


@subkernel
def _shuttle(problem: Problem, state: State, crew: Record, stop: int, streams: int) -> None:
    watch, minutes, tolls = state.watch[0], problem.minutes[crew.minutes], problem.tolls[crew.tolls]
    tip = _nearest_open_tip(problem, state, crew, stop, streams)
    if tip == NONE:
        watch.late = True
        return
    watch.shuttle_toll += tolls[stop, tip] + tolls[tip, stop]
    watch.shuttle_min += minutes[stop, tip] + minutes[tip, stop]
    for origin, target in ((stop, tip), (tip, stop)):
        _leg(problem, crew, watch, minutes[origin, target])
        _call(problem, crew, watch, problem.sites[crew.shift, target], target == tip)


@inlined
def _nearest_open_tip(problem: Problem, state: State, crew: Record, stop: int, streams: int) -> int:
    """By its round trip with no traffic, among the tips that accept all that the trip collects."""
    rules, minutes = problem.rules[0], problem.minutes[crew.minutes]
    nearest, least_min = NONE, FAR
    for tip in range(rules.first_tip, rules.first_tip + rules.tip_count):
        site = problem.sites[crew.shift, tip]
        away_min = (
            minutes[stop, tip] + minutes[tip, stop]
        ) * crew.top_speed_factor + site.service_min
        if away_min < least_min and accepts(site.streams, streams):
            state.watch[1] = state.watch[0]
            _leg(problem, crew, state.watch[1], minutes[stop, tip])
            if _call(problem, crew, state.watch[1], site, True) <= site.gate_min + SLACK_MIN:
                nearest, least_min = tip, away_min
    return nearest
