"""Replays a calendar, and a sensor-led rule on the same days, and compares the two."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from wastetwin.analysis.weeks.figures import Mean, by_run, means_of
from wastetwin.optim.sensors.matching import Pilots
from wastetwin.optim.sensors.rule import SensorRule
from wastetwin.optim.sensors.watch import Terms
from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.calendar.needs import Needs, needs_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress
from wastetwin.twin.cycles import idle_on_some_days
from wastetwin.twin.engines import Engine
from wastetwin.twin.weeks.policy import FixedCalendar
from wastetwin.twin.weeks.replay import Weeks, replay_weeks
from wastetwin.twin.weeks.runs import WEEKS_A_YEAR, Span

CALENDAR, SENSORS = "calendar", "sensors"
_PILOT_STEPS = 30  # which bins overflow depends little on how good the routes are


@dataclass(frozen=True)
class Sensors:
    """What is asked of the sensor-led rule."""

    iterations: int  # of each morning's search
    risk: float | None = None  # by default, as much as matches the calendar's overflow
    rhythm: bool | None = None  # whether it keeps the calendar's; by default, if that is cheaper
    error_cv: float = 0.0
    longest_gap_days: int | None = None
    overflow_cost: float = 0.0  # of a stop that overflows, for a day; it counts in the worth alone


@dataclass(frozen=True, eq=False)
class WeeksStudy:
    scenario: Scenario
    span: Span
    weeks: dict[str, Weeks]  # by policy
    served: Bools  # the stops that the calendar visits
    untrue: set[str]  # warnings of one day that do not hold for the whole
    sensors: Sensors | None = None  # with its risk and rhythm settled
    risk_was_matched: bool = False

    @cached_property
    def needs(self) -> Needs:
        return needs_of(self.scenario)

    @cached_property
    def gauged(self) -> Bools:
        return np.isfinite(self.needs.capacity_kg)

    @cached_property
    def runs(self) -> dict[str, dict[str, Floats]]:
        """By policy and metric, a weekly figure for each run."""
        return {name: by_run(it, bool(self.gauged.any())) for name, it in self.weeks.items()}

    @cached_property
    def means(self) -> dict[str, dict[str, Mean]]:
        is_uncertain = self.scenario.settings.is_uncertain
        return {it: means_of(self.weeks[it], self.runs[it], is_uncertain) for it in self.weeks}

    @cached_property
    def changes(self) -> dict[str, Mean]:
        """What sensors change, from the pairs of runs that met the same days."""
        fixed, led = self.runs[CALENDAR], self.runs.get(SENSORS, {})
        return {it: Mean.of(led[it] - fixed[it], self.span) for it in led if it in fixed}

    @property
    def sensed_bins(self) -> float:
        return float(np.maximum(self.scenario.stops.bins, 1)[self.gauged & self.served].sum())

    def worth_a_year(self, per_bin: bool = False) -> Mean:
        """The cost saved, and the overflow avoided where that has a price."""
        assert self.sensors
        price = self.sensors.overflow_cost
        fixed, led = (it["cost"] + price * it["overflow_days"] for it in self.runs.values())
        scale = WEEKS_A_YEAR / (self.sensed_bins if per_bin else 1)
        return Mean.of((fixed - led) * scale, self.span)

    def stop_rows(self) -> Iterator[dict[str, Any]]:
        """For each policy and stop. None where there is no capacity, or was no visit."""
        stops, week_count = self.scenario.stops, self.span.runs * self.span.days / 7
        for policy, weeks in self.weeks.items():
            for stop, name in enumerate(stops.ids):
                sums = {key: it.item(stop) for key, it in weeks.by_stop.items()}
                known, visits = bool(self.gauged[stop]), sums["gauged_visits"]
                yield {
                    "policy": policy,
                    "id": name,
                    "kg_per_day": self.needs.kg_per_day.item(stop),
                    "capacity_kg": self.needs.capacity_kg.item(stop) if known else None,
                    "visits": sums["visits"] / week_count,
                    "missed_visits": sums["missed_visits"] / week_count,
                    "overflow_days": sums["overflow_days"] / week_count if known else None,
                    "fill_at_collection": sums["fill"] / visits if visits else None,
                    "overflow_share": sums["overflowing_visits"] / visits if visits else None,
                }

    def to_dict(self) -> dict[str, Any]:
        policies = {name: {"metrics": _dicts(it)} for name, it in self.means.items()}
        document = {"runs": self.span.runs, "days": self.span.days}
        document |= {"warm_up_days": self.span.warm_up_days}
        if not self.sensors:
            return {**document, "policies": policies}
        worth = {"a_year": self.worth_a_year(), "per_bin_and_year": self.worth_a_year(True)}
        sensors = {**vars(self.sensors), "bins": self.sensed_bins, "worth": _dicts(worth)}
        sensors["changes"] = _dicts(self.changes)
        return {**document, "policies": policies, "sensors": sensors}


def _dicts(means: dict[str, Mean]) -> dict[str, Any]:
    return {name: it.to_dict() for name, it in means.items()}


def study_weeks(
    scenario: Scenario,
    plan: Plan,
    span: Span,
    sensors: Sensors | None,
    seed: int,
    engine: Engine,
    workers: int,
    progress: Progress,
) -> WeeksStudy:
    calendar = FixedCalendar(scenario, plan, engine)
    fixed = replay_weeks(scenario, calendar, span, seed, 1, progress, "Replaying the calendar")
    untrue = idle_on_some_days(scenario, plan)
    study = WeeksStudy(scenario, span, {CALENDAR: fixed}, calendar.served, untrue)
    if not sensors:
        return study

    def rule_at(risk: float, rhythm: bool, most_steps: int = _PILOT_STEPS) -> SensorRule:
        terms = Terms(risk, sensors.error_cv, sensors.longest_gap_days, rhythm)
        steps = min(sensors.iterations, most_steps)
        return SensorRule(scenario, plan, calendar, terms, steps, engine)

    pilots = Pilots(scenario, calendar, rule_at, span, seed, progress)
    risk, rhythm = pilots.settle(sensors.risk, sensors.rhythm)
    rule = rule_at(risk, rhythm, sensors.iterations)
    led = replay_weeks(scenario, rule, span, seed, workers, progress, "Planning each morning")
    return replace(
        study,
        weeks={CALENDAR: fixed, SENSORS: led},
        sensors=replace(sensors, risk=risk, rhythm=rhythm),
        risk_was_matched=sensors.risk is None,
    )
