"""Plans a calendar under its `rules.areas`, by material where that gives nothing up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wastetwin.optim.areas.haggling import haggle
from wastetwin.optim.areas.materials import (
    Material,
    as_calendar,
    materials_of,
    rationed,
)
from wastetwin.optim.areas.timetable import lay_out
from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.planner import search_calendar
from wastetwin.optim.collection import search_collection
from wastetwin.optim.result import SearchResult
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import is_city
from wastetwin.optim.search.outcome import CHEAPER_TO_LEAVE
from wastetwin.optim.search.solver import is_empty
from wastetwin.optim.search.stint import Stint, searching
from wastetwin.optim.start import Start
from wastetwin.scenarios.areas import unit_numbers, with_areas
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.calendar.needs import calendar_of
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import score
from wastetwin.scenarios.progress import Progress, silent

# Shares of the budget.
_SKETCH = 0.1  # tells whether the fleet has room for rounds that take no heed of each other
_ROUTING = 0.15  # for the routes within the areas that were haggled over
_MENDING = 0.2  # on top, should the final rounds not fit where the sketch did

_EVEN = 0.2  # the longest day less the shortest, as a share of the mean, at a balance of 1


def plan_areas(
    scenario: Scenario, budget: Budget, progress: Progress = silent, evenly: bool = False
) -> SearchResult:
    """For the scenario's objective. Ctrl-C ends the search early, with the best plan so far.

    `evenly`, rounds are repeated only where they can also meet `calendar.balance`.
    """
    with searching(budget, progress) as stint:
        return search_areas(scenario, stint, evenly=evenly)


def search_areas(
    scenario: Scenario, stint: Stint, *, haggling: bool = True, evenly: bool = False
) -> SearchResult:
    """Without haggling, a disputed site goes with its most frequent material, as in the study."""
    scenario = as_calendar(scenario)
    if not (materials := materials_of(scenario)):
        return search_calendar(scenario, stint)
    search, start = _RoundSearch(scenario, materials), None
    sketch, rest = search.sketched(stint)
    if sketch and (not evenly or search.can_be_even(sketch)):
        rounds = search.agreed(rest, sketch, haggling) if search.tied else search.routed(rest)
        plan, fits = lay_out(scenario, search.materials, rounds)
        verdict = check_plan(scenario, plan)
        if fits and verdict.feasible and _stranded(rounds) <= _stranded(sketch):
            cost = score(scenario.settings, verdict.metrics)
            return SearchResult(plan, cost, search.iterations, stint.stopped.is_set())
        rest, start = stint.part(1 - _MENDING, 1), Start(plan)
    found = search_calendar(scenario, rest, start)
    return replace(found, iterations=found.iterations + search.iterations)


def _stranded(rounds: Sequence[Plan]) -> int:
    return sum(left.reason != CHEAPER_TO_LEAVE for plan in rounds for left in plan.unserved)


@dataclass
class _RoundSearch:
    scenario: Scenario
    materials: Sequence[Material]
    iterations: int = 0

    @property
    def tied(self) -> bool:
        return self.scenario.settings.rules.areas == "by-depot"

    def sketched(self, stint: Stint) -> tuple[list[Plan] | None, Stint]:
        """Rough rounds that the fleet has room for, if any are found, and the rest of the stint.

        Where the materials want the same vehicles, each is held to a ration from here on.
        """
        heedless, rest = self.routed(stint.part(0, _SKETCH)), stint.part(_SKETCH, 1)
        if lay_out(self.scenario, self.materials, heedless, quickly=True).fits:
            return heedless, rest
        self.materials = rationed(self.scenario, self.materials, heedless)
        sketch, rest = self.routed(rest.part(0, _SKETCH)), rest.part(_SKETCH, 1)
        fits = lay_out(self.scenario, self.materials, sketch, quickly=True).fits
        return sketch if fits and _stranded(sketch) <= _stranded(heedless) else None, rest

    def can_be_even(self, rounds: Sequence[Plan]) -> bool:
        if not (balance := calendar_of(self.scenario).balance):
            return True
        plan, _ = lay_out(self.scenario, self.materials, rounds)
        minutes = [it.metrics["crew_min"] for it in check_plan(self.scenario, plan).days.values()]
        return bool(balance * np.ptp(minutes) <= _EVEN * np.mean(minutes))

    def routed(
        self, stint: Stint, depots: Sequence[str] | None = None, warm: Sequence[Plan] = ()
    ) -> list[Plan]:
        """Each material alone, within the stops' `depots` if any are given."""
        sizes = np.cumsum([0, *(len(it.stops) * it.repeats**0.5 for it in self.materials)])
        rounds = []
        for number, material in enumerate(self.materials):
            visit = material.scenario
            if depots is not None:
                visit = with_areas(visit, [depots[stop] for stop in material.stops])
            share = stint.part(*(sizes[number : number + 2] / sizes[-1]).tolist())
            found = search_collection(visit, share, warm=warm[number] if warm else None)
            rounds.append(found.plan)
            self.iterations += found.iterations
        return rounds

    def agreed(self, stint: Stint, sketch: list[Plan], haggling: bool) -> list[Plan]:
        """With one depot for each site."""
        names, sites = list(self.scenario.settings.depots), unit_numbers(self.scenario)
        briefs = [Brief.whole(it.scenario) for it in self.materials]
        if haggling and not any(is_empty(it) or is_city(it) for it in briefs):
            first, share = self._leading_depots(sites, sketch), stint.part(0, 1 - _ROUTING)
            depots, warm, iterations = haggle(self.materials, sites, sketch, first, share)
            self.iterations += iterations
            rest = stint.part(1 - _ROUTING, 1)
        else:
            depots = self._leading_depots(sites, self.routed(stint.part(0, 0.5)))
            warm, rest = [], stint.part(0.5, 1)
        return self.routed(rest, [names[depot] for depot in depots[sites]], warm)

    def _leading_depots(self, sites: Ints, rounds: Sequence[Plan]) -> Ints:
        """By site: the depot of its most frequent material that is served."""
        names, depots = list(self.scenario.settings.depots), np.zeros(sites.max() + 1, np.int64)
        pairs = sorted(zip(self.materials, rounds, strict=True), key=lambda it: it[0].repeats)
        for material, plan in pairs:
            site_of = dict(zip(material.scenario.stops.ids, sites[material.stops], strict=True))
            for route in plan.routes:
                served = [site_of[name] for name in route.visits if name in site_of]
                depots[served] = names.index(route.depot)
        return depots
