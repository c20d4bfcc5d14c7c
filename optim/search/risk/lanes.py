"""Plays one route on a block of sampled days, under the rules of the twin.

All the days take each step together, in loops without branches. The few on which a crew overflows
or gives up are then followed one by one.
"""

import math

import numpy as np

from wastetwin.optim.search.records import Problem, State
from wastetwin.optim.search.risk.cues import distance_cost
from wastetwin.optim.search.risk.guide import recall_min
from wastetwin.optim.search.risk.records import LANES
from wastetwin.optim.search.timing import pay
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP

_ZERO, _ONE = np.float32(0), np.float32(1)


@subkernel
def play(problem: Problem, state: State, act: Record, block: int) -> None:
    """Add the route's cost to the troupe's. Its clock says when the vehicle is free."""
    route, troupe = state.routes[act.row], state.troupe[0]
    crew, start_min = problem.crews[route.crew], np.float32(route.start_min)
    for lane in range(LANES):
        troupe.now_min[lane] = max(troupe.now_min[lane], start_min)
        troupe.load_kg[lane], troupe.on[lane], troupe.tipped[lane] = _ZERO, _ONE, _ZERO
    for number in range(act.first_cue, act.end_cue):
        cue = state.cues[number]
        draws = problem.draws[block, cue.stop]
        if _serve(problem, crew, troupe, cue, draws):
            for lane in range(LANES):
                if troupe.load_kg[lane] > cue.capacity_kg:
                    _shuttle(problem, crew, troupe, cue, draws, lane)
                elif troupe.quits[lane] and number > act.first_cue:
                    _go_home(problem, crew, troupe, state.cues[number - 1], lane, 1.0)
        if cue.tip_above_kg < math.inf:
            _tip(problem, crew, troupe, cue, draws)
    last = state.cues[act.end_cue - 1]
    for lane in range(LANES):
        if troupe.on[lane]:
            _go_home(problem, crew, troupe, last, lane, problem.draws[block, last.stop].home[lane])
        troupe.cost[lane] += crew.fixed_cost + pay(crew, route.start_min, troupe.now_min[lane])


@subkernel
def _serve(problem: Problem, crew: Record, troupe: Record, cue: Record, draws: Record) -> bool:
    """Rules 2 and 3. Returns whether on any day the crew quits here or overflows."""
    site, single = problem.sites[crew.sheet, cue.stop], np.float32
    opens_min, service_min = single(site.opens_min), single(site.service_min)
    early_min, early_per_min = single(site.early_min), single(site.early_per_min)
    late_min, late_per_min = single(site.late_min), single(site.late_per_min)
    leg_min, leg_cost, via_min, via_cost = cue.leg_min, cue.leg_cost, cue.via_min, cue.via_cost
    pause_min, latest_min, capacity_kg = cue.pause_min, cue.latest_min, cue.capacity_kg
    loss_per_kg, trouble = single(problem.exposures[cue.stop].loss_per_kg), False
    for lane in range(LANES):
        now_min, tipped, on = troupe.now_min[lane], troupe.tipped[lane], troupe.on[lane]
        minutes, kg = via_min if tipped else leg_min, draws.kg[lane]
        goes = on if max(now_min + pause_min + minutes, opens_min) <= latest_min else _ZERO
        arrive_min = now_min + pause_min + minutes * draws.approach[lane]
        leave_min = max(arrive_min, opens_min) + service_min * draws.call[lane]
        cost = (via_cost if tipped else leg_cost) + early_per_min * max(
            _ZERO, early_min - arrive_min
        )
        cost += late_per_min * max(_ZERO, arrive_min - late_min)
        load_kg = troupe.load_kg[lane] + goes * kg
        troupe.cost[lane] += cost if goes else loss_per_kg * kg
        troupe.now_min[lane] = leave_min if goes else now_min
        troupe.load_kg[lane], troupe.tipped[lane] = load_kg, tipped * (_ONE - goes)
        troupe.on[lane], troupe.quits[lane] = goes, on - goes
        trouble |= (on > goes) | (load_kg > capacity_kg)
    return trouble


@subkernel
def _tip(problem: Problem, crew: Record, troupe: Record, cue: Record, draws: Record) -> None:
    """Rule 5."""
    site, single = problem.sites[crew.sheet, cue.tip], np.float32
    there_min = single(problem.minutes[crew.minutes, cue.stop, cue.tip])
    cost = single(distance_cost(problem, crew, cue.stop, cue.tip))
    opens_min = single(site.opens_min)
    halt_min = single(site.service_min + problem.exposures[cue.tip].queue_min)
    above_kg, pause_min = cue.tip_above_kg, cue.tip_pause_min
    for lane in range(LANES):
        now_min, load_kg = troupe.now_min[lane], troupe.load_kg[lane]
        tips = _ONE if load_kg > above_kg else _ZERO
        leave_min = max(now_min + pause_min + there_min * draws.tip[lane], opens_min) + halt_min
        troupe.now_min[lane] = leave_min if tips else now_min
        troupe.load_kg[lane], troupe.tipped[lane] = load_kg * (_ONE - tips), tips
        troupe.cost[lane] += tips * cost


@inlined
def _drive(
    problem: Problem, crew: Record, troupe: Record, lane: int, leg: tuple[int, int], factor: float
) -> None:
    troupe.now_min[lane] += problem.minutes[crew.minutes, leg[0], leg[1]] * factor
    troupe.cost[lane] += distance_cost(problem, crew, leg[0], leg[1])


@subkernel
def _unload(
    problem: Problem, crew: Record, troupe: Record, lane: int, leg: tuple[int, int], factor: float
) -> None:
    site = problem.sites[crew.sheet, leg[1]]
    _drive(problem, crew, troupe, lane, leg, factor)
    halt_min = site.service_min + problem.exposures[leg[1]].queue_min
    troupe.now_min[lane] = max(troupe.now_min[lane], site.opens_min) + halt_min
    troupe.load_kg[lane] = _ZERO


@subkernel
def _shuttle(
    problem: Problem, crew: Record, troupe: Record, cue: Record, draws: Record, lane: int
) -> None:
    """Rule 4. Each further call borrows its times from another day."""
    tip = cue.forced_tip
    for call in range(MOST_LOADS_PER_STOP + 1):
        rest_kg = troupe.load_kg[lane] - cue.capacity_kg
        if rest_kg <= 0:
            return
        other = (lane + call + 1) % LANES
        _unload(problem, crew, troupe, lane, (cue.stop, tip), draws.tip[other])
        back_min = troupe.now_min[lane] + problem.minutes[crew.minutes, tip, cue.stop]
        if back_min > cue.latest_min or call == MOST_LOADS_PER_STOP:
            _drive(problem, crew, troupe, lane, (tip, crew.depot), 1.0)
            troupe.cost[lane] += rest_kg * problem.exposures[cue.stop].loss_per_kg
            troupe.on[lane] = _ZERO
            return
        _drive(problem, crew, troupe, lane, (tip, cue.stop), draws.approach[other])
        troupe.now_min[lane] += recall_min(problem, cue.stop) * draws.call[other]
        troupe.load_kg[lane] = rest_kg


@inlined
def _go_home(
    problem: Problem, crew: Record, troupe: Record, last: Record, lane: int, factor: float
) -> None:
    """Rule 7, from the last stop served or from its tip."""
    here = last.tip if troupe.tipped[lane] else last.stop
    if troupe.load_kg[lane] > 0:
        _unload(problem, crew, troupe, lane, (here, last.exit_tip), 1.0)
        here = last.exit_tip
    _drive(problem, crew, troupe, lane, (here, crew.depot), factor)
