"""A facility's press, which turns tipped waste into packs."""

from collections import deque

import simpy
from simpy.events import ProcessGenerator

from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.stage import MOST_PACKS
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.haul.context import Context

MOST_PACKS_ON_ANY_DAY = 10 * MOST_PACKS


def too_many_packs() -> InputError:
    problem = f"this day's waste makes over {MOST_PACKS_ON_ANY_DAY:,} packs"
    return refusal("", "haul.pack_kg", problem, "Check that the amounts are in kilograms.")


class Packer:
    def __init__(self, context: Context, facility: str) -> None:
        self.context, self.facility = context, facility
        self.ready_kg: deque[float] = deque()  # finished packs, oldest first
        self.changed = context.env.event()
        self._filled_kg: deque[float] = deque()  # in the press, or waiting for it
        self._loose_kg = 0.0
        self._closed = False
        self._press = simpy.Resource(context.env)

    @property
    def finished(self) -> bool:
        return self._closed and not self._filled_kg

    @property
    def in_sight(self) -> int:
        """How many packs the waste now at the facility will make."""
        return len(self.ready_kg) + len(self._filled_kg) + (self._loose_kg > SLACK_KG)

    def next_kg(self, packs: int) -> float:
        """The weight of the first few of those."""
        return sum([*self.ready_kg, *self._filled_kg, self._loose_kg][:packs])

    def carry_in(self, packs_kg: list[float]) -> None:
        """The day before's packs are ready from the start, and leave first."""
        self.ready_kg.extend(packs_kg)

    def receive(self, kg: float) -> None:
        pack_kg = self.context.haul.pack_kg
        self._loose_kg += kg
        if self._loose_kg / pack_kg + self.context.tally[Quantity.PACKS] > MOST_PACKS_ON_ANY_DAY:
            raise too_many_packs()
        while self._loose_kg >= pack_kg - SLACK_KG:
            self._fill(pack_kg)
        self._announce()

    def close(self) -> None:
        if self._loose_kg > SLACK_KG:
            self._fill(self._loose_kg)
        self._closed = True
        self._announce()

    def _fill(self, kg: float) -> None:
        self._loose_kg -= kg
        self._filled_kg.append(kg)
        self.context.tally[Quantity.PACKS] += 1
        self.context.env.process(self._pack(kg))

    def _pack(self, kg: float) -> ProcessGenerator:
        env, here = self.context.env, self.facility
        with self._press.request() as turn:
            yield turn
            start_min = env.now
            yield env.timeout(self.context.haul.pack_min)
        self.ready_kg.append(self._filled_kg.popleft())
        self.context.note(here, "pack", (start_min, env.now), (here, here), kg)
        self._announce()

    def _announce(self) -> None:
        self.changed.succeed()
        self.changed = self.context.env.event()
