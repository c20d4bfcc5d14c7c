"""Makes a plan of what a search has found, and prices it."""

from dataclasses import dataclass

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.outcome import CHEAPER_TO_LEAVE, FLEET_FULL, Outcome
from wastetwin.optim.search.sites import binding_stops
from wastetwin.optim.speeds.cruise import cruising
from wastetwin.scenarios import ledger
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import score, stop_scores
from wastetwin.scenarios.steering import with_fewest_headings


@dataclass(frozen=True)
class SearchResult:
    plan: Plan
    cost: float  # the objective by the search's own sums, with any risk but no spread of hours
    iterations: int
    interrupted: bool = False


def spurned_kg(brief: Brief, plan: Plan) -> float:
    """What it leaves of the stops that must be served. An empty bin counts a gram."""
    left = [brief.scenario.places.index[stop.id] for stop in plan.unserved]
    spurned = np.intersect1d(brief.stops[binding_stops(brief)], left).astype(np.int64)
    return float(brief.scenario.stops.kg[spurned].clip(1e-3).sum())


def standing_score(scenario: Scenario, plan: Plan) -> float:
    """What the plan's sites add to the objective."""
    return score(scenario.settings, ledger.named(ledger.Ledger(scenario, plan).standing))


def result_of(brief: Brief, outcome: Outcome, renumber: bool) -> SearchResult:
    scenario, stops = brief.scenario, brief.scenario.stops
    others = np.setdiff1d(np.arange(len(stops)), brief.stops).tolist()
    reasons = dict.fromkeys(others, CHEAPER_TO_LEAVE) | outcome.reasons
    left = sorted(filter(scenario.places.is_stop, reasons))
    # The checker must find no room for a stop where the search, with other headings, saw none.
    tight = any(why in (FLEET_FULL, CHEAPER_TO_LEAVE) for why in outcome.reasons.values())
    routes = [with_fewest_headings(scenario, route, tight) for route in outcome.routes]
    plan = Plan(
        sites=scenario.sites,
        routes=_roster(scenario, routes, renumber),
        unserved=tuple(LeftStop(id=stops.ids[stop], reason=reasons[stop]) for stop in left),
    )
    taken, spurned = stop_scores(scenario)
    waste_cost = np.where(np.isin(np.arange(len(stops)), left), spurned, taken).sum()
    cost = sum(outcome.costs.values()) + float(waste_cost) + standing_score(scenario, plan)
    return SearchResult(cruising(scenario, plan, brief.cruise_kmh), cost, outcome.iterations)


def _roster(scenario: Scenario, routes: list[Route], renumber: bool) -> tuple[Route, ...]:
    """In order of shift. Renumbering leaves the first shift no gaps among its vehicles."""
    shifts = scenario.settings.shifts
    numbers: dict[tuple[str, str], dict[int, int]] = {}

    def order(route: Route) -> tuple[object, ...]:
        return shifts[route.shift].start, route.shift, *route.vehicle_key

    def renumbered(route: Route) -> Route:
        given = numbers.setdefault((route.depot, route.vehicle), {})
        return route.model_copy(update={"number": given.setdefault(route.number, len(given) + 1)})

    routes = sorted(routes, key=order)
    return tuple(sorted(map(renumbered, routes), key=order) if renumber else routes)
