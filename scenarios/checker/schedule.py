"""Drives one route on mean values, with no queue."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG, SLACK_MIN, Scenario


class Violation(NamedTuple):
    rule: str  # capacity, access, shift, fleet, window, unload, duplicate, unserved or haul
    message: str


class Call(NamedTuple):
    """A halt on a route: at a stop, a facility, or the depot at either end."""

    place: int
    arrive_min: float
    leave_min: float
    kg: float  # loaded (above zero) or tipped (below)
    load_kg: float  # on leaving


@dataclass
class Schedule:
    tally: Floats = field(default_factory=lambda: np.zeros(ledger.QUANTITY_COUNT))
    calls: list[Call] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)

    @property
    def home_min(self) -> float:
        return self.calls[-1].arrive_min


class Scheduler:
    """Holds what all the routes of a scenario need, so that each costs only its own length."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.prices = ledger.stop_prices(scenario)
        shifts = scenario.settings.shifts
        self.windows = {name: scenario.stops.windows_min(shift) for name, shift in shifts.items()}

    def schedule(self, route: Route, vehicle_free_min: float = 0.0) -> Schedule:
        return _Drive(self, route).run(vehicle_free_min)


class _Drive:
    def __init__(self, scheduler: Scheduler, route: Route) -> None:
        self.scenario, self.prices, self.route = scheduler.scenario, scheduler.prices, route
        self.earliest_min, self.latest_min = scheduler.windows[route.shift]
        self.settings, self.places = self.scenario.settings, self.scenario.places
        self.vehicle = self.settings.vehicles[route.vehicle]
        self.shift = self.settings.shifts[route.shift]
        self.depot = self.here = self.places.index[route.depot]
        self.visits = [self.places.index[name] for name in route.visits]
        self.known_legs = self._planned_legs()
        self.result = Schedule()
        self.tally = self.result.tally
        self.now_min = self.load_kg = 0.0
        self.streams_aboard: set[int] = set()

    def run(self, vehicle_free_min: float) -> Schedule:
        start_min = self.route.scheduled_start_min(self.shift)
        self.now_min = max(start_min, vehicle_free_min)
        self._note_call(start_min, 0.0)
        for position, place in enumerate(self.visits):
            if self.places.is_stop(place):
                self._serve(place, position)
            elif self.load_kg > 0:
                self._tip(place)
        self._drive(self.depot)
        self._finish(start_min)
        return self.result

    def _planned_legs(self) -> dict[tuple[int, int], tuple[float, float]]:
        path = [self.depot, *self.visits, self.depot]
        km, minutes = self.scenario.travel.legs(
            self.vehicle, np.array(path[:-1]), np.array(path[1:])
        )
        return {(path[k], path[k + 1]): (km[k], minutes[k]) for k in range(len(km))}

    def _leg(self, origin: int, target: int) -> tuple[float, float]:
        if (origin, target) not in self.known_legs:
            legs = self.scenario.travel.legs(self.vehicle, np.array([origin]), np.array([target]))
            self.known_legs[origin, target] = legs.km[0], legs.minutes[0]
        return self.known_legs[origin, target]

    def _drive(self, target: int) -> None:
        km, minutes = self._leg(self.here, target)
        if np.isfinite(minutes):
            self.tally[ledger.KM] += km
            self.now_min += minutes
        else:
            ids = self.places.ids
            self._violate("access", f"there is no way from {ids[self.here]} to {ids[target]}")
        self.here = target

    def _serve(self, stop: int, position: int) -> None:
        self._drive(stop)
        arrive_min = self.now_min
        self._meet_window(stop)
        left_kg = kg = float(self.scenario.stops.kg[stop])
        capacity_kg = self.vehicle.capacity_kg
        self.tally[ledger.COLLECTED_KG] += kg
        self.tally[ledger.PROCESSING_CHARGE] += kg * self.prices.processing_per_kg[stop]
        if kg > capacity_kg + SLACK_KG and (tip := self._nearest_tip(stop, position)) is not None:
            while self.load_kg + left_kg > capacity_kg + SLACK_KG:
                left_kg -= self._load(stop, arrive_min, max(0.0, capacity_kg - self.load_kg))
                self.tally[ledger.FORCED_UNLOADS] += 1
                self._tip(tip)
                self._drive(stop)
                arrive_min = self.now_min
        fitted_so_far = self.load_kg <= capacity_kg + SLACK_KG
        self._load(stop, arrive_min, left_kg)
        if fitted_so_far and self.load_kg > capacity_kg + SLACK_KG:
            load = f"the load is {self.load_kg:,.6g} kg after {self.places.ids[stop]}"
            self._violate("capacity", f"{load}, over the capacity of {capacity_kg:,.6g} kg")

    def _meet_window(self, stop: int) -> None:
        early_min = max(0.0, self.earliest_min[stop] - self.now_min)
        late_min = max(0.0, self.now_min - self.latest_min[stop])
        if self.settings.rules.windows == "hard":
            if late_min > SLACK_MIN:
                when = f"at {show_clock(self.now_min)}, {late_min:.3g} min after its window closes"
                self._violate("window", f"{self.places.ids[stop]} is reached late, {when}")
            self.tally[ledger.WAIT_MIN] += early_min
            self.now_min += early_min
            early_min = 0.0
        self.tally[ledger.EARLY_MIN] += early_min
        self.tally[ledger.LATE_MIN] += late_min
        self.tally[ledger.MISSED_WINDOWS] += early_min + late_min > SLACK_MIN
        self.tally[ledger.WINDOW_CHARGE] += (
            early_min * self.prices.early_per_min[stop] + late_min * self.prices.late_per_min[stop]
        )

    def _load(self, stop: int, arrive_min: float, kg: float) -> float:
        self.now_min += self.scenario.stops.service_min[stop]
        self.load_kg += kg
        if kg > 0:
            self.streams_aboard.add(int(self.scenario.stops.stream[stop]))
        self._note_call(arrive_min, kg)
        return kg

    def _tip(self, facility: int) -> None:
        self._drive(facility)
        name, arrive_min = self.places.ids[facility], self.now_min
        site = self.settings.facilities[name]
        for number, stream in enumerate(self.settings.streams):
            if number in self.streams_aboard and not site.takes(stream):
                self._violate("unload", f"{name} does not accept the {stream} on board")
        self.now_min += site.unload_min
        tipped_kg, self.load_kg = self.load_kg, 0.0
        self.streams_aboard.clear()
        self._note_call(arrive_min, -tipped_kg)

    def _nearest_tip(self, stop: int, position: int) -> int | None:
        """Rule 4's facility: the quickest round trip, among those that take this trip's load."""

        def round_trip_min(facility: int) -> float:
            unload_min = self.settings.facilities[self.places.ids[facility]].unload_min
            return self._leg(stop, facility)[1] + unload_min + self._leg(facility, stop)[1]

        takers = self.places.facilities[
            self.scenario.accepts[:, self._trip_streams(position)].all(1)
        ]
        tip: int | None = min(takers.tolist(), key=round_trip_min, default=None)
        loads = self.scenario.stops.kg[stop] / self.vehicle.capacity_kg
        return tip if loads <= MOST_LOADS_PER_STOP else None

    def _trip_streams(self, position: int) -> Ints:
        visits = np.array(self.visits)
        trips = np.cumsum(visits >= self.places.stop_count)
        stops = visits[(trips == trips[position]) & (visits < self.places.stop_count)]
        streams: Ints = self.scenario.stops.stream[stops[self.scenario.stops.kg[stops] > 0]]
        return streams

    def _finish(self, start_min: float) -> None:
        if self.load_kg > 0 and self.settings.facilities:
            self._violate("unload", f"it does not end empty: {self.load_kg:,.6g} kg are on board")
        if self.now_min > self.shift.deadline_min + SLACK_MIN:
            limit = f"the shift's end with overtime, {show_clock(self.shift.deadline_min)}"
            self._violate("shift", f"it is home at {show_clock(self.now_min)}, after {limit}")
        self._note_call(self.now_min, 0.0)
        overtime_min = max(0.0, self.now_min - max(self.shift.end_min, start_min))
        self.tally[ledger.RUNS] = 1
        self.tally[ledger.OVERTIME_MIN] = overtime_min
        self.tally[ledger.REGULAR_MIN] = self.now_min - start_min - overtime_min

    def _note_call(self, arrive_min: float, kg: float) -> None:
        self.result.calls.append(Call(self.here, arrive_min, self.now_min, kg, self.load_kg))

    def _violate(self, rule: str, message: str) -> None:
        self.result.violations.append(Violation(rule, f"{self.route.label}: {message}"))
