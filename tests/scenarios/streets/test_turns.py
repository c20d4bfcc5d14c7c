"""Turn bans and U-turns, on the two blocks of `maps.py`."""

import pytest

from tests.scenarios.streets.maps import BLOCKS, CART, VAN, blocks, osm_xml

# 100 m before b and 100 m after it. With the left turn at b banned, the way is by a, d and e.
BEFORE_B, NORTH_OF_B, DIRECT, ROUND = (300, 0), (400, 100), 200, 300 + 300 + 400 + 200
NO_LEFT = {"restriction": "no_left_turn"}


@pytest.mark.parametrize(
    ("to", "tags", "truck", "van"),
    [
        ("be", NO_LEFT, ROUND, ROUND),
        ("be", NO_LEFT | {"except": "psv; hgv"}, DIRECT, ROUND),
        ("be", NO_LEFT | {"except": "bicycle"}, ROUND, ROUND),
        ("be", {"restriction:hgv": "no_left_turn"}, ROUND, DIRECT),
        ("be", NO_LEFT | {"type": "restriction:hgv"}, ROUND, DIRECT),
        ("be", {"restriction:bus": "no_left_turn"}, DIRECT, DIRECT),
        ("bc", {"restriction": "only_straight_on"}, ROUND, ROUND),
        ("be", {"restriction": "only_left_turn"}, DIRECT, DIRECT),
        ("ab", {"restriction": "only_u_turn"}, ROUND, ROUND),
        ("not in the extract", {"restriction": "only_straight_on"}, DIRECT, DIRECT),
    ],
)
def test_a_ban_at_a_node_binds_one_direction(metres, to, tags, truck, van):
    xml = blocks(turns=[("ab", "b", to, tags)])
    assert metres(xml, BEFORE_B, NORTH_OF_B) == (truck, DIRECT)
    assert metres(xml, BEFORE_B, NORTH_OF_B, VAN) == (van, DIRECT)
    assert metres(xml, BEFORE_B, NORTH_OF_B, CART) == (DIRECT, DIRECT)


def test_a_ban_through_a_way_binds_only_those_who_came_from_its_start(metres):
    xml = blocks(turns=[("wa", "ab", "be", NO_LEFT)])
    assert metres(xml, "w", NORTH_OF_B) == (200 + 300 + 400 + 200, 700)
    assert metres(xml, (0, 50), NORTH_OF_B) == (550, 550)
    assert metres(xml, "w", "c") == (1000, 1000)
    assert metres(xml, "w", BEFORE_B) == (500, 500)


def test_a_ban_through_two_ways(metres):
    xml = blocks(turns=[("wa", "ab bc", "cf", NO_LEFT)])
    assert metres(xml, "w", (800, 100)) == (200 + 800 + 300 + 200, 1100)


def test_a_prescribed_route_through_a_way(metres):
    xml = blocks(turns=[("wa", "ab", "bc", {"restriction": "only_straight_on"})])
    assert metres(xml, "w", "e") == (200 + 800 + 300 + 400, 900)


def test_bans_that_overlap_both_hold(metres):
    straight = {"restriction": "no_straight_on"}
    turns = [
        ("wa", "ab bc", "cf", NO_LEFT),
        ("ab", "b", "be", NO_LEFT),
        ("ad", "d", "de", straight),
    ]
    # By c, f is barred from wa. So turn back at d, which has no other way out, and come from ad.
    assert metres(blocks(turns=turns), "w", "f")[0] == 200 + 600 + 800 + 300


def test_a_truck_turns_at_a_dead_end_but_not_at_a_junction(metres):
    xml = blocks(turns=[("ad", "a", "ab", NO_LEFT)], de={"oneway": "-1"})
    assert metres(xml, (0, 100), (100, 0))[0] == 100 + 2 * 200 + 100
    xml = blocks(turns=[("ab", "b", "be", NO_LEFT)], ab={"oneway": "yes"})
    assert metres(xml, BEFORE_B, NORTH_OF_B)[0] == 500 + 300 + 400 + 200  # on round c and f


def test_a_street_whose_only_exit_leaves_the_map_is_a_dead_end(metres):
    xml = osm_xml(BLOCKS, {"wa": {}, "ab": {}, "bc": {"oneway": "yes"}})
    assert metres(xml, "w", BEFORE_B) == (500, 500)


def test_no_u_turn_on_an_unsplit_way_leaves_it_open(metres):
    xml = osm_xml(
        BLOCKS, {"abc": {}, "be": {}}, turns=[("abc", "b", "abc", {"restriction": "no_u_turn"})]
    )
    assert metres(xml, "a", "c") == (800, 800)


def test_a_ring_is_driven_in_both_directions(metres):
    assert metres(osm_xml(BLOCKS, {"abeda": {}}), (100, 0), (0, 100)) == (200, 200)
