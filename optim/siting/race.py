"""Plans the routes of many layouts briefly, and of fewer and fewer at length."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

from wastetwin.optim.result import SearchResult, spurned_kg, standing_score
from wastetwin.optim.routing import search_routes, sketch_routes, with_chosen_speeds
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import is_city
from wastetwin.optim.search.solver import complete
from wastetwin.optim.search.stint import Stages, Stint
from wastetwin.optim.siting.estimate import Estimate
from wastetwin.optim.siting.ground import Ground
from wastetwin.optim.siting.layouts import Layout
from wastetwin.optim.siting.moving import rehomed, without_idle_sites
from wastetwin.optim.siting.shortlist import shortlist
from wastetwin.scenarios.checker.omissions import with_more_sites
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.sites import sited

_ESTIMATES_PER_ENTRANT = 80
_FEWEST_ENTRANTS, _MOST_ENTRANTS = 4, 48
_ITERATIONS_PER_STOP, _SECONDS_PER_STOP = 30, 1e-3  # of each entrant's first search

# Shares of the budget. The winner has the rest.
_FIRST = 0.16
_STEP, _STEP_COUNT = 0.04, 2
_HEAT, _SURVIVORS = 0.11, (12, 4, 2)

_BENEFIT_OF_DOUBT = 2  # a stop that a short search leaves counts as this many that it serves
_NEARLY_ALL = 0.02  # of the waste


class _Entry(NamedTuple):
    layout: Layout
    found: SearchResult
    spurned_kg: float  # left, though it must be served if it can be

    @property
    def rank(self) -> tuple[float, float]:
        return self.spurned_kg, self.found.cost


def search_sites(brief: Brief, stint: Stint) -> SearchResult:
    """The brief's scenario has candidates. The plan lists those that it opens."""
    if not len(brief.stops) or not brief.teams:
        return search_routes(brief.under(sited(brief.scenario, Plan(routes=()))), stint)
    return _Race(brief, stint).run()


