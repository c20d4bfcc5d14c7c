"""Truckloads at the stations, and the trains that take them."""

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.compiled.haul.context import book, charge, drive, miss, packs_from, room
from wastetwin.twin.compiled.haul.packer import weight_kg
from wastetwin.twin.compiled.haul.records import AT_STATION_KG, TRUCKS, WAITING_PACKS, Haul
from wastetwin.twin.compiled.records import NONE


@inlined
def expect(haul: Haul, time_min: float, train: int, packs: int, last_kg: float) -> None:
    """Loads that arrive together are met in the order in which they set out."""
    rules, arrivals = haul.rules[0], haul.arrivals
    slot = rules.arrival_count
    rules.arrival_count += 1
    while slot and arrivals[slot - 1].time_min <= time_min:
        arrivals[slot] = arrivals[slot - 1]
        slot -= 1
    load = arrivals[slot]
    load.time_min, load.train, load.packs, load.last_kg = time_min, train, packs, last_kg


@inlined
def meet(haul: Haul, load: Record) -> None:
    train = haul.trains[load.train]
    _load(haul, train, load, load.packs)
    if not load.packs:
        return
    miss(haul, train, load.packs)
    book(haul, load.train, train.destination, -load.packs)
    for number in range(load.train + 1, train.end_train):
        later = haul.trains[number]
        offered = int(min(load.packs, max(0.0, room(haul, number, later.destination))))
        book(haul, number, later.destination, _load(haul, later, load, offered))
    _send_by_road(haul, train, load)
    haul.tally[WAITING_PACKS] += load.packs
    haul.tally[AT_STATION_KG] += weight_kg(haul, load.packs, load.last_kg)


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
    load.packs -= packs
    return weight_kg(haul, packs, haul.rules[0].pack_kg if load.packs else load.last_kg)


@inlined
def _send_by_road(haul: Haul, train: Record, load: Record) -> None:
    for number in range(train.first_way, train.end_way):
        way = haul.ways[number]
        packs = int(min(load.packs, max(0.0, room(haul, NONE, way.destination))))
        if packs:
            drive(haul, haul.origins[train.origin], way, _split_off(haul, load, packs))
            book(haul, NONE, way.destination, packs)
            haul.tally[TRUCKS] += 1


@inlined
def depart(haul: Haul, train: Record) -> None:
    if train.packs:
        haul.tally[train.packs_entry] += train.packs
        haul.tally[train.late_entry] += max(train.closes_min, train.loaded_min) - train.closes_min
        charge(haul, train.first_charge, train.end_charge, train.kg)
