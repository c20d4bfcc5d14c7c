"""Decides whether a mean is known as closely as was asked, and if not how many days to try next."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from wastetwin.analysis.numbers import number
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import refusal, suggest
from wastetwin.twin.statistics import estimate

_LEAST_DAYS = 1000  # before the first look
_LEAST_RUNS = 100  # with fewer independent results, neither spread nor skew is known well
_RUNS_PER_SQUARED_SKEW = 25  # Cochran's rule for Student's interval to hold
_OVERSHOOT = 1.1  # aim past the estimate, so that one more look is usually the last
_LEAST_GROWTH, _MOST_GROWTH = 1.25, 10  # from look to look; few looks give luck few chances


@dataclass(frozen=True)
class Target:
    """How far the 95% interval of a metric's mean may reach to either side."""

    metric: str
    margin: float
    relative: bool  # as a percentage of the mean
    period: str = "day"

    @classmethod
    def parse(cls, asked: object, metrics: Collection[str]) -> "Target":
        metric, equals, amount = (part.strip() for part in str(asked).rpartition("="))
        if equals and metric not in metrics:
            problem = f"there is no metric '{metric}'"
            raise refusal("--precision", "", problem, suggest(metric, metrics))
        try:
            margin = float(amount.removesuffix("%"))
        except ValueError:
            margin = math.nan
        if not 0 < margin < math.inf:
            remedy = "Give a margin above 0, such as 5 or 0.1% for the cost, or unserved_kg=2."
            raise refusal("--precision", "", f"{asked!r} is not allowed", remedy)
        return cls(metric or "cost", margin, amount.endswith("%"))

    def __str__(self) -> str:
        return f"±{self.margin:g}{'%' if self.relative else ''}"


@dataclass(frozen=True)
class Reading:
    """How closely one series of days gives the mean."""

    target: Target
    days: int
    margin: float  # in the target's unit
    days_to_trust: float  # that the interval needs before it can be believed

    @property
    def days_needed(self) -> float:
        ratio = min(self.margin / self.target.margin, 1e100)
        return max(self.days * ratio**2, self.days_to_trust)

    @property
    def reached(self) -> bool:
        return self.days_needed <= self.days

    @property
    def next_days(self) -> int:
        growth = _OVERSHOOT * self.days_needed / self.days
        return math.ceil(self.days * min(max(growth, _LEAST_GROWTH), _MOST_GROWTH))

    @property
    def summary(self) -> str:
        target, unit = self.target, "%" if self.target.relative else ""
        mean, margin = f"mean {target.metric}", f"±{number(self.margin, 2)}{unit}"
        days = f"{self.days:,} {target.period}s"
        if self.reached:
            return f"After {days}, {mean} is known to {margin}; {target} was asked."
        ended = f"The budget of {days} ended before {mean} was known to {target}"
        if math.isinf(self.days_needed):
            return f"{ended}: it was the same on every day, so a rare other day may be unseen."
        why = f"it stands at {margin}"
        if self.margin <= target.margin:
            why = f"its {margin} rests on too few days, or too few unusual ones, to be trusted"
        enough = float(f"{_OVERSHOOT * self.days_needed:.2g}")
        return f"{ended}: {why}. That takes about --days {enough:.0f}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "metric": self.target.metric,
            "asked": self.target.margin,
            "margin": self.margin,
            "relative": self.target.relative,
            "reached": self.reached,
            "summary": self.summary,
        }


def first_look_days(run_days: int) -> int:
    return max(_LEAST_DAYS, _LEAST_RUNS * run_days)


def read_precision(daily: dict[str, Floats], target: Target, run_days: int) -> Reading:
    values = daily[target.metric]
    found = estimate(values, run_days)
    margin = found.ci95[1] - found.mean
    if target.relative and margin:
        margin *= 100 / abs(found.mean) if found.mean else math.inf
    runs = float(_LEAST_RUNS)
    if found.sd:
        runs = max(runs, _RUNS_PER_SQUARED_SKEW * _skew(values - found.mean, run_days) ** 2)
    elif any(np.ptp(other) for other in daily.values()):
        runs = math.inf  # the days differ, so this metric may only have been lucky so far
    return Reading(target, len(values), margin, runs * run_days)


def _skew(residuals: Floats, run_days: int) -> float:
    sums = np.add.reduceat(residuals, np.arange(0, len(residuals), run_days))
    spread = math.sqrt(np.mean(sums**2))
    return float(np.mean((sums / spread) ** 3)) if spread else 0.0
