"""Proposes a depot and a facility for the town, or for each district of a wide region."""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.propose.features import Feature
from wastetwin.scenarios.propose.ground import Ground
from wastetwin.scenarios.propose.stop import (
    COMPACTOR,
    TIPPER,
    Position,
    Stop,
    as_position,
    kg_of,
    positions_of,
)

DISTRICT_KM = 10  # as the crow flies; crews would spend their shift driving to stops beyond that
_LEAST_DISTRICT_STOPS = 3  # fewer may well be slips in the coordinates
_LEAST_DISTRICT_SHARE = 0.005  # of the waste
_MOST_SEEDS = 300
_SITE_KM = 5  # how far from the middle of its district a mapped site may lie
_GATE_M = 150  # and how far its edge from a truck's street

_INDUSTRIAL = ("industrial land", {"landuse": ["industrial"]})
_WORKS = ("industrial building", {"building": ["industrial", "warehouse"]})
# The kinds of mapped place that may serve, the best first.
_FOR_FACILITY = (
    ("waste transfer station", {"amenity": ["waste_transfer_station"]}),
    ("waste plant or landfill", {"plant:source": ["waste"], "landuse": ["landfill"]}),
    ("recycling centre", {"recycling_type": ["centre"]}),
    _INDUSTRIAL,
    _WORKS,
)
_FOR_DEPOT = (("depot", {"landuse": ["depot"], "industrial": ["depot"]}), _INDUSTRIAL, _WORKS)


class Site(NamedTuple):
    position: Position
    why: str


class District(NamedTuple):
    depot: Site
    facility: Site


def main_truck(stops: list[Stop]) -> str:
    """The truck whose streets the sites must lie on. A tipper goes wherever a compactor does."""
    return COMPACTOR if any(stop.vehicle == COMPACTOR for stop in stops) else TIPPER


def propose_districts(ground: Ground, stops: list[Stop], truck: str) -> list[District]:
    districts = []
    for middle in _middles(ground, positions_of(stops), kg_of(stops)):
        kerb = as_position(ground.kerb(truck, middle[None])[0][0])
        unmapped = Site(kerb, "No site is known, so it is put in the middle of its stops.")
        depot, facility = (
            _mapped_site(ground, truck, middle, kinds) or unmapped
            for kinds in (_FOR_DEPOT, _FOR_FACILITY)
        )
        districts.append(District(depot, facility))
    return districts


def _middles(ground: Ground, positions: Floats, kg: Floats) -> list[Floats]:
    """The middle of the heaviest cluster of stops, then of each that lies beyond those."""
    middles: list[Floats] = []
    kg = kg + 1e-9  # stops that all weigh nothing still have a middle
    least_kg = _LEAST_DISTRICT_SHARE * kg.sum()
    while len(positions):
        seeds = positions[:: -(-len(positions) // _MOST_SEEDS)]
        clusters = (ground.apart_km(positions, seed) <= DISTRICT_KM for seed in seeds)
        cluster = max(clusters, key=lambda members: kg[members].sum())
        if middles and (cluster.sum() < _LEAST_DISTRICT_STOPS or kg[cluster].sum() < least_kg):
            break
        mean = np.average(positions[cluster], axis=0, weights=kg[cluster])
        middle = positions[ground.apart_km(positions, mean).argmin()]  # the mean may be in a bay
        middles.append(middle)
        beyond = ground.apart_km(positions, middle) > DISTRICT_KM
        positions, kg = positions[beyond], kg[beyond]
    return middles


def _mapped_site(
    ground: Ground, truck: str, middle: Floats, kinds: tuple[tuple[str, dict[str, list[str]]], ...]
) -> Site | None:
    features = ground.town.features if ground.town else []
    for kind, tags in kinds:
        found = [feature for feature in features if feature.has(tags)]
        positions = np.array([feature.position for feature in found]).reshape(-1, 2)
        gates, gaps_m = ground.kerb(truck, positions)
        away_km = ground.apart_km(positions, middle)
        for k in np.argsort(away_km, kind="stable"):
            if away_km[k] <= _SITE_KM and gaps_m[k] <= _GATE_M + found[k].area_m2 ** 0.5:
                return Site(as_position(gates[k]), _why(kind, found[k]))
    return None


def _why(kind: str, feature: Feature) -> str:
    name = feature.tags.get("name", feature.id)
    return f"Put on the street by the map's {kind} ({name}), the nearest to its stops."
