"""Turns the program's convoys into numbered trucks on trips, each as early as it can be."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from wastetwin.optim.haul.options import TOLERANCE_MIN, Options, Service, Way
from wastetwin.optim.haul.solving import Convoy
from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.plan import Trip

_MARGIN_SDS = 2  # of the driving time, kept in hand by a truck that waits for more packs


@dataclass(frozen=True)
class Duty:
    way: Way
    truck: int
    packs: int
    kg: float
    start_min: float

    @property
    def arrive_min(self) -> float:
        return self.start_min + self.way.outward_min


def roster(options: Options, convoys: list[Convoy]) -> list[Duty]:
    """Facility by facility, in the order of setting out."""
    return [
        duty
        for facility in options.packs
        for duty in _duties(options, facility, [c for c in convoys if c.way.facility == facility])
    ]


def _duties(options: Options, facility: str, convoys: list[Convoy]) -> Iterator[Duty]:
    made, capacity = options.packs[facility], options.haul.trucks.capacity_packs
    due_back_min: list[float] = []  # by the program's times, which decide how many trucks it takes
    back_min: dict[int, float] = {}
    taken, start_min = 0, 0.0
    for convoy in sorted(convoys, key=lambda c: (c.start_min, c.has_last_pack, c.way.round_min)):
        for packs in _truckloads(convoy.packs, capacity):
            truck = _free_truck(due_back_min, convoy.start_min, options.haul.trucks.fleet[facility])
            due_back_min[truck] = max(due_back_min[truck], convoy.start_min + convoy.way.round_min)
            load, taken = made[taken : taken + packs], taken + packs
            start_min = max(start_min, back_min.get(truck, 0.0), load[-1].ready_min)
            back_min[truck] = start_min + convoy.way.round_min
            yield Duty(convoy.way, truck + 1, packs, sum(pack.kg for pack in load), start_min)


def _truckloads(packs: int, capacity: int) -> list[int]:
    """Full ones first, so that the spare room is at the end, where a surplus shows."""
    return [min(capacity, packs - taken) for taken in range(0, packs, capacity)]


def _free_truck(back_min: list[float], time_min: float, fleet: int) -> int:
    """The one that has been back longest, or else a new one, which is added to the list."""
    if not back_min or (min(back_min) > time_min + TOLERANCE_MIN and len(back_min) < fleet):
        back_min.append(0.0)
    return back_min.index(min(back_min))


def trips_of(options: Options, duties: list[Duty], travel_cv: float) -> tuple[Trip, ...]:
    """Each with a time to leave by that keeps it, and the trips that wait for it, on time."""
    stretch = 1 + _MARGIN_SDS * travel_cv
    trips, next_min, next_of_truck_min = [], dict[str, float](), dict[tuple[str, int], float]()
    for duty in reversed(duties):
        way, truck = duty.way, (duty.way.facility, duty.truck)
        latest_min = min(
            _last_start_min(options, duties, duty, stretch),
            next_min.get(way.facility, math.inf),
            next_of_truck_min.get(truck, math.inf) - way.round_min * stretch,
        )
        leave_by = max(math.floor(latest_min), math.ceil(duty.start_min))
        next_min[way.facility] = next_of_truck_min[truck] = leave_by
        trip = Trip(
            facility=way.facility,
            truck=duty.truck,
            packs=duty.packs,
            to=way.to,
            window=way.window,
            roads=way.roads,
        )
        trips.append(trip.model_copy(update={"leave_by": float(leave_by)}))
    return tuple(reversed(trips))


def _last_start_min(options: Options, duties: list[Duty], duty: Duty, stretch: float) -> float:
    if (train := duty.way.train) is None:
        return options.stage.end_min
    loading = options.stage.loadings[train]
    behind = sum(
        d.packs for d in duties if d.way.train == train and d.arrive_min >= duty.arrive_min
    )
    last_arrival_min = loading.closes_min - behind * loading.min_per_pack
    return min(options.stage.end_min, last_arrival_min - duty.way.outward_min * stretch)


def weight_of_moving(options: Options, duties: list[Duty], services: list[Service]) -> float:
    """The program's objective at the roster's times, which may be earlier than its own."""
    weight = options.ledger.weight
    total = weight(Quantity.TRUCKS) * len({(duty.way.facility, duty.truck) for duty in duties})
    for duty in duties:
        way = duty.way
        total += way.trip_weight + way.pack_weight * duty.packs + way.kg_weight * duty.kg
    for service in services:
        key = service.run.station, service.run.window
        aboard = [duty for duty in duties if duty.way.train == key]
        total += service.run_weight + service.kg_weight * sum(duty.kg for duty in aboard)
        loading, to_load, late_min = options.stage.loadings[key], 0, 0.0
        for duty in sorted(aboard, key=lambda duty: -duty.arrive_min):
            to_load += duty.packs
            end_min = max(loading.opens_min, duty.arrive_min) + to_load * loading.min_per_pack
            late_min = max(late_min, end_min - loading.closes_min)
        total += weight((Quantity.LATE_MIN, key[0])) * late_min
    return total
