"""Drives one route on mean values, with no queue."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.checker.compartments import Compartments
from wastetwin.scenarios.checker.legs import RouteLegs
from wastetwin.scenarios.checker.load import Drop, Heap, Load
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.demand import m3_per_kg, site_drives
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_MIN, Scenario
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.model.traffic import Pace, speed_profile
from wastetwin.scenarios.model.watch import Rest, Watch, breaks_ahead
from wastetwin.scenarios.steering import travel_of
from wastetwin.scenarios.stop_prices import stop_prices


class Violation(NamedTuple):
    # capacity, access, shift, fleet, window, hours, unload, transfer, duplicate, unserved, limit,
    # speed, siting, haul, area, frequency, spacing or weekday
    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


class Call(NamedTuple):
    """A halt on a route: at a stop, a facility, or the depot at either end."""

    place: int
    arrive_min: float
    leave_min: float  # a break before the next leg comes after this
    kg: float  # loaded (above zero) or tipped (below)
    load_kg: float  # on leaving
    begin_min: float  # of the service or unloading, after any wait or break


@dataclass
class Schedule:
    tally: Floats = field(default_factory=lambda: np.zeros(tallying.QUANTITY_COUNT))
    calls: list[Call] = field(default_factory=list)
    rests: tuple[Rest, ...] = ()
    drops: list[Drop] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)

    @property
    def home_min(self) -> float:
        """After any unloading at the depot."""
        return self.calls[-1].leave_min


class Scheduler:
    """Holds what all the routes of a scenario need, so that each costs only its own length."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, settings = scenario, scenario.settings
        self.prices = stop_prices(scenario)
        self.m3 = scenario.stops.kg * m3_per_kg(settings, scenario.stops)
        self.sites = site_drives(settings.bins, scenario.stops)
        self.pace = Pace.of(*speed_profile(settings))
        self.points = {scenario.places.index[name] for name in settings.transfer_points}
        self.windows = {name: _open_hours(scenario, name) for name in settings.shifts}
        self.loading_min = {
            name: scenario.stops.kg * scenario.loading_min_per_kg(name)
            for name in settings.vehicles
        }

    def waste_at(self, stop: int) -> Load:
        if not (kg := self.scenario.stops.kg.item(stop)):
            return Load()
        streams = self.scenario.holds[stop].nonzero()[0].tolist()
        return Load(kg, self.m3.item(stop), frozenset(streams))

    def schedule(
        self, route: Route, vehicle_free_min: float = 0.0, heaps: Mapping[int, Heap] | None = None
    ) -> Schedule:
        """`heaps` are what the crews on foot bring to transfer points, by place."""
        return _Drive(self, route, vehicle_free_min, heaps or {}).run()


def _open_hours(scenario: Scenario, shift_name: str) -> Floats:
    """(2, places): the stops' windows and the facilities' hours, as this shift reads them."""
    shift = scenario.settings.shifts[shift_name]
    always = np.repeat([[-np.inf], [np.inf]], scenario.places.depot_count, axis=1)
    return np.hstack(
        [scenario.stops.windows_min(shift), always, hours_min(scenario.settings, shift)]
    )


