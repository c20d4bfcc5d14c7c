"""Lower bounds that need no list of routes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations, starmap
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.exact.crews import Crew, Waste
from wastetwin.optim.exact.solving import new_solver, solve_linear
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_MIN

_Legs = dict[tuple[int, int], pywraplp.Variable]


class Relaxation(NamedTuple):
    """A plan costs at least the bound, plus all that its routes cost beyond their legs' credits."""

    bound: float
    credits: list[Floats]  # by crew: (places, places)


def stop_floors(waste: Waste, crews: Sequence[Crew]) -> Floats:
    """By stop: the least that it adds to a plan, by its penalty or the cheapest leg into it."""
    floors = np.where(waste.owed_kg > 0, np.inf, waste.penalty)
    for crew in crews:
        for origin, stop in _possible_legs(crew):
            if stop < len(floors):
                floors[stop] = min(floors[stop], _leg_cost(crew, origin, stop))
    return floors


def relax(
    waste: Waste, crews: Sequence[Crew], most_owed_kg: float, allowance: Allowance
) -> Relaxation:
    """For the plans that leave no more unpriced waste than this.

    Crews and their loads flow along legs in fractions. Windows, streams and rule 4 are ignored.
    """
    solver = new_solver(integer=False)
    left = [solver.NumVar(0, math.inf, "") for _ in waste.kg]
    costs = [penalty * share for penalty, share in zip(waste.penalty.tolist(), left, strict=True)]
    calls: list[list[pywraplp.Variable]] = [[share] for share in left]
    flows = {
        crew: {ends: solver.NumVar(0, math.inf, "") for ends in _possible_legs(crew)}
        for crew in crews
    }
    for crew, legs in flows.items():
        _add_crew(solver, crew, legs)
        for (origin, target), driven in legs.items():
            costs.append(_leg_cost(crew, origin, target) * driven)
            if target < len(calls):
                calls[target].append(driven)
    for shares in calls:
        solver.Add(solver.Sum(shares) == 1)
    owed = solver.Sum(kg * share for kg, share in zip(waste.owed_kg.tolist(), left, strict=True))
    solver.Add(owed <= most_owed_kg + SLACK_KG)
    solver.Minimize(solver.Sum(costs))
    return Relaxation(solve_linear(solver, allowance), list(starmap(_credits, flows.items())))


def _possible_legs(crew: Crew) -> list[tuple[int, int]]:
    loaded = {stop for stop in crew.stops if crew.waste.kg[stop] and crew.tips}
    return [
        (origin, target)
        for origin, target in permutations([crew.depot, *crew.stops, *crew.tips], 2)
        if crew.minutes[origin, target] <= crew.longest_min + SLACK_MIN
        and (origin in crew.stops or target not in crew.tips)
        and (origin not in loaded or target != crew.depot)
    ]


def _leg_min(crew: Crew, origin: int, target: int) -> float:
    return float(crew.minutes[origin, target] + crew.sites.work_min[target])


def _leg_cost(crew: Crew, origin: int, target: int) -> float:
    return float(crew.leg_costs[origin, target] + crew.fixed_cost * (origin == crew.depot))


def _credits(crew: Crew, legs: _Legs) -> Floats:
    by_leg = np.zeros_like(crew.km)
    for ends, driven in legs.items():
        by_leg[ends] = _leg_cost(crew, *ends) - driven.reduced_cost()
    return by_leg


def _add_crew(solver: pywraplp.Solver, crew: Crew, legs: _Legs) -> None:
    into, out_of = _by_place(legs)
    runs = solver.Sum(out_of[crew.depot])
    solver.Add(runs <= crew.count)
    minutes = solver.Sum(_leg_min(crew, *ends) * driven for ends, driven in legs.items())
    solver.Add(minutes <= (crew.longest_min + SLACK_MIN) * runs)
    for place in (*crew.stops, *crew.tips):
        solver.Add(solver.Sum(into[place]) == solver.Sum(out_of[place]))
    for stop in crew.stops:
        solver.Add(solver.Sum(into[stop]) <= runs)
    # A heavy stop may empty the vehicle, so loads are followed only where there is none.
    if not crew.heavy[crew.stops].any():
        _add_loads(solver, crew, legs)


def _add_loads(solver: pywraplp.Solver, crew: Crew, legs: _Legs) -> None:
    kg = defaultdict(float, {stop: crew.waste.kg.item(stop) for stop in crew.stops})
    most_kg = min(crew.vehicle.capacity_kg, math.fsum(kg.values())) + SLACK_KG
    loads = {ends: solver.NumVar(0, math.inf, "") for ends in legs if ends[0] in crew.stops}
    for ends, load in loads.items():
        solver.Add(load <= (most_kg - kg[ends[1]]) * legs[ends])
    calls, (brought, taken) = _by_place(legs)[0], _by_place(loads)
    for stop in crew.stops:
        loaded = solver.Sum(taken[stop]) - solver.Sum(brought[stop])
        solver.Add(loaded == kg[stop] * solver.Sum(calls[stop]))


def _by_place(legs: _Legs) -> tuple[dict[int, list[pywraplp.Variable]], ...]:
    """The legs into each place, and those out of it."""
    into, out_of = defaultdict(list), defaultdict(list)
    for (origin, target), variable in legs.items():
        into[target].append(variable)
        out_of[origin].append(variable)
    return into, out_of
