"""What is kept of many days of one plan."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_MIN
from wastetwin.twin.model import Outcome

# What can go wrong on a route: the metric that shows it, and the value that it must pass.
MISHAPS = {
    "overtime": ("overtime_min", SLACK_MIN),
    "waste_left": ("unserved_kg", SLACK_KG),
    "forced_unload": ("forced_unloads", 0.0),
}
MISHAP_COLUMNS = np.array([ledger.METRICS.index(metric) for metric, _ in MISHAPS.values()])
MISHAP_LIMITS = np.array([limit for _, limit in MISHAPS.values()])

SUMS = ("mishap_days", "route_sums", "route_mishap_days", "stop_left_days")


@dataclass(frozen=True, eq=False)
class ManyDays:
    """Only totals are kept day by day; routes and stops are summed over the days."""

    daily: dict[str, Floats]
    mishap_days: Ints  # (MISHAPS,): days with it on some route
    route_sums: Floats  # (routes, ledger.METRICS)
    route_mishap_days: Ints  # (routes, MISHAPS + 1); the last column counts days with any
    stop_left_days: Ints  # per stop

    def __len__(self) -> int:
        return len(self.daily["cost"])

    def only(self, metrics: Collection[str]) -> "ManyDays":
        return replace(self, daily={name: it for name, it in self.daily.items() if name in metrics})

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "ManyDays":
        by_route = np.array([outcome.route_metrics[:-1] for outcome in outcomes])
        mishaps = by_route[..., MISHAP_COLUMNS] > MISHAP_LIMITS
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
        gathering = Gathering(sum(map(len, parts)))
        for part in parts:
            gathering.add(part)
        return gathering.whole


class Gathering:
    """Joins batches in their order as they come, so that no day is held twice.

    A metric takes no memory for as long as it is the same on every day.
    """

    whole: ManyDays

    def __init__(self, days: int) -> None:
        self._days, self._filled = days, 0

    def add(self, part: ManyDays) -> None:
        if self._filled:
            sums = {name: getattr(self.whole, name) + getattr(part, name) for name in SUMS}
            self.whole = replace(self.whole, **sums)
        else:
            first = {name: np.broadcast_to(it[0], self._days) for name, it in part.daily.items()}
            self.whole = replace(part, daily=first)
        for name, values in part.daily.items():
            self._append(name, values)
        self._filled += len(part)

    def _append(self, metric: str, values: Floats) -> None:
        column = self.whole.daily[metric]
        if not column.flags.writeable:
            if (values == column[0]).all():
                return
            column = self.whole.daily[metric] = column.copy()
        column[self._filled : self._filled + len(values)] = values
