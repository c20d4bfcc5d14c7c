"""Groups homes into stops along their street, and names each stop after its street."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from wastetwin.scenarios.propose.ground import Ground, TownMap
from wastetwin.scenarios.propose.stop import (
    COMPACTOR,
    HANDCART,
    TIPPER,
    Stop,
    as_position,
    positions_of,
)

STRETCH_M = 150
# Well under each vehicle's capacity, so that stops pack into trips and a heavy day still fits.
MOST_KG = {COMPACTOR: 1000, TIPPER: 500, HANDCART: 100}
_NAMESAKE_KM = 0.3  # an unnamed street is called after a named one this near


class _Door(NamedTuple):
    chainage_m: float
    home: Stop  # moved to the kerb


def grouped_homes(town: TownMap, homes: list[Stop]) -> list[Stop]:
    stops = [
        stop
        for vehicle, most_kg in MOST_KG.items()
        for doors in _by_street(town, [home for home in homes if home.vehicle == vehicle], vehicle)
        for stretch in _stretches(doors, most_kg)
        for stop in _loads(stretch, most_kg)
    ]
    return [replace(stop, id=f"h{number}") for number, stop in enumerate(stops, 1)]


def _by_street(town: TownMap, homes: list[Stop], vehicle: str) -> list[list[_Door]]:
    snaps = town.network(vehicle).snap(positions_of(homes))
    doors = defaultdict(list)
    for k in np.argsort(snaps.chainage_m, kind="stable"):
        name = town.streets.streets[snaps.street[k]].name
        at_kerb = replace(homes[k], position=as_position(snaps.positions[k]), label=name)
        doors[snaps.street[k], at_kerb.base].append(_Door(snaps.chainage_m[k], at_kerb))
    return list(doors.values())


def _stretches(doors: list[_Door], most_kg: float) -> Iterator[list[Stop]]:
    stretch: list[Stop] = []
    start_m, kg = doors[0].chainage_m, 0.0
    for chainage_m, home in doors:
        if stretch and (chainage_m - start_m > STRETCH_M or kg + home.kg > most_kg):
            yield stretch
            stretch, start_m, kg = [], chainage_m, 0.0
        stretch.append(home)
        kg += home.kg
    yield stretch


def _loads(stretch: list[Stop], most_kg: float) -> list[Stop]:
    """One stop at the middle door; or several, for a building that is too heavy for one."""
    kg = sum(home.kg for home in stretch)
    count = max(1, math.ceil(kg / most_kg))
    return [replace(stretch[len(stretch) // 2], kg=round(kg / count, 1))] * count


def labelled(ground: Ground, town: TownMap, stops: list[Stop]) -> list[Stop]:
    """Adds the nearest named street to every label but the name of a home's own street."""
    named = [street for street in town.streets.streets if street.name]
    tree = shapely.STRtree([shapely.LineString(ground.flat_km(way.positions)) for way in named])
    points = shapely.points(ground.flat_km(positions_of(stops)))
    found = tree.query_nearest(points, max_distance=_NAMESAKE_KM, all_matches=False)
    stops = list(stops)
    for number, street in found.T:
        stop = stops[number]
        if not (stop.is_home and stop.label):
            label = f"{stop.label} near" if stop.label else "Near"
            stops[number] = replace(stop, label=f"{label} {named[street].name}")
    return stops
