"""Reads what a map holds besides streets: buildings, bins, land use and stations."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import osmium
import shapely

from wastetwin.scenarios.propose.stop import Position
from wastetwin.scenarios.streets.locations import Locations
from wastetwin.scenarios.streets.osm import opened_map
from wastetwin.scenarios.streets.street_map import Tags
from wastetwin.scenarios.travel.direct import KM_PER_DEGREE

_KEYS = ("building", "amenity", "landuse", "industrial", "railway", "power")


@dataclass(frozen=True, slots=True)
class Feature:
    id: str  # as the map's editors write it: n12, w34 or r56
    tags: Tags
    shape: Any  # a shapely point or polygon, in degrees
    position: Position
    area_m2: float

    def has(self, wanted: Mapping[str, Sequence[str]]) -> bool:
        """Whether any of these keys has one of its values."""
        return any(self.tags.get(key) in values for key, values in wanted.items())


class _Multipolygon(NamedTuple):
    id: int
    tags: Tags
    roles: dict[int, str]  # by member way


def read_features(path: Path) -> list[Feature]:
    """The file may be clipped, unsorted or fresh from an editor, which osmium's areas refuse."""
    with opened_map(path) as file:
        locations = Locations(file)
        shapes: dict[str, tuple[Tags, Any]] = {  # by id, since merged extracts repeat objects
            f"n{node.id}": (dict(node.tags), shapely.Point(node.lon, node.lat))
            for node in locations.nodes(*_KEYS)
            if node.location.valid()
        }
        areas = list(_multipolygons(file))
        way_tags = {way.id: dict(way.tags) for way in _tagged(file, osmium.osm.WAY)}
        lines = _lines(locations, {*way_tags, *(way for area in areas for way in area.roles)})
    for way, tags in way_tags.items():
        if lines[way]:
            shapes[f"w{way}"] = tags, _outline(lines[way])
    for area in areas:
        if parts := [lines[way] for way in area.roles if len(lines.get(way, ())) > 1]:
            shapes[f"r{area.id}"] = area.tags, _enclosed(parts)
        # Some mappers tag a building on its outer way as well as on its relation.
        for way, role in area.roles.items():
            if "building" in area.tags and role != "inner":
                shapes.pop(f"w{way}", None)
    return [_feature(name, *shape) for name, shape in shapes.items()]


def _tagged(file: osmium.io.File, kind: Any) -> Any:
    return osmium.FileProcessor(file, kind).with_filter(osmium.filter.KeyFilter(*_KEYS))


def _multipolygons(file: osmium.io.File) -> Iterator[_Multipolygon]:
    for relation in _tagged(file, osmium.osm.RELATION):
        if relation.tags.get("type") == "multipolygon":
            roles = {part.ref: part.role for part in relation.members if part.type == "w"}
            yield _Multipolygon(relation.id, dict(relation.tags), roles)


def _lines(locations: Locations, wanted: set[int]) -> dict[int, list[Position]]:
    """The wanted ways, without their nodes that the file lacks."""
    return {
        way.id: [position for _, position in locations.along(way) if position]
        for way in locations.ways()
        if way.id in wanted
    }


def _outline(line: list[Position]) -> Any:
    return shapely.Polygon(line) if len(set(line)) > 2 else shapely.Point(line[0])


def _enclosed(parts: list[list[Position]]) -> Any:
    """The area within rings that come in parts, less its courtyards; roughly, if it is clipped."""
    lines = shapely.MultiLineString(parts)
    area = shapely.build_area(shapely.union_all(lines))
    return lines.convex_hull if area.is_empty else area


def _feature(name: str, tags: Tags, shape: Any) -> Feature:
    centre = shape.centroid
    m2_per_square_degree = (1000 * KM_PER_DEGREE) ** 2 * math.cos(math.radians(centre.y))
    return Feature(name, tags, shape, (centre.x, centre.y), shape.area * m2_per_square_degree)
