"""Reads OpenStreetMap files: pbf, and XML that is plain or packed with gzip or bzip2."""

import hashlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import osmium

from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.streets.street_map import (
    CLASSES,
    Restriction,
    Street,
    StreetMap,
    Tags,
    Way,
)

_Way = TypeVar("_Way", bound=Way)
_RAILS = ("rail", "narrow_gauge")
_OBSTACLE_KEYS = ("barrier", "maxheight", "maxwidth", "maxweight", "maxlength")
_NOWHERE = (math.nan, math.nan)
_GET_A_MAP = "Give an OpenStreetMap extract of the town, as .osm.pbf or .osm."


def read_map(path: Path) -> StreetMap:
    """The streets and railways of a file. Raises InputError."""
    with opened_map(path), path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").digest()
    return _read(path, digest)


@contextmanager
def opened_map(path: Path) -> Iterator[osmium.io.File]:
    """The file for osmium, whatever its name. A failure to read it becomes an InputError."""
    try:
        yield osmium.io.File(str(path.resolve()), _format_of(path))
    except InputError:
        raise
    except OSError as error:
        problem = f"the map cannot be opened: {error.strerror}"
        raise refusal(path, "", problem, f"Check the path. {_GET_A_MAP}") from None
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        problem = f"the map is damaged, or is not OpenStreetMap data ({error})"
        raise refusal(path, "", problem, f"Download it again. {_GET_A_MAP}") from None


def _format_of(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(256)
    marks = {
        "pbf": b"OSMHeader" in head[:32],
        "osm.gz": head.startswith(b"\x1f\x8b"),
        "osm.bz2": head.startswith(b"BZh"),
        "osm": head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"),
    }
    for name, found in marks.items():
        if found:
            return name
    problem = "this is not an OpenStreetMap file" if head.strip() else "the map file is empty"
    raise refusal(path, "", problem, _GET_A_MAP)


@lru_cache(maxsize=2)  # a what-if that moves a depot opens the same map again
def _read(path: Path, digest: bytes) -> StreetMap:
    with opened_map(path) as file:
        # Nodes get a pass of their own, because Overpass writes them after their ways.
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        nodes = osmium.FileProcessor(file, osmium.osm.NODE).with_filter(locations)
        nodes.with_filter(osmium.filter.KeyFilter(*_OBSTACLE_KEYS))
        obstacles = {node.id: dict(node.tags) for node in nodes}
        streets, rails = _ways(file, locations)
        restrictions = tuple(_restrictions(file))
        invented = osmium.FileProcessor(file).header.get("generator") == "wastetwin"
    if not streets:
        remedy = "Export the map with its ways tagged 'highway' and their nodes."
        raise refusal(path, "", "the map holds no streets", remedy)
    return StreetMap(streets, rails, obstacles, restrictions, invented)


def _ways(
    file: osmium.io.File, locations: osmium.NodeLocationsForWays
) -> tuple[tuple[Street, ...], tuple[Way, ...]]:
    wanted = [("highway", name) for name in CLASSES] + [("railway", name) for name in _RAILS]
    ways: Any = osmium.FileProcessor(file, osmium.osm.WAY)
    ways.with_filter(osmium.filter.TagFilter(*wanted)).with_filter(locations)
    drafts: dict[int, tuple[float, float]] | None = None
    streets: dict[int, list[Street]] = {}  # by id, since merged extracts repeat ways
    rails: dict[int, list[Way]] = {}
    for way in ways:
        tags = dict(way.tags)
        nodes = [(node.ref, _position(node.location)) for node in way.nodes]
        if any(ref < 0 for ref, _ in nodes):
            drafts = _draft_positions(file) if drafts is None else drafts
            nodes = [(ref, drafts.get(ref, position)) for ref, position in nodes]
        if tags.get("highway") in CLASSES:
            streets[way.id] = list(_parts(Street, way.id, tags, nodes))
        if tags.get("railway") in _RAILS:
            rails[way.id] = list(_parts(Way, way.id, tags, nodes))
    return tuple(chain(*streets.values())), tuple(chain(*rails.values()))


def _position(location: osmium.osm.Location) -> tuple[float, float]:
    return (location.lon, location.lat) if location.valid() else _NOWHERE


def _draft_positions(file: osmium.io.File) -> dict[int, tuple[float, float]]:
    """Editors give negative ids to nodes not yet uploaded, and osmium does not index those."""
    nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)
    return {node.id: _position(node.location) for node in nodes if node.id < 0}


def _parts(
    kind: type[_Way], way_id: int, tags: Tags, nodes: list[tuple[int, tuple[float, float]]]
) -> Iterator[_Way]:
    """The runs of a way's nodes that are in the file. A gap is never bridged."""
    refs: list[int] = []
    positions: list[tuple[float, float]] = []
    for ref, position in [*nodes, (0, _NOWHERE)]:
        if position is _NOWHERE:
            if len(refs) > 1:
                yield kind(way_id, tags, np.array(refs), np.array(positions))
            refs, positions = [], []
        elif not refs or ref != refs[-1]:
            refs.append(ref)
            positions.append(position)


def _restrictions(file: osmium.io.File) -> Iterator[Restriction]:
    relations: Any = osmium.FileProcessor(file, osmium.osm.RELATION)
    for relation in relations.with_filter(osmium.filter.KeyFilter("type")):
        if not relation.tags["type"].startswith("restriction"):
            continue
        members = [(member.type, member.role, member.ref) for member in relation.members]
        from_ways, via_nodes, via_ways, to_ways = (
            tuple(ref for *place, ref in members if place == wanted)
            for wanted in (["w", "from"], ["n", "via"], ["w", "via"], ["w", "to"])
        )
        if from_ways and to_ways and (via_ways or len(via_nodes) == 1):
            via_node = None if via_ways else via_nodes[0]
            yield Restriction(dict(relation.tags), from_ways, via_node, via_ways, to_ways)
