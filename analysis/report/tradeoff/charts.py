"""The front, two objectives at a time. The page lays the marks out, so that they can be chosen."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from wastetwin.analysis.numbers import decimals_for, fixed
from wastetwin.analysis.tradeoff.study import TradeoffStudy
from wastetwin.analysis.tradeoff.wording import measure_of
from wastetwin.scenarios.objective import sign

_PADDING = 0.07  # of the range, on each side
_TICKS = 5


class Axis(NamedTuple):
    """Places and margins are percentages of its length."""

    title: str
    ticks: list[tuple[float, str]]
    places: list[float]  # of each plan
    margins: list[float]


class Chart(NamedTuple):
    across: Axis
    up: Axis


def front_charts(study: TradeoffStudy, replayed: bool) -> Iterator[Chart]:
    """On random days, a margin is that of the plan's difference from the cheapest."""
    axes = []
    for name in study.objectives:
        values, margins = [it.metrics[name] for it in study.choices], [0.0] * len(study.choices)
        if replayed:
            values = [it.replayed.metrics[name].mean for it in study.choices]
            margins = [np.ptp(it.replayed.differences[name].ci95) / 2 for it in study.choices]
        axes.append(_axis(study, name, values, margins))
    return (Chart(*pair) for pair in combinations(axes, 2))


def _axis(study: TradeoffStudy, metric: str, values: list[float], margins: list[float]) -> Axis:
    from matplotlib.ticker import MaxNLocator

    shown = measure_of(study, metric)
    centres, halves = np.array([values, margins]) * shown.factor
    low, high = (centres - halves).min(), (centres + halves).max()
    padding = _PADDING * (high - low if high - low > 1e-9 * abs(high) else abs(high) or 1)
    low, length = low - padding, high - low + 2 * padding
    locator = MaxNLocator(_TICKS, steps=[1, 2, 5, 10])
    ticks = [float(tick) for tick in locator.tick_values(low, low + length)]
    decimals = decimals_for(1.001 * (ticks[1] - ticks[0]), 1)
    return Axis(
        shown.title + " (more is better)" * (sign(metric) < 0),
        [
            (round(100 * (tick - low) / length, 2), fixed(tick, decimals))
            for tick in ticks
            if max(low, 0) <= tick <= low + length
        ],
        np.round(100 * (centres - low) / length, 2).tolist(),
        np.round(100 * halves / length, 2).tolist(),
    )
