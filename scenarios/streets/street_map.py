"""What a map says about streets and railways, before any vehicle is considered."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.streets.measures import metres

Tags: TypeAlias = Mapping[str, str]


class StreetClass(NamedTuple):
    kind: Literal["main", "street", "lane"]  # a lane takes no truck unless its tags say so
    width_m: float
    truck_kmh: float


# By the value of `highway`. Other values (construction, platform, elevator...) are no streets.
CLASSES = {
    "motorway": StreetClass("main", 7.5, 90),
    "motorway_link": StreetClass("main", 4.5, 50),
    "trunk": StreetClass("main", 7.5, 70),
    "trunk_link": StreetClass("main", 4.5, 40),
    "primary": StreetClass("main", 7.0, 60),
    "primary_link": StreetClass("main", 4.5, 40),
    "secondary": StreetClass("main", 6.5, 50),
    "secondary_link": StreetClass("main", 4.5, 40),
    "tertiary": StreetClass("main", 6.0, 40),
    "tertiary_link": StreetClass("main", 4.5, 30),
    "unclassified": StreetClass("street", 5.0, 35),
    "residential": StreetClass("street", 5.0, 30),
    "road": StreetClass("street", 5.0, 30),
    "living_street": StreetClass("street", 4.0, 10),
    "service": StreetClass("street", 3.5, 15),
    "pedestrian": StreetClass("lane", 4.0, 8),
    "track": StreetClass("lane", 3.0, 10),
    "cycleway": StreetClass("lane", 2.0, 8),
    "footway": StreetClass("lane", 2.0, 8),
    "bridleway": StreetClass("lane", 2.0, 8),
    "path": StreetClass("lane", 1.5, 8),
    "steps": StreetClass("lane", 1.5, 8),
}
_ALLEY_WIDTH_M = 2.4  # takes a van, but not a full-size refuse truck


@dataclass(frozen=True, slots=True, eq=False)
class Way:
    """A street or railway line. One that the extract clips comes in parts with the same id."""

    id: int
    tags: Tags
    nodes: Ints
    positions: Floats  # (nodes, 2): lon, lat

    @property
    def name(self) -> str:
        return self.tags.get("name") or self.tags.get("ref", "")


@dataclass(frozen=True, slots=True, eq=False)
class Street(Way):
    @property
    def highway(self) -> str:
        return self.tags["highway"]

    @property
    def street_class(self) -> StreetClass:
        return CLASSES[self.highway]

    @property
    def width_m(self) -> float:
        """As stated, or else what is usual for the class."""
        for key in ("width", "est_width"):
            if key in self.tags and (stated_m := metres(self.tags[key])) < math.inf:
                return stated_m
        return _ALLEY_WIDTH_M if self.tags.get("service") == "alley" else self.street_class.width_m

    @property
    def is_motorway(self) -> bool:
        return self.highway in ("motorway", "motorway_link")

    @property
    def has_kerb(self) -> bool:
        """Whether a vehicle can stop here for a place that lies beside it on the map."""
        return not self.is_motorway and self.tags.get("tunnel", "no") == "no"


class Restriction(NamedTuple):
    """A turn restriction, by the ids of its members. It has a via node or via ways."""

    tags: Tags
    from_ways: tuple[int, ...]
    via_node: int | None
    via_ways: tuple[int, ...]
    to_ways: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class StreetMap:
    streets: tuple[Street, ...]
    rails: tuple[Way, ...]  # railway=rail and narrow_gauge; no metro or tram
    obstacles: Mapping[int, Tags]  # by node: barriers, and size limits at one point
    restrictions: tuple[Restriction, ...]
    invented: bool = False  # by `generate`, and so owing nothing to OpenStreetMap's mappers
