"""A calendar as people read it: its days, and its visits."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from wastetwin.scenarios.calendar.days import due_days
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.calendar.patterns import gaps
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.calendar import weekday_of
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario

_DAY_METRICS = ("km", "collected_kg", "unserved_kg", "co2_kg", "cost")


class Workday(NamedTuple):
    """On mean values."""

    day: int
    weekday: str
    routes: int
    stops: int
    hours: float  # that the crews are paid for
    km: float
    collected_kg: float
    unserved_kg: float
    co2_kg: float
    cost: float


class Visit(NamedTuple):
    """One that falls due, whether or not a route makes it."""

    id: str
    stream: str
    day: int
    weekday: str
    route: int | None  # position in the plan
    gap_days: int  # since the visit before
    kg: float  # the mean that has gathered in that time
    fill: float  # as a share of the stop's capacity; NaN where that is not known


def workdays(scenario: Scenario, plan: Plan, verdict: Verdict) -> list[Workday]:
    """None for a scenario of one day."""
    places, stops = scenario.places, Counter[int]()
    for route in plan.routes:
        stops[route.day] += sum(places.is_stop(places.index[name]) for name in route.visits)
    return [
        Workday(
            day,
            weekday_of(day),
            len(own.schedules),
            stops[day],
            own.metrics["crew_min"] / 60,
            *(own.metrics[name] for name in _DAY_METRICS),
        )
        for day, own in verdict.days.items()
    ]


def visits(scenario: Scenario, plan: Plan) -> list[Visit]:
    """Stop by stop, and none for a scenario of one day."""
    if not scenario.settings.calendar:
        return []
    needs, streams, found = needs_of(scenario), np.array(list(scenario.settings.streams)), []
    routes = {(name, it.day): k for k, it in enumerate(plan.routes) for name in it.visits}
    for stop, pattern in enumerate(due_days(scenario, plan, needs)):
        name, stream = scenario.stops.ids[stop], ", ".join(streams[scenario.holds[stop]])
        capacity_kg = float(needs.capacity_kg[stop]) or np.nan
        for day, gap in zip((it + 1 for it in pattern), gaps(pattern, needs.days), strict=True):
            kg, route = float(needs.kg_per_day[stop]) * gap, routes.get((name, day))
            found.append(
                Visit(name, stream, day, weekday_of(day), route, gap, kg, kg / capacity_kg)
            )
    return found


def missed_visits(scenario: Scenario, plan: Plan, verdict: Verdict) -> list[dict[str, Any]]:
    """Those on no route, each with its `id`, `kg` and `reason`, and in a calendar its `day`."""
    stops, reasons = scenario.stops, {(it.id, it.day): it.reason for it in plan.unserved}
    if not scenario.settings.calendar:
        left = [(stops.ids[stop], float(stops.kg[stop])) for stop in verdict.left]
        return [{"id": name, "kg": kg, "reason": reasons.get((name, 1), "")} for name, kg in left]
    return [
        {"id": it.id, "kg": it.kg, "reason": reasons.get((it.id, it.day), ""), "day": it.day}
        for it in (visits(scenario, plan) if len(verdict.left) else ())
        if it.route is None
    ]


def frequencies(scenario: Scenario, plan: Plan) -> dict[int, int]:
    """How many stops have each number of visits."""
    return dict(sorted(Counter(map(len, due_days(scenario, plan, needs_of(scenario)))).items()))


def daily_kg(scenario: Scenario) -> float:
    """What the town puts out."""
    calendar = scenario.settings.calendar
    return float((needs_of(scenario).kg_per_day if calendar else scenario.stops.kg).sum())


def day_name(day: int) -> str:
    return f"day {day} ({weekday_of(day).capitalize()})"


def day_title(day: int) -> str:
    return f"D{day_name(day)[1:]}"


def dated_label(scenario: Scenario, route: Route) -> str:
    """One crew has a route on each day of a calendar."""
    return f"{day_name(route.day)}, {route.label}" if scenario.settings.calendar else route.label
