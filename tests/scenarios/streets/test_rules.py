"""Each rule on the two blocks of `maps.py`: a to b is 400 m direct, or 1,000 m round by d and e."""

import math

import pytest

from tests.scenarios.streets.maps import (
    BLOCK_WAYS,
    BLOCKS,
    CART,
    TRUCK,
    VAN,
    blocks,
    full_table,
    osm_xml,
    travel_in,
)
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.streets import measures

OPEN, CLOSED, ALONG, AGAINST = (400, 400), (1000, 1000), (400, 1000), (1000, 400)


def tags_of(text):
    return dict(pair.split("=") for pair in text.split("|") if pair)


@pytest.mark.parametrize(
    ("tags", "truck", "van", "cart"),
    [
        ("", OPEN, OPEN, OPEN),
        ("oneway=yes", ALONG, ALONG, OPEN),
        ("oneway=-1", AGAINST, AGAINST, OPEN),
        ("oneway=reversible", CLOSED, CLOSED, OPEN),
        ("oneway=alternating", OPEN, OPEN, OPEN),
        ("oneway:hgv=yes", ALONG, OPEN, OPEN),
        ("junction=roundabout", ALONG, ALONG, OPEN),
        ("highway=motorway", ALONG, ALONG, CLOSED),
        ("highway=motorway|oneway=no", OPEN, OPEN, CLOSED),
        ("highway=trunk|motorroad=yes", OPEN, OPEN, CLOSED),
        ("highway=footway", CLOSED, CLOSED, OPEN),
        ("highway=footway|indoor=yes", CLOSED, CLOSED, CLOSED),
        ("highway=path|width=0.5", CLOSED, CLOSED, CLOSED),
        ("highway=path|sac_scale=alpine_hiking", CLOSED, CLOSED, CLOSED),
        ("highway=steps|foot=yes", CLOSED, CLOSED, CLOSED),
        ("highway=construction", CLOSED, CLOSED, CLOSED),
        ("highway=pedestrian|access=yes", CLOSED, CLOSED, OPEN),
        ("highway=track", CLOSED, CLOSED, OPEN),
        ("access=private", CLOSED, CLOSED, CLOSED),
        ("access=destination", OPEN, OPEN, OPEN),
        ("access=no|hgv=delivery", OPEN, CLOSED, CLOSED),
        ("access=no|foot=yes", CLOSED, CLOSED, OPEN),
        ("vehicle=no|motor_vehicle=agricultural;destination", OPEN, OPEN, OPEN),
        ("motor_vehicle=no", CLOSED, CLOSED, OPEN),
        ("hgv=no", CLOSED, OPEN, OPEN),
        ("hgv:backward=no", ALONG, OPEN, OPEN),
        ("foot=no", OPEN, OPEN, CLOSED),
        ("maxheight=3.4", CLOSED, OPEN, OPEN),
        ("maxheight=3.5", OPEN, OPEN, OPEN),
        ("maxheight=default", OPEN, OPEN, OPEN),
        ("maxheight:physical=11'2\"", CLOSED, OPEN, OPEN),
        ("maxweight=19 st", CLOSED, OPEN, OPEN),
        ("maxweight:forward=7.5", AGAINST, OPEN, OPEN),
        ("maxweightrating:hgv=7.5", CLOSED, OPEN, OPEN),
        ("maxweight=7.5|maxweight:conditional=none @ (destination)", OPEN, OPEN, OPEN),
        ("maxwidth=2", CLOSED, OPEN, OPEN),
        ("maxlength=8", CLOSED, OPEN, OPEN),
        ("width=2.5", CLOSED, OPEN, OPEN),
        ("service=alley", CLOSED, OPEN, OPEN),
        ("service=alley|width=3", OPEN, OPEN, OPEN),
    ],
)
def test_a_street_is_open_as_its_tags_say(metres, tags, truck, van, cart):
    xml = blocks(ab=tags_of(tags))
    assert [metres(xml, "a", "b", vehicle) for vehicle in (TRUCK, VAN, CART)] == [truck, van, cart]


