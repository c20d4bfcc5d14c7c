"""Plans from existing routes, and changes them only where that pays."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection
from wastetwin.optim.replan.changes import changes_between, stops_of
from wastetwin.optim.replan.pins import broken_pins, read_pins
from wastetwin.optim.replan.salvage import salvage
from wastetwin.optim.result import SearchResult
from wastetwin.optim.start import Start
from wastetwin.scenarios.checker.verdict import Verdict, check_plan
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.ledger import CREW_COSTS, METRICS
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import score, weights_of
from wastetwin.scenarios.progress import Progress

_MOVE_SHARE = 0.25  # of the crews' cost per stop; docs/crews.md shows the effect of other shares
_LEAST_MOVE_COST = 0.01  # for fleets that cost nothing
_ROUNDING = 1e-9  # of a plan's cost


class Existing(NamedTuple):
    given: Plan  # as the planner wrote it
    start: Start  # what the search can use of it
    verdict: Verdict  # on that part, today
    warnings: list[str]


def take_over(
    scenario: Scenario, given: Plan, file: str, pins: Iterable[str], move_cost: float | None
) -> Existing:
    """Raises InputError for a pin that names nothing to keep."""
    routes, sites, warnings = salvage(scenario, given, file)
    pinned = read_pins(scenario, pins, given, routes)
    usable = Plan(routes=tuple(routes.values()), sites=sites)
    verdict = check_plan(scenario, usable)
    # A new stop is on no route yet, which is no fault of the routes.
    if faults := [f"({it.message})" for it in verdict.violations if it.rule != "unserved"]:
        warnings.append(f"{file}: some routes are infeasible as they stand: {some_of(faults, 3)}.")
    if move_cost is None:
        move_cost = default_move_cost(scenario, usable, verdict, _MOVE_SHARE)
    return Existing(given, Start(usable, float(move_cost), *pinned), verdict, warnings)


def default_move_cost(scenario: Scenario, plan: Plan, verdict: Verdict, share: float) -> float:
    """This share of the crews' cost per stop, or of what they add to any other objective."""
    weights = weights_of(scenario.settings)
    if per_cost := weights.pop("cost", 0.0):
        weights |= {name: per_cost + weights.get(name, 0.0) for name in CREW_COSTS}
    by_metric = verdict.route_metrics[:-1, [METRICS.index(name) for name in weights]]
    costs = by_metric @ np.abs(list(weights.values()))
    counts = np.array([len(stops_of(scenario, route)) for route in plan.routes])
    driven = np.isfinite(costs)
    per_stop = costs[driven].sum() / max(1, counts[driven].sum())
    return max(float(f"{share * per_stop:.2g}"), _LEAST_MOVE_COST)


def replan(
    scenario: Scenario, budget: Budget, progress: Progress, existing: Existing
) -> SearchResult:
    """A pin that cannot be kept is broken in the result: see `broken_pins`."""
    found = plan_collection(scenario, budget, progress, existing.start)
    verdict = check_plan(scenario, found.plan)
    if existing.verdict.feasible and not _is_worth_it(scenario, existing, found.plan, verdict):
        plan = kept_routes(existing, found.plan)
        return replace(found, plan=plan, cost=score(scenario.settings, existing.verdict.metrics))
    return with_pinned_starts(scenario, existing.start, found)


def kept_routes(existing: Existing, found: Plan) -> Plan:
    """The old routes as they are, with the reasons that a search has for the stops they leave."""
    served = {name for route in existing.start.plan.routes for name in route.visits}
    left = tuple(stop for stop in found.unserved if stop.id not in served)
    return existing.start.plan.model_copy(update={"unserved": left})


def _is_worth_it(scenario: Scenario, existing: Existing, plan: Plan, verdict: Verdict) -> bool:
    """Whether a plan beats feasible old routes. Any change must save the cost of one move."""
    start, weights = existing.start, scenario.settings.preferences
    if not verdict.feasible or any(broken_pins(scenario, start, plan)):
        return False
    changes = changes_between(scenario, start.plan, plan, start.move_cost)
    if changes.added or (changes.moved and (weights.compactness or weights.balance)):
        return True  # the cost alone cannot judge these
    old, new = (score(scenario.settings, it.metrics) for it in (existing.verdict, verdict))
    charge = start.move_cost * max(1, len(changes.moved))
    return old - new > charge + _ROUNDING * abs(old)


def with_pinned_starts(scenario: Scenario, start: Start, found: SearchResult) -> SearchResult:
    """The search chooses every route's start. A pinned route gets its own back, if that works."""
    pinned = {start.plan.routes[k].label: start.plan.routes[k] for k in start.pinned_routes}
    routes = tuple(pinned.get(route.label, route) for route in found.plan.routes)
    if routes == found.plan.routes:
        return found
    plan = found.plan.model_copy(update={"routes": routes})
    verdict = check_plan(scenario, plan)
    cost = score(scenario.settings, verdict.metrics)
    return replace(found, plan=plan, cost=cost) if verdict.feasible else found
