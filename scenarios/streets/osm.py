"""Reads OpenStreetMap files: pbf, and XML that is plain or packed with gzip or bzip2."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import osmium

from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.streets.locations import Locations, Node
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
        locations = Locations(file)
        obstacles = {node.id: dict(node.tags) for node in locations.nodes(*_OBSTACLE_KEYS)}
        streets, rails = _ways(locations)
        restrictions = tuple(_restrictions(file))
        invented = osmium.FileProcessor(file).header.get("generator") == "wastetwin"
    if not streets:
        remedy = "Export the map with its ways tagged 'highway' and their nodes."
        raise refusal(path, "", "the map holds no streets", remedy)
    return StreetMap(streets, rails, obstacles, restrictions, invented)


def _ways(locations: Locations) -> tuple[tuple[Street, ...], tuple[Way, ...]]:
    wanted = [("highway", name) for name in CLASSES] + [("railway", name) for name in _RAILS]
    streets: dict[int, list[Street]] = {}  # by id, since merged extracts repeat ways
    rails: dict[int, list[Way]] = {}
    for way in locations.ways(osmium.filter.TagFilter(*wanted)):
        tags, nodes = dict(way.tags), locations.along(way)
        if tags.get("highway") in CLASSES:
            streets[way.id] = list(_parts(Street, way.id, tags, nodes))
        if tags.get("railway") in _RAILS:
            rails[way.id] = list(_parts(Way, way.id, tags, nodes))
    return tuple(chain(*streets.values())), tuple(chain(*rails.values()))


def _parts(kind: type[_Way], way_id: int, tags: Tags, nodes: list[Node]) -> Iterator[_Way]:
    """The runs of a way's nodes that are in the file. A gap is never bridged."""
    refs: list[int] = []
    positions: list[tuple[float, float]] = []
    for ref, position in [*nodes, (0, None)]:
        if position is None:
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
