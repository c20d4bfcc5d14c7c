"""A contraction hierarchy, for tables between many of a city's spots.

Nodes are taken out of the graph in rounds, and shortcuts keep the costs between the rest. Every
quickest way then climbs to nodes taken out later, and descends. So one sweep over the arcs, first
upwards by rounds and then downwards, finds all the ways from a spot, with no heap.
"""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.streets.dijkstra import Graph
from wastetwin.scenarios.streets.matching import matches
from wastetwin.scenarios.streets.sweeps import Arcs, Pruning, least_by_way_of, mark_needless, sweep
from wastetwin.scenarios.streets.table_cache import cached_table

_LANES = 32  # origins that share a sweep
_REACH = 1.05  # times the longest leg of a sample of rows


class Hierarchy(NamedTuple):
    """Its nodes are the pieces, then the spots as origins, then the spots as targets."""

    arcs: Arcs  # in the order of a sweep
    piece_count: int
    spot_count: int

    def table(self, origins: Ints, targets: Ints) -> Floats:
        """Kilometres and minutes from every origin to every target, stacked on the first axis.

        A district's legs are short, so most arcs lie too far out to matter. A few rows tell how
        far that is, and a row that turns out to go further is done again with all arcs.
        """
        starts, rows = np.unique(origins + self.piece_count, return_inverse=True)
        ends, count = targets + self.piece_count + self.spot_count, len(starts)
        from_min, to_min = np.full((2, self.piece_count + 2 * self.spot_count), np.inf)
        from_min[starts] = to_min[ends] = 0.0
        least_min = np.empty(len(self.arcs.tail))
        least_by_way_of(self.arcs, from_min, to_min, least_min)
        # Labels are given out as nodes are reached, so that few are ever touched.
        labels, legs = np.empty((len(to_min) + 1, 2, _LANES)), np.empty((2, count, len(ends)))

        def fill(chosen: Ints, arcs: Arcs) -> None:
            for first in range(0, len(chosen), _LANES):
                batch, label_of = chosen[first : first + _LANES], np.zeros(len(to_min), np.int64)
                sweep(arcs, starts[batch], label_of, labels)
                legs[:, batch] = labels[label_of[ends], :, : len(batch)].transpose(1, 2, 0)

        useful = _only(self.arcs, least_min < np.inf)
        sample = np.arange(count)[:: count // _LANES + 1]
        fill(sample, useful)
        far_min = _REACH * legs[1, sample].max(initial=0.0)
        rest = np.setdiff1d(np.arange(count), sample)
        fill(rest, _only(self.arcs, least_min <= far_min) if far_min < np.inf else useful)
        fill(rest[(legs[1, rest] > far_min).any(axis=1)], useful)
        return legs[:, rows]


def contract(graph: Graph) -> Hierarchy:
    """Its arcs are kept on disk, as a town's table is."""
    spot_count = len(graph.first) - 1 - len(graph.km)
    shape = (len(Arcs._fields), -1)
    tail, head, km, minutes = cached_table(
        graph, shape, lambda: np.array(_swept(graph, spot_count))
    )
    arcs = Arcs(tail.astype(np.int64), head.astype(np.int64), km.copy(), minutes.copy())
    return Hierarchy(arcs, len(graph.km), spot_count)


def _swept(graph: Graph, spot_count: int) -> Arcs:
    node_count = len(graph.km) + 2 * spot_count
    arcs, random = _arcs_of(graph, spot_count), np.random.default_rng(0)
    nodes = np.arange(node_count)  # those still in the graph, in which they go by position
    upward, downward = [_only(arcs, np.zeros(0, np.int64))], []
    arcs = _merged([], arcs, node_count)
    while len(arcs.tail):
        taken = _next_to_go(arcs, len(nodes), random)
        leaving, entering = _only(arcs, taken[arcs.tail]), _only(arcs, taken[arcs.head])
        upward.append(_renumbered(leaving, nodes))
        downward.append(_renumbered(entering, nodes))
        rest = _only(arcs, ~(taken[arcs.tail] | taken[arcs.head]))
        arcs = _merged([rest], _shortcuts(entering, leaving), len(nodes))
        arcs = _renumbered(arcs, np.cumsum(~taken) - 1)
        nodes = nodes[~taken]
    return _joined([*upward, *reversed(downward)])


def _arcs_of(graph: Graph, spot_count: int) -> Arcs:
    """An arc costs what the piece that it enters does. Arriving is free, and so is staying."""
    rows = np.repeat(np.arange(len(graph.first) - 1), np.diff(graph.first))
    onward = Arcs(rows, graph.onward, graph.km[graph.onward], graph.minutes[graph.onward])
    spot_of = np.concatenate([graph.arrives_at, np.arange(spot_count)])
    at_spot = np.flatnonzero(spot_of >= 0)
    free = np.zeros(len(at_spot))
    return _joined([onward, Arcs(at_spot, len(spot_of) + spot_of[at_spot], free, free)])


def _merged(old: list[Arcs], fresh: Arcs, node_count: int) -> Arcs:
    """In the order of their tails, and without some that no quickest way takes."""
    arcs = _joined([*old, fresh])
    arcs = _only(arcs, np.argsort(arcs.tail, kind="stable"))
    work = Pruning(
        first=np.append(0, np.bincount(arcs.tail, minlength=node_count).cumsum()),
        best_to=np.zeros(node_count, np.int64),
        best_min=np.full(node_count, -np.inf),
        needless=np.zeros(len(arcs.tail), bool),
    )
    mark_needless(arcs, np.flatnonzero(np.bincount(fresh.tail)), work)
    return _only(arcs, ~work.needless)


def _next_to_go(arcs: Arcs, node_count: int, random: np.random.Generator) -> Bools:
    """The nodes that need fewer shortcuts than their neighbours. No two of them are neighbours."""
    ins, outs = (np.bincount(end, minlength=node_count) for end in (arcs.head, arcs.tail))
    rank = (ins * outs - ins - outs) * node_count + random.permutation(node_count)
    taken = np.ones(node_count, bool)
    taken[np.where(rank[arcs.tail] > rank[arcs.head], arcs.tail, arcs.head)] = False
    return taken


def _shortcuts(entering: Arcs, leaving: Arcs) -> Arcs:
    """For each way into a node and out of it. `leaving` is in the order of its tails."""
    ins, outs = matches(entering.head, leaving.tail)
    a, b = _only(entering, ins), _only(leaving, outs)
    return Arcs(a.tail, b.head, a.km + b.km, a.minutes + b.minutes)


def _only(arcs: Arcs, chosen: Bools | Ints) -> Arcs:
    numbers = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    return Arcs._make(column[numbers] for column in arcs)


def _joined(parts: list[Arcs]) -> Arcs:
    return Arcs._make(map(np.concatenate, zip(*parts, strict=True)))


def _renumbered(arcs: Arcs, numbers: Ints) -> Arcs:
    return arcs._replace(tail=numbers[arcs.tail], head=numbers[arcs.head])
