"""Drives a route step by step, for the rules that a sum of minutes cannot follow.

These are breaks, traffic, the opening hours along a circuit, the shuttles to a tip from a stop
heavier than the vehicle, and coming home with nothing to unload.
"""

import math

from wastetwin.optim.search.compartments import is_circuit
from wastetwin.optim.search.loads import accepts, full_load_kg, spared_unload_min, topped_up_kg
from wastetwin.optim.search.meters import carrying_cost, pace_cost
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
    _set_out(problem, crew, watch, start_min)
    cost = 0.0
    for position in range(route.size):
        node, mark = state.visits[row, position].node, state.marks[row, position]
        here, site = state.visits[row, max(0, position - 1)].node, problem.sites[crew.sheet, node]
        if is_circuit(problem, node):
            arrive_min = _go_round(problem, crew, watch, here, node)
        elif 0 < position < route.size - 1:
            arrive_min = _visit(problem, crew, watch, here, node)
        else:
            if position > 0:
                _come_home(problem, crew, watch, here, spared_unload_min(problem, state, row) > 0)
            _note_closing(watch, site)
            arrive_min = watch.now_min
        cost += window_cost(site, arrive_min)
        if mark.shuttles:
            _shuttle_all(problem, state, row, position)
        if marking:
            mark.arrive_min, mark.leave_min = arrive_min, watch.now_min
            mark.start_by_min = start_min + watch.spare_min
            mark.busy_min = watch.now_min - watch.idle_min - start_min
    fault = time_fault(crew, watch.now_min, watch.now_min - watch.idle_min - start_min, watch.late)
    shuttling = watch.shuttle_toll, watch.shuttle_min, watch.shuttle_km
    idle_cost = crew.wait_cost * watch.idle_min
    return Timing(start_min, watch.now_min, cost, *shuttling, watch.metered_cost, idle_cost, fault)


@inlined
def _set_out(problem: Problem, crew: Record, watch: Record, start_min: float) -> None:
    watch.now_min, watch.spare_min, watch.next_break, watch.late = start_min, math.inf, 0, False
    watch.shuttle_toll = watch.shuttle_min = watch.shuttle_km = 0.0
    watch.idle_min = watch.metered_cost = 0.0
    while (
        _break_ahead(crew, watch)
        and _next_break(problem, crew, watch).latest_min < start_min - SLACK_MIN
    ):
        watch.next_break += 1


@inlined
def _note_closing(watch: Record, site: Record) -> None:
    watch.spare_min = min(watch.spare_min, site.closes_min - (watch.now_min - watch.idle_min))


@subkernel
def _visit(problem: Problem, crew: Record, watch: Record, here: int, node: int) -> float:
    site = problem.sites[crew.sheet, node]
    _leg(problem, crew, watch, here, node)
    _note_closing(watch, site)
    return _call(problem, crew, watch, site, site.service_min, True)


@inlined
def _come_home(problem: Problem, crew: Record, watch: Record, here: int, empty: bool) -> None:
    _leg(problem, crew, watch, here, crew.depot)
    if empty:
        watch.metered_cost -= crew.unload_cost
    elif crew.unload_min and here != crew.depot:
        _call(problem, crew, watch, problem.sites[crew.sheet, crew.depot], crew.unload_min, False)


