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
_BUSIER_FACILITY_SHARE = 0.7


def haul_sections(sites: Sites, daily_kg: float) -> list[Section]:
    stations = [figures.station(name, position_keys(at)) for name, at in sites.stations.items()]
    trucks = {
        name: figures.trucks_needed(_BUSIER_FACILITY_SHARE * daily_kg, _to_plant_min(at))
        for name, at in sites.facilities.items()
    }
    return [
        figures.sized_for(figures.HAUL, daily_kg),
        figures.container_trucks(trucks),
        *(figures.sized_for(section, daily_kg) for section in (*stations, figures.TRAIN)),
        Section(("haul", "destinations", _PLANT), position_keys(_PLANT_M)),
        *_links(sites),
    ]


def _to_plant_min(facility_m: Floats) -> float:
    return 60 * DETOUR_FACTOR * _km(facility_m, _PLANT_M) / figures.HIGHWAY_KMH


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
