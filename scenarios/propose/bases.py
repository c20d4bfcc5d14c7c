"""Proposes where handcarts start and tip, so that no lane is too far to walk to."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.propose.access import with_vehicles
from wastetwin.scenarios.propose.ground import Ground
from wastetwin.scenarios.propose.stop import (
    COMPACTOR,
    HANDCART,
    TIPPER,
    VEHICLES,
    Position,
    Stop,
    as_position,
    kg_of,
    positions_of,
)

WALK_KM = 1.0  # a handcart's greatest range (MIT, Urban Upgrading)
_LEAST_BASE_KG = 2 * VEHICLES[HANDCART].capacity_kg  # less is not worth a base of its own
_SPACING_KM = 0.15  # between the places tried for a base


class Base(NamedTuple):
    position: Position
    at_facility: bool  # otherwise it needs a tipping point of its own


def with_bases(
    ground: Ground, stops: list[Stop], facilities: list[Position], truck: str
) -> tuple[list[Stop], list[Base]]:
    """Gives each handcart stop its base. Homes too scattered for one go to a truck's street."""
    lanes = [stop for stop in stops if stop.vehicle == HANDCART]
    if not lanes:
        return stops, []
    kerbs = ground.kerb(HANDCART, positions_of(lanes))[0]
    is_bin = np.array([not stop.is_home for stop in lanes])
    places = np.vstack([facilities, _places_to_try(ground, kerbs, truck)])
    walks = _walks(ground, places, kerbs)
    chosen = _cover(walks, kg_of(lanes), is_bin, free=len(facilities))
    place_of = _nearest_of(walks, chosen)

    positions = [as_position(places[k]) if k >= 0 else None for k in place_of]
    for k in np.flatnonzero(is_bin & (np.array(place_of) < 0)):  # a long walk, but it must be made
        positions[k] = as_position(ground.kerb(truck, kerbs[[k]])[0][0])
    used = sorted(set(filter(None, positions)), key=lambda at: (at in facilities, at))
    numbers = {at: number for number, at in enumerate(used)}
    based = [replace(s, base=numbers[at]) for s, at in zip(lanes, positions, strict=True) if at]
    scattered = [stop for stop, at in zip(lanes, positions, strict=True) if not at]
    others = [stop for stop in stops if stop.vehicle != HANDCART]
    stops = [*others, *with_vehicles(ground, scattered, (COMPACTOR, TIPPER)), *based]
    return stops, [Base(at, at in facilities) for at in numbers]


def _places_to_try(ground: Ground, kerbs: Floats, truck: str) -> Floats:
    """Points on the truck's streets, where a skip could stand: by the lanes, and at junctions."""
    places = ground.kerb(truck, kerbs)[0]
    if ground.town:
        network = ground.town.network(truck)
        ends = network.segments.ends[network.kerbs].ravel()
        places = np.vstack([places, network.segments.points[ends]])
    cells = np.floor(ground.flat_km(places) / _SPACING_KM)
    places = places[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    near: Bools = KDTree(ground.flat_km(kerbs)).query(ground.flat_km(places))[0] <= WALK_KM
    return places[near]


def _walks(ground: Ground, places: Floats, kerbs: Floats) -> Any:
    """Places by stops, sparse: the share of a cart's range left after walking from one to other."""
    trees = KDTree(ground.flat_km(places)), KDTree(ground.flat_km(kerbs))
    pairs = trees[0].sparse_distance_matrix(trees[1], WALK_KM, output_type="ndarray")
    place, stop = pairs["i"].astype(np.int64), pairs["j"].astype(np.int64)
    travel = ground.travel(np.vstack([places, kerbs]))
    km = travel.legs(VEHICLES[HANDCART], place, len(places) + stop).km
    within = km < WALK_KM
    entries = 1 - km[within] / WALK_KM, (place[within], stop[within])
    return csr_array(entries, shape=(len(places), len(kerbs)))


def _cover(walks: Any, kg: Floats, is_bin: Bools, free: int) -> list[int]:
    """Greedily, the places with the most waste close by. The first `free` need no building."""
    reaches = (walks > 0).astype(float)
    chosen = list(range(free))
    left = reaches[chosen].sum(axis=0) == 0
    while True:
        worthwhile = (reaches @ (left * kg) >= _LEAST_BASE_KG) | (reaches @ (left & is_bin) > 0)
        worthwhile |= left.all()  # a town with lanes gets one base, however small they are
        scores = worthwhile * (walks @ (left * (kg + 1)))
        if scores.max() <= 0:
            return chosen
        chosen.append(int(scores.argmax()))
        left &= reaches[chosen[-1:]].sum(axis=0) == 0


def _nearest_of(walks: Any, chosen: list[int]) -> list[int]:
    """Each stop's nearest chosen place, or -1 if none is within range."""
    shares = walks[chosen].toarray()
    nearest = np.where(shares.any(axis=0), np.array(chosen)[shares.argmax(axis=0)], -1)
    return [int(place) for place in nearest]
