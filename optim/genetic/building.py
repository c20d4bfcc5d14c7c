"""Builds routes stop by stop: at random for a founder (step 2), or by edge crossover (step 4)."""

import numpy as np

from wastetwin.optim.genetic.genes import head, share_a_window
from wastetwin.optim.genetic.records import FEASIBLE, NONE, UNSERVED, Problem
from wastetwin.optim.genetic.walk import advance, depart, finish, has_room, quickest_tip
from wastetwin.optim.search.chance import uniform
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import inlined, subkernel

# The rules by which a crew picks its next stop.
_ANY, _JOINT_WINDOW, _ADJACENT, _NEAREST, _AFTER_TIPPING = range(5)
_TIER_KM = 1e6  # longer than any leg, so that distance only breaks ties


@subkernel
def note_edges(problem: Problem, parent: Ints, stops: Ints, column: int) -> None:
    """Fill two columns of the edge table: the stops after and before each stop."""
    for stop in stops:
        problem.edges[stop, column] = problem.edges[stop, column + 1] = NONE
    for stop in stops:
        if parent[stop] >= 0:
            problem.edges[stop, column] = parent[stop]
            problem.edges[parent[stop], column + 1] = stop


@subkernel
def build(problem: Problem, child: Ints, stops: Ints, crews: Ints, by_edges: bool) -> None:
    """Send the crews out in this order, each until it can serve no further stop."""
    walk = problem.walks[0]
    for stop in stops:
        child[stop] = UNSERVED
    for crew in crews:
        depart(problem, walk, crew)
        gene, stop = head(problem, crew), _pick(problem, child, stops, _ANY)
        while stop != NONE:
            advance(problem, walk, stop)
            child[gene], child[stop], gene = stop, NONE, stop
            stop = _next_stop(problem, child, stops, by_edges)
        child[gene] = NONE
        finish(problem, walk)


@inlined
def _next_stop(problem: Problem, child: Ints, stops: Ints, by_edges: bool) -> int:
    walk, full = problem.walks[0], False
    if by_edges:
        stop = _pick(problem, child, problem.edges[walk.here], _ADJACENT)
        for other in problem.edges[walk.here]:
            full |= _is_open(problem, child, other) and not has_room(problem, walk, other)
    else:
        stop = _pick(problem, child, stops, _JOINT_WINDOW)
    if stop == NONE and not full:
        stop = _pick(problem, child, stops, _NEAREST)
    return stop if stop != NONE else _pick(problem, child, stops, _AFTER_TIPPING)


@inlined
def _is_open(problem: Problem, child: Ints, stop: int) -> bool:
    crew = problem.crews[problem.walks[0].crew]
    return (
        stop != NONE and child[stop] == UNSERVED and problem.allowed[crew.shift, crew.vehicle, stop]
    )


@subkernel
def _pick(problem: Problem, child: Ints, candidates: Ints, rule: int) -> int:
    """The first by this rule of those that the crew can serve and still be home in time."""
    walk, trial = problem.walks[0], problem.walks[1]
    tip = quickest_tip(problem, walk, walk.streams, walk.here) if rule == _AFTER_TIPPING else NONE
    best, best_rank = NONE, np.inf
    for stop in candidates:
        if not _is_open(problem, child, stop):
            continue
        rank = _rank(problem, child, stop, rule, tip)
        if rank < best_rank and (rule == _AFTER_TIPPING or has_room(problem, walk, stop)):
            problem.walks[1] = walk
            advance(problem, trial, stop)
            finish(problem, trial)
            if trial.fault == FEASIBLE:
                best, best_rank = stop, rank
    return best


@inlined
def _rank(problem: Problem, child: Ints, stop: int, rule: int, tip: int) -> float:
    walk = problem.walks[0]
    crew = problem.crews[walk.crew]
    km: float = problem.km[crew.vehicle, walk.here, stop]
    if rule == _ADJACENT:
        return _TIER_KM * _edge_tier(problem, child, stop) + km
    if rule == _JOINT_WINDOW and not share_a_window(problem, crew.shift, walk.here, stop):
        return np.inf
    if rule <= _JOINT_WINDOW:
        return uniform(problem.chance[0])
    if tip == NONE:
        return km
    place = problem.tips[tip].place
    arrive_min = walk.now_min + problem.minutes[crew.vehicle, walk.here, place]
    arrive_min += problem.tips[tip].unload_min + problem.minutes[crew.vehicle, place, stop]
    in_window = problem.windows[crew.shift, 0, stop] <= arrive_min
    in_window &= arrive_min <= problem.windows[crew.shift, 1, stop]
    return float(problem.km[crew.vehicle, place, stop] + (0.0 if in_window else _TIER_KM))


@inlined
def _edge_tier(problem: Problem, child: Ints, stop: int) -> int:
    """An edge of both parents comes first, and then the stop with the fewest neighbours left."""
    edges, here = problem.edges, problem.walks[0].here
    shared = left = 0
    for column in range(4):
        other = edges[stop, column]
        repeated = column >= 2 and (other == edges[stop, 0] or other == edges[stop, 1])
        shared += other == here
        left += other != NONE and child[other] == UNSERVED and not repeated
    return 0 if shared > 1 else 1 + left
