"""Weekly figures with their intervals. Runs are independent, so each counts as one observation."""

import math
from typing import Any, NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.twin.statistics import TAIL_SHARE
from wastetwin.twin.weeks.replay import Weeks
from wastetwin.twin.weeks.runs import Span

# Name: (what is summed, over what).
RATIOS = {
    "fill_at_collection": ("fill", "gauged_visits"),
    "overflow_share": ("overflowing_visits", "gauged_visits"),
}
_OF_CAPACITIES = ("overflow_days", "overflow_kg", "overflowing_visits")
_ROUNDING = 1e-10
_INNER = ("fill", "gauged_visits")
_RARE = ("overflow_days", "overflowing_visits")


class Mean(NamedTuple):
    mean: float
    ci95: tuple[float, float]

    @classmethod
    def of(cls, by_run: Floats, span: Span) -> "Mean":
        """The seasons are met by design, so only the spread within each counts as luck."""
        from scipy.special import stdtrit

        seasons = by_run.reshape(-1, span.starts if span.starts < span.runs else 1)
        freedom, mean = by_run.size - seasons.shape[1], float(by_run.mean())
        variance = np.square(seasons - seasons.mean(axis=0)).sum() / freedom / by_run.size
        margin = float(stdtrit(freedom, 1 - TAIL_SHARE / 2)) * math.sqrt(variance)
        ends = (mean - margin, mean + margin)
        return cls(_tidy(mean), (_tidy(ends[0]), _tidy(ends[1])))

    @property
    def sign(self) -> int:
        """0 unless the whole interval lies on one side of zero."""
        return (self.ci95[0] > 0) - (self.ci95[1] < 0)

    def to_dict(self) -> dict[str, Any]:
        return {"mean": self.mean, "ci95": list(self.ci95)}


def _tidy(value: float) -> float:
    """So that rounding errors are not told as a change."""
    return value if abs(value) > _ROUNDING else 0.0


def by_run(weeks: Weeks, has_capacities: bool) -> dict[str, Floats]:
    """Sums are per week. A ratio is linearised, so that its mean is that of all the visits."""
    hidden = (*_INNER, *(() if has_capacities else _OF_CAPACITIES))
    values = {name: weeks.per_week(name) for name in weeks.daily if name not in hidden}
    for name, parts in RATIOS.items():
        above, below = map(weeks.per_week, parts)
        if below.any():
            ratio = above.sum() / below.sum()
            values[name] = ratio + (above - ratio * below) / below.mean()
    return values


def means_of(weeks: Weeks, values: dict[str, Floats], is_uncertain: bool) -> dict[str, Mean]:
    """An overflow that was never seen gets the upper bound of a Poisson count of none."""
    means = {name: Mean.of(it, weeks.span) for name, it in values.items()}
    for name, (mean, (low, high)) in means.items():
        if (values[name] >= 0).all() or name in RATIOS:
            means[name] = Mean(mean, (max(0.0, low), high))
    chances = dict.fromkeys(_RARE, weeks.span.runs * weeks.span.days / 7)
    chances["overflow_share"] = float(np.sum(weeks.fills))
    for name, count in chances.items():
        if is_uncertain and name in means and not means[name].mean:
            means[name] = Mean(0.0, (0.0, -math.log(TAIL_SHARE / 2) / count))
    return means
