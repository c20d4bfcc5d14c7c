"""A contraction hierarchy, for tables between many of a city's spots.

Nodes are taken out of the graph in rounds, and shortcuts keep the costs between the rest. Every
quickest way then climbs to nodes taken out later, and descends. So one sweep over the arcs, first
upwards by rounds and then downwards, finds all the ways from a spot, with no heap.
"""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.streets.dijkstra import Graph
from wastetwin.scenarios.streets.sweeps import Arcs, Pruning, mark_leading, mark_needless, sweep
from wastetwin.scenarios.streets.table_cache import cached_table

_LANES = 32  # origins that share a sweep


class Hierarchy(NamedTuple):
    """Its nodes are the pieces, then the spots as origins, then the spots as targets."""

    arcs: Arcs  # in the order of a sweep
    piece_count: int
    spot_count: int

    def table(self, origins: Ints, targets: Ints) -> Floats:
        """Kilometres and minutes from every origin to every target, stacked on the first axis."""
        starts, ends = origins + self.piece_count, targets + self.piece_count + self.spot_count
        wanted = np.zeros(self.piece_count + 2 * self.spot_count, bool)
        wanted[ends] = True
        leading = np.empty(len(self.arcs.tail), bool)
        mark_leading(self.arcs, wanted, leading)
        # Labels are given out as nodes are reached, so that few are ever touched.
        labels = np.empty((len(wanted) + 1, 2, _LANES))
        arcs, legs = _only(self.arcs, leading), np.empty((2, len(starts), len(ends)))
        for first in range(0, len(starts), _LANES):
            batch, label_of = starts[first : first + _LANES], np.zeros(len(wanted), np.int64)
            sweep(arcs, batch, label_of, labels)
            found = labels[label_of[ends], :, : len(batch)]
            legs[:, first : first + _LANES] = found.transpose(1, 2, 0)
        return legs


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
    begin = leaving.tail.searchsorted(entering.head)
    counts = leaving.tail.searchsorted(entering.head, "right") - begin
    a = _only(entering, np.repeat(np.arange(len(counts)), counts))
    b = _only(
        leaving, np.arange(counts.sum()) + np.repeat(begin - counts.cumsum() + counts, counts)
    )
    return Arcs(a.tail, b.head, a.km + b.km, a.minutes + b.minutes)


def _only(arcs: Arcs, chosen: Bools | Ints) -> Arcs:
    numbers = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    return Arcs._make(column[numbers] for column in arcs)


def _joined(parts: list[Arcs]) -> Arcs:
    return Arcs._make(map(np.concatenate, zip(*parts, strict=True)))


def _renumbered(arcs: Arcs, numbers: Ints) -> Arcs:
    return arcs._replace(tail=numbers[arcs.tail], head=numbers[arcs.head])
