"""A facility's dispatcher, who works through its planned trips and then its outlets."""

import math

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.compiled.haul.context import (
    book,
    drive,
    miss,
    not_before_now,
    packs_from,
    room,
    weight_kg,
)
from wastetwin.twin.compiled.haul.packer import (
    finished,
    in_sight,
    next_change_min,
)
from wastetwin.twin.compiled.haul.records import TRUCKS, UNUSED, Haul
from wastetwin.twin.compiled.haul.station import expect
from wastetwin.twin.compiled.records import NONE


@subkernel
def decide(haul: Haul, plant: Record) -> None:
    """Do what can be done now, and set `wake_min`."""
    plant.wake_min, plant.listening = math.inf, False
    while plant.way < plant.end_way:
        way = haul.ways[plant.way]
        if plant.loading or (way.booked and way.truck == NONE):
            packs = _load_now(haul, plant, way) if plant.loading else 0
            if packs == NONE:
                return
            _send(haul, plant, way, packs)
        elif not (way.booked or finished(plant) or _has_surplus_ready(plant)):
            _listen(plant, math.inf)
            return
        else:
            truck = way.truck if way.booked else _truck_for(haul, plant, way)
            if truck != NONE:
                _await_truck(haul, plant, way, truck)
                return
            plant.way += 1


@inlined
def _surplus(plant: Record) -> int:
    return int(max(0, in_sight(plant) - plant.spoken_for))


@inlined
def _has_surplus_ready(plant: Record) -> bool:
    return bool(_surplus(plant) > 0 and plant.pressed > plant.taken)


@inlined
def _listen(plant: Record, until_min: float) -> None:
    plant.wake_min, plant.listening = min(next_change_min(plant), until_min), True


@inlined
def _await_truck(haul: Haul, plant: Record, way: Record, truck: int) -> None:
    plant.loading, plant.truck = True, truck
    plant.truck_reach = max(plant.truck_reach, truck + 1)
    plant.due_min = not_before_now(haul, way.leave_by_min + SLACK_MIN / 2)
    plant.wake_min = not_before_now(haul, haul.back_min[truck])


@inlined
def _load_now(haul: Haul, plant: Record, way: Record) -> int:
    """How many packs the truck takes, or NONE if it waits for more."""
    rules, ready = haul.rules[0], plant.pressed - plant.taken
    extra = min(_surplus(plant), room(haul, way.train, way.destination))
    wanted = int(max(0.0, min(rules.capacity_packs, way.booked + extra)))
    due = rules.now_min >= plant.due_min
    if ready >= wanted or finished(plant) or (due and ready > 0):
        return _in_time(haul, way, rules.now_min, min(ready, wanted))
    _listen(plant, math.inf if due else plant.due_min)
    return NONE


@subkernel
def _in_time(haul: Haul, way: Record, start_min: float, packs: int) -> int:
    rules = haul.rules[0]
    if start_min > rules.end_min + SLACK_MIN:
        return 0
    if way.train == NONE:
        return packs
    arrive_min = start_min + 2 * rules.handling_min + way.minutes
    return packs_from(haul.trains[way.train], arrive_min, packs)


@inlined
def _send(haul: Haul, plant: Record, way: Record, packs: int) -> None:
    missing = min(way.booked, in_sight(plant)) - packs
    if missing > 0 and way.train != NONE:
        miss(haul, haul.trains[way.train], missing)
    book(haul, way.train, way.destination, packs - way.booked)
    if packs:
        kg = weight_kg(haul, plant.origin, plant.taken, packs)
        haul.tally[TRUCKS] += haul.back_min[plant.truck] == UNUSED
        arrive_min, haul.back_min[plant.truck] = drive(haul, haul.origins[plant.origin], way, kg)
        if way.train != NONE:
            expect(haul, not_before_now(haul, arrive_min), way.train, plant, packs)
        plant.taken += packs
    plant.loading = False
    plant.spoken_for -= way.booked
    if way.booked or not packs:  # an outlet is used for as long as it takes anything
        plant.way += 1


@inlined
def _truck_for(haul: Haul, plant: Record, outlet: Record) -> int:
    """The first one back of those in use, or a fresh one if that would be too late."""
    if not _surplus(plant) or room(haul, outlet.train, outlet.destination) < 1:
        return NONE
    now_min, first_back, fresh = haul.rules[0].now_min, NONE, NONE
    for truck in range(plant.first_truck, min(plant.truck_reach + 1, plant.end_truck)):
        if haul.back_min[truck] == UNUSED:
            fresh = truck if fresh == NONE else fresh
        elif first_back == NONE or haul.back_min[truck] < haul.back_min[first_back]:
            first_back = truck
    if first_back != NONE and _in_time(haul, outlet, max(haul.back_min[first_back], now_min), 1):
        return first_back
    return fresh if _in_time(haul, outlet, now_min, 1) else NONE
