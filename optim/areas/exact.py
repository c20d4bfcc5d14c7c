"""Proves the best areas and rounds of a small calendar.

Every round of every material is listed, and a set-partitioning model (SCIP) chooses among them.
With even gaps each day of a pattern is the same problem, so no calendar beats repeated rounds.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from wastetwin.optim.areas.choice import Partition, Round, Terms
from wastetwin.optim.areas.materials import Material, as_calendar, materials_of
from wastetwin.optim.areas.timetable import lay_out
from wastetwin.optim.budget import Budget
from wastetwin.optim.exact.allowance import Allowance, SpentError
from wastetwin.optim.exact.choosing import closes
from wastetwin.optim.exact.crews import Crew, crews_of
from wastetwin.optim.exact.dominance import compile_kernel
from wastetwin.optim.exact.goal import Goal
from wastetwin.optim.exact.labels import members
from wastetwin.optim.exact.layouts import Layout
from wastetwin.optim.exact.listing import Lister
from wastetwin.optim.exact.menu import Menu, Pick, cheaper_end
from wastetwin.optim.exact.reasons import Explainer
from wastetwin.optim.exact.scope import require_in_scope
from wastetwin.optim.exact.solver import ExactResult
from wastetwin.optim.exact.waste import Waste
from wastetwin.optim.interrupt import interruption
from wastetwin.scenarios.areas import unit_numbers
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
        rounds, bound = _best_rounds(scenario, materials, menus, allowance)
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


def _best_rounds(
    scenario: Scenario, materials: Sequence[Material], menus: Sequence[Menu], allowance: Allowance
) -> tuple[list[Plan] | None, float]:
    """Those of each material, and the bound."""
    rounds, sources, standing = [], [], 0.0
    counts, leave_costs = dict[Crew, int](), dict[int, float]()
    for material, menu in zip(materials, menus, strict=True):
        stops, layout = material.stops.tolist(), menu.layout
        for number, (route, index) in enumerate(zip(menu.routes, menu.crew_of, strict=True)):
            crew, served = layout.crews[index], (stops[k] for k in members(int(route["stops"])))
            rounds.append(
                Round(material.repeats * route["cost"].min(), crew, crew.fleet[0], (*served,))
            )
            sources.append((menu, number))
        counts |= {crew: crew.count for crew in layout.crews}
        optional = (layout.waste.owed_kg == 0) | ~menu.served(np.arange(len(menu.routes)))
        penalties = material.repeats * layout.waste.penalty[optional, 0]
        leave_costs |= dict(zip(material.stops[optional].tolist(), penalties.tolist(), strict=True))
        standing += material.repeats * layout.standing.item()
    terms = Terms(unit_numbers(scenario), counts, leave_costs)
    chosen, bound = Partition(rounds, terms).solve(allowance)
    if chosen is None:
        return None, standing + bound
    picked = [sources[k] for k in chosen]
    return [_plan(it, [k for menu, k in picked if menu is it]) for it in menus], standing + bound


def _plan(menu: Menu, routes: Sequence[int]) -> Plan:
    plan, _ = menu.plan([Pick(k, cheaper_end(menu.routes[k]) or 0, None) for k in routes])
    return Explainer(menu.layout.scenario, menu.layout.crews).with_reasons(plan)
