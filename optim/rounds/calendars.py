"""Completes a table of several days' rounds to a calendar, one day after another."""

from collections.abc import Sequence
from dataclasses import replace

from wastetwin.optim.rounds.planner import Completed, complete_rounds
from wastetwin.scenarios.calendar.days import days_of, joined
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent


def complete_calendar(
    scenario: Scenario, rounds: Sequence[Round], progress: Progress = silent
) -> Completed:
    """A round comes back once for each of its days. Raises InputError."""
    # Only the days of the visits matter for what they find. The crews are chosen below.
    settings = scenario.settings
    shift, depot, vehicle = (
        next(iter(it)) for it in (settings.shifts, settings.depots, settings.vehicles)
    )
    outline = tuple(
        Route(shift=shift, depot=depot, vehicle=vehicle, visits=it.visits, day=day)
        for it in rounds
        for day in it.days
    )
    if settings.rules.areas != "today":  # those stand-in depots must settle no area
        rules = settings.rules.model_copy(update={"areas": "any"})
        scenario = replace(scenario, settings=settings.model_copy(update={"rules": rules}))
    days = {
        day.day: complete_rounds(
            day.scenario, [it for it in rounds if day.day in it.days], progress
        )
        for day in days_of(scenario, Plan(routes=outline))
        if len(day.stops) or len(day.routes)
    }
    return Completed(
        [replace(it, days=(day,)) for day, own in days.items() for it in own.rounds],
        joined({day: own.plan for day, own in days.items()}),
        _dated({day: own.notes for day, own in days.items()}),
        _dated({day: own.warnings for day, own in days.items()}),
    )


def _dated(texts: dict[int, list[str]]) -> list[str]:
    """What holds on several days is said once."""
    days: dict[str, list[str]] = {}
    for day, own in texts.items():
        for text in own:
            days.setdefault(text, []).append(str(day))
    return [f"on day {', '.join(numbers)}, {text}" for text, numbers in days.items()]
