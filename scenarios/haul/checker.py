"""Checks and prices a haul plan on mean values."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from wastetwin.scenarios.haul.deliveries import Deliveries
from wastetwin.scenarios.haul.ledger import HaulLedger, Quantity, blank_tally
from wastetwin.scenarios.haul.network import leads_to, travel_min
from wastetwin.scenarios.haul.packing import packs_at
from wastetwin.scenarios.haul.plan import HaulPlan, TrainRun, Trip
from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.haul.timetable import HaulTimetable, Pack, TrainTimes, TripTimes
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.scenario import SLACK_MIN, Scenario


def check_haul(scenario: Scenario, plan: HaulPlan, deliveries: Deliveries) -> HaulTimetable:
    stage = Stage.of(scenario.settings)
    packs = {name: packs_at(stage.haul, deliveries, name) for name in stage.facilities}
    day = _PlannedDay(stage)
    for name in stage.facilities:
        trips = [trip for trip in plan.trips if trip.facility == name]
        day.ship(name, packs[name], trips, plan.left_packs.get(name, 0))
    day.load_trains(plan.trains)
    kept = (load.kg for load in deliveries.loads if load.facility not in packs)
    day.tally[Quantity.NOT_HAULED_KG] = sum(kept)

    violations = [
        *_truck_violations(stage.haul, plan),
        *_train_violations(stage.haul, plan),
        *_overfull_destinations(stage.haul, day.received_packs),
        *day.violations,
    ]
    book = HaulLedger(stage.haul)
    metrics = book.metrics(day.tally)
    return HaulTimetable(packs, day.trips, day.trains, metrics, book.objective(metrics), violations)


def _truck_violations(haul: HaulSettings, plan: HaulPlan) -> Iterator[str]:
    capacity = haul.trucks.capacity_packs
    served = {(run.station, run.window) for run in plan.trains}
    for trip in plan.trips:
        if trip.truck > (fleet := haul.trucks.fleet[trip.facility]):
            yield f"{trip.label}: there is no such truck in a fleet of {fleet}"
        if trip.packs > capacity:
            yield f"{trip.label}: {trip.packs} packs are over its capacity of {capacity}"
        if not leads_to(haul.roads, trip.facility, trip.roads, trip.to):
            yield f"{trip.label}: the roads [{', '.join(trip.roads)}] do not lead to {trip.to}"
        if trip.window is not None and (trip.to, trip.window) not in served:
            yield f"{trip.label}: no train is planned from {trip.to} in the window {trip.window}"


def _train_violations(haul: HaulSettings, plan: HaulPlan) -> Iterator[str]:
    for run in plan.trains:
        if not haul.trains[run.train].runs_between(run.station, run.to):
            yield f"{run.label}: this train does not run from there to {run.to}"
        if not leads_to(haul.rails, run.station, run.rails, run.to):
            yield f"{run.label}: the rails [{', '.join(run.rails)}] do not lead to {run.to}"
    for (station, window), count in Counter((r.station, r.window) for r in plan.trains).items():
        if count > 1:
            yield f"{station}: {count} trains share the window {window}, which takes one"
    for name, count in Counter(run.train for run in plan.trains).items():
        if (most := haul.trains[name].per_day) is not None and count > most:
            yield f"{name}: it runs {count} times, over its limit of {most} a day"


def _overfull_destinations(haul: HaulSettings, received_packs: Counter[str]) -> Iterator[str]:
    for name, count in received_packs.items():
        if (most := haul.destinations[name].capacity_packs) is not None and count > most:
            yield f"{name}: it receives {count} packs, over its capacity of {most}"


class _PlannedDay:
    """Every trip waits for its packs, and every train for its trips."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.haul = stage, stage.haul
        self.tally = blank_tally()
        self.trips: list[TripTimes] = []
        self.trains: list[TrainTimes] = []
        self.violations: list[str] = []
        self.received_packs: Counter[str] = Counter()

    def ship(self, facility: str, packs: list[Pack], trips: list[Trip], left_count: int) -> None:
        planned = sum(trip.packs for trip in trips)
        if planned + left_count != len(packs):
            share = f"the plan moves {planned} and leaves {left_count}"
            self.violations.append(f"{facility}: it makes {len(packs)} packs, but {share}")
        back_min: dict[int, float] = {}
        taken, start_min = 0, 0.0
        for trip in trips:
            if load := packs[taken : taken + trip.packs]:
                taken += len(load)
                free_min = max(start_min, back_min.get(trip.truck, 0.0))
                start_min = max(free_min, load[-1].ready_min)
                self._check_start(trip, load, free_min, start_min)
                as_made = trip.model_copy(update={"packs": len(load)})
                back_min[trip.truck] = self._drive(as_made, sum(p.kg for p in load), start_min)
        self.tally[Quantity.PACKS] += len(packs)
        self.tally[Quantity.TRUCKS] += len(back_min)
        self.tally[Quantity.WAITING_PACKS] += len(packs) - taken
        self.tally[Quantity.AT_FACILITY_KG] += sum(pack.kg for pack in packs[taken:])

    def _check_start(self, trip: Trip, load: list[Pack], free_min: float, start_min: float) -> None:
        if start_min > self.stage.end_min + SLACK_MIN:
            end = f"after the haul's end, {show_clock(self.stage.end_min)}"
            self.violations.append(f"{trip.label}: it sets out at {show_clock(start_min)}, {end}")
        if trip.leave_by is not None:
            patience_min = max(trip.leave_by, free_min, load[0].ready_min)
            if start_min > patience_min + SLACK_MIN:
                late = f"its packs are ready at {show_clock(start_min)}"
                limit = f"it must leave by {show_clock(trip.leave_by)}"
                self.violations.append(f"{trip.label}: {late}, but {limit}")

    def _drive(self, trip: Trip, kg: float, start_min: float) -> float:
        drive_min = travel_min(self.haul.roads, trip.roads)
        arrive_min = start_min + 2 * self.haul.trucks.handling_min + drive_min
        back_min = arrive_min + drive_min
        self.trips.append(TripTimes(trip, kg, start_min, arrive_min, back_min))
        self.tally[Quantity.TRIPS] += 1
        self.tally[Quantity.TRUCK_MIN] += back_min - start_min
        for road in trip.roads:
            self.tally[Quantity.ROAD_RUNS, road] += 2
        if trip.window is None:
            self.tally[Quantity.BY_ROAD_KG, trip.to] += kg
            self.received_packs[trip.to] += trip.packs
        return back_min

    def load_trains(self, runs: tuple[TrainRun, ...]) -> None:
        booked = defaultdict(list)
        for times in sorted(self.trips, key=lambda times: times.arrive_min):
            if times.trip.window is not None:
                booked[times.trip.to, times.trip.window].append(times)
        for run in runs:
            if arrivals := booked.pop((run.station, run.window), None):
                self._load(run, arrivals)
        for times in (times for arrivals in booked.values() for times in arrivals):
            self.tally[Quantity.WAITING_PACKS] += times.trip.packs
            self.tally[Quantity.AT_STATION_KG] += times.kg

    def _load(self, run: TrainRun, arrivals: list[TripTimes]) -> None:
        opens_min, closes_min, limit_min, min_per_pack = self.stage.loadings[
            run.station, run.window
        ]
        loaded_min = opens_min
        for times in arrivals:
            loaded_min = max(loaded_min, times.arrive_min) + times.trip.packs * min_per_pack
        packs, kg = sum(t.trip.packs for t in arrivals), sum(t.kg for t in arrivals)
        if self.haul.stations[run.station].windows[run.window].cancelled:
            self.violations.append(f"{run.label}: that window is cancelled")
        elif loaded_min > limit_min + SLACK_MIN:
            late = f"{loaded_min - limit_min:.3g} min after its limit, {show_clock(limit_min)}"
            self.violations.append(f"{run.label}: loading ends {late}")
        if packs > (capacity := self.haul.trains[run.train].capacity_packs):
            self.violations.append(
                f"{run.label}: {packs} packs are over its capacity of {capacity}"
            )
        depart_min = max(closes_min, loaded_min)
        arrive_min = depart_min + travel_min(self.haul.rails, run.rails)
        self.trains.append(
            TrainTimes(run, packs, kg, opens_min, closes_min, loaded_min, depart_min, arrive_min)
        )
        self._count_train(run, packs, kg, late_min=depart_min - closes_min)

    def _count_train(self, run: TrainRun, packs: int, kg: float, late_min: float) -> None:
        km = sum(self.haul.rails[name].km for name in run.rails)
        self.received_packs[run.to] += packs
        self.tally[Quantity.LOADED_PACKS, run.station] += packs
        self.tally[Quantity.LATE_MIN, run.station] += late_min
        self.tally[Quantity.TRAINS, run.train] += 1
        self.tally[Quantity.TRAIN_KM, run.train] += km
        self.tally[Quantity.TRAIN_KG_KM, run.train] += kg * km
        self.tally[Quantity.BY_RAIL_KG, run.to] += kg
        for rail in run.rails:
            self.tally[Quantity.RAIL_RUNS, rail] += 1