@subkernel
def _go_round(problem: Problem, crew: Record, watch: Record, here: int, circuit: int) -> float:
    """Returns the arrival that would end the circuit at the same time, were it one call."""
    watch.late |= not crew.divided
    for tip in problem.circuits[circuit]:
        if tip != NONE:
            _visit(problem, crew, watch, here, tip)
            here = tip
    return float(watch.now_min - problem.sites[crew.sheet, circuit].service_min)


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
def _rest(crew: Record, watch: Record, pause: Record) -> None:
    watch.metered_cost += crew.break_cost * pause.duration_min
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
def _leg(problem: Problem, crew: Record, watch: Record, origin: int, target: int) -> None:
    minutes = problem.minutes[crew.minutes, origin, target]
    if target == crew.depot and origin != target:
        minutes -= crew.unload_min
    while True:
        end_min = _arrival_min(problem, crew, watch.now_min, minutes)
        if (
            not _break_ahead(crew, watch)
            or end_min <= _next_break(problem, crew, watch).latest_min + SLACK_MIN
        ):
            break
        _rest(crew, watch, _next_break(problem, crew, watch))
    if crew.in_traffic and problem.rules[0].metered:
        km = problem.km[crew.km, origin, target] - problem.calls[crew.sheet, target].site_km
        driven_min = end_min - watch.now_min
        watch.metered_cost += pace_cost(crew, km, driven_min) - pace_cost(crew, km, minutes)
    watch.now_min = end_min


@subkernel
def _call(
    problem: Problem, crew: Record, watch: Record, site: Record, work_min: float, first: bool
) -> float:
    """Wait and work at a place. Returns the arrival that counts, which is after any break."""
    while _break_ahead(crew, watch):
        pause = _next_break(problem, crew, watch)
        due = max(watch.now_min, site.opens_min) + work_min > pause.latest_min + SLACK_MIN
        free = (
            max(watch.now_min, pause.earliest_min) + pause.duration_min
            <= site.opens_min + SLACK_MIN
        )
        if not (due or free):
            break
        _rest(crew, watch, pause)
    arrive_min: float = watch.now_min
    watch.late |= first and arrive_min > site.closes_min + GRACE_MIN
    _wait_until(watch, site.opens_min)
    watch.now_min += work_min
    return arrive_min


@subkernel
def _shuttle_all(problem: Problem, state: State, row: int, position: int) -> None:
    crew, stop = problem.crews[state.routes[row].crew], state.visits[row, position].node
    site = problem.sites[0, stop]
    before = state.marks[row, position - 1]
    mark = state.marks[row, position]
    kg = topped_up_kg(crew, site, before.load_kg, before.load_m3)
    for _ in range(mark.shuttles):
        tip = _nearest_open_tip(problem, state, crew, stop, mark.trip_streams)
        if tip == NONE:
            state.watch[0].late = True
            return
        _shuttle(problem, crew, state.watch[0], stop, tip, kg)
        kg = full_load_kg(crew, site.kg, site.m3)


@inlined
def _shuttle(problem: Problem, crew: Record, watch: Record, stop: int, tip: int, kg: float) -> None:
    call = problem.calls[crew.sheet, stop]
    watch.metered_cost += crew.shuttle_cost + call.repeat_cost
    watch.metered_cost += carrying_cost(problem, crew, stop, tip, kg)
    for origin, target in ((stop, tip), (tip, stop)):
        watch.shuttle_toll += problem.tolls[crew.tolls, origin, target]
        watch.shuttle_min += problem.minutes[crew.minutes, origin, target]
        if problem.rules[0].metered:
            watch.shuttle_km += problem.km[crew.km, origin, target]
        site = problem.sites[crew.sheet, target]
        work_min = site.service_min - call.loading_min * (target == stop)
        _leg(problem, crew, watch, origin, target)
        _call(problem, crew, watch, site, work_min, target == tip)


@inlined
def _nearest_open_tip(problem: Problem, state: State, crew: Record, stop: int, streams: int) -> int:
    """By its round trip with no traffic, among the tips that accept all that the trip collects."""
    rules, minutes = problem.rules[0], problem.minutes[crew.minutes]
    nearest, least_min = NONE, FAR
    for tip in range(rules.first_tip, rules.first_circuit):
        site = problem.sites[crew.sheet, tip]
        away_min = (
            minutes[stop, tip] + minutes[tip, stop]
        ) * crew.top_speed_factor + site.service_min
        if away_min < least_min and accepts(site.streams, streams):
            state.watch[1] = state.watch[0]
            if _visit(problem, crew, state.watch[1], stop, tip) <= site.gate_min + SLACK_MIN:
                nearest, least_min = tip, away_min
    return nearest
