"""Many random days, in batches whose results do not depend on who runs them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_MIN
from wastetwin.scenarios.progress import Progress
from wastetwin.twin.days import RandomDays
from wastetwin.twin.events import EventLog
from wastetwin.twin.model import DayModel, Outcome
from wastetwin.twin.workers import run_batches

DAYS_PER_BATCH = 25

# What can go wrong on a route: the metric that shows it, and the value that it must pass.
MISHAPS = {
    "overtime": ("overtime_min", SLACK_MIN),
    "waste_left": ("unserved_kg", SLACK_KG),
    "forced_unload": ("forced_unloads", 0.0),
}


@dataclass(frozen=True, eq=False)
class ManyDays:
    """Of one plan. Only totals are kept day by day; routes and stops are summed over the days."""

    daily: dict[str, Floats]
    mishap_days: Ints  # (MISHAPS,): days with it on some route
    route_sums: Floats  # (routes, ledger.METRICS)
    route_mishap_days: Ints  # (routes, MISHAPS + 1); the last column counts days with any
    stop_left_days: Ints  # per stop

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "ManyDays":
        by_route = np.array([outcome.route_metrics[:-1] for outcome in outcomes])
        mishaps = _mishaps(by_route)
        with_any = np.concatenate([mishaps, mishaps.any(axis=2, keepdims=True)], axis=2)
        names = outcomes[0].metrics
        return cls(
            daily={name: np.array([day.metrics[name] for day in outcomes]) for name in names},
            mishap_days=mishaps.any(axis=1).sum(axis=0),
            route_sums=by_route.sum(axis=0),
            route_mishap_days=with_any.sum(axis=0),
            stop_left_days=np.sum([day.left_kg > SLACK_KG for day in outcomes], axis=0),
        )

    @classmethod
    def joined(cls, parts: Sequence["ManyDays"]) -> "ManyDays":
        names = parts[0].daily
        return cls(
            daily={name: np.concatenate([part.daily[name] for part in parts]) for name in names},
            mishap_days=np.sum([part.mishap_days for part in parts], axis=0),
            route_sums=np.sum([part.route_sums for part in parts], axis=0),
            route_mishap_days=np.sum([part.route_mishap_days for part in parts], axis=0),
            stop_left_days=np.sum([part.stop_left_days for part in parts], axis=0),
        )


def replay_days(
    models: Sequence[DayModel], source: RandomDays, count: int, workers: int, progress: Progress
) -> list[ManyDays]:
    """Each plan on days 1 to `count`."""
    numbers = range(1, count + 1)
    batches = [numbers[first : first + DAYS_PER_BATCH] for first in range(0, count, DAYS_PER_BATCH)]
    report = partial(progress, "Replaying days")
    report(0.0)
    results = run_batches(partial(_replay_batch, models, source), batches, workers, report)
    return [ManyDays.joined(parts) for parts in zip(*results, strict=True)]


def _replay_batch(models: Sequence[DayModel], source: RandomDays, numbers: range) -> list[ManyDays]:
    days, no_log = [source.day(number) for number in numbers], EventLog(enabled=False)
    return [ManyDays.of([model.run(day, no_log) for day in days]) for model in models]


def _mishaps(metrics: Floats) -> Bools:
    columns = [ledger.METRICS.index(metric) for metric, _ in MISHAPS.values()]
    return metrics[..., columns] > np.array([limit for _, limit in MISHAPS.values()])
