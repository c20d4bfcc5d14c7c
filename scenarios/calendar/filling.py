"""How likely a bin is to overflow within some days, under the scenario's laws of demand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.model.calendar import MONTHS
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.scenarios.model.settings import Uncertainty

_LEAST_SKEW = 1e-3  # below this the gamma is a normal, and its shape too large to compute with


class Rise(NamedTuple):
    """The first three cumulants of what reaches each bin, in kg and its powers."""

    mean: Floats
    variance: Floats
    third: Floats

    def chance_above(self, room_kg: Floats) -> Floats:
        """By the shifted gamma with these cumulants, which is exact for a sum of like gammas."""
        from scipy.special import gammaincc

        varies, sd, root_shape = self._gamma()
        beyond = np.maximum(0.0, root_shape * (root_shape + (room_kg - self.mean) / sd))
        return np.where(varies, gammaincc(root_shape**2, beyond), self.mean > room_kg + SLACK_KG)

    def exceeded_kg(self, chance: float) -> Floats:
        """The amount that is exceeded with this chance."""
        from scipy.special import gammainccinv

        varies, sd, root_shape = self._gamma()
        shapes, of_bin = np.unique(np.round(root_shape**2, 9), return_inverse=True)
        sds = (gammainccinv(shapes, chance) - shapes) / np.sqrt(shapes)
        return np.asarray(self.mean + varies * sd * sds[of_bin]).clip(0)

    def _gamma(self) -> tuple[Bools, Floats, Floats]:
        varies = self.variance > 0
        sd = np.sqrt(np.where(varies, self.variance, 1.0))
        return varies, sd, 2 / np.maximum(self.third / sd**3, _LEAST_SKEW)


def rise_over(uncertainty: Uncertainty, kg_per_day: Floats, seasons: Sequence[float]) -> Rise:
    """Over independent days, each with its factor for the weekday and the month.

    A cut normal is given a gamma's skew, which is the greater and so errs on the safe side.
    """
    own_cv = 0.0 if uncertainty.demand == "poisson" else uncertainty.demand_cv
    cv2 = np.square([own_cv, uncertainty.day_cv, uncertainty.neighbourhood_cv])
    cubes = (1 + cv2) * (1 + 2 * cv2)
    if uncertainty.demand == "lognormal":
        cubes[0] = (1 + cv2[0]) ** 3
    spread = (1 + cv2).prod() - 1
    lean = cubes.prod() - 3 * spread - 1
    mean, square, cube = (kg_per_day**k * np.power(seasons, k).sum() for k in (1, 2, 3))
    if uncertainty.demand == "poisson":
        return Rise(mean, mean + spread * square, mean + 3 * spread * square + lean * cube)
    return Rise(mean, spread * square, lean * cube)


def chance_over_the_year(
    uncertainty: Uncertainty, kg_per_day: Floats, capacity_kg: Floats, week: Floats
) -> Floats:
    """That an empty bin overflows in days with these weekday factors: the mean of the months."""
    months = [uncertainty.month_factors.get(name, 1.0) for name in MONTHS]
    factors, counts = np.unique(months, return_counts=True)
    if uncertainty.demand == "poisson":  # whole numbers: halfway to the first that is too many
        capacity_kg = np.floor(capacity_kg) + 0.5
    chances = [
        rise_over(uncertainty, kg_per_day, (factor * week).tolist()).chance_above(capacity_kg)
        for factor in factors
    ]
    return np.asarray(np.average(chances, axis=0, weights=counts))
