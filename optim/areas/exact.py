"""Proves the best areas and rounds of a small calendar.

Every round of every material is listed, and a set-partitioning model (SCIP) chooses among them.
With even gaps each day of a pattern is the same problem, so no calendar beats repeated rounds.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from wastetwin.optim.areas.materials import Material, as_calendar, materials_of, site_numbers
from wastetwin.optim.areas.timetable import lay_out
from wastetwin.optim.budget import Budget
from wastetwin.optim.exact.allowance import Allowance, SpentError
from wastetwin.optim.exact.choosing import closes
from wastetwin.optim.exact.crews import crews_of
from wastetwin.optim.exact.dominance import compile_kernel
from wastetwin.optim.exact.goal import Goal
from wastetwin.optim.exact.labels import members
from wastetwin.optim.exact.layouts import Layout
from wastetwin.optim.exact.listing import Lister
from wastetwin.optim.exact.menu import Menu, Pick, cheaper_end
from wastetwin.optim.exact.reasons import Explainer
from wastetwin.optim.exact.scope import require_in_scope
from wastetwin.optim.exact.solver import ExactResult
from wastetwin.optim.exact.solving import new_solver, solve_integer
from wastetwin.optim.exact.waste import Waste
from wastetwin.optim.interrupt import interruption
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import weights_of
from wastetwin.scenarios.progress import Progress, silent


def plan_areas_exactly(
    scenario: Scenario, budget: Budget, progress: Progress = silent
) -> ExactResult:
    """Under `rules.areas`, for the objective. Raises InputError for a scenario beyond it."""
    materials = _in_scope(scenario := as_calendar(scenario))
    goal = Goal.of(scenario, [weights_of(scenario.settings)])
    compile_kernel()
    rounds, bound = None, 0.0
    with interruption() as pressed, suppress(SpentError):
        allowance = Allowance(budget, progress, pressed)
        allowance.stage = "Proving the optimum"
        menus = [_menu(material, goal, allowance) for material in materials]
        rounds, bound = _Model(scenario, materials, menus).solve(allowance)
    if rounds is None:
        return ExactResult(None, math.inf, bound / goal.scale.item(), False, pressed.is_set())
    plan, fits = lay_out(scenario, materials, rounds)
    verdict = check_plan(scenario, plan)
    if not (fits and verdict.feasible):
        raise _beyond(scenario, "depots", "a fleet with room for the best rounds of all streams")
    cost, scale = goal.measured(verdict.metrics).item(), goal.scale.item()
    return ExactResult(plan, cost / scale, bound / scale, closes(cost, bound), pressed.is_set())


def _beyond(scenario: Scenario, key: str, need: str) -> InputError:
    problem = f"the exact method for areas needs {need}"
    return refusal(scenario.file, key, problem, "Use the default, --method search.")


def _in_scope(scenario: Scenario) -> list[Material]:
    if (materials := materials_of(scenario)) is None:
        need = "equal gaps between visits, one rhythm for each vehicle type, and no transfer points"
        raise _beyond(scenario, "calendar", need)
    for material in materials:
        require_in_scope(material.scenario)
    return materials


def _menu(material: Material, goal: Goal, allowance: Allowance) -> Menu:
    visit = material.scenario
    waste = Waste.of(visit, goal)
    layout = Layout(visit, (), goal, waste, crews_of(visit, goal, waste))
    listed = [(k, Lister(crew, allowance).catalogue()) for k, crew in enumerate(layout.crews)]
    return Menu(layout, listed, frozenset())


class _Model:
    """A variable for each round, and under `by-depot` one for each pair of site and depot."""

    def __init__(
        self, scenario: Scenario, materials: Sequence[Material], menus: Sequence[Menu]
    ) -> None:
        self.solver, self.menus = new_solver(integer=True), menus
        self.sites = site_numbers(scenario)
        self.tied = scenario.settings.rules.areas == "by-depot"
        self.areas = defaultdict[int, dict[str, Any]](dict)  # by site and depot
        self.standing = sum(
            it.repeats * menu.layout.standing.item()
            for it, menu in zip(materials, menus, strict=True)
        )
        self.rounds = [self._add(*pair) for pair in zip(materials, menus, strict=True)]
        for depots in self.areas.values():
            self._row(list(depots.values()), 0, 1)
        self.solver.Objective().SetMinimization()

    def _row(self, terms: Sequence[Any], least: float, most: float) -> Any:
        row = self.solver.Constraint(least, most)
        for term in terms:
            row.SetCoefficient(term, 1)
        return row

    def _choice(self, cost: float) -> Any:
        chosen = self.solver.BoolVar("")
        self.solver.Objective().SetCoefficient(chosen, cost)
        return chosen

    def _add(self, material: Material, menu: Menu) -> list[Any]:
        crews, waste = menu.layout.crews, menu.layout.waste
        rounds = [self._choice(material.repeats * it["cost"].min()) for it in menu.routes]
        serving: list[dict[str, list[Any]]] = [defaultdict(list) for _ in material.stops]
        for chosen, stops, crew in zip(rounds, menu.routes["stops"], menu.crew_of, strict=True):
            for stop in members(int(stops)):
                serving[stop][crews[crew].fleet[0]].append(chosen)
        for stop, by_depot in enumerate(serving):
            ways = [chosen for own in by_depot.values() for chosen in own]
            if not (ways and waste.owed_kg[stop]):
                ways.append(self._choice(material.repeats * waste.penalty[stop].item()))
            self._row(ways, 1, 1)
            for depot, own in by_depot.items() if self.tied else ():
                area = self.areas[self.sites[material.stops[stop]]]
                area[depot] = area[depot] if depot in area else self._choice(0.0)
                self._row(own, -1, 0).SetCoefficient(area[depot], -1)
        for number, crew in enumerate(crews):
            self._row([rounds[k] for k in np.flatnonzero(menu.crew_of == number)], 0, crew.count)
        return rounds

    def solve(self, allowance: Allowance) -> tuple[list[Plan] | None, float]:
        """The rounds of each material, and the bound."""
        value, bound = solve_integer(self.solver, allowance)
        return (None if math.isinf(value) else list(self._plans())), self.standing + bound

    def _plans(self) -> Iterator[Plan]:
        for menu, rounds in zip(self.menus, self.rounds, strict=True):
            chosen = [k for k, it in enumerate(rounds) if it.solution_value() > 0.5]
            plan, _ = menu.plan([Pick(k, cheaper_end(menu.routes[k]) or 0, None) for k in chosen])
            yield Explainer(menu.layout.scenario, menu.layout.crews).with_reasons(plan)
