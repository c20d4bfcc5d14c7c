"""Truckloads at the stations, and the trains that take them."""

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.compiled.haul.context import (
    book,
    charge,
    drive,
    leave_waiting,
    miss,
    packs_from,
    room,
    weight_kg,
)
from wastetwin.twin.compiled.haul.records import AT_STATION_KG, TRUCKS, Haul
from wastetwin.twin.compiled.records import NONE


@inlined
def expect(haul: Haul, time_min: float, train: int, plant: Record, packs: int) -> None:
    """Loads that arrive together are met in the order in which they set out."""
    rules, arrivals = haul.rules[0], haul.arrivals
    slot = rules.arrival_count
    rules.arrival_count += 1
    while slot and arrivals[slot - 1].time_min <= time_min:
        arrivals[slot] = arrivals[slot - 1]
        slot -= 1
    load = arrivals[slot]
    load.time_min, load.train, load.origin = time_min, train, plant.origin
    load.first, load.packs = plant.taken, packs


@inlined
def meet(haul: Haul, load: Record) -> None:
    train = haul.trains[load.train]
    _load(haul, train, load, load.packs)
    if load.packs:
        miss(haul, train, load.packs)
        book(haul, load.train, train.destination, -load.packs)
        pass_on(haul, train.origin, load, load.train + 1)


@subkernel
def pass_on(haul: Haul, origin: int, load: Record, first_train: int) -> None:
    """Packs with no booking take the trains with room, then the road, or else wait."""
    station = haul.origins[origin]
    for number in range(first_train, station.end_train):
        train = haul.trains[number]
        offered = int(min(load.packs, max(0.0, room(haul, number, train.destination))))
        book(haul, number, train.destination, _load(haul, train, load, offered))
    for number in range(station.first_way, station.end_way):
        way = haul.ways[number]
        packs = int(min(load.packs, max(0.0, room(haul, NONE, way.destination))))
        if packs:
            drive(haul, station, way, _split_off(haul, load, packs))
            book(haul, NONE, way.destination, packs)
            haul.tally[TRUCKS] += 1
    haul.tally[AT_STATION_KG] += leave_waiting(haul, origin, load.origin, load.first, load.packs)


@subkernel
def _load(haul: Haul, train: Record, load: Record, offered: int) -> int:
    start_min = max(haul.rules[0].now_min, train.loaded_min)
    packs = packs_from(train, start_min, offered)
    if packs:
        train.loaded_min = start_min + packs * train.min_per_pack
        train.packs += packs
        train.kg += _split_off(haul, load, packs)
    return packs


@inlined
def _split_off(haul: Haul, load: Record, packs: int) -> float:
    """Take the first few packs of a load. Returns their weight."""
    load.first, load.packs = load.first + packs, load.packs - packs
    return weight_kg(haul, load.origin, load.first - packs, packs)


@inlined
def depart(haul: Haul, train: Record) -> None:
    if train.packs:
        haul.tally[train.packs_entry] += train.packs
        haul.tally[train.late_entry] += max(train.closes_min, train.loaded_min) - train.closes_min
        charge(haul, train.first_charge, train.end_charge, train.kg)
