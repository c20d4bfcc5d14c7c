"""Finds a station on a main line, and proposes the haul through it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from wastetwin.scenarios.propose.features import Feature
from wastetwin.scenarios.propose.ground import Ground
from wastetwin.scenarios.propose.stop import VEHICLES, Position, as_position
from wastetwin.scenarios.streets.street_map import Tags
from wastetwin.scenarios.write import haul_defaults as figures
from wastetwin.scenarios.write.toml_text import Section

PLANT_KM = 120  # assumed, as is the next
_TRACK_KM = 0.2  # from the middle of a station to its line
_FORECOURT_M = 1000  # and to a truck's street
_LIGHT_RAIL = ("subway", "light_rail", "tram", "monorail", "funicular", "miniature")
_NO_THROUGH_FREIGHT = ("tourism", "industrial", "military", "test", "leisure", "science")
_STATION, _PLANT = "rail-station", "plant"


class Station(NamedTuple):
    name: str
    position: Position  # on a truck's street


class Shipper(NamedTuple):
    position: Position
    kg: float


def find_station(ground: Ground, truck: str, near: Position) -> Station | None:
    """The nearest station on a main line that a truck can get to."""
    if not (town := ground.town):
        return None
    rails = [way for way in town.streets.rails if _is_main_line(way.tags)]
    lines = shapely.MultiLineString([ground.flat_km(way.positions) for way in rails])
    stations = [
        feature
        for feature in town.features
        if _takes_trains(feature)
        and lines.distance(shapely.Point(ground.flat_km(feature.position))) <= _TRACK_KM
    ]
    for feature in sorted(stations, key=lambda found: float(ground.apart_km(found.position, near))):
        kerb, gap_m = ground.kerb(truck, np.array([feature.position]))
        if gap_m[0] <= _FORECOURT_M:
            return Station(feature.tags.get("name", feature.id), as_position(kerb[0]))
    return None


def _in_service(tags: Tags) -> bool:
    retired = ("disused", "abandoned", "railway:preserved")
    return tags.get("usage") not in _NO_THROUGH_FREIGHT and all(
        tags.get(key, "no") == "no" for key in retired
    )


def _is_main_line(tags: Tags) -> bool:
    built_for_it = tags["railway"] == "rail" or tags.get("usage") == "main"
    return built_for_it and "service" not in tags and _in_service(tags)


def _takes_trains(feature: Feature) -> bool:
    tags = feature.tags
    light = any(tags.get("station") == kind or tags.get(kind) == "yes" for kind in _LIGHT_RAIL)
    trains = tags.get("train", "no" if light else "yes") == "yes"
    return tags.get("railway") in ("station", "halt") and trains and _in_service(tags)


def haul_sections(
    ground: Ground, truck: str, station: Station, shippers: Mapping[str, Shipper]
) -> Iterator[Section]:
    """`shippers` are the facilities, by id."""
    positions = np.array([station.position, *(site.position for site in shippers.values())])
    legs = ground.travel(positions).legs(
        VEHICLES[truck], np.arange(1, len(positions)), np.zeros(1, dtype=np.int64)
    )
    to_station_km = dict(zip(shippers, legs.km.tolist(), strict=True))
    daily_kg = sum(site.kg for site in shippers.values())
    yield figures.sized_for(figures.HAUL, daily_kg)
    yield figures.container_trucks(
        {name: _trucks_needed(site.kg, to_station_km[name]) for name, site in shippers.items()}
    )
    why = f"{station.name} is on a main line; the map does not say whether it can load freight."
    loading = figures.station(_STATION, ground.located(station.position), why)
    yield from (figures.sized_for(section, daily_kg) for section in (loading, figures.TRAIN))
    why = "The map does not say where the waste goes, so a plant with no gate fee is assumed."
    yield Section(("haul", "destinations", _PLANT), {"gate_fee_per_t": 0}, guess=why)
    for name, km in to_station_km.items():
        yield figures.road(f"from-{name}", (name, _STATION), km, figures.TOWN_KMH)
    why = f"The plant is taken to be {PLANT_KM} km away; the speed is assumed too."
    yield figures.road("highway", (_STATION, _PLANT), PLANT_KM, figures.HIGHWAY_KMH, why)
    yield figures.rail("main-line", (_STATION, _PLANT), PLANT_KM, why)


def _trucks_needed(kg: float, to_station_km: float) -> int:
    one_way_min = 60 * (to_station_km / figures.TOWN_KMH + PLANT_KM / figures.HIGHWAY_KMH)
    return figures.trucks_needed(kg, one_way_min)
