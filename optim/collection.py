"""Plans the collection rounds of a scenario, on mean values."""

from dataclasses import dataclass, replace

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.interrupt import interruption
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import search
from wastetwin.optim.search.outcome import Outcome
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.transfers import search_with_transfers, transfer_terms
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

_DIRECT_SHARE = 0.3  # of the budget, for the plan that uses no transfer point


@dataclass(frozen=True)
class SearchResult:
    plan: Plan
    cost: float  # by the search's own sums, which the checker must confirm
    iterations: int
    interrupted: bool = False


def plan_collection(
    scenario: Scenario, budget: Budget, progress: Progress = silent
) -> SearchResult:
    """Ctrl-C ends the search early, with the best plan so far."""
    progress("Working out travel times", None)
    with interruption() as pressed:
        stint = Stint.of(budget, progress, pressed)
        found = _search(Brief.whole(scenario), stint)
        stint.report(1.0)
    return replace(found, interrupted=pressed.is_set())


def _search(brief: Brief, stint: Stint) -> SearchResult:
    scenario = brief.scenario
    terms = transfer_terms(scenario)
    direct = _result(scenario, search(brief, stint.part(0, _DIRECT_SHARE) if terms else stint))
    if not terms:
        return direct
    relayed = _result(scenario, search_with_transfers(brief, terms, stint.part(_DIRECT_SHARE, 1)))
    best = min(direct, relayed, key=lambda found: _rank(scenario, found))
    return replace(best, iterations=direct.iterations + relayed.iterations)


def _rank(scenario: Scenario, found: SearchResult) -> tuple[bool, float, float]:
    """Feasible first, then by the unpriced waste left, then by cost."""
    verdict = check_plan(scenario, found.plan)
    unpriced = verdict.left[ledger.stop_prices(scenario).unpriced[verdict.left]]
    return not verdict.feasible, float(scenario.stops.kg[unpriced].sum()), found.cost


def _result(scenario: Scenario, outcome: Outcome) -> SearchResult:
    stops = scenario.stops
    left = sorted(filter(scenario.places.is_stop, outcome.reasons))
    plan = Plan(
        routes=_roster(scenario, outcome.routes),
        unserved=tuple(LeftStop(id=stops.ids[stop], reason=outcome.reasons[stop]) for stop in left),
    )
    prices, is_left = ledger.stop_prices(scenario), np.isin(np.arange(len(stops)), left)
    waste_cost = np.where(is_left, prices.unserved_per_kg, prices.processing_per_kg) @ stops.kg
    return SearchResult(plan, sum(outcome.costs.values()) + float(waste_cost), outcome.iterations)


def _roster(scenario: Scenario, routes: list[Route]) -> tuple[Route, ...]:
    """In order of shift, with the vehicles numbered so that the first shift has no gaps."""
    shifts = scenario.settings.shifts
    numbers: dict[tuple[str, str], dict[int, int]] = {}

    def order(route: Route) -> tuple[object, ...]:
        return shifts[route.shift].start, route.shift, *route.vehicle_key

    def renumbered(route: Route) -> Route:
        given = numbers.setdefault((route.depot, route.vehicle), {})
        return route.model_copy(update={"number": given.setdefault(route.number, len(given) + 1)})

    return tuple(sorted(map(renumbered, sorted(routes, key=order)), key=order))
