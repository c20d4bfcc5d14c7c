"""Adds up the days of a calendar, as the checker and the twin both price them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats, Ints


class PricedDay(NamedTuple):
    routes: Ints  # their numbers in the whole plan
    metrics: Mapping[str, float]
    route_metrics: Floats


def horizon_totals(route_count: int, days: Sequence[PricedDay]) -> tuple[dict[str, float], Floats]:
    """The metrics, and (routes + 1, ledger.METRICS)."""
    metrics = ledger.over_days([day.metrics for day in days])
    route_metrics = np.zeros((route_count + 1, len(ledger.METRICS)))
    for day in days:
        route_metrics[[*day.routes, -1]] += day.route_metrics
    for name in ledger.NOT_ADDITIVE:
        route_metrics[-1, ledger.METRICS.index(name)] = metrics[name]
    return metrics, route_metrics