class _Race:
    def __init__(self, brief: Brief, stint: Stint) -> None:
        self.brief, self.stint, ground = brief, stint, Ground(brief)
        self.layouts = ground.layouts
        self.estimate = Estimate(ground, brief.scenario.settings.objective)
        self.entries: dict[Layout, _Entry] = {}
        self.iterations = 0
        self.total_kg = float(brief.scenario.stops.kg[brief.stops].sum()) or 1.0
        self._warm_up()
        self.stages = Stages(stint)

    def _warm_up(self) -> None:
        """Compiling is not on the clock."""
        complete(self.brief.part(self.brief.stops[:1].tolist(), self.brief.vehicles[:1]), ())
        self.estimate.least(frozenset())

    def run(self) -> SearchResult:
        count = self._entrant_count()
        entrants = shortlist(self.estimate, count, _ESTIMATES_PER_ENTRANT * count)
        if len(entrants) > 1:
            self._heat(entrants, _FIRST)
            for _ in range(_STEP_COUNT):
                steps = list(islice(self._steps(), max(3, len(entrants) // 4)))
                self._heat(steps, _STEP, self._hopefuls()[0].found.plan)
            for count in (it for it in _SURVIVORS if it < len(self.entries)):
                self._heat([entry.layout for entry in self._hopefuls()[:count]], _HEAT)
            entrants = [self._hopefuls()[0].layout]
        if not (self.entries and self.stint.stopped.is_set()):
            self._note(self._search(entrants[0], self.stages.until(1.0), None, True))
        self._open_more()
        stopped = self.stint.stopped.is_set()
        found = self._best().found  # a sketch has no speeds yet, and a second pass never harms
        found = with_chosen_speeds(self.brief.under(sited(self.brief.scenario, found.plan)), found)
        return replace(found, iterations=self.iterations, interrupted=stopped)

    def _entrant_count(self) -> int:
        budget, stops = self.stint.budget, len(self.brief.stops)
        if is_city(self.brief):  # each would take long to set up
            return 1
        if budget.seconds is None:
            count = _FIRST * (budget.iterations or 0) / (_ITERATIONS_PER_STOP * stops)
        else:
            count = _FIRST * budget.seconds * budget.threads / (_SECONDS_PER_STOP * (stops + 20))
        return int(min(_MOST_ENTRANTS, max(_FEWEST_ENTRANTS, count)))

    def _best(self) -> _Entry:
        return min(self.entries.values(), key=lambda entry: entry.rank)

    def _hopefuls(self) -> list[_Entry]:
        """A longer search may fit in the few stops that a tight layout has left so far."""
        least_kg = self._best().spurned_kg

        def promise(entry: _Entry) -> tuple[bool, float]:
            share = (entry.spurned_kg - least_kg) / self.total_kg
            doubt = _BENEFIT_OF_DOUBT * share * abs(entry.found.cost)
            hopeless = share > _NEARLY_ALL or (share > 0 and self.estimate.is_short(entry.layout))
            return hopeless, entry.found.cost + doubt

        return sorted(self.entries.values(), key=promise)

    def _steps(self) -> Iterator[Layout]:
        """From the leader: in turn the likeliest with a site fewer, a site more, and a change.

        The estimate may be wrong about how many it takes.
        """
        leader, everything = self._hopefuls()[0], frozenset(range(len(self.layouts.options)))
        layout = self.layouts.of(leader.found.plan.sites)
        streams, steps = self.layouts.streams_of(layout), self.layouts.steps(layout, everything)
        steps = (it for it in dict.fromkeys(steps) if self.layouts.streams_of(it) >= streams)
        ranked = sorted((it for it in steps if it not in self.entries), key=self.estimate.least)
        kinds = [[it for it in ranked if len(it) - len(layout) == more] for more in (-1, 1, 0)]
        return (it for row in zip_longest(*kinds) for it in row if it is not None)

    def _heat(self, layouts: Sequence[Layout], share: float, warm: Plan | None = None) -> None:
        """Side by side, one to a thread. With no plan to start from, each goes on from its own."""
        stint, began_s = self.stages.next(share), time.perf_counter()

        def search(number: int, layout: Layout) -> _Entry | None:
            if number and stint.stopped.is_set():
                return None
            own = self.entries[layout].found.plan if layout in self.entries else None
            return self._search(layout, stint.turn(number, len(layouts), began_s), warm or own)

        with ThreadPoolExecutor(stint.budget.threads) as threads:
            for entry in list(threads.map(search, range(len(layouts)), layouts)):
                self._note(entry)

    def _search(
        self, layout: Layout, stint: Stint, warm: Plan | None, finished: bool = False
    ) -> _Entry:
        settled = self.layouts.settled(layout)
        brief, warm = self.brief.under(settled), warm and rehomed(settled, warm)
        found = (
            search_routes(brief, stint, None, warm)
            if finished
            else sketch_routes(brief, stint, warm)
        )
        plan = without_idle_sites(settled, found.plan)
        cost = found.cost + standing_score(settled, plan) - standing_score(settled, found.plan)
        return _Entry(layout, replace(found, plan=plan, cost=cost), spurned_kg(self.brief, plan))

    def _note(self, entry: _Entry | None) -> None:
        if entry:
            self.iterations += entry.found.iterations
            known = self.entries.get(entry.layout, entry)
            self.entries[entry.layout] = min(known, entry, key=lambda it: it.rank)

    def _open_more(self) -> None:
        """No stop that must be served is left for want of a site that could be opened too."""
        best = None
        while best is not self._best() and (best := self._best()).spurned_kg:
            more = with_more_sites(sited(self.brief.scenario, best.found.plan))
            stint = self.stint.part(1, 1)
            self._note(self._search(self.layouts.of(more.sites), stint, best.found.plan, True))
