"""The days of one run: what reaches each bin, and what its sensor says. No policy changes them."""

from dataclasses import dataclass, replace

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Uncertainty
from wastetwin.twin.cycles import daily_rises
from wastetwin.twin.days import RandomDays
from wastetwin.twin.draws.keys import draw_key

WEEKS_A_YEAR = 365.25 / 7
_UNEVEN = 0.1  # the share of the year that may be met once too seldom, or too often


@dataclass(frozen=True)
class Span:
    """Independent runs, each of a warm-up and then of the days that count."""

    runs: int
    warm_up_days: int
    days: int
    seasonal: bool = False  # whether one month differs from another

    @property
    def all_days(self) -> int:
        return self.warm_up_days + self.days

    @property
    def starts(self) -> int:
        """How many weeks of the year the runs start in: the fewest that cover it evenly.

        Runs that start together differ by luck alone, and so tell how much that matters.
        """
        if not self.seasonal:
            return 1
        for count in range(1, self.runs):
            years = count * self.days / 7 / WEEKS_A_YEAR
            if not self.runs % count and abs(years - round(years)) < _UNEVEN * years:
                return count
        return self.runs

    def first_week(self, run: int) -> int:
        return int(run % self.starts * WEEKS_A_YEAR / self.starts)


class Run:
    """Its day 0 is a Monday, and the first day of the calendar."""

    def __init__(self, scenario: Scenario, span: Span, seed: int, number: int) -> None:
        self.span = span
        self._scenario, self._seed, self._purpose = scenario, seed, f"weeks {number}"
        needs = needs_of(scenario)
        self.kg_per_day, self.capacity_kg = needs.kg_per_day, needs.capacity_kg
        self.source = daily_rises(scenario, seed, f"{self._purpose} rises")
        self._errors: dict[float, RandomDays] = {}
        self._first = 1 + 7 * span.first_week(number)

    def day_number(self, day: int) -> int:
        """Among the days of `source`."""
        return self._first + day

    def rise_kg(self, day: int) -> Floats:
        """Since the morning before."""
        return np.asarray(self.source.amounts(self._numbers(day, 1))[0])

    def seasons(self, day: int, count: int) -> list[float]:
        """The factors for weekday and month, from this day on."""
        return list(self.source.calendar.factors(self._numbers(day, count)).tolist())

    def readings_kg(self, day: int, level_kg: Floats, error_cv: float) -> Floats:
        """A sensor errs by a lognormal factor, and sees nothing beyond a full bin."""
        if error_cv:
            if error_cv not in self._errors:
                law = Uncertainty(demand="lognormal", demand_cv=error_cv)
                self._errors[error_cv] = self._draws("sensors", law)
            level_kg = level_kg * self._errors[error_cv].amounts(self._numbers(day, 1))[0]
        return np.fmin(level_kg, self.capacity_kg)

    def phases(self) -> Floats:
        """Uniform from 0 to 1, for each stop: how far through its cycle it starts."""
        exponential = self._draws("phases", Uncertainty(demand_cv=1.0))
        return np.asarray(np.exp(-exponential.amounts(range(1))[0]))

    def search_seed(self, day: int) -> int:
        return draw_key(self._purpose, f"{self._seed} {day}") % 2**32

    def _numbers(self, day: int, count: int) -> range:
        return range(self.day_number(day), self.day_number(day) + count)

    def _draws(self, what: str, law: Uncertainty) -> RandomDays:
        """Factors of mean 1."""
        scenario = self._scenario
        stops = replace(scenario.stops, kg=np.ones(len(scenario.stops)), recorded=None, law=None)
        drawn = replace(
            scenario,
            settings=scenario.settings.model_copy(update={"uncertainty": law}),
            stops=stops,
        )
        return RandomDays(drawn, self._seed, f"{self._purpose} {what}")
