"""Puts the town on the globe, and writes its map as OpenStreetMap XML."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import LineString

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.generate.town.districts import LANE
from wastetwin.scenarios.generate.town.network import Stretch
from wastetwin.scenarios.travel.direct import KM_PER_DEGREE

LANE_WIDTH_M = 1.6  # between a handcart's and the smallest truck's
_CENTRE = (-20.0, 45.0)  # in the open Atlantic, so that nobody takes it for a real place

_Tags = dict[str, str]


def lon_lat(points_m: Floats) -> Floats:
    scale = 1000 * KM_PER_DEGREE * np.array([math.cos(math.radians(_CENTRE[1])), 1])
    degrees: Floats = np.round(points_m / scale + _CENTRE, 7)
    return degrees


def position_keys(point_m: Floats) -> dict[str, float]:
    lon, lat = lon_lat(point_m).round(6).tolist()
    return {"lon": lon, "lat": lat}


def osm_text(stretches: list[Stretch], railway: LineString, stations: dict[str, Floats]) -> str:
    """Lines that share a position share a node. The railway passes over the streets."""
    ways = [(stretch.line, _street_tags(stretch)) for stretch in stretches]
    ways.append((railway, {"railway": "rail", "usage": "main", "layer": "1"}))
    nodes: dict[tuple[float, ...], int] = {}
    way_lines = []
    for number, (line, tags) in enumerate(ways, 1):
        positions = map(tuple, lon_lat(shapely.get_coordinates(line)).tolist())
        refs = (nodes.setdefault(position, len(nodes) + 1) for position in positions)
        members = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        way_lines.append(f'<way id="{number}">{members}{_tag_text(tags)}</way>')
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<osm version="0.6" generator="wastetwin" upload="never">',
        *(f'<node id="{ref}" lon="{lon}" lat="{lat}"/>' for (lon, lat), ref in nodes.items()),
        *_station_nodes(stations, first_ref=len(nodes) + 1),
        *way_lines,
        "</osm>\n",
    ]
    return "\n".join(lines)


def _street_tags(stretch: Stretch) -> _Tags:
    tags = {"highway": stretch.highway, "name": stretch.name}
    if stretch.one_way:
        tags["oneway"] = "yes"
    if stretch.highway == LANE:
        tags["width"] = str(LANE_WIDTH_M)
    return tags


def _station_nodes(stations: dict[str, Floats], first_ref: int) -> Iterator[str]:
    for ref, (name, point_m) in enumerate(stations.items(), first_ref):
        lon, lat = lon_lat(point_m)
        tags = _tag_text({"railway": "station", "name": name})
        yield f'<node id="{ref}" lon="{lon}" lat="{lat}">{tags}</node>'


def _tag_text(tags: _Tags) -> str:
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
