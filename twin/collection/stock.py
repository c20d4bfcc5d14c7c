"""The waste that lies about in the town. In a run of days, it outlasts the day."""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.twin.collection.layout import PreparedPlan
from wastetwin.twin.days import Day


class Waste(NamedTuple):
    """It keeps the prices of the stops that it came from."""

    kg: float = 0.0
    m3: float = 0.0
    processing: float = 0.0  # the charge for it if it is collected
    penalty: float = 0.0  # and if it is not
    loads: float = 0.0  # of the outbound trucks
    streams_kg: Floats | None = None  # if it was picked out of a stop's waste by stream

    def plus(self, other: "Waste") -> "Waste":
        processing, penalty = self.processing + other.processing, self.penalty + other.penalty
        loads = self.loads + other.loads
        return Waste(self.kg + other.kg, self.m3 + other.m3, processing, penalty, loads)

    def part(self, kg: float) -> "Waste":
        if kg == self.kg:
            return self
        share = kg / self.kg
        processing, penalty = self.processing * share, self.penalty * share
        return Waste(kg, self.m3 * share, processing, penalty, self.loads * share)


class Stock:
    def __init__(self, plan: PreparedPlan) -> None:
        self.plan = plan
        self.kg = np.zeros(len(plan.unserved_per_kg))  # per stop
        self.heaps = dict.fromkeys(plan.emptiers, Waste())  # by transfer point
        self.packs_kg: dict[str, list[float]] = {}  # the haul's, by facility or station
        # These follow each stop's mix of streams.
        self._shares = plan.streams.shares.copy()
        self._per_kg = np.column_stack(
            [plan.m3_per_kg, plan.processing_per_kg, plan.unserved_per_kg, plan.loads_per_kg]
        )

    def fill(self, day: Day) -> None:
        """The day's waste joins what lies at the stops."""
        shares = self.plan.streams.shares if day.shares is None else day.shares
        for stop in np.flatnonzero((shares != self._shares).any(axis=1)).tolist():
            self._set_mix(stop, self.streams_kg(stop) + day.kg[stop] * shares[stop])
        self.kg += day.kg

    def at(self, place: int) -> Waste:
        if place in self.heaps:
            return self.heaps[place]
        kg, (m3, processing, penalty, loads) = self.kg.item(place), self._per_kg[place].tolist()
        return Waste(kg, kg * m3, kg * processing, kg * penalty, kg * loads)

    def streams_kg(self, stop: int) -> Floats:
        return np.asarray(self.kg[stop] * self._shares[stop])

    def penalty(self, stops: Ints | list[int]) -> float:
        """For leaving what lies at these."""
        return float(self.kg[stops] @ self._per_kg[stops, 2])

    def add(self, place: int, waste: Waste) -> None:
        if place in self.heaps:
            self.heaps[place] = self.heaps[place].plus(waste)
            return
        if waste.streams_kg is not None:
            self._set_mix(place, self.streams_kg(place) + waste.streams_kg)
        self.kg[place] += waste.kg

    def take(self, place: int, kg: float) -> Waste:
        """An even share of all that lies there."""
        found = self.at(place)
        if place in self.heaps:
            self.heaps[place] = found.part(found.kg - kg)
        else:
            self.kg[place] = found.kg - kg
        return found.part(kg)

    def take_streams(self, stop: int, streams: Ints, kg: Floats) -> Waste:
        taken_kg = np.zeros(self._shares.shape[1])
        taken_kg[streams] = kg
        left_kg = self.streams_kg(stop) - taken_kg
        self._set_mix(stop, left_kg)
        self.kg[stop], total_kg = left_kg.sum(), float(kg.sum())
        m3, processing, penalty, loads = total_kg * self._rates(stop, taken_kg / total_kg)
        return Waste(total_kg, m3, processing, penalty, loads, taken_kg)

    def _set_mix(self, stop: int, streams_kg: Floats) -> None:
        if total_kg := streams_kg.sum():
            self._shares[stop] = streams_kg / total_kg
            self._per_kg[stop] = self._rates(stop, self._shares[stop])

    def _rates(self, stop: int, shares: Floats) -> Floats:
        per_kg: Floats = shares @ self.plan.streams.per_kg
        if self.plan.streams.own_penalty[stop]:
            per_kg[2] = self.plan.unserved_per_kg[stop]
        return per_kg
