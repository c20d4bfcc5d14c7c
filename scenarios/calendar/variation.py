"""How much a visit's amount varies, for what must treat a day of a calendar on its own."""

from dataclasses import replace

import numpy as np

from wastetwin.scenarios.calendar.days import CalendarDay
from wastetwin.scenarios.model.scenario import Scenario

_OF_A_RISE = ("demand_cv", "day_cv", "neighbourhood_cv")


def mean_gap_days(day: CalendarDay) -> float:
    """Weighted by waste."""
    kg = day.scenario.stops.kg
    return float(np.average(day.gap_days, weights=kg)) if kg.any() else 1.0


def with_visit_variation(day: CalendarDay) -> Scenario:
    """The sum of n days' rises varies less than one, by the root of n, and has no one weekday."""
    scenario, root = day.scenario, mean_gap_days(day) ** 0.5
    uncertainty, table = (
        scenario.settings.uncertainty,
        dict(scenario.document.get("uncertainty", {})),
    )
    cvs = {key: round(cv / root, 4) for key, cv in uncertainty if key in _OF_A_RISE and cv}
    uncertainty = uncertainty.model_copy(update={**cvs, "weekday_factors": {}})
    table.pop("weekday_factors", None)
    return replace(
        scenario,
        settings=scenario.settings.model_copy(update={"uncertainty": uncertainty}),
        document={**scenario.document, "uncertainty": table | cvs},
    )
