"""The town's onward haul: to a distant energy plant, by rail or by road."""

import math
from itertools import product

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.generate.town.osm_text import position_keys
from wastetwin.scenarios.generate.town.sites import Sites
from wastetwin.scenarios.write import haul_defaults as figures
from wastetwin.scenarios.write.defaults import DETOUR_FACTOR
from wastetwin.scenarios.write.toml_text import Section

_PLANT = "energy-plant"
# About as far as it must be for a train to pay in a town of 400 stops.
_PLANT_M = np.array([29_000.0, -7_000.0])
_RAIL_DETOUR_FACTOR = 1.2
_PACKS_PER_PRESS = 30  # in a day; a larger town has more presses, cranes and wagons
_PACKS_PER_CRANE = 120
_TRUCK_DAY_MIN = 480
_BUSIER_FACILITY_SHARE = 0.7


def haul_sections(sites: Sites, daily_kg: float) -> list[Section]:
    packs = daily_kg / figures.PACK_KG
    presses, cranes = math.ceil(packs / _PACKS_PER_PRESS), math.ceil(packs / _PACKS_PER_CRANE)
    stations = [figures.station(name, position_keys(at)) for name, at in sites.stations.items()]
    trucks = {name: _trucks_needed(packs, at) for name, at in sites.facilities.items()}
    return [
        _scaled(figures.HAUL, "pack_min", 1 / presses),
        figures.container_trucks(trucks),
        *(_scaled(station, "load_min_per_pack", 1 / cranes) for station in stations),
        _scaled(figures.TRAIN, "capacity_packs", cranes),
        Section(("haul", "destinations", _PLANT), position_keys(_PLANT_M)),
        *_links(sites),
    ]


def _scaled(section: Section, key: str, factor: float) -> Section:
    return section.changed(**{key: round(section.values[key] * factor, 2)})


def _trucks_needed(packs: float, facility_m: Floats) -> int:
    """Enough to take everything by road, so that the comparison with rail is fair."""
    trips = _BUSIER_FACILITY_SHARE * packs / figures.PACKS_PER_TRUCK
    one_way_min = 60 * DETOUR_FACTOR * _km(facility_m, _PLANT_M) / figures.HIGHWAY_KMH
    return math.ceil(trips * 2 * (one_way_min + figures.HANDLING_MIN) / _TRUCK_DAY_MIN)


def _links(sites: Sites) -> list[Section]:
    def road(start: str, end: str, kmh: float) -> Section:
        km = DETOUR_FACTOR * _km(points_m[start], points_m[end])
        return figures.road(f"{start}-to-{end}", (start, end), km, kmh)

    def rail(station: str) -> Section:
        km = _RAIL_DETOUR_FACTOR * _km(points_m[station], _PLANT_M)
        return figures.rail(f"{station}-to-{_PLANT}", (station, _PLANT), km)

    points_m = sites.facilities | sites.stations | {_PLANT: _PLANT_M}
    return [
        *(road(*ends, figures.TOWN_KMH) for ends in product(sites.facilities, sites.stations)),
        *(road(facility, _PLANT, figures.HIGHWAY_KMH) for facility in sites.facilities),
        *map(rail, sites.stations),
    ]


def _km(start_m: Floats, end_m: Floats) -> float:
    return math.dist(start_m, end_m) / 1000
