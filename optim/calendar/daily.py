"""Routes each day of a draft with the one-day search."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.draft import Draft, has_free_areas
from wastetwin.optim.result import SearchResult, result_of, spurned_kg, standing_score
from wastetwin.optim.routing import search_routes
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import is_city
from wastetwin.optim.search.sites import binding_stops
from wastetwin.optim.search.solver import complete
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.speeds.cruise import chooses_speeds
from wastetwin.scenarios.areas import unit_numbers, with_areas
from wastetwin.scenarios.calendar.days import joined, scenario_of
from wastetwin.scenarios.calendar.needs import Needs, calendar_of
from wastetwin.scenarios.calendar.patterns import gaps
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario

_Duty = tuple[tuple[int, int], ...]  # the stops of a day, each with the days since its last visit


def route_days(scenario: Scenario, needs: Needs, draft: Draft, stint: Stint) -> SearchResult:
    """It goes on from the draft's routes."""
    found = _route_days(scenario, needs, draft, stint)
    for depot in scenario.settings.depots if has_free_areas(scenario) else ():
        # A unit that no route serves has no area yet, so any depot that has room must take it.
        if not (homeless := _unserved_units(scenario, found.plan)):
            break
        depots = [depot if stop in homeless else it for stop, it in enumerate(draft.depots)]
        routes = {
            day: [it for it in found.plan.routes if it.day == day + 1] for day in range(needs.days)
        }
        draft = Draft(draft.patterns, depots, routes)
        moment = replace(stint.part(1, 1), budget=Budget(None, 1, workers=stint.budget.workers))
        found = replace(_route_days(scenario, needs, draft, moment), iterations=found.iterations)
    return found


def _unserved_units(scenario: Scenario, plan: Plan) -> set[int]:
    """Their stops."""
    visited, units = {it for route in plan.routes for it in route.visits}, unit_numbers(scenario)
    served = units[[name in visited for name in scenario.stops.ids]]
    return set(np.flatnonzero(~np.isin(units, served)).tolist())


def _route_days(scenario: Scenario, needs: Needs, draft: Draft, stint: Stint) -> SearchResult:
    """Days with the same stops and amounts are searched once."""
    settled = with_areas(scenario, draft.depots) if has_free_areas(scenario) else scenario
    alike: dict[_Duty, list[int]] = {}
    for day, duty in _duties(scenario, needs, draft).items():
        alike.setdefault(duty, []).append(day)
    idle_days, began_s = alike.pop((), []), time.perf_counter()
    # A lone day, or a last one, would leave workers idle.
    side_by_side = len(alike) >= 2 * stint.budget.threads

    def route(number: int, duty: _Duty) -> SearchResult:
        stops, gap_days = np.array(duty, np.int64).T
        day = scenario_of(settled, stops, needs.kg_per_day[stops] * gap_days)
        share = stint.part(number / len(alike), (number + 1) / len(alike))
        share = stint.turn(number, len(alike), began_s) if side_by_side else share
        return _route_day(day, _due_only(day, draft.routes.get(alike[duty][0], ())), share)

    with ThreadPoolExecutor(stint.budget.threads if side_by_side else 1) as threads:
        results = list(threads.map(route, range(len(alike)), alike))
    by_day = {day + 1: it for it, days in zip(results, alike.values(), strict=True) for day in days}
    plan = joined({day: it.plan for day, it in by_day.items()})
    cost = sum(it.cost for it in by_day.values()) + len(idle_days) * standing_score(scenario, plan)
    return SearchResult(plan, cost, sum(it.iterations for it in results), stint.stopped.is_set())


def _route_day(day: Scenario, warm: Plan | None, stint: Stint) -> SearchResult:
    """A search first serves all it can, and a short one may not drop again what does not pay."""
    brief = Brief.whole(day)
    found = search_routes(brief, stint, warm=warm)
    if not warm or binding_stops(brief).all() or is_city(brief) or is_routed_in_passes(day):
        return found
    given = complete(brief, brief.crewed(warm.routes))
    kept = replace(result_of(brief, given, renumber=True), iterations=found.iterations)
    return min(found, kept, key=lambda it: (spurned_kg(brief, it.plan), it.cost))


def is_routed_in_passes(scenario: Scenario) -> bool:
    """Whether a day's search goes on to fetch from transfer points, or to choose speeds."""
    return bool(scenario.settings.transfer_points) or chooses_speeds(scenario.settings)


def _duties(scenario: Scenario, needs: Needs, draft: Draft) -> dict[int, _Duty]:
    due: dict[int, list[tuple[int, int]]] = {day: [] for day in calendar_of(scenario).open_days()}
    for stop, pattern in enumerate(draft.patterns):
        for day, gap in zip(pattern, gaps(pattern, needs.days), strict=True):
            due[day].append((stop, gap))
    return {day: tuple(duty) for day, duty in due.items()}


def _due_only(day: Scenario, routes: Sequence[Route]) -> Plan | None:
    """The routes without the stops of other days."""
    known, kept = day.places.index, []
    for route in routes:
        visits = tuple(name for name in route.visits if name in known)
        headings = tuple(it for it in route.headings if it[0] in known)
        if any(day.places.is_stop(known[name]) for name in visits):
            update = {"visits": visits, "headings": headings, "day": 1, "speeds_kmh": ()}
            kept.append(route.model_copy(update=update))
    return Plan(routes=tuple(kept)) if kept else None
