"""Paths over the roads or the rails of a haul."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from wastetwin.scenarios.haul.settings import Link

Links = Mapping[str, Link]
Path = tuple[str, ...]  # the names of its links, in order
Lengths = Callable[[str], tuple[float, float]]  # a link, by two measures that are both to be small

_MOST_LABELS = 100  # per place: a contrived network can have exponentially many efficient paths


def travel_min(links: Links, path: Path) -> float:
    return sum(links[name].travel_min for name in path)


def places_along(links: Links, origin: str, path: Sequence[str]) -> list[str]:
    """The places passed, `origin` first. It stops short where a link does not join on."""
    places = [origin]
    for name in path:
        one, other = links[name].between
        if places[-1] not in (one, other):
            break
        places.append(other if places[-1] == one else one)
    return places


def leads_to(links: Links, origin: str, path: Path, target: str) -> bool:
    places = places_along(links, origin, path)
    return len(places) > len(path) and places[-1] == target


def reachable(links: Links, origin: str) -> set[str]:
    return set(efficient_paths(links, origin, lambda name: (0.0, 0.0)))


def efficient_paths(links: Links, origin: str, lengths: Lengths) -> dict[str, list[Path]]:
    """To each place within reach, the paths that no other beats on both measures (Martins, 1984).

    They come in rising order of the first measure, so in falling order of the second.
    """
    exits = defaultdict(list)
    for name, link in links.items():
        for start, end in (link.between, link.between[::-1]):
            exits[start].append((name, end, *lengths(name)))
    found: dict[str, list[Path]] = {}
    least_second: dict[str, float] = {}
    heap: list[tuple[float, float, int, Path, str]] = [(0.0, 0.0, 0, (), origin)]
    while heap:
        first, second, count, path, place = heapq.heappop(heap)
        if second >= least_second.get(place, float("inf")):
            continue
        paths = found.setdefault(place, [])
        if len(paths) < _MOST_LABELS:
            paths.append(path)
            least_second[place] = second
            for name, end, more_first, more_second in exits[place]:
                label = first + more_first, second + more_second, count + 1, (*path, name), end
                heapq.heappush(heap, label)
    return found
