"""Street names."""

from collections import Counter
from collections.abc import Iterator

from numpy.random import Generator

from wastetwin.scenarios.generate.town.districts import LANE
from wastetwin.scenarios.generate.town.layout import Road

_NATURE = """
    Alder Ash Beech Birch Cedar Cherry Elm Hawthorn Hazel Holly Larch Laurel Linden Maple Oak Pine
    Poplar Rowan Walnut Willow Curlew Falcon Finch Heron Kestrel Lark Linnet Plover Raven Robin
    Swallow Swift Wren Barley Bridge Brook Castle Chapel Clover Garden Heath Hill Meadow Mill
    Orchard Park Quarry Spring Vine Aster Bramble Fern Heather Iris Ivy Poppy Primrose Violet
"""
_TRADES = """
    Bakers Brewers Candle Carters Coopers Cutlers Drapers Dyers Fullers Glovers Hatters Masons
    Potters Ropers Saddlers Salt Smiths Spice Tanners Weavers Well Wool
"""


def street_names(roads: list[Road], rng: Generator) -> Iterator[str]:
    """No name comes twice until those with its suffix have run out."""
    stems: dict[str, list[str]] = {}
    used = Counter[str]()
    for road in roads:
        if road.suffix not in stems:
            words = _TRADES if road.highway == LANE else _NATURE
            stems[road.suffix] = rng.permutation(words.split()).tolist()
        choice = stems[road.suffix]
        yield f"{choice[used[road.suffix] % len(choice)]} {road.suffix}"
        used[road.suffix] += 1
