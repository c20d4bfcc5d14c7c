"""Replays a calendar whole. A cycle is one pass through its days, each of which starts clean.

Waste rises at every stop on every day of a cycle, whatever the plan, and a visit finds what has
gathered since the one before. The first visit takes the rises after the last, so that a cycle
stands alone and holds the same waste for every plan. What is missed does not wait: see `weeks`.
"""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wastetwin.scenarios.arrays import Bools, Ints
from wastetwin.scenarios.calendar.days import CalendarDay, days_of
from wastetwin.scenarios.calendar.needs import calendar_of, needs_of
from wastetwin.scenarios.calendar.totals import PricedDay, horizon_totals
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.collection.prepare import idle_absences
from wastetwin.twin.days import Day, RandomDays
from wastetwin.twin.engines import Engine, prepare_model
from wastetwin.twin.many_days import ManyDays
from wastetwin.twin.model import Outcome, unpriced_warnings


def daily_rises(scenario: Scenario, seed: int, purpose: str = "seed") -> RandomDays:
    """Waste comes on all seven days, whenever it is collected. Day 1 is a Monday."""
    first = scenario.settings.uncertainty.first_date
    monday = first + datetime.timedelta(days=-first.weekday() % 7)
    every_day = {"first_date": monday, "collection_days": WEEKDAYS, "run_days": 1}
    uncertainty = scenario.settings.uncertainty.model_copy(update=every_day)
    settings = scenario.settings.model_copy(update={"uncertainty": uncertainty})
    stops = replace(scenario.stops, kg=needs_of(scenario).kg_per_day)
    return RandomDays(replace(scenario, settings=settings, stops=stops), seed, purpose)


def idle_on_some_days(scenario: Scenario, plan: Plan) -> set[str]:
    """The warnings that a day gives of a missing vehicle, though it works on another."""
    return {*idle_absences(scenario, Plan(routes=()))} - {*idle_absences(scenario, plan)}


class Cycle:
    """Where the days of a plan lie in the whole. It holds no map, so it can be sent to a worker."""

    def __init__(self, scenario: Scenario, plan: Plan, days: Sequence[CalendarDay]) -> None:
        self.length = calendar_of(scenario).days
        self._stop_count, self._route_count = len(scenario.stops), len(plan.routes)
        self._due = [(it.day, it.stops, it.gap_days) for it in days]
        self._routes: list[Ints] = [it.routes for it in days]

    def draw(self, rises: RandomDays, number: int) -> list[Day]:
        """What each of the plan's days meets in this cycle. Cycles count from 1."""
        before = (number - 1) * self.length
        kg = rises.amounts(range(before + 1, before + self.length + 1))
        so_far = np.vstack([np.zeros(self._stop_count), kg, kg]).cumsum(axis=0)
        met = []
        for day, stops, gap_days in self._due:
            found_kg = (
                so_far[self.length + day, stops] - so_far[self.length + day - gap_days, stops]
            )
            if rises.recorded.size:  # a recorded weight has a whole visit's variation already
                weighed = np.isfinite(rises.recorded[stops]).any(axis=1)
                found_kg[weighed] = (gap_days * kg[day - 1, stops])[weighed]
            met.append(rises.day_finding(before + day, found_kg))
        return met

    def total(self, outcomes: Sequence[Outcome]) -> Outcome:
        """Of the plan's days in their order, numbered as in the whole."""
        priced, left_kg = [], np.zeros(self._stop_count)
        for (_, stops, _), routes, it in zip(self._due, self._routes, outcomes, strict=True):
            priced.append(PricedDay(routes, it.metrics, it.route_metrics))
            left_kg[stops] += it.left_kg
        return Outcome(*horizon_totals(self._route_count, priced), left_kg)


class CalendarModel:
    """A calendar's plan, prepared for one engine. Each of the days that it replays is a cycle."""

    def __init__(self, scenario: Scenario, plan: Plan, engine: Engine) -> None:
        days = days_of(scenario, plan)
        self.settings, self._cycle = scenario.settings, Cycle(scenario, plan, days)
        self._models = {it.day: prepare_model(it.scenario, it.plan, engine) for it in days}
        self._ids, self._unpriced = scenario.stops.ids, stop_prices(scenario).unpriced
        self._untrue = idle_on_some_days(scenario, plan)
        first = self._models[days[0].day]
        self.days_per_batch = max(1, first.days_per_batch // (4 * len(days)))
        self.releases_gil = first.releases_gil

    def replay(self, source: RandomDays, numbers: range) -> ManyDays:
        return ManyDays.of([self._play(source, number) for number in numbers])

    def _play(self, source: RandomDays, number: int) -> Outcome:
        met = zip(self._models.values(), self._cycle.draw(source, number), strict=True)
        return self._cycle.total([model.play(day) for model, day in met])

    def warnings(self, left: Bools, stranded: bool = False) -> tuple[str, ...]:
        days: dict[str, list[str]] = {}
        for day, model in self._models.items():
            for text in model.plan.warnings:
                if text not in self._untrue:
                    days.setdefault(text, []).append(str(day))
        unpriced = [self._ids[stop] for stop in np.flatnonzero(left & self._unpriced)]
        unpriced += ["transfer points"] * bool(stranded and self._unpriced.any())
        dated = (f"On day {', '.join(numbers)}: {text}" for text, numbers in days.items())
        return (*dated, *unpriced_warnings(unpriced))
