"""One cycle of a calendar, replayed day by day."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wastetwin.analysis.calendar import day_name
from wastetwin.analysis.report.replay.study import DayStudy
from wastetwin.scenarios.calendar.days import CalendarDay, days_of
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.twin.cycles import CalendarModel, Cycle, daily_rises
from wastetwin.twin.days import Day, calm_day
from wastetwin.twin.engines import Engine
from wastetwin.twin.events import NO_ROUTE
from wastetwin.twin.model import Outcome
from wastetwin.twin.period import period_of
from wastetwin.twin.replay import Replay, replay_day

if TYPE_CHECKING:
    import pandas as pd


class DrawnCycle:
    """Cycle `number` of the seed, as a stress test meets it, or with no number a calm one."""

    def __init__(
        self, scenario: Scenario, plan: Plan, verdict: Verdict, seed: int, number: int | None
    ) -> None:
        self.scenario, self.plan, self.verdict = scenario, plan, verdict
        days, period = days_of(scenario, plan), period_of(scenario.settings)
        self.days, self._cycle = {it.day: it for it in days}, Cycle(scenario, plan, days)
        if number is None:
            self.label, met = f"a calm {period}", [calm_day(it.scenario) for it in days]
        else:
            self.label = f"{period} {number} of seed {seed}"
            met = self._cycle.draw(daily_rises(scenario, seed), number)
        self._met = dict(zip(self.days, met, strict=True))

    def day_study(self, day: int, engine: Engine = "simpy", met: Day | None = None) -> DayStudy:
        """As a plan of one day. It meets the cycle's amounts, unless others are given."""
        own = self.days[day]
        met = met or self._met[day]
        label = met.label if met is not self._met[day] else self.label
        met = replace(met, label=f"{day_name(day)} of the calendar, in {label}")
        played = replay_day(own.scenario, own.plan, met, engine)
        return DayStudy(own.scenario, own.plan, self.verdict.days[day], played)

    def study(self, engine: Engine = "simpy") -> DayStudy:
        """The sums of all its days, whose own studies it holds."""
        import pandas as pd

        studies = {day: self.day_study(day, engine) for day in self.days}
        replays = [it.replay for it in studies.values()]
        total = self._cycle.total(
            [Outcome(it.metrics, it.route_metrics, it.left_kg) for it in replays]
        )
        found_kg = np.zeros(len(self.scenario.stops))
        for own, played in zip(self.days.values(), replays, strict=True):
            found_kg[own.stops] += played.day.kg
        events = pd.concat(map(_dated_events, self.days.values(), replays), ignore_index=True)
        warnings = CalendarModel(self.scenario, self.plan, "simpy").warnings(
            total.left_kg > SLACK_KG, total.metrics["stranded_kg"] > SLACK_KG
        )
        whole = Replay(Day(self.label, found_kg), *total, events, warnings)
        return DayStudy(self.scenario, self.plan, self.verdict, whole, studies)


def _dated_events(day: CalendarDay, replay: Replay) -> "pd.DataFrame":
    routes = np.append(day.routes, NO_ROUTE)  # which, being -1, finds itself
    events = replay.events.assign(route=routes[replay.events["route"]])
    events.insert(0, "day", day.day)
    return events
