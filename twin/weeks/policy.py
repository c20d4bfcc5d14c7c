"""What decides each morning's work, and the simplest such thing: a fixed calendar."""

from typing import NamedTuple, Protocol

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.calendar.days import days_of
from wastetwin.scenarios.calendar.needs import calendar_of
from wastetwin.scenarios.checker.verdict import stops_on_no_route
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.engines import Engine, Model, prepare_model
from wastetwin.twin.weeks.runs import Run


class Morning(NamedTuple):
    run: Run
    day: int  # from 0
    level_kg: Floats  # in and beside each bin, truly
    waited_days: Ints  # since each was last emptied


class Work(NamedTuple):
    """One day's plan, ready to be driven."""

    stops: Ints  # those of its scenario, by their numbers in the whole
    routed: Bools  # of those; the rest were due, but are on no route
    model: Model

    @classmethod
    def of(cls, stops: Ints, scenario: Scenario, plan: Plan, engine: Engine) -> "Work":
        """The collection alone, without any haul."""
        routed = np.ones(len(stops), bool)
        routed[stops_on_no_route(scenario, plan)] = False
        model = prepare_model(scenario, plan.model_copy(update={"haul": None}), engine)
        return cls(stops, routed, model)


class Policy(Protocol):
    """Threads share it, so it keeps nothing from one morning to the next."""

    served: Bools  # the stops that it ever sends a crew to

    def opening_days(self, run: Run) -> Floats:
        """How many days' waste each bin holds on the eve of the run."""

    def work(self, morning: Morning) -> Work | None:
        """None on a day off."""


class FixedCalendar:
    def __init__(self, scenario: Scenario, plan: Plan, engine: Engine = "compiled") -> None:
        self.horizon = calendar_of(scenario).days
        self.days = days_of(scenario, plan)
        self._work = {
            it.day - 1: Work.of(it.stops, it.scenario, it.plan, engine) for it in self.days
        }
        self.visits = np.zeros((self.horizon, len(scenario.stops)), bool)
        for day, work in self._work.items():
            self.visits[day, work.stops[work.routed]] = True
        self.served: Bools = np.asarray(self.visits.any(axis=0))

    def opening_days(self, run: Run) -> Floats:
        return np.asarray(self.visits[::-1].argmax(axis=0), float)

    def work(self, morning: Morning) -> Work | None:
        return self._work.get(morning.day % self.horizon)
