"""The default front, and the front of random weighted sums."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.front.archive import Archive, Front, Unbeaten
from wastetwin.optim.front.searched.aims import Scout
from wastetwin.optim.front.searched.probes import probe
from wastetwin.optim.front.searched.quest import Find, Quest
from wastetwin.optim.search.solver import is_empty
from wastetwin.optim.search.stint import Stint, searching
from wastetwin.optim.siting.moving import without_idle_sites
from wastetwin.optim.speeds.cruise import chooses_speeds, cruising
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.sites import sited

# Shares of the budget.
_CHEAPEST = 0.1
_END = 0.06  # for each other end of the front
_LONGEST_PROBE = 0.04

_PROBE_ITERATIONS, _PROBE_S = 150, 1.5e-3  # for each stop
_PROBES_BY_COUNT = 4  # side by side, where the front must not depend on the workers
_MOST_POINTS, _FEWEST_POINTS, _MOST_STOPS_LISTED = 200, 12, 20_000
_SUMS = 30


def searched_front(
    scenario: Scenario, objectives: Sequence[str], budget: Budget, progress: Progress = silent
) -> Front:
    """Ctrl-C ends the search early, with the front so far."""
    with searching(budget, progress) as stint:
        hunt = _Hunt(scenario, objectives, stint)
        hunt.find_ends()
        hunt.fill_in()
        return hunt.front()


def summed_front(
    scenario: Scenario, objectives: Sequence[str], budget: Budget, progress: Progress = silent
) -> Front:
    """As in the pollutants study: each sum is solved afresh, and only its best plan is kept."""
    with searching(budget, progress) as stint:
        hunt = _Hunt(scenario, objectives, stint)
        for shares in np.random.default_rng(budget.seed).dirichlet(np.ones(len(objectives)), _SUMS):
            hunt.solve(shares, (1 - _CHEAPEST) / _SUMS)
        return hunt.front()


class _Hunt:
    def __init__(self, scenario: Scenario, objectives: Sequence[str], stint: Stint) -> None:
        self.stint, self.done = stint, _CHEAPEST
        self.quest = Quest(scenario, objectives, stint.part(0, _CHEAPEST))
        self.finds = Unbeaten[Find](len(objectives))
        checked_s = time.perf_counter()
        self._keep(self.quest.checked(self.quest.cheapest))
        self.check_s = time.perf_counter() - checked_s
        self.began_s = stint.meter.first_s or checked_s  # compiling is not on the clock
        listable = _MOST_STOPS_LISTED // max(1, len(scenario.stops))
        self.most_points = min(_MOST_POINTS, max(_FEWEST_POINTS, listable))

    def _keep(self, find: Find | None) -> bool:
        return find is not None and self.finds.keep(find, find.values)

    def _vary_speeds(self, find: Find, scout: Scout) -> None:
        """The same routes, driven as other weights would have it, lie along a curve."""
        scenario = self.quest.scenario
        if not (chooses_speeds(scenario.settings) and find.point):
            return
        settled = sited(scenario, find.plan)
        for cruise_kmh in scout.speeds():
            plan = cruising(settled, find.plan, cruise_kmh)
            if plan != find.plan:
                self._keep(self.quest.checked(plan))

    def _left_s(self) -> float:
        """Less what the last checks will take; making a plan takes about half as long."""
        checks = min(self.most_points, sum(not find.point for find in self.finds.points))
        end_s = self.began_s + (self.stint.budget.seconds or np.inf) - 1.5 * self.check_s * checks
        return end_s - time.perf_counter()

    def _goes_on(self) -> bool:
        return not is_empty(self.quest.brief) and self._left_s() > 0 and self.stint.report(0)

    def solve(self, shares: Floats, share: float) -> None:
        if self._goes_on():
            stint, self.done = self.stint.part(self.done, self.done + share), self.done + share
            self._keep(self.quest.solve(self.quest.weights(shares, self.quest.sizes), stint))

    def find_ends(self) -> None:
        """The cheapest plan is one, and the distance from homes is a matter of sites alone."""
        for name, shares in zip(self.quest.objectives, np.eye(len(self.quest.sizes)), strict=True):
            if name not in ("cost", "site_distance_km"):
                self.solve(shares, _END)

    def fill_in(self) -> None:
        if not (self.finds.points and self._goes_on()):
            return
        budget = self.stint.budget
        scout = Scout(self.quest, self.finds, budget.seed)
        width = _PROBES_BY_COUNT if budget.iterations else budget.threads
        with ThreadPoolExecutor(budget.threads) as threads:
            for number, stint in enumerate(self._rounds()):
                seeds = [(budget.seed, number, lane) for lane in range(width)]
                jobs = [threads.submit(probe, self.quest, scout.aim(), stint, it) for it in seeds]
                for finds in [job.result() for job in jobs]:
                    if [find for find in finds if self._keep(find)]:
                        self._vary_speeds(finds[0], scout)
                if len(self.finds.points) > 3 * self.most_points:
                    self.finds.thin(2 * self.most_points)

    def _rounds(self) -> Iterator[Stint]:
        budget, stops = self.stint.budget, len(self.quest.brief.stops)
        whole = budget.seconds or budget.iterations or 1
        per_stop = (_PROBE_S if budget.seconds else _PROBE_ITERATIONS) / whole
        share = min(1 - self.done, np.clip(_LONGEST_PROBE, per_stop, per_stop * (stops + 10)))
        while self._goes_on() and (budget.seconds or self.done + share / 2 < 1):
            if budget.seconds:
                self.done = (time.perf_counter() - self.began_s) / budget.seconds
                share = min(share, self._left_s() / budget.seconds)
            yield self.stint.part(self.done, self.done + share).on_one_thread()
            self.done += share

    def front(self) -> Front:
        self.finds.thin(self.most_points)
        archive = Archive(self.quest.scenario, self.quest.objectives)
        for find in self.finds.points:
            if not find.point:
                find = (
                    self.quest.checked(without_idle_sites(self.quest.scenario, find.plan)) or find
                )
            if find.point:
                archive.add(find.point)
        self.stint.report(1.0)
        return Front(archive.in_order(), self.stint.stopped.is_set())
