"""Lower bounds that need no list of routes, for a goal of one measure."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import compress, permutations, starmap
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.layouts import Layout
from wastetwin.optim.exact.solving import new_solver, solve_linear
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_MIN

_ROUNDING = 1e-12  # taken off the bound, so that rounding cannot lift it over the optimum
_Legs = dict[tuple[int, int], pywraplp.Variable]


class Relaxation(NamedTuple):
    """A plan costs at least the bound, plus all that its routes cost beyond their legs' credits."""

    bound: float
    credits: list[Floats]  # by crew: (places, places)


def stop_floors(layout: Layout) -> Floats:
    """By stop: the least that it adds to a plan, by its penalty or the cheapest leg into it."""
    floors = np.where(layout.waste.owed_kg > 0, np.inf, layout.waste.penalty[:, 0])
    for crew in layout.crews:
        for origin, stop in _possible_legs(crew):
            if stop < len(floors):
                floors[stop] = min(floors[stop], _leg_cost(crew, origin, stop))
    return floors


def relax(layout: Layout, most_owed_kg: float, allowance: Allowance) -> Relaxation:
    """For the plans that leave no more unpriced waste than this.

    Crews and their loads flow along legs in fractions, and depots open in fractions. What is left
    out, such as windows, streams, rule 4 and the fuel for a load, can only add to the cost.
    """
    solver, waste = new_solver(integer=False), layout.waste
    left = [solver.NumVar(0, math.inf, "") for _ in waste.kg]
    costs = [cost * share for cost, share in zip(waste.penalty[:, 0].tolist(), left, strict=True)]
    flows = {
        crew: {ends: solver.NumVar(0, math.inf, "") for ends in _possible_legs(crew)}
        for crew in layout.crews
    }
    for crew, legs in flows.items():
        _add_crew(solver, crew, legs)
        costs += [_leg_cost(crew, *ends) * driven for ends, driven in legs.items()]
    for share, calls in zip(left, _calls(solver, flows.values(), len(left)), strict=True):
        solver.Add(share + calls == 1)
    for base in (base for base in layout.bases if base.opening.any()):
        opened = solver.NumVar(0, math.inf, "")
        costs.append(base.opening.item() * opened)
        for calls in _calls(solver, compress(flows.values(), base.crews), len(left)):
            solver.Add(calls <= opened)
    owed = solver.Sum(kg * share for kg, share in zip(waste.owed_kg.tolist(), left, strict=True))
    solver.Add(owed <= most_owed_kg)  # a tiny slack here would make the solver lose its precision
    solver.Minimize(solver.Sum(costs))
    bound = solve_linear(solver, allowance)
    if bound is None or bound == math.inf:
        no_credits = [np.zeros_like(crew.km) for crew in layout.crews]
        return Relaxation(layout.standing.item() + (bound or 0.0), no_credits)
    bound = layout.standing.item() + bound * (1 - _ROUNDING)
    return Relaxation(bound, list(starmap(_credits, flows.items())))


def _calls(
    solver: pywraplp.Solver, flows: Iterable[_Legs], stop_count: int
) -> list[pywraplp.LinearExpr]:
    """By stop."""
    intos = [_by_place(legs)[0] for legs in flows]
    return [solver.Sum([leg for into in intos for leg in into[stop]]) for stop in range(stop_count)]


def _possible_legs(crew: Crew) -> list[tuple[int, int]]:
    loaded = {stop for stop in crew.servable if crew.waste.kg[stop] and crew.outlets.needed}
    before_tips = {*crew.servable, *(crew.tips if crew.divided else ())}
    return [
        (origin, target)
        for origin, target in permutations([crew.depot, *crew.servable, *crew.tips], 2)
        if crew.minutes[origin, target] <= crew.longest_min + SLACK_MIN
        and (origin in before_tips or target not in crew.tips)
        and (origin not in loaded or target != crew.depot)
    ]


def _leg_min(crew: Crew, origin: int, target: int) -> float:
    return float(crew.minutes[origin, target] + crew.times.work_min[target])


def _leg_cost(crew: Crew, origin: int, target: int) -> float:
    setting_out = crew.tariff.rates.item(tallying.RUNS, 0) * (origin == crew.depot)
    return float(crew.leg_costs.item(origin, target, 0) + setting_out)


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
    for place in (*crew.servable, *crew.tips):
        solver.Add(solver.Sum(into[place]) == solver.Sum(out_of[place]))
    for stop in crew.servable:
        solver.Add(solver.Sum(into[stop]) <= runs)
    # A heavy stop may empty the vehicle, so loads are followed only where there is none.
    if not crew.heavy[crew.servable].any():
        _add_loads(solver, crew, legs)


def _add_loads(solver: pywraplp.Solver, crew: Crew, legs: _Legs) -> None:
    kg = defaultdict(float, {stop: crew.waste.kg.item(stop) for stop in crew.servable})
    most_kg = min(crew.vehicle.capacity_kg, math.fsum(kg.values())) + SLACK_KG
    loads = {ends: solver.NumVar(0, math.inf, "") for ends in legs if ends[0] in crew.servable}
    for ends, load in loads.items():
        solver.Add(load <= (most_kg - kg[ends[1]]) * legs[ends])
    calls, (brought, taken) = _by_place(legs)[0], _by_place(loads)
    for stop in crew.servable:
        loaded = solver.Sum(taken[stop]) - solver.Sum(brought[stop])
        solver.Add(loaded == kg[stop] * solver.Sum(calls[stop]))


def _by_place(legs: _Legs) -> tuple[dict[int, list[pywraplp.Variable]], ...]:
    """The legs into each place, and those out of it."""
    into, out_of = defaultdict(list), defaultdict(list)
    for (origin, target), variable in legs.items():
        into[target].append(variable)
        out_of[origin].append(variable)
    return into, out_of
