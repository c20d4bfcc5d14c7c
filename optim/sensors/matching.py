"""Sets the rule's risk so that its service is no worse than the calendar's."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wastetwin.optim.sensors.watch import Terms, Watch
from wastetwin.scenarios.arrays import Bools
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.twin.weeks.policy import FixedCalendar, Morning
from wastetwin.twin.weeks.runs import Run, Span

RISKS = (0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
_PILOT = Span(runs=4, warm_up_days=28, days=91, seasonal=True)  # a year in all


def matching_risk(scenario: Scenario, calendar: FixedCalendar, terms: Terms, seed: int) -> float:
    """The highest of RISKS with no more overflow than the calendar has, or else the lowest.

    It is tried on days of its own, with no routing: just the bins that are due are emptied.
    """
    runs = [Run(scenario, _PILOT, seed, number, "pilot") for number in range(_PILOT.runs)]
    sensed = Watch(scenario, calendar, terms).sensed

    def overflow_days(emptied: Callable[[Morning], Bools]) -> int:
        return sum(_overflow_days(run, sensed, emptied) for run in runs)

    accepted = overflow_days(lambda morning: calendar.visits[morning.day % calendar.horizon])

    def is_enough(risk: float) -> bool:
        watch = Watch(scenario, calendar, replace(terms, risk=risk))
        return overflow_days(lambda morning: watch.look(morning).due) <= accepted

    return RISKS[bisect_left(RISKS, True, hi=len(RISKS) - 1, key=is_enough)]


def _overflow_days(run: Run, sensed: Bools, emptied: Callable[[Morning], Bools]) -> int:
    level_kg, waited_days = np.zeros(len(sensed)), np.zeros(len(sensed), np.int64)
    count = 0
    for day in range(run.span.all_days):
        level_kg, waited_days = level_kg + run.rise_kg(day), waited_days + 1
        if day >= run.span.warm_up_days:
            count += int((level_kg > run.capacity_kg + SLACK_KG)[sensed].sum())
        kept = ~emptied(Morning(run, day, level_kg, waited_days))
        level_kg, waited_days = level_kg * kept, waited_days * kept
    return count
