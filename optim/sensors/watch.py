"""Which bins cannot wait for their next chance of a visit."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wastetwin.optim.sensors.loads import largest_visits_kg
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.calendar.filling import rise_over
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.twin.weeks.policy import FixedCalendar, Morning
from wastetwin.twin.weeks.runs import Run


@dataclass(frozen=True)
class Terms:
    """What a council asks of the rule, and what its sensors can do."""

    risk: float  # the accepted chance that a bin which is left overflows before the next chance
    error_cv: float = 0.0
    longest_gap_days: int | None = None
    keeps_rhythm: bool = False  # a bin keeps its days in the calendar, unless it can skip one


class Sight(NamedTuple):
    """What a morning's readings say, per stop."""

    kg: Floats  # as read, or as expected where there is no sensor; one visit's worth at most
    open: Bools  # it has a sensor, and a visit today is allowed and may be of use
    due: Bools  # of those
    spare_days: Floats  # until it falls due, at its mean rate


class Watch:
    """A stop has a sensor if its capacity is known and the calendar serves it."""

    def __init__(self, scenario: Scenario, calendar: FixedCalendar, terms: Terms) -> None:
        self.terms, self.uncertainty = terms, scenario.settings.uncertainty
        self.needs = needs = needs_of(scenario)
        self.sensed: Bools = np.isfinite(needs.capacity_kg) & calendar.served
        allowed = np.zeros_like(calendar.visits)
        for stop in np.flatnonzero(self.sensed):
            allowed[list(needs.allowed[stop]), stop] = True
        self.waits = _days_to_next(allowed) * allowed  # 0 on a day that is not allowed
        self._booked, self._to_booked = calendar.visits, _days_to_next(calendar.visits)
        self._largest_kg = largest_visits_kg(scenario)
        self._limits_kg: dict[tuple[float, ...], Floats] = {}

    def look(self, morning: Morning) -> Sight:
        run, day, level_kg, waited_days = morning
        waits, rate = self.waits[day % self.needs.days], self.needs.kg_per_day
        read_kg = run.readings_kg(day, level_kg, self.terms.error_cv)
        spare_kg = self._due_above_kg(run, day, waits) - read_kg
        spare_days = np.where(waits > 0, spare_kg / np.maximum(rate, 1e-12), np.inf)
        due = (spare_kg < -SLACK_KG) | (read_kg >= self.needs.capacity_kg)
        if longest := self.terms.longest_gap_days:
            due |= waited_days + waits > longest
            spare_days = np.minimum(spare_days, longest - waited_days - waits)
        kg = np.minimum(np.where(self.sensed, read_kg, rate * waited_days), self._largest_kg)
        is_open = waits > 0
        if self.terms.keeps_rhythm:
            today = day % self.needs.days
            is_open &= due | (spare_days < self._to_booked[today] - waits)
            due |= self._booked[today]
        return Sight(kg, is_open, due & is_open, spare_days.clip(0))

    def _due_above_kg(self, run: Run, day: int, waits: Ints) -> Floats:
        limits_kg = np.full(len(waits), np.inf)
        for wait in np.unique(waits[waits > 0]).tolist():
            limit_kg = self.limit_kg(tuple(run.seasons(day + 1, wait)))
            limits_kg = np.where(waits == wait, limit_kg, limits_kg)
        return limits_kg

    def limit_kg(self, seasons: tuple[float, ...]) -> Floats:
        """The highest reading at which each bin may be left for days with these factors.

        Nor may it be expected to outgrow what one visit can take.
        """
        if seasons not in self._limits_kg:
            capacity_kg = np.nan_to_num(self.needs.capacity_kg)
            rise = rise_over(self.uncertainty, self.needs.kg_per_day, seasons)
            doubt = (self.terms.error_cv * np.maximum(0.0, capacity_kg - rise.mean)) ** 2
            unseen = rise._replace(variance=rise.variance + doubt)
            safe_kg = capacity_kg - unseen.exceeded_kg(self.terms.risk)
            self._limits_kg[seasons] = np.minimum(safe_kg, self._largest_kg - rise.mean)
        return self._limits_kg[seasons]

    def cycle_days(self) -> Floats:
        """About how long each bin takes from empty to due."""
        days = self.limit_kg((1.0,)) / np.maximum(self.needs.kg_per_day, 1e-12)
        return np.asarray(np.clip(days, 1, self.terms.longest_gap_days or np.inf))


def _days_to_next(marked: Bools) -> Ints:
    """(days, stops): until the next marked day, round the end of the horizon."""
    waits = np.zeros(marked.shape, np.int64)
    for day in [*range(len(marked))][::-1] * 2:
        after = (day + 1) % len(marked)
        waits[day] = np.where(marked[after], 1, waits[after] + 1)
    return waits
