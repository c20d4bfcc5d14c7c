"""The streets that one vehicle may use, cut into segments from junction to junction.

Segment s is driven along its street as link 2s, and against it as link 2s + 1.
"""

from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.streets.rules import Profile
from wastetwin.scenarios.streets.street_map import StreetMap
from wastetwin.scenarios.travel.direct import great_circle_km


@dataclass(frozen=True, eq=False)
class Segments:
    """All streets lie end to end on one line, so one number, its chainage, names any point."""

    points: Floats  # (points, 2): lon, lat
    chainage_m: Floats  # of each point, ascending
    street: Ints  # of each segment, as a number in StreetMap.streets
    ends: Ints  # (segments, 2): its first and last point
    nodes: Ints  # (segments, 2): the map's ids of those points
    junctions: Ints  # (segments, 2): numbered from 0; the two sides of a barrier differ
    speed_kmh: Floats  # of each link; 0 if it is closed

    @property
    def tails(self) -> Ints:
        """The junction where each link begins."""
        return self.junctions.ravel()

    @property
    def heads(self) -> Ints:
        """The junction where each link ends."""
        return self.junctions[:, ::-1].ravel()

    @property
    def span_m(self) -> Floats:
        """(segments, 2): the chainage of each segment's ends."""
        return self.chainage_m[self.ends]

    def positions_at(self, chainage_m: Floats) -> Floats:
        return np.column_stack([np.interp(chainage_m, self.chainage_m, x) for x in self.points.T])

    def line(self, from_m: float, to_m: float) -> Floats:
        """The map's points from one chainage to another, with any that lie at those two."""
        low, high = sorted((from_m, to_m))
        first, last = self.chainage_m.searchsorted(low), self.chainage_m.searchsorted(high, "right")
        return self.points[first:last][:: 1 if from_m <= to_m else -1]


def cut_segments(street_map: StreetMap, profile: Profile) -> Segments:
    speeds_kmh = np.array([profile.speeds_kmh(street) for street in street_map.streets], float)
    streets = street_map.streets
    street_of = np.repeat(np.arange(len(streets)), [len(street.nodes) for street in streets])
    usable = speeds_kmh.sum(axis=1)[street_of] > 0
    street_of = street_of[usable]
    nodes = np.concatenate([street.nodes for street in streets])[usable]
    points = np.concatenate([street.positions for street in streets])[usable]
    barred = [node for node, tags in street_map.obstacles.items() if not profile.passes(tags)]
    ends = _segment_ends(street_of, nodes, barred)
    street = street_of[ends[:, 0]]
    return Segments(
        points=points,
        chainage_m=_chainage_m(points, street_of),
        street=street,
        ends=ends,
        nodes=nodes[ends],
        junctions=_junctions(nodes[ends], barred),
        speed_kmh=speeds_kmh[street].ravel(),
    )


def _segment_ends(street_of: Ints, nodes: Ints, barred: list[int]) -> Ints:
    _, which, uses = np.unique(nodes, return_inverse=True, return_counts=True)
    first, last = np.diff(street_of, prepend=-1) != 0, np.diff(street_of, append=-1) != 0
    cuts = np.flatnonzero(first | last | (uses[which] > 1) | np.isin(nodes, barred))
    ends: Ints = np.column_stack([cuts[:-1], cuts[1:]])[~last[cuts[:-1]]]
    return ends


def _junctions(nodes: Ints, barred: list[int]) -> Ints:
    """Every segment that ends at a barrier gets a dead end of its own."""
    known, junctions = np.unique(nodes.ravel(), return_inverse=True)
    at_barrier = np.isin(nodes.ravel(), barred)
    junctions[at_barrier] = len(known) + np.arange(at_barrier.sum())
    return junctions.reshape(-1, 2)


def _chainage_m(points: Floats, street_of: Ints) -> Floats:
    steps_m = np.zeros(len(points))
    steps_m[1:] = 1000 * great_circle_km(points[:-1], points[1:])
    steps_m[np.diff(street_of, prepend=-1) != 0] = 1.0  # keeps one street's end from the next
    return np.cumsum(steps_m)
