"""The town's skeleton: its outline, old quarter, main roads, railway and districts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.random import Generator
from shapely import LineString, Polygon

from wastetwin.scenarios.arrays import Floats

_RADIAL_ROADS = 7
_RING_SPACING_M = 1100
_LARGEST_DISTRICT_M2 = 420_000
_SMALLEST_DISTRICT_M2 = 8_000
_RAILWAY_MARGIN_M = 30
_OVERSHOOT_M = 0.5  # a street is drawn just across the one it ends on, so that they surely meet


class Road(NamedTuple):
    """A whole named street, before it is cut at its junctions."""

    line: LineString
    highway: str  # its class in OpenStreetMap
    suffix: str  # of its name
    one_way: bool = False  # where the network allows
    gap_chance: float = 0.0  # that a stretch between junctions is left out, if it can be spared


@dataclass(frozen=True)
class Layout:
    radius_m: float
    old_quarter: Polygon
    main_roads: list[Road]
    railway: LineString
    districts: list[Polygon]


def lay_out(stops: int, rng: Generator) -> Layout:
    """A larger town is also denser, but its old quarter stays within a handcart's range."""
    radius_m = max(1450 * (stops / 400) ** 0.42, 750)
    old_radius_m = min(270 * (radius_m / 1450) ** 0.4, 420)
    old_quarter, outline = _blob(old_radius_m, 0.07, rng), _blob(radius_m, 0.11, rng)
    ring_count = max(round(0.7 * radius_m / _RING_SPACING_M), 1)
    rings = [
        _blob(
            old_radius_m + (radius_m - old_radius_m) * (k + 1) / (ring_count + 1),
            0.07 / (k + 1),
            rng,
        )
        for k in range(ring_count)
    ]
    roads = [
        Road(LineString(old_quarter.exterior), "secondary", "Wall"),
        *(Road(LineString(ring.exterior), "secondary", "Boulevard") for ring in rings),
        *_radial_roads(outline, old_quarter, radius_m, rng),
    ]
    railway = _railway(radius_m, rng)
    verges = shapely.buffer([road.line for road in roads], _OVERSHOOT_M / 2, quad_segs=1)
    unbuilt = shapely.union_all([old_quarter, railway.buffer(_RAILWAY_MARGIN_M), *verges])
    districts = []
    for sector in shapely.get_parts(outline.difference(unbuilt)):
        districts += _divided(sector, roads, rng)
    return Layout(radius_m, old_quarter, roads, railway, districts)


def clipped(lines: list[LineString], area: Polygon) -> list[LineString]:
    """The parts of the lines within an area, long enough to meet the roads around it."""
    parts = shapely.get_parts(shapely.intersection(lines, area.buffer(_OVERSHOOT_M, quad_segs=1)))
    return [part for part in parts if part.length > 10 * _OVERSHOOT_M]


def axes(area: Polygon) -> tuple[Floats, Floats]:
    """The longer and the shorter side of the tightest rectangle around an area, as vectors."""
    corners = shapely.get_coordinates(area.minimum_rotated_rectangle)
    short, long = sorted(np.diff(corners[:3], axis=0), key=lambda side: math.hypot(*side))
    return long, short


def polar(radius: float | Floats, angle: float | Floats) -> Floats:
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)


def _blob(radius_m: float, roughness: float, rng: Generator) -> Polygon:
    """A circle with a few slow waves in it, a little wider than tall."""
    angles = np.linspace(0, math.tau, 72, endpoint=False)
    waves = sum(np.sin(k * angles + rng.uniform(0, math.tau)) * 2 / k for k in (3, 4, 5, 7))
    return Polygon(polar(radius_m * (1 + roughness * waves), angles) * (1.15, 0.87))


def _radial_roads(
    outline: Polygon, old_quarter: Polygon, radius_m: float, rng: Generator
) -> Iterator[Road]:
    """From the old wall out into the country."""
    reach = outline.buffer(0.1 * radius_m).difference(old_quarter)
    along = np.linspace(0, 1.6, 33)
    first = rng.uniform(0, math.tau)
    for k in range(_RADIAL_ROADS):
        bearing = first + math.tau * (k + rng.uniform(-0.2, 0.2)) / _RADIAL_ROADS
        bends = 0.09 * np.sin(rng.uniform(2.5, 4.5) * along + rng.uniform(0, math.tau))
        parts = clipped([LineString(polar(radius_m * along, bearing + bends))], reach)
        yield Road(max(parts, key=lambda part: part.length), "primary", "Road")


def _railway(radius_m: float, rng: Generator) -> LineString:
    """It sweeps from west to east, around the south of the centre."""
    along = np.linspace(-1.4, 1.4, 57)
    across = -0.6 + rng.uniform(0.1, 0.2) * along**2 + rng.uniform(-0.12, 0.12) * along
    return LineString(radius_m * np.column_stack([along, across]))


def _divided(sector: Polygon, roads: list[Road], rng: Generator) -> list[Polygon]:
    """Halves a sector until its parts are districts, adding the avenues between them to `roads`."""
    if sector.area < _LARGEST_DISTRICT_M2:
        return [sector] if sector.area > _SMALLEST_DISTRICT_M2 else []
    long, short = axes(sector)
    middle = np.array(sector.centroid.coords[0]) + rng.uniform(-0.08, 0.08) * long
    across = 1.5 * short + rng.uniform(-0.1, 0.1) * long
    cut = LineString([middle - across, middle + across])
    roads += [Road(part, "tertiary", "Avenue") for part in clipped([cut], sector)]
    halves = shapely.get_parts(sector.difference(cut.buffer(_OVERSHOOT_M / 2)))
    return [district for half in halves for district in _divided(half, roads, rng)]
