"""Chooses how often to visit a stop, from its fill rate and an accepted chance of overflow."""

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.calendar.patterns import Pattern, gap_range
from wastetwin.scenarios.model.settings import Uncertainty


def overflow_chance(uncertainty: Uncertainty, days_to_fill: Floats, gap_days: int) -> Floats:
    """That so many days' rises exceed the capacity. Their sum is taken to be gamma."""
    from scipy.special import gammaincc

    cvs = (uncertainty.demand_cv, uncertainty.day_cv, uncertainty.neighbourhood_cv)
    if not (variance := float(np.prod([1 + cv**2 for cv in cvs])) - 1):
        return (gap_days > days_to_fill).astype(float)
    return np.asarray(gammaincc(gap_days / variance, days_to_fill / variance))


def least_frequency(
    uncertainty: Uncertainty, days_to_fill: Floats, chance: float, days: int, allowed: Pattern
) -> Ints:
    """Whose longest gap is safe enough. Where none is, every allowed day."""
    chosen = np.full(len(days_to_fill), len(allowed))
    for frequency in range(len(allowed) - 1, 0, -1):
        longest = gap_range(days, allowed, frequency)[1]
        chosen[overflow_chance(uncertainty, days_to_fill, longest) <= chance] = frequency
    return chosen
