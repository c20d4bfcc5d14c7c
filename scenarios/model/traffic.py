"""Speed by time of day."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.model.settings import Settings

_SPARE_DAYS = 2  # beyond the last deadline, for crews that are held up


def speed_profile(settings: Settings) -> tuple[Floats, Floats]:
    """When each speed factor begins, from minute 0, and those factors. The last holds for ever."""
    periods = settings.traffic.values()
    last_min = max(shift.deadline_min for shift in settings.shifts.values())
    days = min(math.ceil(last_min / DAY_MIN), 366) + _SPARE_DAYS
    edges = np.unique([0.0, *(edge % DAY_MIN for it in periods for edge in (it.start, it.end))])
    middles = (edges + np.append(edges[1:], DAY_MIN)) / 2
    daily = np.ones(len(edges))
    for period in periods:
        daily[(middles - period.start) % DAY_MIN < period.length_min] *= period.speed_factor
    starts_min, factors = (DAY_MIN * np.arange(days)[:, None] + edges).ravel(), np.tile(daily, days)
    changes = np.append(True, factors[1:] != factors[:-1])
    return starts_min[changes], factors[changes]


class Pace(NamedTuple):
    """A speed profile to drive by. The default is free flow."""

    starts_min: tuple[float, ...] = (0.0,)
    factors: tuple[float, ...] = (1.0,)

    @classmethod
    def of(cls, starts_min: Floats, factors: Floats) -> "Pace":
        return cls(tuple(starts_min.tolist()), tuple(factors.tolist()))

    def duration_min(self, leave_min: float, free_min: float) -> float:
        """How long a leg takes: until the factor, summed over the clock, makes up `free_min`."""
        starts_min, factors = self
        piece, now_min = bisect_right(starts_min, leave_min) - 1, leave_min
        while piece + 1 < len(starts_min):
            covered_min = (starts_min[piece + 1] - now_min) * factors[piece]
            if free_min <= covered_min:
                break
            piece += 1
            free_min, now_min = free_min - covered_min, starts_min[piece]
        return now_min - leave_min + free_min / factors[piece]
