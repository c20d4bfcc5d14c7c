"""Plans a calendar under its `rules.areas`, by material where that gives nothing up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wastetwin.optim.areas.haggling import haggle
from wastetwin.optim.areas.materials import Material, as_calendar, materials_of, site_numbers
from wastetwin.optim.areas.timetable import lay_out
from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.planner import search_calendar
from wastetwin.optim.collection import SearchResult, search_collection
from wastetwin.optim.interrupt import interruption
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import is_city
from wastetwin.optim.search.solver import is_empty
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.start import Start
from wastetwin.scenarios.areas import with_areas, with_form
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import score
from wastetwin.scenarios.progress import Progress, silent

# Shares of the budget.
_WISHES = 0.15  # for each material's own areas, where they must then agree
_ROUTING = 0.15  # for the routes within the agreed areas
_MENDING = 0.4  # is held back for the whole calendar, where the fleet may be short


def plan_areas(scenario: Scenario, budget: Budget, progress: Progress = silent) -> SearchResult:
    """For the scenario's objective. Ctrl-C ends the search early, with the best plan so far."""
    with interruption() as pressed:
        return search_areas(scenario, Stint.of(budget, progress, pressed))


def search_areas(scenario: Scenario, stint: Stint, haggling: bool = True) -> SearchResult:
    """Without haggling, a disputed site goes with its most frequent material, as in the study."""
    scenario = as_calendar(scenario)
    if (materials := materials_of(scenario)) is None:
        return search_calendar(scenario, stint)
    search = _RoundSearch(materials)
    if scenario.settings.rules.areas == "by-depot":
        rounds = search.agreed(scenario, stint, haggling)
    else:
        rounds = search.routed(stint)
    plan, fits = lay_out(scenario, materials, rounds)
    verdict = check_plan(scenario, plan)
    if fits and verdict.feasible:
        cost = score(scenario.settings, verdict.metrics)
        return SearchResult(plan, cost, search.iterations, stint.stopped.is_set())
    found = search_calendar(scenario, stint.part(1 - _MENDING, 1), Start(plan))
    return replace(found, iterations=found.iterations + search.iterations)


def leading_depots(
    materials: Sequence[Material], sites: Ints, rounds: Sequence[Plan], names: Sequence[str]
) -> Ints:
    """By site: the depot of its most frequent material that is served."""
    depots = np.zeros(sites.max() + 1, np.int64)
    for material, plan in sorted(zip(materials, rounds, strict=True), key=lambda it: it[0].repeats):
        site_of = dict(zip(material.scenario.stops.ids, sites[material.stops], strict=True))
        for route in plan.routes:
            depots[[site_of[it] for it in route.visits if it in site_of]] = names.index(route.depot)
    return depots


class _RoundSearch:
    def __init__(self, materials: Sequence[Material]) -> None:
        self.materials, self.iterations = materials, 0

    def routed(
        self, stint: Stint, depots: Sequence[str] | None = None, warm: Sequence[Plan] = ()
    ) -> list[Plan]:
        """Within the stops' `depots`, if any are given. Time goes where most stops are."""
        sizes = np.cumsum([0, *(len(it.stops) * it.repeats**0.5 for it in self.materials)])
        rounds = []
        for number, material in enumerate(self.materials):
            visit = material.scenario
            if depots is not None:
                visit = with_areas(visit, [depots[stop] for stop in material.stops])
            elif visit.settings.rules.areas != "today":
                visit = with_form(visit, "any")
            share = stint.part(*(sizes[number : number + 2] / sizes[-1]).tolist())
            found = search_collection(visit, share, warm=warm[number] if warm else None)
            rounds.append(found.plan)
            self.iterations += found.iterations
        return rounds

    def agreed(self, scenario: Scenario, stint: Stint, haggling: bool) -> list[Plan]:
        """With one depot for each site."""
        names, sites = list(scenario.settings.depots), site_numbers(scenario)
        briefs = [Brief.whole(it.scenario) for it in self.materials]
        haggling = (
            haggling and bool(briefs) and not any(is_empty(it) or is_city(it) for it in briefs)
        )
        wished, routing = (_WISHES, _ROUTING) if haggling else (0.5, 0.5)
        if not (rounds := self.routed(stint.part(0, wished))):
            return rounds
        depots = leading_depots(self.materials, sites, rounds, names)
        if haggling:
            share = stint.part(wished, 1 - routing)
            depots, rounds, iterations = haggle(self.materials, sites, rounds, depots, share)
            self.iterations += iterations
        areas = [names[depot] for depot in depots[sites]]
        return self.routed(stint.part(1 - routing, 1), areas, rounds if haggling else ())
