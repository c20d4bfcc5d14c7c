"""Chooses how often to visit a stop, from its fill rate and an accepted chance of overflow."""

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.calendar.filling import chance_over_the_year
from wastetwin.scenarios.calendar.patterns import Pattern, gap_range
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.scenarios.model.settings import Uncertainty


def heaviest_gap(uncertainty: Uncertainty, days: int, allowed: Pattern, frequency: int) -> Floats:
    """The weekday factors of the gap with the most waste that a plan of this frequency may have."""
    week = np.array([uncertainty.weekday_factors.get(name, 1.0) for name in WEEKDAYS])
    shortest, longest = gap_range(days, allowed, frequency)
    # Unless the horizon is of whole weeks, every day is allowed, and each meets every weekday.
    visits = range(7) if days % 7 else {day % 7 for day in allowed}
    spans = (
        [day % 7 for day in range(first + 1, first + gap + 1)]
        for first in sorted(visits)
        for gap in range(shortest, longest + 1)
    )
    spare = len(allowed) - frequency  # allowed days that a plan can pass over
    windows = (
        week[span]
        for span in spans
        if span[-1] in visits and sum(day in visits for day in span[:-1]) <= spare
    )
    return max(windows, key=lambda factors: (factors.sum(), np.square(factors).sum()))


def least_frequency(
    uncertainty: Uncertainty,
    kg_per_day: Floats,
    capacity_kg: Floats,
    chance: float,
    days: int,
    allowed: Pattern,
) -> Ints:
    """The lowest at which even the worst visit is safe enough. Else every allowed day."""
    chosen, unsafe = np.full(len(kg_per_day), len(allowed)), np.arange(len(kg_per_day))
    tried = np.inf
    for frequency in range(1, len(allowed)):
        if not len(unsafe):
            break
        if (factors := heaviest_gap(uncertainty, days, allowed, frequency)).sum() != tried:
            tried = factors.sum()
            found = chance_over_the_year(
                uncertainty, kg_per_day[unsafe], capacity_kg[unsafe], factors
            )
            chosen[unsafe[found <= chance]], unsafe = frequency, unsafe[found > chance]
    return chosen
