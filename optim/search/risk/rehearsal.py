"""Judges an iteration by what it costs on the sampled days, once the guide has let it pass.

The vehicles that it changed are played block by block, against their costs on the same days before
the change. Most changes are plainly too dear after a block or two, and only those kept play all.
"""

import math

import numpy as np

from wastetwin.optim.search.chance import below
from wastetwin.optim.search.edits import is_idle, saved_row
from wastetwin.optim.search.records import NONE, Problem, State
from wastetwin.optim.search.risk.cues import write_cues
from wastetwin.optim.search.risk.lanes import play
from wastetwin.optim.search.risk.records import LANES
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.statistics import TAIL_SHARE

_DOUBT = 1.5  # standard errors by which a change must be too dear, to be dropped early
_BISECTIONS = 30


@subkernel
def rehearse(problem: Problem, state: State, allowance: float) -> bool:
    """Whether the iteration stays within the allowance. If so, its change becomes that played."""
    run, stage = state.run[0], state.stage[0]
    stage.act_count = stage.cue_count = 0
    unplayed = run.change  # penalties of stops on no route, charges, dislikes and metered costs
    for row in state.touched[: run.touched_count]:
        unplayed -= _played_part(state.routes[row]) - _played_part(
            state.routes[saved_row(problem, row)]
        )
        if _has_changed(problem, state, row):
            _cast(problem, state, state.routes[row].first_route)
    change = unplayed + _race(problem, state, allowance - unplayed)
    if change >= allowance:
        return False
    _commit(state)
    stage.correction += change - run.change
    run.change = change
    return True


@subkernel
def rehearse_all(problem: Problem, state: State) -> None:
    """Play the whole plan afresh, and correct the guide's cost by it."""
    stage, guessed = state.stage[0], 0.0
    stage.act_count = stage.cue_count = 0
    for day in range(len(state.day_costs)):
        state.day_costs[day] = problem.processing_costs[day]
    for row in range(problem.rules[0].route_count):
        guessed += _played_part(state.routes[row])
        for day in range(len(state.day_costs)):
            state.vehicle_costs[0, row, day] = 0.0
        if not is_idle(state.routes[row]):
            _cast(problem, state, state.routes[row].first_route)
    for block in range(len(problem.draws)):
        _play_block(problem, state, block)
    _commit(state)
    stage.tail_from, total = _tail_from(state), 0.0
    for day in range(len(state.day_costs)):
        total += _felt(problem, state, state.day_costs[day]) - problem.processing_costs[day]
    stage.correction = total / len(state.day_costs) - guessed


@inlined
def _played_part(route: Record) -> float:
    return float(route.cost - route.dislike - route.charge - route.metered_cost - route.idle_cost)


@inlined
def _has_changed(problem: Problem, state: State, row: int) -> bool:
    saved, route = saved_row(problem, row), state.routes[row]
    if route.size != state.routes[saved].size or route.start_min != state.routes[saved].start_min:
        return True
    for position in range(1, route.size - 1):
        if state.visits[row, position].node != state.visits[saved, position].node:
            return True
    return False


@subkernel
def _cast(problem: Problem, state: State, head: int) -> None:
    """List all of a vehicle's routes, since one that is home late holds the next one up."""
    stage, row = state.stage[0], head
    for act in state.acts[: stage.act_count]:
        if act.head == head:
            return
    while row != NONE:
        act = state.acts[stage.act_count]
        act.row, act.head, act.first_cue = row, head, stage.cue_count
        write_cues(problem, state, row)
        act.end_cue, row = stage.cue_count, state.routes[row].next_route
        stage.act_count += 1


@inlined
def _race(problem: Problem, state: State, allowance: float) -> float:
    """The mean change over all days, or infinity as soon as it seems to pass the allowance."""
    blocks, total, squares = len(problem.draws), 0.0, 0.0
    first = below(state.run[0], blocks)
    for done in range(1, blocks + 1 if state.stage[0].act_count else 0):
        block = (first + done) % blocks
        _play_block(problem, state, block)
        for day in range(block * LANES, (block + 1) * LANES):
            before = state.day_costs[day]
            change = _felt(problem, state, before + state.day_changes[day])
            change -= _felt(problem, state, before)
            total, squares = total + change, squares + change**2
        days = done * LANES
        variance = max(0.0, squares / days - (total / days) ** 2) * (1 - done / blocks) / days
        if total / days - _DOUBT * math.sqrt(variance) >= allowance:
            return math.inf
    return total / (blocks * LANES)


@inlined
def _felt(problem: Problem, state: State, cost: float) -> float:
    """Its mean is the blend with the mean of the worst days (Rockafellar and Uryasev, 2000)."""
    weight, tail_from = problem.hedge[0].tail_weight, state.stage[0].tail_from
    worst = tail_from + max(0.0, cost - tail_from) / TAIL_SHARE
    return float((1 - weight) * cost + weight * worst)


@subkernel
def _play_block(problem: Problem, state: State, block: int) -> None:
    troupe, first = state.troupe[0], block * LANES
    changes = state.day_changes[first:]
    for lane in range(LANES):
        changes[lane] = 0.0
    for act in state.acts[: state.stage[0].act_count]:
        for lane in range(LANES if act.row == act.head else 0):
            troupe.now_min[lane] = troupe.cost[lane] = 0.0
        if act.end_cue > act.first_cue:
            play(problem, state, act, block)
        kept = state.vehicle_costs[0, act.head, first:]
        tried = state.vehicle_costs[1, act.head, first:]
        for lane in range(LANES if state.routes[act.row].next_route == NONE else 0):
            tried[lane] = troupe.cost[lane]
            changes[lane] += troupe.cost[lane] - kept[lane]


@subkernel
def _commit(state: State) -> None:
    for act in state.acts[: state.stage[0].act_count]:
        kept, tried = state.vehicle_costs[0, act.head], state.vehicle_costs[1, act.head]
        for day in range(len(kept) if act.row == act.head else 0):
            state.day_costs[day] += np.float64(tried[day]) - kept[day]
            kept[day] = tried[day]


@inlined
def _tail_from(state: State) -> float:
    low, high = math.inf, -math.inf
    for cost in state.day_costs:
        low, high = min(low, cost), max(high, cost)
    for _ in range(_BISECTIONS):
        middle, above = (low + high) / 2, 0
        for cost in state.day_costs:
            above += cost > middle
        low, high = (middle, high) if above > TAIL_SHARE * len(state.day_costs) else (low, middle)
    return high
