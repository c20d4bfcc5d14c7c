"""The haul as a mixed-integer program, indexed by the times at which trucks may set out.

With those times fixed, ready packs, busy trucks and the crane's backlog are all linear, and the
program's size does not depend on the number of packs or trucks.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ortools.linear_solver import pywraplp

from wastetwin.optim.haul.options import TOLERANCE_MIN, Options, Service, Way
from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.stage import WindowKey

Expression = Any  # a variable of the solver, a linear sum of them, or a number


@dataclass(frozen=True, eq=False)
class Slot:
    way: Way
    start_min: float
    trucks: Expression
    packs: Expression
    last_pack: Expression  # 1 if it takes the facility's part-filled pack
    kg: Expression


class Program:
    def __init__(self, options: Options, starts: dict[Way, list[float]]) -> None:
        self.options, self.haul, self.weight = options, options.haul, options.ledger.weight
        self.solver = pywraplp.Solver.CreateSolver("SCIP")
        self.total, self.add = self.solver.Sum, self.solver.Add
        self.costs: list[Expression] = []
        self.received: dict[str, list[Expression]] = defaultdict(list)  # packs, by destination
        self.runs: dict[Service, Expression] = {}
        self.slots = [slot for way, times in starts.items() for slot in self._slots(way, times)]
        for facility in options.packs:
            if slots := [slot for slot in self.slots if slot.way.facility == facility]:
                slots.sort(key=lambda slot: slot.start_min)
                self._limit_packs(facility, slots)
                self._limit_trucks(facility, slots)
        for key in options.services:
            if slots := [slot for slot in self.slots if slot.way.train == key]:
                self._choose_train(key, slots)
                self._limit_loading(key, slots)
        self._limit_trains_and_destinations()

    def _count(self, most: int) -> Expression:
        return self.solver.IntVar(0, most, "")

    def _amount(self, value: Expression, most: float = math.inf) -> Expression:
        """A variable equal to `value`, which keeps running sums sparse."""
        variable = self.solver.NumVar(0, most, "")
        self.add(variable == value)
        return variable

    def _any(self, amounts: list[Expression]) -> Expression:
        """A variable that must be 1 if one of these is above zero."""
        flag = self._count(1)
        for amount in amounts:
            self.add(amount <= amount.ub() * flag)
        return flag

    def _ready(self, facility: str, time_min: float) -> int:
        packs = self.options.packs[facility]
        return bisect_right(packs, time_min + TOLERANCE_MIN, key=lambda pack: pack.ready_min)

    def _slots(self, way: Way, times: list[float]) -> list[Slot]:
        made, capacity = self.options.packs[way.facility], self.haul.trucks.capacity_packs
        shortfall_kg = self.haul.pack_kg - made[-1].kg
        slots = []
        for start_min in times:
            ready = self._ready(way.facility, start_min)
            fleet = self.haul.trucks.fleet[way.facility] if way.round_min else ready
            trucks, packs, last_pack = self._count(min(fleet, ready)), self._count(ready), 0
            self.add(packs <= min(capacity, ready) * trucks)
            self.add(packs >= trucks)
            if shortfall_kg and ready == len(made):
                last_pack = self._count(1)
                self.add(last_pack <= trucks)
            kg = self.haul.pack_kg * packs - shortfall_kg * last_pack
            slots.append(Slot(way, start_min, trucks, packs, last_pack, kg))
        trips, packs = self._count(len(made)), self._count(len(made))
        # Branching on a way's totals settles more than branching on any one of its times.
        self.add(trips == self.total(slot.trucks for slot in slots))
        self.add(packs == self.total(slot.packs for slot in slots))
        self.costs += [way.trip_weight * trips, way.pack_weight * packs]
        self.costs += [way.kg_weight * slot.kg for slot in slots]
        if way.window is None:
            self.received[way.to].append(packs)
        return slots

    def _limit_packs(self, facility: str, slots: list[Slot]) -> None:
        """Packs leave in the order made, and not before they are ready."""
        made = self.options.packs[facility]
        gone: Expression = 0
        last_gone: Expression = 0
        for start_min, group in groupby(slots, key=lambda slot: slot.start_min):
            now, ready = list(group), self._ready(facility, start_min)
            gone = self._amount(gone + self.total(slot.packs for slot in now), ready)
            if ready == len(made) and made[-1].kg < self.haul.pack_kg:
                last_gone = self._amount(last_gone + self.total(s.last_pack for s in now), 1)
                self.add(gone >= len(made) * last_gone)
                self.add(gone <= len(made) - 1 + last_gone)

    def _limit_trucks(self, facility: str, slots: list[Slot]) -> None:
        used = self._count(self.haul.trucks.fleet[facility])
        self.costs.append(self.weight(Quantity.TRUCKS) * used)
        times = sorted({slot.start_min for slot in slots})
        leaving, returning, instant = defaultdict(list), defaultdict(list), defaultdict(list)
        for slot in slots:
            step = bisect_right(times, slot.start_min) - 1
            back = bisect_right(times, slot.start_min + slot.way.round_min - TOLERANCE_MIN)
            if back > step:
                leaving[step].append(slot.trucks)
                returning[back].append(slot.trucks)
            else:
                instant[step].append(slot)
        away: Expression = 0
        for step in range(len(times)):
            away -= self.total(returning[step])
            if instant[step]:  # trips that take no time, as to a siding, still need one free truck
                self.add(away + self._any([slot.trucks for slot in instant[step]]) <= used)
            away = self._amount(away + self.total(leaving[step]))
            self.add(away + self.total(slot.last_pack for slot in instant[step]) <= used)

    def _choose_train(self, key: WindowKey, slots: list[Slot]) -> None:
        supply: dict[str, int] = defaultdict(int)  # the packs that are ready in time, by facility
        for slot in slots:
            supply[slot.way.facility] = max(supply[slot.way.facility], round(slot.packs.ub()))
        loads, tonnes, runs = [], [], []
        for service in self.options.services[key]:
            most = min(service.capacity_packs, sum(supply.values()))
            run = self._count(1)
            packs = self._count(most)
            load_t = self.solver.NumVar(0, math.inf, "")
            self.add(packs <= most * run)
            self.add(packs >= run)
            self.add(load_t <= self.haul.pack_kg / 1000 * packs)
            self.costs += [service.run_weight * run, service.kg_weight * 1000 * load_t]
            self.received[service.run.to].append(packs)
            self.runs[service] = run
            loads.append(packs)
            tonnes.append(load_t)
            runs.append(run)
        running = self._amount(self.total(runs), 1)
        self.add(self.total(loads) == self.total(slot.packs for slot in slots))
        self.add(self.total(tonnes) == self.total(slot.kg for slot in slots) / 1000)
        for facility, most in supply.items():  # it tightens the bound, and keeps to any booking
            sent = self.total(slot.packs for slot in slots if slot.way.facility == facility)
            self.add(
                sent <= min(most, self.options.most_packs.get((facility, key), most)) * running
            )

    def _limit_loading(self, key: WindowKey, slots: list[Slot]) -> None:
        """Loading ends no sooner than any arrival plus the work on it and on all later ones."""
        loading = self.options.stage.loadings[key]
        grace_min = loading.limit_min - loading.closes_min
        late_min = self.solver.NumVar(0, grace_min + TOLERANCE_MIN, "")
        self.costs.append(self.weight((Quantity.LATE_MIN, key[0])) * late_min)
        supply = sum(map(len, self.options.packs.values()))

        def arrival_min(slot: Slot) -> float:
            return max(loading.opens_min, slot.start_min + slot.way.outward_min)

        to_load: Expression = 0
        for arrive_min, group in groupby(sorted(slots, key=arrival_min)[::-1], key=arrival_min):
            most = loading.packs_from(arrive_min, supply)
            to_load = self._amount(to_load + self.total(slot.packs for slot in group), most)
            if grace_min:
                any_come = self._any([to_load]) if arrive_min > loading.closes_min else 1
                overrun_min = (arrive_min - loading.closes_min) * any_come
                self.add(late_min >= overrun_min + loading.min_per_pack * to_load)

    def _limit_trains_and_destinations(self) -> None:
        for name, train in self.haul.trains.items():
            runs = [run for service, run in self.runs.items() if service.run.train == name]
            if runs and train.per_day is not None:
                self.add(self.total(runs) <= train.per_day)
        for name, loads in self.received.items():
            if (most := self.haul.destinations[name].capacity_packs) is not None:
                self.add(self.total(loads) <= most)
