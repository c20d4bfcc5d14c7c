"""The bookings, the clock and the tally that the parts of the haul share."""

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.compiled.haul.records import (
    MISSED_PACKS,
    MISSED_TRAINS,
    TRIPS,
    TRUCK_MIN,
    WAITING_PACKS,
    Haul,
)
from wastetwin.twin.compiled.records import NONE
from wastetwin.twin.draws.kernels import time_factor


@inlined
def not_before_now(haul: Haul, time_min: float) -> float:
    """By way of a delay, so that it is rounded as in SimPy and ties fall alike."""
    now_min: float = haul.rules[0].now_min
    return now_min + max(0.0, time_min - now_min)


@inlined
def room(haul: Haul, train: int, destination: int) -> float:
    at_destination: float = haul.destinations[destination].room
    return at_destination if train == NONE else min(haul.trains[train].room, at_destination)


@inlined
def book(haul: Haul, train: int, destination: int, packs: int) -> None:
    haul.destinations[destination].room -= packs
    if train != NONE:
        haul.trains[train].room -= packs


@inlined
def miss(haul: Haul, train: Record, packs: int) -> None:
    haul.tally[MISSED_TRAINS] += not train.missed
    haul.tally[MISSED_PACKS] += packs
    train.missed = True


@subkernel
def weight_kg(haul: Haul, origin: int, first: int, packs: int) -> float:
    kg = 0.0
    for pack in range(first, first + packs):
        kg += haul.packs_kg[origin, pack]
    return kg


@subkernel
def leave_waiting(haul: Haul, place: int, origin: int, first: int, packs: int) -> float:
    """Keep packs of this origin at this place for the next day. Returns their weight."""
    kg, kept = weight_kg(haul, origin, first, packs), haul.origins[place]
    for pack in range(packs):
        haul.packs_kg[place, kept.waiting + pack] = haul.packs_kg[origin, first + pack]
    kept.waiting += packs
    haul.tally[WAITING_PACKS] += packs
    return kg


@subkernel
def packs_from(train: Record, start_min: float, most: int) -> int:
    """As `Loading.packs_from`."""
    spare_min = train.limit_min - max(start_min, train.opens_min) + SLACK_MIN
    if spare_min >= most * train.min_per_pack:
        return most
    return int(spare_min // train.min_per_pack) if spare_min > 0 else 0


@subkernel
def charge(haul: Haul, first: int, end: int, kg: float) -> None:
    for number in range(first, end):
        item = haul.charges[number]
        haul.tally[item.entry] += item.per_use + item.per_kg * kg


@subkernel
def drive(haul: Haul, origin: Record, way: Record, kg: float) -> tuple[float, float]:
    """Set out now. Returns when the load has been set down, and when the truck is back."""
    rules, outward, homeward = haul.rules[0], 1.0, 1.0
    if rules.travel_sigma:
        outward = time_factor(rules.day_key, origin.key, 2 * origin.departures, rules.travel_sigma)
        homeward = time_factor(
            rules.day_key, origin.key, 2 * origin.departures + 1, rules.travel_sigma
        )
    origin.departures += 1
    arrive_min = rules.now_min + 2 * rules.handling_min + way.minutes * outward
    back_min = arrive_min + way.minutes * homeward
    haul.tally[TRIPS] += 1
    haul.tally[TRUCK_MIN] += back_min - rules.now_min
    charge(haul, way.first_charge, way.end_charge, kg)
    return arrive_min, back_min
