"""Chooses how often to visit a stop, from its fill rate and an accepted chance of overflow."""

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.calendar.filling import chance_over_the_year
from wastetwin.scenarios.calendar.patterns import Pattern, gaps, patterns
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.scenarios.model.settings import Uncertainty


def heaviest_gap(uncertainty: Uncertainty, days: int, allowed: Pattern, frequency: int) -> Floats:
    """The weekday factors of the gap with the most waste, in any pattern of this frequency.

    Only a gap that a further visit could shorten counts, as long as there is one.
    """
    week = np.array([uncertainty.weekday_factors.get(name, 1.0) for name in WEEKDAYS])
    ends = {
        (day % 7, gap)
        for pattern in patterns(days, allowed, frequency)
        for day, gap in zip(pattern, gaps(pattern, days), strict=True)
    }
    weekdays = {day % 7 for day in allowed}
    if days % 7:  # every day is allowed then, and in time meets every weekday
        weekdays = set(range(7))
        ends = {(last, gap) for last in weekdays for _, gap in ends}
    spans = [[day % 7 for day in range(last - gap + 1, last + 1)] for last, gap in sorted(ends)]
    spans = [it for it in spans if weekdays.intersection(it[:-1])] or spans
    return max((week[it] for it in spans), key=lambda it: (it.sum(), np.square(it).sum()))


def least_frequency(
    uncertainty: Uncertainty,
    kg_per_day: Floats,
    capacity_kg: Floats,
    chance: float,
    days: int,
    allowed: Pattern,
) -> Ints:
    """The lowest at which every gap is safe enough, or else is as short as it can be."""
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
