"""Where the nodes of a map's ways lie, in a file that may be clipped, unsorted or being edited."""

from functools import cached_property
from typing import Any

import osmium

Node = tuple[int, tuple[float, float] | None]  # its id, and lon and lat if the file has it


class Locations:
    """Read all of `nodes` before any of `ways`: Overpass writes nodes after their ways."""

    def __init__(self, file: osmium.io.File) -> None:
        self._file = file
        self._index = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._index.ignore_errors()

    def nodes(self, *keys: str) -> Any:
        """Those with any of these keys. Reading them notes where every node lies."""
        nodes = osmium.FileProcessor(self._file, osmium.osm.NODE).with_filter(self._index)
        return nodes.with_filter(osmium.filter.KeyFilter(*keys))

    def ways(self, *filters: Any) -> Any:
        ways = osmium.FileProcessor(self._file, osmium.osm.WAY)
        for step in (*filters, self._index):
            ways.with_filter(step)
        return ways

    def along(self, way: Any) -> list[Node]:
        """Of one of `ways`."""
        return [
            (node.ref, self._drafts.get(node.ref) if node.ref < 0 else _position(node))
            for node in way.nodes
        ]

    @cached_property
    def _drafts(self) -> dict[int, tuple[float, float] | None]:
        """Editors give negative ids to nodes not yet uploaded, and osmium does not index those."""
        nodes: Any = osmium.FileProcessor(self._file, osmium.osm.NODE)
        return {node.id: _position(node) for node in nodes if node.id < 0}


def _position(node: Any) -> tuple[float, float] | None:
    location = node.location
    return (location.lon, location.lat) if location.valid() else None
