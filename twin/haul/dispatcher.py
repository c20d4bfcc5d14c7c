"""A facility's dispatcher, who sends off its trucks: first as planned, then with what is over."""

from collections.abc import Generator, Mapping
from typing import Any

import simpy
from simpy.events import ProcessGenerator

from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.network import travel_min
from wastetwin.scenarios.haul.plan import Trip
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.haul.context import Context, Turn
from wastetwin.twin.haul.outlets import outlets
from wastetwin.twin.haul.packer import Packer
from wastetwin.twin.haul.station import ARRIVAL_RANK, Station
from wastetwin.twin.haul.trucks import Departures

_Waiting = Generator[simpy.Event, Any, int]


class Dispatcher:
    def __init__(self, context: Context, packer: Packer, stations: Mapping[str, Station]) -> None:
        self.context, self.packer, self.stations = context, packer, stations
        self.env, self.facility = context.env, packer.facility
        self.rank = ARRIVAL_RANK + 1 + context.stage.facilities.index(self.facility)
        self.fleet = context.haul.trucks.fleet[self.facility]
        self.trips = [trip for trip in context.plan.trips if trip.facility == self.facility]
        left_packs = context.plan.left_packs.get(self.facility, 0)
        self.spoken_for = left_packs + sum(trip.packs for trip in self.trips)
        self.back_min: dict[int, float] = {}  # of the trucks used so far
        self.departures = Departures(context, self.facility)

    @property
    def surplus(self) -> int:
        """The packs in sight that the plan has no trip for, and did not mean to leave."""
        return max(0, self.packer.in_sight - self.spoken_for)

    def run(self) -> ProcessGenerator:
        for trip in self.trips:
            yield from self._send(trip, booked=trip.packs)
            self.spoken_for -= trip.packs
        if (yield from self._await_surplus()):
            context = self.context
            for outlet in outlets(context.stage, context.ledger, context.plan, self.facility):
                yield from self._send_surplus(outlet)
        while not self.packer.finished:
            yield self.packer.changed
        left_kg = list(self.packer.ready_kg)
        self.context.leave_waiting(self.facility, left_kg, Quantity.AT_FACILITY_KG)
        self.context.tally[Quantity.TRUCKS] += len(self.back_min)

    def _send(self, trip: Trip, booked: int) -> _Waiting:
        """Make a trip for which there is already room for `booked` packs. Returns its load."""
        count = (yield from self._await_load(trip, booked)) if trip.truck <= self.fleet else 0
        missing = min(booked, self.packer.in_sight) - count
        if missing > 0 and trip.window is not None:
            missing_kg = self.packer.next_kg(count + missing) - self.packer.next_kg(count)
            self.context.miss((trip.to, trip.window), self.facility, missing, missing_kg)
        self.context.bookings.book(trip.to, trip.window, count - booked)
        if count:
            self._drive(trip, [self.packer.ready_kg.popleft() for _ in range(count)])
        return count

    def _await_load(self, trip: Trip, booked: int) -> _Waiting:
        """Wait for the truck and for its packs. Returns how many it can take at that moment."""
        env, packer, capacity = self.env, self.packer, self.context.haul.trucks.capacity_packs
        due = env.event()
        if trip.leave_by is not None:  # a shade later, so that a pack that is just on time counts
            due = env.timeout(max(0.0, trip.leave_by + SLACK_MIN / 2 - env.now))
        yield Turn(env, self.back_min.get(trip.truck, 0.0), self.rank)
        while True:
            room = self.context.bookings.room(trip.to, trip.window)
            wanted = int(max(0, min(capacity, booked + min(self.surplus, room))))
            ready = len(packer.ready_kg)
            if ready >= wanted or packer.finished or (due.processed and ready):
                return self._in_time(trip, env.now, min(ready, wanted))
            yield packer.changed if due.processed else packer.changed | due
            yield Turn(env, env.now, self.rank)

    def _in_time(self, trip: Trip, start_min: float, packs: int) -> int:
        """How many of these packs would get through, on mean times and with no queue."""
        stage, haul = self.context.stage, self.context.haul
        if start_min > stage.end_min + SLACK_MIN:
            return 0
        if trip.window is None:
            return packs
        arrive_min = start_min + 2 * haul.trucks.handling_min + travel_min(haul.roads, trip.roads)
        return stage.loadings[trip.to, trip.window].packs_from(arrive_min, packs)

    def _drive(self, trip: Trip, packs_kg: list[float]) -> None:
        kg = sum(packs_kg)
        arrive_min, back_min = self.departures.drive(trip.label, trip.to, trip.roads, kg)
        self.back_min[trip.truck] = back_min
        if trip.window is None:
            self.context.tally[Quantity.BY_ROAD_KG, trip.to] += kg
        else:
            self.env.process(self.stations[trip.to].expect(arrive_min, trip.window, packs_kg))

    def _await_surplus(self) -> _Waiting:
        while not (self.packer.finished or (self.surplus and self.packer.ready_kg)):
            yield self.packer.changed
            yield Turn(self.env, self.env.now, self.rank)
        return self.surplus

    def _send_surplus(self, outlet: Trip) -> ProcessGenerator:
        while (yield from self._await_surplus()) and (truck := self._truck_for(outlet)):
            if not (yield from self._send(outlet.model_copy(update={"truck": truck}), booked=0)):
                return

    def _truck_for(self, outlet: Trip) -> int | None:
        """The first one back of those in use, or a fresh one if that would be too late."""
        if self.context.bookings.room(outlet.to, outlet.window) < 1:
            return None
        choices = sorted((back_min, truck) for truck, back_min in self.back_min.items())[:1]
        fresh = next((n for n in range(1, self.fleet + 1) if n not in self.back_min), None)
        for free_min, truck in [*choices, (0.0, fresh)]:
            if self._in_time(outlet, max(free_min, self.env.now), 1):
                return truck
        return None
