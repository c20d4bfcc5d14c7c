"""Shares the stops out among depots, and estimates the vehicles and the money that they take."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.settings import Shift, Vehicle
from wastetwin.scenarios.propose.ground import Ground
from wastetwin.scenarios.propose.stop import (
    VEHICLE_SECTIONS,
    VEHICLES,
    Position,
    Stop,
    kg_of,
    positions_of,
)
from wastetwin.scenarios.travel.base import Travel
from wastetwin.scenarios.write.fleet import Workload, vehicles_needed, work_cost
from wastetwin.scenarios.write.toml_text import Section

_NEIGHBOURS = 8  # those nearest as the crow flies are tried for the nearest by road


class Yard(NamedTuple):
    """Where crews start, and where they tip."""

    depot: Position
    facility: Position
    unload_min: float


@dataclass(frozen=True)
class Duty:
    """The work of one type of vehicle, from one yard, in one shift."""

    yard: int
    vehicle: str
    shift: Section
    stops: list[Stop]
    work: Workload

    @property
    def crews(self) -> int:
        return vehicles_needed(self.work, VEHICLE_SECTIONS[self.vehicle], self.shift)

    @property
    def cost(self) -> float:
        return work_cost(self.work, VEHICLE_SECTIONS[self.vehicle], self.crews)


def estimate_duties(
    ground: Ground,
    stops: list[Stop],
    shifts: Mapping[str, Section],
    truck_yards: list[Yard],
    cart_yards: list[Yard],
) -> list[Duty]:
    """Yards are numbered trucks' first. A stop that no crew can make in its shift is in no duty."""
    yards = truck_yards + cart_yards
    sites = [position for yard in yards for position in (yard.depot, yard.facility)]
    positions = np.vstack([positions_of(stops), sites])
    travel, flat_km = ground.travel(positions, len(sites)), ground.flat_km(positions)
    depots = len(stops) + 2 * np.arange(len(yards))  # each one's facility is the next place
    groups = defaultdict(list)
    for place, stop in enumerate(stops):
        shift = stop.shift or next(iter(shifts))
        vehicle = str(stop.vehicle)
        choice = range(len(truck_yards)) if stop.base is None else [len(truck_yards) + stop.base]
        groups[vehicle, shift, tuple(choice)].append(place)

    duties = []
    for (vehicle, shift, offered), members in groups.items():
        kind, places = VEHICLES[vehicle], np.array(members)
        circuit_min = np.array([_circuit_min(travel, kind, depots[y], places) for y in offered])
        hours = Shift(**shifts[shift].values)
        in_time = circuit_min.min(axis=0) <= hours.deadline_min - hours.start
        for k, yard in enumerate(offered):
            if len(own := places[in_time & (circuit_min.argmin(axis=0) == k)]):
                served = [stops[place] for place in own]
                distances = _distances_km(travel, kind, depots[yard], own, flat_km)
                service_min = sum(stop.service_min for stop in served)
                work = Workload(
                    kg_of(served).sum(), service_min, *distances, yards[yard].unload_min
                )
                duties.append(Duty(yard, vehicle, shifts[shift], served, work))
    return duties


def fleet_of(duties: list[Duty], yard: int) -> dict[str, int]:
    """Enough for the busiest time of day. Shifts that start together cannot share vehicles."""
    at_once = Counter[tuple[str, str]]()
    for duty in duties:
        if duty.yard == yard:
            at_once[duty.vehicle, duty.shift.values["start"]] += duty.crews
    fleet = Counter[str]()
    for (vehicle, _), crews in at_once.items():
        fleet[vehicle] = max(fleet[vehicle], crews)
    return dict(fleet)


def _minutes(travel: Travel, kind: Vehicle, origins: Ints | int, targets: Ints | int) -> Floats:
    return travel.legs(kind, np.atleast_1d(origins), np.atleast_1d(targets)).minutes


def _circuit_min(travel: Travel, kind: Vehicle, depot: int, places: Ints) -> Floats:
    """From the depot to each place alone, and home through the facility."""
    legs = ((depot, places), (places, depot + 1), (depot + 1, depot))
    return sum((_minutes(travel, kind, *leg) for leg in legs), np.zeros(len(places)))


def _distances_km(
    travel: Travel, kind: Vehicle, depot: int, places: Ints, flat_km: Floats
) -> tuple[float, float, float]:
    """The round, the way to tip and the way out; slow streets count for more than their length."""
    tip_min = _minutes(travel, kind, places, depot + 1) + _minutes(travel, kind, depot + 1, places)
    out_min = _minutes(travel, kind, depot, places).mean()
    km_per_min = kind.speed_kmh / 60
    round_min = _round_min(travel, kind, places, flat_km)
    return round_min * km_per_min, tip_min.mean() / 2 * km_per_min, out_min * km_per_min


def _round_min(travel: Travel, kind: Vehicle, places: Ints, flat_km: Floats) -> float:
    """A nearest-neighbour round, which errs on the long side."""
    points = flat_km[:, 0] + 1j * flat_km[:, 1]
    here, left, total_min = places[0], places[1:], 0.0
    while len(left):
        count = min(_NEIGHBOURS, len(left))
        near = np.argpartition(np.abs(points[left] - points[here]), count - 1)[:count]
        minutes = _minutes(travel, kind, here, left[near])
        total_min += minutes.min()
        best = near[minutes.argmin()]
        here, left = left[best], np.delete(left, best)
    return total_min
