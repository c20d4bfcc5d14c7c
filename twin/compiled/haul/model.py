"""The haul of one day. It lags behind the collection, and catches up at each delivery."""

import math

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.compiled.haul.context import leave_waiting, weight_kg
from wastetwin.twin.compiled.haul.dispatcher import decide
from wastetwin.twin.compiled.haul.packer import close, press_until, receive
from wastetwin.twin.compiled.haul.records import (
    AT_FACILITY_KG,
    CARRIED_IN_KG,
    NOT_HAULED_KG,
    UNUSED,
    Haul,
)
from wastetwin.twin.compiled.haul.station import depart, meet, pass_on
from wastetwin.twin.compiled.records import NONE


@inlined
def open_haul(haul: Haul, day: Record, carries_over: bool) -> None:
    rules = haul.rules[0]
    rules.now_min, rules.day_key, rules.travel_sigma = 0.0, day.key, day.travel_sigma
    rules.pack_count = 0
    for number in range(len(haul.destinations)):
        haul.destinations[number].room = haul.destinations[number].planned_room
    for number in range(len(haul.trains)):
        train = haul.trains[number]
        train.room, train.loaded_min = train.planned_room, train.opens_min
        train.packs, train.kg, train.missed = 0, 0.0, False
    for number in range(len(haul.origins)):
        _carry_in(haul, number, haul.origins[number].waiting if carries_over else 0)
    for number in range(len(haul.plants)):
        _open_plant(haul, haul.plants[number])


@inlined
def _carry_in(haul: Haul, number: int, packs: int) -> None:
    """The day before's packs are ready at a plant, and have first call on a station's trains."""
    origin = haul.origins[number]
    origin.departures = origin.waiting = 0
    haul.rules[0].pack_count += packs
    haul.tally[CARRIED_IN_KG] += weight_kg(haul, number, 0, packs)
    if number < len(haul.plants):
        haul.plants[number].filled = packs
    elif packs:
        load = haul.arrivals[0]
        load.origin, load.first, load.packs = number, 0, packs
        pass_on(haul, number, load, origin.first_train)


@inlined
def _open_plant(haul: Haul, plant: Record) -> None:
    for truck in range(plant.first_truck, plant.truck_reach):
        haul.back_min[truck] = UNUSED
    plant.pressed, plant.taken = plant.filled, 0
    plant.loose_kg, plant.closed = 0.0, False
    plant.way, plant.truck_reach = plant.first_way, plant.first_truck
    plant.spoken_for, plant.loading = plant.planned_packs, False
    decide(haul, plant)


@inlined
def deliver(haul: Haul, tip: int, time_min: float, kg: float) -> None:
    number = haul.plant_of_tip[tip]
    if number == NONE:
        haul.tally[NOT_HAULED_KG] += kg
    else:
        _run_until(haul, time_min)
        receive(haul, haul.plants[number], kg)


@inlined
def close_haul(haul: Haul, time_min: float) -> None:
    _run_until(haul, time_min)
    for number in range(len(haul.plants)):
        close(haul, haul.plants[number])
    _run_until(haul, math.inf)
    for number in range(len(haul.plants)):
        plant = haul.plants[number]
        packs = plant.filled - plant.taken
        haul.tally[AT_FACILITY_KG] += leave_waiting(haul, number, number, plant.taken, packs)
    for number in range(len(haul.trains)):
        depart(haul, haul.trains[number])


@subkernel
def _run_until(haul: Haul, end_min: float) -> None:
    """All that comes before this time. At one instant, trucks arrive before any plant decides."""
    rules = haul.rules[0]
    while True:
        first, first_min = NONE, math.inf
        if rules.arrival_count:
            first_min = haul.arrivals[rules.arrival_count - 1].time_min
        for number in range(len(haul.plants)):
            if haul.plants[number].wake_min < first_min:
                first, first_min = number, haul.plants[number].wake_min
        rules.now_min = max(rules.now_min, min(first_min, end_min))
        if first_min >= end_min:
            return
        if first == NONE:
            rules.arrival_count -= 1
            meet(haul, haul.arrivals[rules.arrival_count])
        else:
            press_until(haul, haul.plants[first], first_min)
            decide(haul, haul.plants[first])