def test_a_truck_of_unstated_weight_weighs_at_least_its_load(metres):
    truck = Vehicle(capacity_kg=8000, speed_kmh=30)
    assert metres(blocks(ab={"maxweight": "7.5"}), "a", "b", truck) == CLOSED
    assert metres(blocks(ab={"maxweight": "12"}), "a", "b", truck) == OPEN


@pytest.mark.parametrize(
    ("tags", "truck", "cart"),
    [
        ("barrier=bollard", CLOSED, OPEN),
        ("barrier=bollard|motor_vehicle=delivery", OPEN, OPEN),
        ("barrier=something_new", CLOSED, OPEN),
        ("barrier=gate", OPEN, OPEN),
        ("barrier=gate|access=private", CLOSED, CLOSED),
        ("barrier=gate|locked=yes", CLOSED, CLOSED),
        ("barrier=stile|foot=yes", CLOSED, CLOSED),
        ("barrier=height_restrictor|maxheight=2.2", CLOSED, OPEN),
        ("maxweight=3.5", CLOSED, OPEN),
    ],
)
def test_barriers(metres, tags, truck, cart):
    ways = {name: {} for name in ("amb", *BLOCK_WAYS) if name != "ab"}
    xml = osm_xml(BLOCKS | {"m": (200, 0)}, ways, {"m": tags_of(tags)})
    assert [metres(xml, "a", "b", vehicle) for vehicle in (TRUCK, CART)] == [truck, cart]


def test_a_street_is_served_up_to_its_barrier_from_both_sides(metres):
    xml = blocks({"b": {"barrier": "block"}})
    assert metres(xml, (350, 0), (450, 0)) == (2100, 2100)  # round the outside, less 100 m


@pytest.mark.parametrize(
    ("tags", "vehicle_kmh", "expected_kmh"),
    [
        ("highway=primary", 40, 40),
        ("highway=primary", 80, 60),
        ("highway=primary|maxspeed=20 mph", 80, 32.18688),
        ("highway=primary|maxspeed=50|maxspeed:hgv=25", 80, 25),
        ("highway=primary|maxspeed=50|maxspeed:forward=20|maxspeed:backward=10", 80, 20),
        ("maxspeed=FR:urban", 80, 30),
        ("highway=living_street", 80, 10),
        ("highway=pedestrian|motor_vehicle=delivery", 80, 8),
        ("highway=track|tracktype=grade1", 80, 10),
        ("maxspeed=2", 4, 4),
    ],
)
def test_speeds(tmp_path, tags, vehicle_kmh, expected_kmh):
    travel = travel_in(tmp_path, osm_xml(BLOCKS, {"ab": tags_of(tags)}), [(0, 0), (400, 0)])
    minutes = full_table(travel, Vehicle(capacity_kg=100, speed_kmh=vehicle_kmh)).minutes
    assert minutes[0, 1] == pytest.approx(0.4 / expected_kmh * 60, rel=1e-4)


def test_the_quickest_way_wins_over_the_shortest(metres):
    assert metres(blocks(ab={"maxspeed": "10"}), "a", "b") == CLOSED  # 2.4 min against 2


@pytest.mark.parametrize(
    ("measure", "text", "expected"),
    [
        (measures.metres, "3,8m", 3.8),
        (measures.metres, "6'7\"", 2.0066),
        (measures.metres, "10'", 3.048),
        (measures.metres, "4;3.5", 3.5),
        (measures.metres, "0", math.inf),
        (measures.metres, "none", math.inf),
        (measures.tonnes, "3500 kg", 3.5),
        (measures.tonnes, "10,000 lbs", 4.5359237),
        (measures.kmh, "walk", 6),
    ],
)
def test_units(measure, text, expected):
    assert measure(text) == pytest.approx(expected)
