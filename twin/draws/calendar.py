"""Which date each day is, and what its weekday and month make of the demand."""

from typing import get_args

import numpy as np
from numpy.typing import NDArray

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.operations import Month, Weekday
from wastetwin.scenarios.model.settings import Uncertainty

_EPOCH_WEEKDAY = 3  # 1 January 1970 was a Thursday


class Calendar:
    """Day 1 is the first collection day from `first_date` on, and day 2 the next."""

    def __init__(self, uncertainty: Uncertainty) -> None:
        weekdays, months = get_args(Weekday), get_args(Month)
        self.by_weekday = np.array([uncertainty.weekday_factors.get(it, 1.0) for it in weekdays])
        self.by_month = np.array([uncertainty.month_factors.get(it, 1.0) for it in months])
        self.matters = bool(uncertainty.weekday_factors or uncertainty.month_factors)
        first = int(np.datetime64(uncertainty.first_date, "D").astype(np.int64))
        self.first_week = np.array(
            [
                day
                for day in range(first, first + 7)
                if weekdays[(day + _EPOCH_WEEKDAY) % 7] in uncertainty.collection_days
            ]
        )

    def dates(self, numbers: range) -> NDArray[np.datetime64]:
        weeks, days = np.divmod(np.arange(numbers.start, numbers.stop) - 1, len(self.first_week))
        return np.asarray(self.first_week[days] + 7 * weeks).astype("datetime64[D]")

    def factors(self, numbers: range) -> Floats:
        if not self.matters:
            return np.ones(len(numbers))
        dates = self.dates(numbers)
        weekdays = (dates.astype(np.int64) + _EPOCH_WEEKDAY) % 7
        months = dates.astype("datetime64[M]").astype(np.int64) % 12
        return np.asarray(self.by_weekday[weekdays] * self.by_month[months])
