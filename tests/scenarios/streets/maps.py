"""Small OpenStreetMap files, drawn in metres at the equator."""

import math
from xml.sax.saxutils import quoteattr

import numpy as np

from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.streets.travel import StreetTravel

DEGREE_M = 6_371_008.8 * math.pi / 180
TRUCK = Vehicle(
    capacity_kg=9000, speed_kmh=30, width_m=2.5, height_m=3.5, length_m=9, gross_weight_t=18
)
VAN = Vehicle(capacity_kg=900, speed_kmh=30, width_m=1.8, height_m=2, gross_weight_t=3)
CART = Vehicle(capacity_kg=100, speed_kmh=3, width_m=0.9)

#     d-----e-----f
#     |     |     |    300 m high; each block is 400 m wide
# w---a-----b-----c    w is a dead end, 200 m from a
BLOCKS = {
    **{"d": (0, 300), "e": (400, 300), "f": (800, 300)},
    **{"w": (-200, 0), "a": (0, 0), "b": (400, 0), "c": (800, 0)},
}
BLOCK_WAYS = ("wa", "ab", "bc", "de", "ef", "ad", "be", "cf")


def lon_lat(point):
    return 10 + point[0] / DEGREE_M, point[1] / DEGREE_M


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())


def osm_xml(nodes, ways, node_tags=None, turns=(), sign=1):
    """Nodes are letters, and a way is named by its nodes. A turn is (from, via, to, tags)."""
    way_ids = {name: sign * number for number, name in enumerate(ways, 1)}
    lines = []
    for name, point in nodes.items():
        lon, lat = lon_lat(point)
        tags = _tags((node_tags or {}).get(name, {}))
        lines.append(f'<node id="{sign * ord(name)}" lon="{lon:.7f}" lat="{lat:.7f}">{tags}</node>')
    for name, tags in ways.items():
        refs = "".join(f'<nd ref="{sign * ord(node)}"/>' for node in name)
        tags = _tags(tags if "railway" in tags else {"highway": "residential", **tags})
        lines.append(f'<way id="{way_ids[name]}">{refs}{tags}</way>')
    for number, (start, via, end, tags) in enumerate(turns, 1):
        roles = [("from", start), *(("via", name) for name in via.split()), ("to", end)]
        members = "".join(
            f'<member type="node" ref="{sign * ord(name)}" role="{role}"/>'
            if len(name) == 1
            else f'<member type="way" ref="{way_ids.get(name, 999)}" role="{role}"/>'
            for role, name in roles
        )
        tags = _tags({"type": "restriction", **tags})
        lines.append(f'<relation id="{number}">{members}{tags}</relation>')
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *lines, "</osm>"])


def blocks(node_tags=None, turns=(), **way_tags):
    return osm_xml(BLOCKS, {name: {} for name in BLOCK_WAYS} | way_tags, node_tags, turns)


def travel_on(file, positions, reach_m=100.0):
    """Places p0, p1... at (lon, lat), of which the last is a depot."""
    ids = tuple(f"p{number}" for number in range(len(positions)))
    return StreetTravel(Places(ids, np.array(positions), True, len(ids) - 1, 1), file, reach_m)


def travel_in(folder, xml, points, **options):
    file = folder / "map.osm"
    file.write_text(xml, encoding="utf-8")
    return travel_on(file, [lon_lat(point) for point in points], **options)


def full_table(travel, vehicle):
    everywhere = np.arange(len(travel.places))
    return travel.table(vehicle, everywhere, everywhere)
