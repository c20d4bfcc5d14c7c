"""Replays plans on one set of days, and ranks them by the planner's attitude."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from wastetwin.optim.robust.attitude import Attitude
from wastetwin.optim.search.outcome import CHEAPER_TO_LEAVE, FLEET_FULL
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.batches import local_executor, replay_days
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import prepare_model
from wastetwin.twin.levels import SERVICES, Level, chances_of
from wastetwin.twin.many_days import ManyDays
from wastetwin.twin.statistics import Chance, tail_mean

# Two sets of days. The third, on which a plan is reported, is that of `stress`.
SEARCH, CHOICE = "search", "choice"

_STOP_DAYS = 2_000_000
_FEWEST_DAYS, _USUAL_DAYS = 500, 5000
_SAFETY = 3.2  # standard errors: 2 for the interval on fresh days, and the rest for luck
_SHORTFALL_STEP = 1.25
_UNPRICED_SHARE = 0.001  # of a day's waste: leaving that much counts as the crews' whole cost


def day_count(scenario: Scenario, attitude: Attitude) -> int:
    """Enough to tell plans apart, and to see each service level fail."""
    days = min(max(_STOP_DAYS // max(1, len(scenario.stops)), _FEWEST_DAYS), _USUAL_DAYS)
    run_days = scenario.settings.uncertainty.run_days
    return max(days + -days % run_days, attitude.days_needed(run_days))


def unpriced_per_kg(scenario: Scenario, cost: float) -> float:
    """Waste with no price comes before this cost, so it gets a price that outweighs it."""
    return max(cost, 1.0) / (_UNPRICED_SHARE * float(scenario.stops.kg.sum() or 1.0))


def with_all_priced(scenario: Scenario, crews_cost: float) -> Scenario:
    unpriced, stops = stop_prices(scenario).unpriced, scenario.stops
    per_t = 1000 * unpriced_per_kg(scenario, crews_cost)
    prices = np.where(unpriced, per_t, stops.unserved_cost_per_t)
    return replace(scenario, stops=replace(stops, unserved_cost_per_t=prices))


def spurned_kg(scenario: Scenario, plan: Plan) -> float:
    """At the stops that some crew could serve, and that the plan leaves."""
    stops, index = scenario.stops, scenario.places.index
    left = (it.id for it in plan.unserved if it.reason in (CHEAPER_TO_LEAVE, FLEET_FULL, ""))
    return math.fsum(stops.kg[index[name]] for name in left)


def failure_of(
    scenario: Scenario, plan: Plan, level: Level, chances: Mapping[str, Chance]
) -> Chance:
    """A spurned stop is waste left on every day."""
    failure = chances[SERVICES[level.service].event]
    if level.service == "all-collected" and spurned_kg(scenario, plan):
        return Chance(1.0, (1.0, 1.0), failure.days)
    return failure


@dataclass(frozen=True, eq=False)
class Score:
    days: ManyDays
    objective: float
    failures: dict[Level, Chance]
    aims: dict[Level, float]  # the share of days that may fail here, if fresh days are to agree
    spurned_kg: float  # counted only under a level of the crews, which it must not buy

    def shortfall_in(self, levels: Iterable[Level]) -> float:
        """In coarse steps: where a level is out of reach, a hair nearer is not worth any price."""
        short = sum(max(0.0, self.failures[it].share - self.aims[it]) for it in levels)
        return short and _SHORTFALL_STEP ** math.ceil(math.log(short, _SHORTFALL_STEP))

    def meets(self, level: Level) -> bool:
        return self.failures[level].share <= self.aims[level]

    def mean(self, metric: str) -> float:
        return float(self.days.daily[metric].mean())


class Judge:
    def __init__(
        self, scenario: Scenario, attitude: Attitude, source: RandomDays, count: int, threads: int
    ) -> None:
        self.scenario, self.attitude = scenario, attitude
        self.source, self.count, self.threads = source, count, threads

    def under(self, scenario: Scenario) -> "Judge":
        """The same days, for a scenario with the same stops."""
        return Judge(scenario, self.attitude, self.source, self.count, self.threads)

    def score(self, plan: Plan) -> Score:
        """The levels of the haul count only for a plan that has one."""
        models = [prepare_model(self.scenario, plan)]
        executor = local_executor(models, self.threads)
        [days] = replay_days(models, self.source, self.count, executor, lambda _: None)
        chances = chances_of(days, self.source.run_days)
        levels = self.attitude.levels if plan.haul else self.attitude.crew_levels
        return Score(
            days,
            self.felt(days.daily["cost"]),
            {level: failure_of(self.scenario, plan, level, chances) for level in levels},
            {level: self._aim(level) for level in levels},
            spurned_kg(self.scenario, plan) if self.attitude.crew_levels else 0.0,
        )

    def felt(self, costs: Floats) -> float:
        weight = self.attitude.tail_weight
        worst = tail_mean(np.sort(costs)) if weight else 0.0
        return float((1 - weight) * costs.mean() + weight * worst)

    def _aim(self, level: Level) -> float:
        runs = self.count / self.source.run_days
        error = math.sqrt(level.allowed * (1 - level.allowed) / runs)
        return max(0.0, level.allowed - _SAFETY * error)
