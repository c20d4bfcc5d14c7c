"""Plans the routes of a brief whose sites are settled."""

from dataclasses import replace

from wastetwin.optim.result import SearchResult, result_of, spurned_kg
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import search
from wastetwin.optim.search.outcome import Outcome
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.speeds.cruise import chooses_speeds, cruise_speeds
from wastetwin.optim.speeds.pacing import paced
from wastetwin.optim.start import Start, tied, with_old_orders
from wastetwin.optim.transfers import search_with_transfers, transfer_terms
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.objective import score

# Shares of the budget.
_DIRECT_SHARE = 0.3  # for the plan that uses no transfer point
_CRUISING_SHARE = 0.7  # the rest is for routes that only a higher speed allows


def search_routes(
    brief: Brief, stint: Stint, start: Start | None = None, warm: Plan | None = None
) -> SearchResult:
    """It goes on from the `warm` plan if there is one. The start's pins and charges still hold."""
    settings = brief.scenario.settings
    if cruise_kmh := cruise_speeds(settings):
        slow = replace(brief, cruise_kmh=cruise_kmh)
        results = _results(slow, stint.part(0, _CRUISING_SHARE), start, warm)
        results += _results(brief, stint.part(_CRUISING_SHARE, 1), start, results[0].plan)
    else:
        results = _results(brief, stint, start, warm)
    results = [with_chosen_speeds(brief, found) for found in results]
    stint.report(1.0)
    iterations = sum(found.iterations for found in results)
    return replace(_best(brief, results), iterations=iterations, interrupted=stint.stopped.is_set())


def sketch_routes(brief: Brief, stint: Stint, warm: Plan | None) -> SearchResult:
    """Good enough to compare: at cruising speed throughout, and not checked."""
    slow = replace(brief, cruise_kmh=cruise_speeds(brief.scenario.settings))
    return _best(brief, _results(slow, stint, None, warm))


def _results(
    brief: Brief, stint: Stint, start: Start | None, warm: Plan | None
) -> list[SearchResult]:
    return [result_of(brief, it, renumber=not start) for it in _outcomes(brief, stint, start, warm)]


def with_chosen_speeds(brief: Brief, found: SearchResult) -> SearchResult:
    """A robust plan keeps its speeds: slowing down would use up its slack."""
    if not chooses_speeds(brief.scenario.settings) or brief.foresight:
        return found
    scenario, plan = brief.scenario, paced(brief.scenario, found.plan)
    metrics = check_plan(scenario, plan).metrics | {"hours_spread_min": 0.0}
    return replace(found, plan=plan, cost=score(scenario.settings, metrics))


def _outcomes(brief: Brief, stint: Stint, start: Start | None, warm: Plan | None) -> list[Outcome]:
    """With transfer points there are two, since the plan that uses none may be the better."""
    brief, old = tied(brief, start) if start else (brief, [])
    routes = brief.crewed(warm.routes) if warm else old
    terms = transfer_terms(brief.scenario)
    if not terms:
        found = search(brief, stint, routes)
        return [with_old_orders(brief, found, old, start.move_cost) if start else found]
    points = set(brief.scenario.settings.transfer_points)
    if any(points.intersection(route.visits) for route in routes):
        relayed = search_with_transfers(brief, terms, stint, routes)
        if all(map(brief.scenario.places.is_stop, relayed.reasons)):
            return [relayed]
        routes = []
    direct = search(brief, stint.part(0, _DIRECT_SHARE), routes)
    return [direct, search_with_transfers(brief, terms, stint.part(_DIRECT_SHARE, 1), routes)]


def _best(brief: Brief, results: list[SearchResult]) -> SearchResult:
    def rank(found: SearchResult) -> tuple[bool, float, float]:
        feasible = check_plan(brief.scenario, found.plan).feasible
        return not feasible, spurned_kg(brief, found.plan), found.cost

    return min(results, key=rank) if results[1:] else results[0]
