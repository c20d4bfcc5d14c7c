"""Fills the districts with streets, and the old quarter with lanes."""

import math

import numpy as np
import shapely
from numpy.random import Generator
from shapely import LineString, Polygon

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.generate.town.layout import Layout, Road, axes, clipped, polar

LANE = "pedestrian"
_LANE_BLOCK_M = 68
_INNER_SHARE = 0.55  # of the town's radius; suburbs lie beyond
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def local_roads(layout: Layout, rng: Generator) -> list[Road]:
    roads = _lanes(layout.old_quarter, rng)
    for district in layout.districts:
        inner = math.hypot(*district.centroid.coords[0]) < _INNER_SHARE * layout.radius_m
        roads += _terraces(district, rng) if inner else _suburb(district, rng)
    return roads


def _lanes(quarter: Polygon, rng: Generator) -> list[Road]:
    """The gaps between blocks that grew outwards from a market place."""
    blocks = np.arange(round(1.6 * quarter.area / _LANE_BLOCK_M**2))
    centres = polar(_LANE_BLOCK_M * np.sqrt(blocks / math.pi), _GOLDEN_ANGLE * blocks)
    centres += rng.normal(0, _LANE_BLOCK_M / 5, centres.shape)
    gaps = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(centres), only_edges=True)
    )
    # Short gaps are kept too, since they join the longer ones.
    inside = shapely.get_parts(shapely.intersection(gaps, quarter.buffer(0.5)))
    return [Road(line, LANE, "Lane", gap_chance=0.12) for line in inside if line.length]


def _terraces(district: Polygon, rng: Generator) -> list[Road]:
    """A tight, straight grid. In some, the cross streets are one-way, by turns up and down."""
    along, across = _directions(district, rng.normal(0, 0.06))
    streets = _parallels(district, along, rng.uniform(105, 140), 0, rng)
    crossings = _parallels(district, across, rng.uniform(70, 95), 0, rng)
    one_way = rng.random() < 0.4
    return [
        *(Road(line, "residential", "Street", gap_chance=0.1) for line in streets),
        *(Road(line, "residential", "Terrace", one_way, gap_chance=0.1) for line in crossings),
    ]


def _suburb(district: Polygon, rng: Generator) -> list[Road]:
    """A loose grid of curving streets, with many cul-de-sacs."""
    along, across = _directions(district, rng.normal(0, 0.15))
    sway_m, gaps = rng.choice([0, 14, 24]), rng.uniform(0.3, 0.75)
    drives = _parallels(district, along, rng.uniform(130, 175), sway_m, rng)
    closes = _parallels(district, across, rng.uniform(85, 115), sway_m, rng)
    return [
        *(Road(line, "residential", "Drive", gap_chance=gaps / 4) for line in drives),
        *(Road(line, "residential", "Close", gap_chance=gaps) for line in closes),
    ]


def _directions(district: Polygon, turn: float) -> tuple[Floats, Floats]:
    """Unit vectors along and across a district."""
    east, north = axes(district)[0]
    bearing = math.atan2(north, east) + turn
    return polar(1, bearing), polar(1, bearing + math.pi / 2)


def _parallels(
    district: Polygon, along: Floats, spacing_m: float, sway_m: float, rng: Generator
) -> list[LineString]:
    """Streets side by side across a district, each drawn against the direction of the last."""
    centre, across = np.array(district.centroid.coords[0]), np.array([-along[1], along[0]])
    reach_m = np.hypot(*(shapely.get_coordinates(district) - centre).T).max() + sway_m
    steps_m = np.linspace(-reach_m, reach_m, round(reach_m / 15) if sway_m else 2)
    sways_m = sway_m * np.sin(steps_m / rng.uniform(70, 110) + rng.uniform(0, math.tau))
    course = centre + np.outer(steps_m, along) + np.outer(sways_m, across)
    offsets_m = np.arange(-reach_m, reach_m, spacing_m)
    offsets_m += rng.uniform(-0.12, 0.12, len(offsets_m)) * spacing_m
    lines = [
        LineString((course + offset_m * across)[:: (-1) ** k])
        for k, offset_m in enumerate(offsets_m)
    ]
    # A street that only grazes the district would run on top of the road around it.
    core = district.buffer(-spacing_m / 3, quad_segs=1)
    return [line for line in clipped(lines, district) if line.intersects(core)]
