"""The graph that carries one-ways and turn bans: a node per directed segment, an arc per turn.

Its nodes are called states. A link is one state, and one more for each ban through a way that a
vehicle on it can be in the middle of.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.streets.bans import Links, banned_sequences
from wastetwin.scenarios.streets.rules import Profile
from wastetwin.scenarios.streets.segments import Segments
from wastetwin.scenarios.streets.street_map import StreetMap


class Turns(NamedTuple):
    link: Ints  # of each state
    arcs: Ints  # (turns, 2): from state, to state


def legal_turns(street_map: StreetMap, profile: Profile, segments: Segments) -> Turns:
    onward = _onward_links(segments)
    banned = banned_sequences(street_map, profile, segments, onward)
    begun = sorted({ban[:end] for ban in banned for end in range(2, len(ban))})
    # A state is the links just driven, as far back as a ban needs to know them.
    states = {past: number for number, past in enumerate([*((k,) for k in onward), *begun])}
    arcs = [
        (number, next(states[tail] for tail in _tails((*past, link)) if tail in states))
        for past, number in states.items()
        for link in _ways_on(past, onward, banned)
    ]
    links = np.array([past[-1] for past in states], dtype=np.int64)
    return Turns(links, np.array(arcs, dtype=np.int64).reshape(-1, 2))


def strong_parts(count: int, arcs: Ints) -> Ints:
    """A label for each of a graph's nodes, equal among those that can all reach each other."""
    graph = coo_array((np.ones(len(arcs)), tuple(arcs.T)), shape=(count, count))
    labels: Ints = connected_components(graph, connection="strong")[1]
    return labels


def _onward_links(segments: Segments) -> dict[int, list[int]]:
    """Links of no return are left out, so the street before one counts as a dead end."""
    tails, heads, is_open = segments.tails, segments.heads, segments.speed_kmh > 0
    part = strong_parts(heads.max(initial=0) + 1, np.column_stack([tails, heads])[is_open])
    links = np.flatnonzero(is_open & (part[tails] == part[heads]))
    leaving = defaultdict(list)
    for link, tail in zip(links.tolist(), tails[links].tolist(), strict=True):
        leaving[tail].append(link)
    return {k: leaving[head] for k, head in zip(links.tolist(), heads[links].tolist(), strict=True)}


def _ways_on(past: Links, onward: Mapping[int, Sequence[int]], banned: set[Links]) -> list[int]:
    """A vehicle turns back only where there is no other way out."""
    legal = [link for link in onward[past[-1]] if banned.isdisjoint(_tails((*past, link)))]
    return [link for link in legal if link != past[-1] ^ 1] or legal


def _tails(links: Links) -> list[Links]:
    return [links[start:] for start in range(len(links))]
