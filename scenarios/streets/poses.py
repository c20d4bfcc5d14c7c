"""The ways in which a truck can stand at each stop, so that it drives on as it came.

A pose is the piece by which a truck arrives. It leaves by the turns that are legal after that.
So a stop has two poses on a two-way street, one on a one-way, and one for each arm of a junction.
"""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.streets.matching import matches
from wastetwin.scenarios.streets.network import Network
from wastetwin.scenarios.streets.spots import NOWHERE, Pieces
from wastetwin.scenarios.travel.direct import KM_PER_DEGREE

LEFT, EITHER, RIGHT = -1, 0, 1

_MIDDLE_M = 0.5  # a stop this near the middle of the street is on neither side


class Poses(NamedTuple):
    """Of each stop, those with the stop at the kerb first. A shorter row repeats its last piece."""

    pieces: Ints  # (stops, most); NOWHERE for a stop that has none
    headings: Floats  # degrees clockwise from north; NaN past the end of a row


def find_poses(
    network: Network, pieces: Pieces, spots: Ints, positions: Floats, kerb: int, kerb_only: bool
) -> Poses:
    """`spots` are the stops', or NOWHERE. `kerb` is the side that traffic keeps to."""
    stop, piece = _arrivals(network, pieces, spots)
    heading, side = _bearings(network, pieces.chainage_m[piece], positions[stop])
    if kerb_only:
        # At a junction or the end of a street, the crew is taken to manage from some arm.
        at_junction = pieces.state[piece] != np.append(pieces.state, NOWHERE)[piece + 1]
        has_kerb = np.bincount(stop, side != -kerb, len(spots))[stop] > 0
        kept = (side != -kerb) | (at_junction & ~has_kerb)
        stop, piece, heading, side = stop[kept], piece[kept], heading[kept], side[kept]
    order = np.lexsort((-kerb * side, stop))
    counts = np.bincount(stop, minlength=len(spots))
    ranks = np.arange(max(1, counts.max(initial=0)))
    entries = (counts.cumsum() - counts)[:, None] + np.minimum(ranks, counts[:, None] - 1)
    entries = np.append(order, -1)[np.where(counts[:, None], entries, -1)]
    headings = np.where(ranks < counts[:, None], np.append(heading, np.nan)[entries], np.nan)
    return Poses(np.append(piece, NOWHERE)[entries], headings)


def _arrivals(network: Network, pieces: Pieces, spots: Ints) -> tuple[Ints, Ints]:
    """Each stop with each piece that ends at it, and from which all the town can be reached."""
    ending = np.flatnonzero((pieces.ends[:, 1] != NOWHERE) & network.circling[pieces.state])
    ending = ending[np.argsort(pieces.ends[ending, 1], kind="stable")]
    stop, entry = matches(spots, pieces.ends[ending, 1])
    return stop, ending[entry]


def _bearings(network: Network, spans_m: Floats, positions: Floats) -> tuple[Floats, Ints]:
    """The heading at the end of each piece, and on which side of it the stop lies."""
    begin_m, end_m = spans_m.T
    just_before_m = end_m - np.sign(end_m - begin_m) * _MIDDLE_M
    halt, before = (network.segments.positions_at(it) for it in (end_m, just_before_m))
    scale = (
        1000 * KM_PER_DEGREE * np.column_stack([np.cos(np.radians(halt[:, 1])), np.ones(len(halt))])
    )
    heading = np.arctan2(*((halt - before) * scale).T)
    east_m, north_m = ((positions - halt) * scale).T
    right_m = east_m * np.cos(heading) - north_m * np.sin(heading)
    side = np.where(np.abs(right_m) < _MIDDLE_M, EITHER, np.sign(right_m)).astype(np.int64)
    return np.degrees(heading) % 360, side


def with_poses_as_spots(pieces: Pieces, poses: Ints, yards: Ints) -> Pieces:
    """Spot k is the piece `poses[k]`. After them come the spots `yards`, where a truck can turn.

    A piece names one spot at each end. Where more meet, each gets pieces of no length of its own.
    """
    simple: Bools = pieces.state[poses] == np.append(pieces.state, NOWHERE)[poses + 1]
    ends = np.full_like(pieces.ends, NOWHERE)
    ends[poses[simple], 1] = ends[poses[simple] + 1, 0] = np.flatnonzero(simple)
    spots = np.append(np.flatnonzero(~simple), len(poses) + np.arange(len(yards)))
    sinks = len(ends) + np.arange(len(spots))
    sources, cornered = sinks + len(spots), poses[~simple]

    turns = pieces.arcs[np.argsort(pieces.arcs[:, 0], kind="stable")]
    pose, turn = matches(cornered, turns[:, 0])
    arcs = [pieces.arcs, np.column_stack([cornered, sinks[: len(cornered)]])]
    arcs.append(np.column_stack([sources[pose], turns[turn, 1]]))
    leaving, arriving = (matches(pieces.ends[:, end], yards) for end in (0, 1))
    arcs.append(np.column_stack([sources[len(cornered) + leaving[1]], leaving[0]]))
    arcs.append(np.column_stack([arriving[0], sinks[len(cornered) + arriving[1]]]))

    none = np.full(len(spots), NOWHERE)
    return Pieces(
        np.vstack([ends, np.column_stack([none, spots]), np.column_stack([spots, none])]),
        np.vstack([pieces.chainage_m, np.full((2 * len(spots), 2), -1.0)]),  # before any street
        np.append(pieces.speed_kmh, np.ones(2 * len(spots))),
        np.concatenate([pieces.state, none, pieces.state[cornered], none[len(cornered) :]]),
        np.vstack(arcs),
    )
