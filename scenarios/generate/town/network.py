"""Joins roads into a network in which every street can be reached and left again."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely
from numpy.random import Generator
from scipy.cluster.hierarchy import DisjointSet
from shapely import LineString
from shapely.ops import substring

from wastetwin.scenarios.generate.town.districts import LANE
from wastetwin.scenarios.generate.town.layout import Road
from wastetwin.scenarios.generate.town.names import street_names

_SHORTEST_DEAD_END_M = 35
_CUL_DE_SAC_SHARE = 0.62  # of the block that it runs into


class Stretch(NamedTuple):
    """A street from one junction to the next."""

    line: LineString
    highway: str
    name: str
    one_way: bool  # along the line

    @property
    def ends(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        points = shapely.get_coordinates(self.line).tolist()
        return tuple(points[0]), tuple(points[-1])


def join_roads(roads: list[Road], rng: Generator) -> list[Stretch]:
    """`roads` begins with a main road. What is not connected to that one is dropped."""
    stretches = _cut_at_junctions(roads, rng)
    # A spanning tree of two-way streets keeps the town whole, whatever happens to the others.
    # Lanes come last, so that no truck depends on one.
    stretches.sort(key=lambda pair: (pair[0].highway == LANE, pair[0].one_way, pair[1]))
    joined = DisjointSet(end for stretch, _ in stretches for end in stretch.ends)
    kept = []
    for stretch, wants_gap in stretches:
        if joined.merge(*stretch.ends):
            kept.append(stretch._replace(one_way=False))
        elif not wants_gap:
            kept.append(stretch)
        elif stretch.line.length * _CUL_DE_SAC_SHARE > _SHORTEST_DEAD_END_M:
            line = substring(stretch.line, 0, _CUL_DE_SAC_SHARE, normalized=True)
            kept.append(stretch._replace(line=line, one_way=False))
    centre = min(kept, key=lambda stretch: stretch.line.distance(roads[0].line)).ends[0]
    return _without_stubs([item for item in kept if joined.connected(item.ends[0], centre)])


def _cut_at_junctions(roads: list[Road], rng: Generator) -> list[tuple[Stretch, bool]]:
    """Each stretch, and whether it should be left out if it can be spared."""
    lines = np.array([road.line for road in roads])
    pieces = shapely.get_parts(shapely.union_all(lines, grid_size=0.01))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    owners = shapely.STRtree(lines).nearest(middles)
    starts_m, middles_m = (
        shapely.line_locate_point(lines[owners], points)
        for points in (shapely.get_point(pieces, 0), middles)
    )
    pieces = np.where(starts_m > middles_m, shapely.reverse(pieces), pieces)
    names = list(street_names(roads, rng))
    return [
        (
            Stretch(pieces[k], (road := roads[owners[k]]).highway, names[owners[k]], road.one_way),
            rng.random() < road.gap_chance,
        )
        for k in np.lexsort((middles_m, owners))
    ]


def _without_stubs(stretches: list[Stretch]) -> list[Stretch]:
    ends = [stretch.ends for stretch in stretches]
    degree = Counter(end for pair in ends for end in pair)
    return [
        stretch
        for stretch, (start, end) in zip(stretches, ends, strict=True)
        if min(degree[start], degree[end]) > 1 or stretch.line.length >= _SHORTEST_DEAD_END_M
    ]
