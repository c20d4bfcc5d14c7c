"""What the processes of one day's haul share."""

import math

import simpy
from simpy.events import NORMAL, EventPriority

from wastetwin.scenarios.haul.ledger import HaulLedger, Quantity, blank_tally
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.haul.stage import Stage, WindowKey
from wastetwin.twin.days import Day
from wastetwin.twin.events import NO_ROUTE, Event, EventLog


class Turn(simpy.Event):
    """Comes after all the ordinary events of its instant, and after the turns of lower rank."""

    def __init__(self, env: simpy.Environment, time_min: float, rank: int) -> None:
        super().__init__(env)
        self._ok, self._value = True, None  # as simpy.Timeout does, which takes no priority
        env.schedule(self, EventPriority(NORMAL + 1 + rank), max(0.0, time_min - env.now))


class Bookings:
    """The room, in packs, that trains and destinations have beyond what is booked on them."""

    def __init__(self, stage: Stage, plan: HaulPlan) -> None:
        haul = stage.haul
        self.runs = {(run.station, run.window): run for run in plan.trains}
        self.at_destination = {
            name: math.inf if site.capacity_packs is None else site.capacity_packs
            for name, site in haul.destinations.items()
        }
        self.on_train = {
            key: stage.loadings[key].packs_from(0.0, haul.trains[run.train].capacity_packs)
            for key, run in self.runs.items()
        }
        for trip in plan.trips:
            self.book(trip.to, trip.window, trip.packs)

    def room(self, place: str, window: str | None) -> float:
        """Below zero where the plan books more than fits."""
        if window is None:
            return self.at_destination[place]
        if (run := self.runs.get((place, window))) is None:
            return -math.inf
        return min(self.on_train[place, window], self.at_destination[run.to])

    def book(self, place: str, window: str | None, packs: int) -> None:
        """A negative number gives room back."""
        if window is None:
            self.at_destination[place] -= packs
        elif run := self.runs.get((place, window)):
            self.on_train[place, window] -= packs
            self.at_destination[run.to] -= packs


class Context:
    def __init__(
        self, env: simpy.Environment, stage: Stage, plan: HaulPlan, day: Day, log: EventLog
    ) -> None:
        self.env, self.stage, self.haul, self.plan = env, stage, stage.haul, plan
        self.day, self.log = day, log
        self.ledger = HaulLedger(stage.haul)
        self.tally = blank_tally()
        self.bookings = Bookings(stage, plan)
        self.left_packs_kg: dict[str, list[float]] = {}  # by place, the oldest first
        self._missed: set[WindowKey] = set()

    def note(
        self,
        actor: str,
        kind: str,
        span_min: tuple[float, float],
        ends: tuple[str, str],
        kg: float = 0.0,
        load_kg: float = 0.0,
        note: str = "",
    ) -> None:
        self.log.add(Event(actor, NO_ROUTE, kind, *span_min, *ends, kg, load_kg, note))

    def miss(self, train: WindowKey, place: str, packs: int, kg: float) -> None:
        """Packs at `place` that were booked on this train will not be on it."""
        self._missed.add(train)
        self.tally[Quantity.MISSED_TRAINS] = len(self._missed)
        self.tally[Quantity.MISSED_PACKS] += packs
        why = f"{packs} for the {train[1]} train from {train[0]}"
        self.note(place, "missed_train", (self.env.now,) * 2, (place, place), kg, note=why)

    def leave_waiting(self, place: str, packs_kg: list[float], fate: Quantity) -> None:
        self.tally[Quantity.WAITING_PACKS] += len(packs_kg)
        self.tally[fate] += sum(packs_kg)
        self.left_packs_kg.setdefault(place, []).extend(packs_kg)
        for kg in packs_kg:
            self.note(place, "pack_left", (self.env.now,) * 2, (place, place), kg)
