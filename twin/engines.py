"""The two engines behind one face. docs/engines.md says how they differ."""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal, get_args

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.days import Day, RandomDays
from wastetwin.twin.events import EventLog
from wastetwin.twin.many_days import ManyDays
from wastetwin.twin.model import DayModel, Outcome

Engine = Literal["compiled", "simpy"]


class Model(DayModel, ABC):
    """One plan, prepared for one engine. It holds no map, pickles, and may be shared by threads."""

    days_per_batch: ClassVar[int]
    releases_gil: ClassVar[bool]

    @abstractmethod
    def play(self, day: Day) -> Outcome:
        """One day, with no event log."""

    @abstractmethod
    def replay(self, source: RandomDays, numbers: range) -> ManyDays:
        """These consecutive days. The result depends on the arguments alone."""


class SimPyModel(Model):
    days_per_batch = 25
    releases_gil = False

    def play(self, day: Day) -> Outcome:
        return self.run(day, EventLog(enabled=False))

    def replay(self, source: RandomDays, numbers: range) -> ManyDays:
        return ManyDays.of(list(self.run_days(source, numbers)))


def require_engine(engine: str) -> None:
    if engine not in get_args(Engine):
        raise refusal("", "engine", f'there is no engine "{engine}"', "Give compiled or simpy.")


def prepare_model(
    scenario: Scenario, plan: Plan, engine: Engine = "compiled", found_kg: Floats | None = None
) -> Model:
    require_engine(engine)
    if engine == "simpy":
        return SimPyModel(scenario, plan, found_kg)
    from wastetwin.twin.compiled.model import CompiledModel  # numba is slow to import

    return CompiledModel(scenario, plan, found_kg)
