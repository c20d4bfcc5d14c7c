"""Reads what a map holds besides streets: buildings, bins, land use and stations."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import osmium
import shapely

from wastetwin.scenarios.propose.stop import KM_PER_DEGREE, Position
from wastetwin.scenarios.streets.osm import opened_map
from wastetwin.scenarios.streets.street_map import Tags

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
        areas = list(_multipolygons(file))
        way_tags, way_nodes = _ways(file, members={way for area in areas for way in area.roles})
        lines = _lines(file, way_nodes)
        shapes: list[tuple[str, Tags, Any]] = [
            (f"n{node.id}", dict(node.tags), shapely.Point(node.lon, node.lat))
            for node in _tagged(file, osmium.osm.NODE)
            if node.location.valid()
        ]
    # Some mappers tag a building on its outer way as well as on its relation.
    repeated = {
        way
        for area in areas
        for way, role in area.roles.items()
        if "building" in area.tags and role != "inner"
    }
    for way, tags in way_tags.items():
        if way not in repeated and lines[way]:
            shapes.append((f"w{way}", tags, _outline(lines[way])))
    for area in areas:
        if parts := [lines[way] for way in area.roles if len(lines.get(way, ())) > 1]:
            shapes.append((f"r{area.id}", area.tags, _enclosed(parts)))
    return [_feature(*shape) for shape in shapes]


def _tagged(file: osmium.io.File, kind: Any) -> Any:
    return osmium.FileProcessor(file, kind).with_filter(osmium.filter.KeyFilter(*_KEYS))


def _multipolygons(file: osmium.io.File) -> Iterator[_Multipolygon]:
    for relation in _tagged(file, osmium.osm.RELATION):
        if relation.tags.get("type") == "multipolygon":
            roles = {part.ref: part.role for part in relation.members if part.type == "w"}
            yield _Multipolygon(relation.id, dict(relation.tags), roles)


def _ways(file: osmium.io.File, members: set[int]) -> tuple[dict[int, Tags], dict[int, list[int]]]:
    """The tags of the ways of interest, and the nodes of those and of `members`."""
    tags: dict[int, Tags] = {way.id: dict(way.tags) for way in _tagged(file, osmium.osm.WAY)}
    ways: Any = osmium.FileProcessor(file, osmium.osm.WAY)
    wanted = members | tags.keys()
    return tags, {way.id: [node.ref for node in way.nodes] for way in ways if way.id in wanted}


def _lines(file: osmium.io.File, way_nodes: dict[int, list[int]]) -> dict[int, list[Position]]:
    wanted = {ref for refs in way_nodes.values() for ref in refs}
    nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)
    found = {n.id: (n.lon, n.lat) for n in nodes if n.id in wanted and n.location.valid()}
    return {way: [found[ref] for ref in refs if ref in found] for way, refs in way_nodes.items()}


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
