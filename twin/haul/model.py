"""The haul of one day. docs/haul.md states its rules; nothing here acts back on the collection."""

from collections.abc import Mapping

import simpy

from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.model.settings import Settings
from wastetwin.twin.days import Day
from wastetwin.twin.events import EventLog
from wastetwin.twin.haul.context import Context
from wastetwin.twin.haul.dispatcher import Dispatcher
from wastetwin.twin.haul.packer import Packer
from wastetwin.twin.haul.station import Station


class HaulModel:
    def __init__(
        self,
        env: simpy.Environment,
        settings: Settings,
        plan: HaulPlan,
        day: Day,
        log: EventLog,
        carried_kg: Mapping[str, list[float]] | None = None,
    ) -> None:
        """`carried_kg` are the day before's `left_packs_kg`."""
        stage = Stage.of(settings)
        self._context = context = Context(env, stage, plan, day, log)
        self.left_packs_kg = context.left_packs_kg
        self._packers = {name: Packer(context, name) for name in stage.facilities}
        stations = {name: Station(context, name) for name in stage.haul.stations}
        for name, place in (self._packers | stations).items():
            if carried_kg and (packs_kg := carried_kg.get(name)):
                context.tally[Quantity.CARRIED_IN_KG] += sum(packs_kg)
                place.carry_in(packs_kg)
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
