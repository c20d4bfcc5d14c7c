"""How much a visit's amount varies, for what must treat a day of a calendar on its own."""

import numpy as np

from wastetwin.scenarios.calendar.days import CalendarDay
from wastetwin.scenarios.changes import with_keys
from wastetwin.scenarios.model.scenario import Scenario

_OF_A_RISE = ("demand_cv", "day_cv", "neighbourhood_cv")


def mean_gap_days(day: CalendarDay) -> float:
    """Weighted by waste."""
    kg = day.scenario.stops.kg
    return float(np.average(day.gap_days, weights=kg)) if kg.any() else 1.0


def with_visit_variation(day: CalendarDay) -> Scenario:
    """The sum of n days' rises varies less than one, by the root of n, and has no one weekday."""
    uncertainty, root = day.scenario.settings.uncertainty, mean_gap_days(day) ** 0.5
    cvs = {key: round(cv / root, 4) for key, cv in uncertainty if key in _OF_A_RISE and cv}
    undated: dict[str, object] = {"weekday_factors": {}} if uncertainty.weekday_factors else {}
    return with_keys(day.scenario, "uncertainty", **cvs, **undated)
