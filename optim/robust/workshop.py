"""Makes candidate plans within one budget, and has each one judged on the days of choice."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wastetwin.optim.collection import search_collection
from wastetwin.optim.replan.changes import changes_between
from wastetwin.optim.replan.pins import broken_pins
from wastetwin.optim.replan.planner import with_pinned_starts
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.optim.robust.judge import CHOICE, SEARCH, Judge, Score, day_count, with_all_priced
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.districts import is_city
from wastetwin.optim.search.risk.foresight import Foresight, SampledDays
from wastetwin.optim.search.stint import Stages, Stint
from wastetwin.optim.start import Start
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.verdict import Verdict, check_plan
from wastetwin.scenarios.model.operations import Disruptions
from wastetwin.scenarios.model.plan import OpenSite, Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.scenarios.sites import with_sites
from wastetwin.twin.days import RandomDays
from wastetwin.twin.levels import SERVICES, Level

_LEAST_SHARE = 0.3  # of a stage's time, however late the stages before it have run
_RUSHED_STOPS_PER_S = 100
_REHEARSED_STOP_DAYS = 250_000
_FEWEST_REHEARSED, _MOST_REHEARSED = 1024, 4096


@dataclass(frozen=True)
class Terms:
    """What a search is charged beyond the real costs."""

    charges: Mapping[Level, float] = field(default_factory=dict)  # for a route on a day it fails
    gate_costs: Mapping[str, float] = field(default_factory=dict)  # for each visit to a facility


class Rank(NamedTuple):
    """The least is the best."""

    unusable: bool
    spurned_kg: float
    shortfall: float  # from the service levels
    cost: float


@dataclass(frozen=True, eq=False)
class Candidate:
    plan: Plan
    verdict: Verdict
    score: Score
    usable: bool  # feasible, and true to the pins
    moves_cost: float  # what it is charged for leaving the existing routes
    terms: Terms = field(default_factory=Terms)  # of the search that found it

    @property
    def rank(self) -> Rank:
        return Rank(
            not self.usable,
            self.score.spurned_kg,
            self.score.shortfall_in(self.score.failures),
            self.score.objective + self.moves_cost,
        )

    @property
    def crews_rank(self) -> Rank:
        """Without the levels that another haul might yet meet."""
        levels = (it for it in self.score.failures if SERVICES[it.service].route_mishap)
        return self.rank._replace(shortfall=self.score.shortfall_in(levels))


def best_of(*candidates: Candidate) -> Candidate:
    """The first, of equals."""
    return min(candidates, key=lambda candidate: candidate.rank)


class Workshop:
    """Its first search must be `begin`, since the plan on mean values sets the scale of costs."""

    judge: Judge
    crews_cost: float

    def __init__(
        self, scenario: Scenario, attitude: Attitude, stint: Stint, start: Start | None = None
    ) -> None:
        if scenario.settings.disruptions != Disruptions():  # they befall a plan once it is made
            scenario = with_overrides(scenario, {"disruptions": {}})
        self.scenario, self.attitude, self.stint, self.start = scenario, attitude, stint, start
        self.is_city = is_city(Brief.whole(scenario))
        self.hauled: dict[Candidate, Candidate] = {}  # each with a haul on mean values
        self.iterations, self.stages = 0, Stages(stint)
        self.sites: tuple[OpenSite, ...] | None = None  # as the plan on mean values opens them

    @property
    def stopped(self) -> bool:
        return self.stint.stopped.is_set()

    def begin(self, share: float) -> Candidate:
        """The plan on mean values. Compiling and building the streets are not on the clock."""
        self.stages.done = share
        first = self.take(self._search(self.scenario, self.stint.part(0, share), None, None))
        if self.is_city:  # each stage ends sooner by as long as it took to judge this plan
            meter = self.stint.meter
            self.stages.began_s = meter.first_s - (time.perf_counter() - meter.last_s)
        return first

    def take(self, plan: Plan) -> Candidate:
        """In place of `begin`, where the plan on mean values has been made already."""
        budget = self.stint.budget
        self.sites = plan.sites
        self.crews_cost = ledger.crews_cost(check_plan(self.scenario, plan).metrics)
        self.judge = Judge(
            with_all_priced(self.scenario, self.crews_cost),
            self.attitude,
            RandomDays(self.scenario, budget.seed, CHOICE),
            day_count(self.scenario, self.attitude),
            budget.threads,
        )
        first = self.judged(plan)
        self.stages.began_s = time.perf_counter() - self.stages.done * (budget.seconds or 0)
        return first

    @property
    def is_rushed(self) -> bool:
        """A city with so little time that more stages would spend most of it on their tables."""
        seconds = self.stint.budget.seconds or math.inf
        return self.is_city and len(self.scenario.stops) > _RUSHED_STOPS_PER_S * seconds

    def next_stint(self, share: float) -> Stint:
        return self.stages.next(share, _LEAST_SHARE)

    def search(
        self,
        share: float,
        foresight: Foresight | None = None,
        warm: Plan | None = None,
        scenario: Scenario | None = None,
    ) -> Plan:
        """From the `warm` plan if there is one, and perhaps for a changed scenario."""
        return self._search(scenario or self.scenario, self.next_stint(share), foresight, warm)

    def _search(
        self, scenario: Scenario, stint: Stint, foresight: Foresight | None, warm: Plan | None
    ) -> Plan:
        if self.sites is not None:
            scenario = with_sites(scenario, self.sites)
        found = search_collection(scenario, stint, self.start, foresight, warm)
        self.iterations += found.iterations
        return (with_pinned_starts(scenario, self.start, found) if self.start else found).plan

    def is_usable(self, plan: Plan, verdict: Verdict) -> bool:
        pins = broken_pins(self.scenario, self.start, plan) if self.start else ()
        return verdict.feasible and not any(pins)

    def judged(self, plan: Plan, scenario: Scenario | None = None) -> Candidate:
        verdict = check_plan(scenario or self.scenario, plan)
        judge = (
            self.judge.under(with_all_priced(scenario, self.crews_cost)) if scenario else self.judge
        )
        usable = self.is_usable(plan, verdict)
        return Candidate(plan, verdict, judge.score(plan), usable, self._moves_cost(plan))

    def _moves_cost(self, plan: Plan) -> float:
        """Any change must save the cost of one move."""
        if not self.start or plan.routes == self.start.plan.routes:
            return 0.0
        changes = changes_between(self.scenario, self.start.plan, plan, self.start.move_cost)
        return self.start.move_cost * max(1, len(changes.moved))

    @cached_property
    def search_days(self) -> RandomDays:
        return RandomDays(self.scenario, self.stint.budget.seed, SEARCH)

    @cached_property
    def _foresight(self) -> Foresight:
        days = None
        if len(self.scenario.stops) and not self.is_city:
            count = _REHEARSED_STOP_DAYS / len(self.scenario.stops)
            count = np.clip(count, _FEWEST_REHEARSED, _MOST_REHEARSED)
            days = SampledDays.of(self.scenario, self.search_days, int(count))
        return replace(
            Foresight.of(self.judge.scenario),
            tail_weight=self.attitude.tail_weight,
            serve_all=bool(self.attitude.crew_levels),
            days=days,
        )

    def foresight(self, like: Candidate, terms: Terms) -> Foresight:
        """With the queues that the twin finds for a plan like the one to come."""
        sites = self.scenario.settings.facilities
        limited = {name for name, site in sites.items() if site.bays is not None}
        visits = sum(name in limited for route in like.plan.routes for name in route.visits)
        tips = max(1.0, visits + like.score.mean("forced_unloads"))
        return replace(
            self._foresight,
            queue_min=like.score.mean("queue_min") / tips,
            charges={
                str(SERVICES[it.service].route_mishap): cost for it, cost in terms.charges.items()
            },
            gate_costs=terms.gate_costs,
        )