class _Drive:
    def __init__(
        self, scheduler: Scheduler, route: Route, free_min: float, heaps: Mapping[int, Heap]
    ) -> None:
        self.scheduler, self.scenario, self.route = scheduler, scheduler.scenario, route
        self.earliest_min, self.latest_min = scheduler.windows[route.shift]
        self.settings, self.places = self.scenario.settings, self.scenario.places
        self.vehicle = self.settings.vehicles[route.vehicle]
        self.shift = self.settings.shifts[route.shift]
        self.depot = self.here = self.places.index[route.depot]
        self.visits = [self.places.index[name] for name in route.visits]
        self.legs = RouteLegs(
            travel_of(self.scenario, route), self.vehicle, [self.depot, *self.visits, self.depot]
        )
        self.heaps = heaps
        self.result = Schedule()
        self.tally = self.result.tally
        self.load = Load()
        divided = self.vehicle.compartments_kg
        self.compartments = Compartments(self.scenario, self.vehicle) if divided else None
        self.start_min = route.scheduled_start_min(self.shift)
        leave_min = max(self.start_min, free_min)
        pace = Pace() if self.vehicle.on_foot else scheduler.pace
        self.watch = Watch(leave_min, breaks_ahead(self.shift.due_breaks, leave_min), pace)

    def run(self) -> Schedule:
        self._note_call(self.start_min, 0.0, 0.0)
        for position, place in enumerate(self.visits):
            if self._loads_at(place):
                self._serve(place, position)
            elif self.compartments:
                self._tip_compartments(self.compartments, place, position)
            elif self.load.kg > 0:
                self._require_acceptance(place, self._trip_streams(position - 1))
                self._tip(place)
        self._drive(self.depot)
        self._finish()
        return self.result

    def _loads_at(self, place: int) -> bool:
        return self.places.is_stop(place) or (
            place in self.scheduler.points and not self.vehicle.on_foot
        )

    def _waste_at(self, place: int) -> Load:
        if not self.places.is_stop(place):
            return self.heaps.get(place, Heap()).load
        return self.scheduler.waste_at(place)

    def _drive(self, target: int) -> None:
        km, minutes = self.legs[self.here, target]
        if np.isfinite(minutes):
            tallying.count_leg(self.tally, km, self.watch.drive(minutes), self.load.kg)
        else:
            ids = self.places.ids
            kerb = " for a side loader, which serves one kerb" * (self.vehicle.loading == "side")
            self._violate("access", f"there is no way from {ids[self.here]} to {ids[target]}{kerb}")
        self.here = target

    def _serve(self, place: int, position: int) -> None:
        """Empty a stop or a transfer point. One that is too much for any one load takes rule 4."""
        self._drive(place)
        arrive_min, waste = self.watch.now_min, self._waste_at(place)
        whole = self.compartments or waste.fits(self.vehicle)
        tips = [] if whole else self._tips_for(waste, position)
        work_min, service_min = self._call_at(place, waste)
        overflows = 0
        while tips and not self.load.plus(waste).fits(self.vehicle):
            room_kg = self.load.room_kg(self.vehicle, waste)
            self._load(arrive_min, work_min, waste.part(room_kg))
            waste, overflows = waste.part(waste.kg - room_kg), overflows + 1
            self._tip(next(filter(self._reaches_open, tips), tips[0]), overflows)
            self._drive(place)
            arrive_min, work_min = self.watch.now_min, service_min
            self._call(-np.inf, service_min)
        self.tally[tallying.FORCED_UNLOADS] += overflows
        self._load(arrive_min, work_min, waste)

    def _call_at(self, place: int, waste: Load) -> tuple[float, float]:
        """Make the first call. Returns the work that it takes, and that of any later one."""
        if self.places.is_stop(place):
            service_min: float = self.scenario.stops.service_min.item(place)
            work_min = service_min + self.scheduler.loading_min[self.route.vehicle].item(place)
            self._meet_window(place, work_min)
            for overfilled in self.compartments.fill(place) if self.compartments else ():
                self._violate("capacity", overfilled)
            self.tally[tallying.COLLECTED_KG] += waste.kg
            charge = waste.kg * self.scheduler.prices.processing_per_kg[place]
            self.tally[tallying.PROCESSING_CHARGE] += charge
            loads = waste.kg * self.scheduler.prices.loads_per_kg[place]
            self.tally[tallying.OUTBOUND_LOADS] += loads
            return work_min, service_min
        name = self.places.ids[place]
        for stream in self._names(waste.streams):
            if not self.vehicle.carries(stream):
                self._violate("access", f"it does not carry the {stream} tipped at {name}")
        service_min = self.settings.facilities[name].service_min
        self._call(self.heaps.get(place, Heap()).ready_min, service_min)
        return service_min, service_min

    def _call(self, opens_min: float, minutes: float) -> float:
        arrive_min = self.watch.call(opens_min, minutes)
        self.tally[tallying.WAIT_MIN] += max(0.0, opens_min - arrive_min)
        self.tally[tallying.CALLS] += 1
        self.tally[tallying.WORK_MIN] += minutes
        return arrive_min

    def _meet_window(self, stop: int, service_min: float) -> None:
        hard, prices = self.settings.rules.windows == "hard", self.scheduler.prices
        arrive_min = self._call(self.earliest_min[stop] if hard else -np.inf, service_min)
        early_min = 0.0 if hard else max(0.0, self.earliest_min[stop] - arrive_min)
        late_min = max(0.0, arrive_min - self.latest_min[stop])
        if hard and late_min > SLACK_MIN:
            when = f"at {show_clock(arrive_min)}, {late_min:.3g} min after its window closes"
            self._violate("window", f"{self.places.ids[stop]} is reached late, {when}")
        self.tally[tallying.EARLY_MIN] += early_min
        self.tally[tallying.LATE_MIN] += late_min
        self.tally[tallying.MISSED_WINDOWS] += early_min + late_min > SLACK_MIN
        self.tally[tallying.WINDOW_CHARGE] += (
            early_min * prices.early_per_min[stop] + late_min * prices.late_per_min[stop]
        )
        self.tally[tallying.INCONVENIENCE_MIN] += (
            early_min * prices.early_weight[stop] + late_min * prices.late_weight[stop]
        )

    def _load(self, arrive_min: float, service_min: float, waste: Load) -> None:
        if self.settings.bins.spacing_m and self.places.is_stop(self.here):
            km, minutes, share = self.scheduler.sites[self.here].tolist()
            tallying.count_site(self.tally, km, minutes, self.load.kg + share * waste.kg)
        fitted_so_far, self.load = self.load.fits(self.vehicle), self.load.plus(waste)
        self._note_call(arrive_min, service_min, waste.kg)
        if fitted_so_far and not self.load.fits(self.vehicle):
            load, limit = self.load.excess(self.vehicle)
            where = f"the load is {load} after {self.places.ids[self.here]}"
            self._violate("capacity", f"{where}, over the capacity of {limit}")

    def _require_acceptance(self, facility: int, streams: frozenset[int]) -> None:
        """Of the whole trip, because an overflow that takes a part elsewhere may not come."""
        name = self.places.ids[facility]
        for stream in self._names(streams):
            if not self.settings.facilities[name].takes(stream):
                self._violate("unload", f"{name} does not accept the {stream} on board")

    def _tip_compartments(self, compartments: Compartments, facility: int, position: int) -> None:
        if compartments.have_any_for(facility):
            self._tip(facility)
        goes_on = any(map(self._loads_at, self.visits[position + 1 : position + 2]))
        for stream in self._names(self.load.streams) if goes_on else ():
            where = self.places.ids[facility]
            self._violate("unload", f"it goes on from {where} with {stream} still on board")

    def _tip(self, facility: int, overflows: int = 0) -> None:
        last_stop, name = self.here, self.places.ids[facility]
        self._drive(facility)
        site, arrive_min = self.settings.facilities[name], self.watch.now_min
        at_gate_min = self._call(self.earliest_min[facility], site.unload_min)
        if at_gate_min > (closes_min := self.latest_min[facility]) + SLACK_MIN:
            when = f"at {show_clock(at_gate_min)}, after it closes at {show_clock(closes_min)}"
            self._violate("hours", f"{name} is reached {when}")
        tipped = self.load
        self.load = self.compartments.empty_at(facility) if self.compartments else Load()
        self._note_call(arrive_min, site.unload_min, self.load.kg - tipped.kg)
        if site.transfer:
            drop = Drop(facility, self.watch.now_min, tipped, last_stop, overflows)
            self.result.drops.append(drop)

    def _tips_for(self, waste: Load, position: int) -> list[int]:
        """Rule 4's facilities, the quickest round trip first: those that take this trip's load."""

        def round_trip_min(facility: int) -> float:
            there, back = self.legs[self.here, facility], self.legs[facility, self.here]
            return there[1] + self._unload_min(facility) + back[1]

        if waste.kg > MOST_LOADS_PER_STOP * Load().room_kg(self.vehicle, waste):
            return []
        accepting = self.scenario.accepts[:, sorted(self._trip_streams(position))].all(axis=1)
        takers = [
            tip for tip in self.places.facilities[accepting].tolist() if not self._loads_at(tip)
        ]
        return sorted(takers, key=round_trip_min)

    def _reaches_open(self, facility: int) -> bool:
        trial = self.watch.copy()
        trial.drive(self.legs[self.here, facility][1])
        arrive_min = trial.call(self.earliest_min[facility], self._unload_min(facility))
        return bool(arrive_min <= self.latest_min[facility] + SLACK_MIN)

    def _unload_min(self, facility: int) -> float:
        return self.settings.facilities[self.places.ids[facility]].unload_min

    def _trip_streams(self, position: int) -> frozenset[int]:
        """Of all that the plan loads between the same two tips."""
        ahead = takewhile(self._loads_at, self.visits[position:])
        behind = takewhile(self._loads_at, reversed(self.visits[:position]))
        return frozenset().union(*(self._waste_at(place).streams for place in (*behind, *ahead)))

    def _names(self, streams: frozenset[int]) -> list[str]:
        return [name for number, name in enumerate(self.settings.streams) if number in streams]

    def _finish(self) -> None:
        arrive_min = self.watch.now_min
        unload_min = self.settings.depots[self.route.depot].unload_min if self.load.kg > 0 else 0.0
        tipped_kg = self.load.kg if unload_min else 0.0
        if unload_min:
            self._call(-np.inf, unload_min)
            self.load = Load()
        home_min, shift = self.watch.now_min, self.shift
        if self.load.kg > 0 and self.settings.facilities:
            self._violate("unload", f"it does not end empty: {self.load.kg:,.6g} kg are on board")
        if home_min > shift.deadline_min + SLACK_MIN:
            limit = f"the shift's end with overtime, {show_clock(shift.deadline_min)}"
            self._violate("shift", f"it is home at {show_clock(home_min)}, after {limit}")
        self._note_call(arrive_min, unload_min, 0.0 - tipped_kg)
        self.result.rests = self.watch.rests
        for rest in self.watch.rests:
            self.tally[tallying.WAIT_MIN] += rest.idle_min
            self.tally[tallying.BREAK_MIN] += rest.end_min - rest.start_min
        overtime_min = max(0.0, home_min - max(shift.end_min, self.start_min))
        self.tally[tallying.RUNS] = 1
        self.tally[tallying.OVERTIME_MIN] = overtime_min
        self.tally[tallying.REGULAR_MIN] = home_min - self.start_min - overtime_min

    def _note_call(self, arrive_min: float, work_min: float, kg: float) -> None:
        now_min = self.watch.now_min
        call = Call(self.here, arrive_min, now_min, kg, self.load.kg, now_min - work_min)
        self.result.calls.append(call)

    def _violate(self, rule: str, message: str) -> None:
        self.result.violations.append(Violation(rule, f"{self.route.label}: {message}"))
