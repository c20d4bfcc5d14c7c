"""The rules of a calendar that span its days: how often, on which weekdays, and how evenly."""

from collections.abc import Iterator

from wastetwin.scenarios.calendar.days import due_days
from wastetwin.scenarios.calendar.needs import Needs, calendar_of, needs_of
from wastetwin.scenarios.calendar.patterns import Pattern, gap_range, gaps
from wastetwin.scenarios.checker.schedule import Violation
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.calendar import weekday_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

_MOST_DAYS_LISTED = 20


def visit_violations(scenario: Scenario, plan: Plan) -> Iterator[Violation]:
    needs, working = needs_of(scenario), calendar_of(scenario).open_days()
    for day in sorted({route.day for route in plan.routes if route.visits}):
        if day - 1 not in working:
            yield Violation("weekday", f"day {day} ({weekday_of(day)}) is not a working day")
    for stop, pattern in enumerate(due_days(scenario, plan, needs)):
        for rule, message in _faults(needs, stop, pattern):
            yield Violation(rule, f"{scenario.stops.ids[stop]} {message}")


def _faults(needs: Needs, stop: int, pattern: Pattern) -> Iterator[tuple[str, str]]:
    allowed, frequency = needs.allowed[stop], needs.frequency[stop]
    listed = some_of([str(day + 1) for day in pattern], _MOST_DAYS_LISTED)
    if barred := [day + 1 for day in pattern if day not in allowed]:
        for day in barred:
            yield "weekday", f"may not be served on day {day} ({weekday_of(day)})"
    elif len(pattern) < frequency or (len(pattern) > frequency and not needs.chosen[stop]):
        yield "frequency", f"has a frequency of {frequency}, but its days are: {listed}"
    else:
        shortest, longest = gap_range(needs.days, allowed, len(pattern))
        if not all(shortest <= gap <= longest for gap in gaps(pattern, needs.days)):
            apart = f"{shortest} to {longest}" if shortest < longest else str(longest)
            yield "spacing", f"is served on days {listed}, which are not {apart} days apart"
