"""Turns a map's restrictions into sequences of links that a vehicle may not drive in a row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from wastetwin.scenarios.streets.rules import Profile
from wastetwin.scenarios.streets.segments import Segments
from wastetwin.scenarios.streets.street_map import Restriction, StreetMap

Links: TypeAlias = tuple[int, ...]


def banned_sequences(
    street_map: StreetMap, profile: Profile, segments: Segments, onward: Mapping[int, Sequence[int]]
) -> set[Links]:
    """`onward` gives, for each open link, the links that begin where it ends."""
    rules = [(profile.turn_rule(item.tags), item) for item in street_map.restrictions]
    finder = _Finder(street_map, segments, onward)
    banned: set[Links] = set()
    for rule, restriction in rules:
        if rule.startswith("no_"):
            banned.update(finder.forbidden(restriction, u_turn=rule == "no_u_turn"))
        elif rule.startswith("only_"):
            banned.update(finder.departures_from(restriction, u_turn=rule == "only_u_turn"))
    return banned


class _Finder:
    def __init__(
        self, street_map: StreetMap, segments: Segments, onward: Mapping[int, Sequence[int]]
    ) -> None:
        self.onward = onward
        self.way_of = [street_map.streets[street].id for street in segments.street.repeat(2)]
        self.head_node: list[int] = segments.nodes[:, ::-1].ravel().tolist()
        self.links_of = defaultdict(list)
        for link in onward:
            self.links_of[self.way_of[link]].append(link)
        self.parts_of = defaultdict(list)
        for street in street_map.streets:
            self.parts_of[street.id].append(street)

    def forbidden(self, restriction: Restriction, u_turn: bool) -> Iterator[Links]:
        for approach in self._approaches(restriction):
            yield from ((*approach, link) for link in self._exits(restriction, approach, u_turn))

    def departures_from(self, restriction: Restriction, u_turn: bool) -> Iterator[Links]:
        """Every way to stray from a prescribed route. Turning back has a rule of its own."""
        approaches = list(self._approaches(restriction))
        prescribed = {path[:end] for path in approaches for end in range(1, len(path) + 1)}
        exits = {
            (*path, link) for path in approaches for link in self._exits(restriction, path, u_turn)
        }
        for path in prescribed:
            strays = {(*path, link) for link in self.onward[path[-1]] if link != path[-1] ^ 1}
            yield from strays - prescribed - exits

    def _exits(self, restriction: Restriction, approach: Links, u_turn: bool) -> Iterator[int]:
        last = approach[-1]
        for link in self.onward[last]:
            # Where one way is both `from` and `to`, only the rule's name tells back from on.
            meant = self.way_of[link] != self.way_of[last] or u_turn == (link == last ^ 1)
            if meant and self.way_of[link] in restriction.to_ways:
                yield link

    def _approaches(self, restriction: Restriction) -> Iterator[Links]:
        """The paths from a `from` way, over all that is `via`, up to a `to` way."""
        to_nodes = {
            node
            for way in restriction.to_ways
            for part in self.parts_of[way]
            for node in part.nodes.tolist()
        }
        via_ways = set(restriction.via_ways)
        paths: list[Links] = [(k,) for way in restriction.from_ways for k in self.links_of[way]]
        while paths:
            path = paths.pop()
            node = self.head_node[path[-1]]
            through = {self.way_of[link] for link in path[1:]} == via_ways
            if through and node in to_nodes and restriction.via_node in (None, node):
                yield path
                continue
            paths += [
                (*path, link)
                for link in self.onward[path[-1]]
                if self.way_of[link] in via_ways and link not in path and link ^ 1 not in path
            ]
