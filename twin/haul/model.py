"""The haul of one day. docs/haul.md states its rules; nothing here acts back on the collection."""

import simpy

from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.days import Day
from wastetwin.twin.events import EventLog
from wastetwin.twin.haul.context import Context
from wastetwin.twin.haul.dispatcher import Dispatcher
from wastetwin.twin.haul.packer import Packer
from wastetwin.twin.haul.station import Station


class HaulModel:
    def __init__(
        self, env: simpy.Environment, scenario: Scenario, plan: HaulPlan, day: Day, log: EventLog
    ) -> None:
        stage = Stage.of(scenario.settings)
        self._context = context = Context(env, stage, plan, day, log)
        self._packers = {name: Packer(context, name) for name in stage.facilities}
        stations = {name: Station(context, name) for name in stage.haul.stations}
        for packer in self._packers.values():
            env.process(Dispatcher(context, packer, stations).run())

    def deliver(self, facility: str, kg: float) -> None:
        """A crew has just finished tipping."""
        if facility in self._packers:
            self._packers[facility].receive(float(kg))
        else:
            self._context.tally[Quantity.NOT_HAULED_KG] += float(kg)

    def close(self) -> None:
        """The last crew is home."""
        for packer in self._packers.values():
            packer.close()

    def metrics(self) -> dict[str, float]:
        """To be read once the simulation has run out of events."""
        return self._context.ledger.metrics(self._context.tally)
