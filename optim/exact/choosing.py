"""Finds the best choice from a menu that is too long to hand to a solver whole."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.exact.labels import members, summed
from wastetwin.optim.exact.program import Aim, Menu, Pick, Program
from wastetwin.optim.exact.solving import solve_integer, solve_linear
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.model.scenario import SLACK_KG

_ROUTES_PER_PRICING = 100
_SHORTLISTS = (300, 1500, 6000, 25_000, 100_000)
_PRICING_TOLERANCE = 1e-7
_OWED_WORTH = 20  # serving an unpriced stop is first tried for this many of the dearest route


class Choice(NamedTuple):
    picks: list[Pick]
    bound: float  # for the aim, over the whole menu
    proven: bool


def closes(value: float, bound: float) -> bool:
    return math.isclose(value, min(value, bound), rel_tol=1e-8, abs_tol=1e-6)


def choices(menu: Menu, allowance: Allowance) -> Iterator[Choice]:
    """Ever better choices: the least unpriced waste left, then the least cost, which is bounded.

    A high price on unpriced stops settles both at once, if all that are on some route get served.
    """
    waste = menu.waste
    on_offer = np.isin(np.arange(len(waste.kg)), members(_union(menu.routes["stops"])))
    owed = on_offer & (waste.owed_kg > 0)
    price = _OWED_WORTH * (1 + menu.routes["cost"].max(initial=0.0) + waste.penalty.sum())
    best = Choice([], 0.0, proven=False)
    for best in _improving(menu, Aim(1.0, waste.penalty + price * owed), [], allowance):
        in_full = not (owed & _left(menu, best.picks)).any()
        yield best if in_full else Choice(best.picks, 0.0, proven=False)
    if not (owed & _left(menu, best.picks)).any():
        return
    for best in _improving(menu, Aim(0.0, waste.owed_kg), best.picks, allowance):  # noqa: B020
        yield Choice(best.picks, 0.0, proven=False)
    aim = Aim(1.0, waste.penalty, float(waste.owed_kg @ _left(menu, best.picks)) + SLACK_KG)
    for choice in _improving(menu, aim, best.picks, allowance):
        yield choice._replace(proven=choice.proven and best.proven)


def _union(sets: Ints) -> int:
    return int(np.bitwise_or.reduce(sets))


def _left(menu: Menu, picks: list[Pick]) -> Bools:
    served = _union(menu.routes["stops"][[pick.route for pick in picks]])
    return ~np.isin(np.arange(len(menu.waste.kg)), members(served))


def _improving(menu: Menu, aim: Aim, picks: list[Pick], allowance: Allowance) -> Iterator[Choice]:
    """Solve over ever longer shortlists, until no route off the list could be in a better plan."""
    floors = _floors(menu, aim, picks, allowance)
    ranking, value = np.argsort(floors, kind="stable"), math.inf
    for size in _SHORTLISTS:
        count = min(size, int((floors <= value).sum()))
        shortlist = np.union1d(ranking[:count], [pick.route for pick in picks]).astype(np.int64)
        program = Program(menu, aim, integer=True)
        program.add_routes(shortlist)
        program.link_shifts()
        found, bound = solve_integer(program.solver, allowance)
        if found < value:
            picks, value = program.picks(), found
        bound = min(bound, floors[ranking[count:]].min(initial=math.inf))
        yield Choice(picks, bound, closes(value, bound))
        if closes(value, bound) or count < size:
            return


def _floors(menu: Menu, aim: Aim, picks: list[Pick], allowance: Allowance) -> Floats:
    """By route: the least value of any plan that has it, from the linear relaxation's prices."""
    costs = aim.route_weight * menu.routes["cost"].min(axis=1)
    program, unlisted = Program(menu, aim, integer=False), np.ones(len(costs), bool)
    entering = np.array([pick.route for pick in picks], dtype=np.int64)
    while True:
        program.add_routes(entering)
        unlisted[entering] = False
        value = solve_linear(program.solver, allowance)
        by_stop = np.array([row.dual_value() for row in program.stop_rows])
        by_crew = np.minimum(0.0, [row.dual_value() for row in program.crew_rows])
        reduced = costs - summed(menu.routes["stops"], by_stop) - by_crew[menu.crew_of]
        gainful = np.flatnonzero(unlisted & (reduced < -_PRICING_TOLERANCE))
        if not len(gainful):
            # A plan has no more routes than stops, and each may gain what rounding has left.
            least = value + len(by_stop) * reduced.min(initial=0.0)
            floors: Floats = least + np.maximum(0.0, reduced)
            return floors
        entering = gainful[np.argsort(reduced[gainful], kind="stable")[:_ROUTES_PER_PRICING]]
