"""Takes a calendar apart into ordinary days, and puts their plans together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from wastetwin.scenarios.areas import with_areas_of
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.calendar.needs import Needs, calendar_of, needs_of
from wastetwin.scenarios.calendar.patterns import Pattern, gaps
from wastetwin.scenarios.changes import with_keys
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.sites import sited, with_sites
from wastetwin.scenarios.travel.subset import Subset

_Dated = TypeVar("_Dated", Route, LeftStop)
_UNDATED_STREAM = {"frequency": None, "weekdays": WEEKDAYS}


@dataclass(frozen=True, eq=False)
class CalendarDay:
    day: int  # from 1
    scenario: Scenario  # of the stops that are due, with what has gathered since their last visit
    plan: Plan
    stops: Ints  # their numbers in the whole scenario
    routes: Ints  # and in the whole plan
    gap_days: Ints  # for each stop, since it was last due


def scenario_of(scenario: Scenario, stops: Ints, kg: Floats) -> Scenario:
    """An ordinary day on which these stops hold so much."""
    if scenario.unsited:
        return with_sites(scenario_of(scenario.unsited, stops, kg), scenario.sites)
    due = scenario.stops.subset(stops)
    # So that a change to [demand] scales the day as it would the whole.
    undone = np.divide(due.listed_kg, due.kg, out=np.ones(len(due)), where=due.kg > 0)
    due = replace(due, kg=np.array(kg, dtype=float), listed_kg=kg * undone, kg_is_daily=False)
    settings = _undated(scenario.settings)
    places = Places.of(settings, due)
    travel = Subset(places, scenario.travel, whole_places(scenario, stops))
    document = undated_document(scenario.document)
    day = replace(
        scenario, settings=settings, stops=due, places=places, travel=travel, document=document
    )
    return _without_idle_areas(day)


def _without_idle_areas(day: Scenario) -> Scenario:
    """Areas that bind none of the stops due would be refused in a scenario of its own."""
    names = {"today": day.stops.depots, "by-depot": day.stops.sites}.get(day.settings.rules.areas)
    return with_keys(day, "rules", areas="any") if names and not any(names) else day


def whole_places(scenario: Scenario, stops: Ints) -> Ints:
    """For each place of a day of these stops, its number in the whole."""
    sites = np.arange(len(scenario.stops), len(scenario.places))
    return np.concatenate([stops, sites]).astype(np.int64)


def _undated(settings: Settings) -> Settings:
    streams = {name: it.model_copy(update=_UNDATED_STREAM) for name, it in settings.streams.items()}
    return settings.model_copy(update={"calendar": None, "streams": streams})


def undated_document(document: Mapping[str, Any]) -> dict[str, Any]:
    undated = {key: value for key, value in document.items() if key != "calendar"}
    if "streams" in undated:
        undated["streams"] = {
            name: {key: value for key, value in table.items() if key not in _UNDATED_STREAM}
            for name, table in document["streams"].items()
        }
    return undated


def due_days(scenario: Scenario, plan: Plan, needs: Needs) -> list[Pattern]:
    """For each stop, the days from 0 on which the plan visits it or lists it as unserved.

    One that it never names is left on the days of its first pattern.
    """
    named: dict[str, set[int]] = {name: set() for name in scenario.stops.ids}
    visits = [(name, route.day) for route in plan.routes for name in route.visits]
    for name, day in [*visits, *((left.id, left.day) for left in plan.unserved)]:
        if name in named:
            named[name].add(day - 1)
    return [
        tuple(sorted(days)) or choices[0]
        for days, choices in zip(named.values(), needs.patterns, strict=True)
    ]


def days_of(scenario: Scenario, plan: Plan) -> list[CalendarDay]:
    """Every working day, even an idle one, and any other that the plan uses."""
    needs, settled = needs_of(scenario), with_areas_of(sited(scenario, plan), plan)
    used = [*(it.day for it in plan.routes), *(it.day for it in plan.unserved), *plan.hauls]
    working = (day + 1 for day in calendar_of(scenario).open_days())
    due: dict[int, dict[int, int]] = {day: {} for day in sorted({*working, *used})}
    for stop, pattern in enumerate(due_days(scenario, plan, needs)):
        for day, gap in zip(pattern, gaps(pattern, needs.days), strict=True):
            due[day + 1][stop] = gap
    return [_day(settled, plan, needs, day, by_stop) for day, by_stop in due.items()]


def _day(settled: Scenario, plan: Plan, needs: Needs, day: int, due: dict[int, int]) -> CalendarDay:
    stops, gap_days = np.array([[*due], [*due.values()]], dtype=np.int64)
    routes = np.flatnonzero([route.day == day for route in plan.routes])
    own = Plan(
        sites=settled.sites,
        routes=tuple(_on(1, plan.routes[number]) for number in routes),
        unserved=tuple(_on(1, left) for left in plan.unserved if left.day == day),
        haul=plan.hauls.get(day),
    )
    scenario = scenario_of(settled, stops, needs.kg_per_day[stops] * gap_days)
    return CalendarDay(day, scenario, own, stops, routes, gap_days)


def joined(plans: Mapping[int, Plan]) -> Plan:
    """From each day's plan. Days count from 1."""
    days = sorted(plans)
    return Plan(
        sites=tuple(dict.fromkeys(site for day in days for site in plans[day].sites)),
        routes=tuple(_on(day, route) for day in days for route in plans[day].routes),
        unserved=tuple(_on(day, left) for day in days for left in plans[day].unserved),
        hauls={day: haul for day in days if (haul := plans[day].haul)},
    )


def _on(day: int, entry: _Dated) -> _Dated:
    return entry.model_copy(update={"day": day})
