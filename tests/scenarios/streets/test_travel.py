"""Places on the network, and what a scenario gets from it."""

import pickle
from math import inf

import numpy as np
import pytest

from tests.scenarios.streets.maps import (
    BLOCKS,
    CART,
    TRUCK,
    blocks,
    full_table,
    lon_lat,
    osm_xml,
    travel_in,
    travel_on,
)
from tests.support import write_scenario
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.scenarios.streets import table_cache
from wastetwin.scenarios.streets.network import build_network
from wastetwin.scenarios.streets.osm import read_map
from wastetwin.scenarios.streets.router import Router
from wastetwin.scenarios.streets.rules import Profile


def test_places_on_one_segment(metres):
    assert metres(blocks(), (100, 10), (250, -20)) == (150, 150)
    assert metres(blocks(ab={"oneway": "yes"}), (100, 10), (250, -20)) == (150, 1400 - 150)
    assert metres(blocks(ab={"oneway": "yes"}), (100, 10), (100, -10)) == (0, 0)


def test_a_snap_names_the_street_and_the_point_on_it(tmp_path):
    (tmp_path / "map.osm").write_text(blocks(be={"name": "Mill Lane"}))
    street_map = read_map(tmp_path / "map.osm")
    network = build_network(street_map, Profile.of(TRUCK))
    snaps = network.snap(np.array([lon_lat((430, 100)), lon_lat((360, 180))]))
    assert [street_map.streets[k].name for k in snaps.street] == ["Mill Lane"] * 2
    assert snaps.distance_m == pytest.approx([30, 40], abs=0.05)
    assert np.diff(snaps.chainage_m) == pytest.approx([80], abs=0.05)
    assert snaps.positions[0] == pytest.approx(lon_lat((400, 100)), abs=1e-6)


@pytest.mark.parametrize("tags", [{"tunnel": "yes"}, {"highway": "motorway", "oneway": "no"}])
def test_no_place_snaps_to_a_tunnel_or_motorway(metres, tags):
    assert metres(blocks(be=tags), (400, 60), (400, 240)) == (300, 300)  # from b to e, through it


def test_a_stop_that_only_a_footway_comes_near_is_for_handcarts(metres):
    xml = blocks(be={"highway": "footway"})
    assert metres(xml, "a", (400, 150)) == (inf, inf)
    assert metres(xml, "a", (400, 150), CART) == (550, 550)
    assert metres(xml, (400, 150), (400, 150)) == (0, 0)


def test_stops_far_from_streets_or_on_a_cut_off_one_are_off_the_map(tmp_path):
    xml = osm_xml(BLOCKS, {"wabc": {}, "de": {}})
    points = [(100, -90), (100, -250), (200, 300), (0, 0)]
    travel = travel_in(tmp_path, xml, points)
    assert travel.off_map() == pytest.approx({"p1": 250, "p2": 300}, abs=0.05)
    assert full_table(travel, CART).km[3] == pytest.approx([0.1, inf, inf, 0], abs=1e-4)
    assert list(travel_in(tmp_path, xml, points, reach_m=260).off_map()) == ["p2"]


def test_a_depot_beside_the_map_has_a_straight_approach(tmp_path):
    travel = travel_in(tmp_path, blocks(), [(400, 0), (100, -1200)])
    assert "p1 lies 1,200 m from" in travel.warnings[0]
    for vehicle, minutes in ((TRUCK, 3), (CART, 30)):
        legs = full_table(travel, vehicle)
        assert legs.km == pytest.approx(np.array([[0, 1.5], [1.5, 0]]), rel=1e-4)
        assert legs.minutes[0, 1] == pytest.approx(minutes, rel=1e-4)
    (path,) = travel.paths(TRUCK, np.array([1]), np.array([0]))
    assert path[[0, 1, -1]] == pytest.approx(
        np.array([lon_lat(point) for point in [(100, -1200), (100, 0), (400, 0)]]), abs=1e-6
    )


def test_a_depot_far_off_the_map_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"depots\.p1: it lies 20\.0 km from .* covers it"):
        travel_in(tmp_path, blocks(), [(0, 0), (0, -20_000)])
    with pytest.raises(InputError, match="seem to be swapped"):
        travel_on(tmp_path / "map.osm", [(10, 0), (0, 10)])


def test_a_map_may_have_nothing_for_trucks_but_not_for_all(tmp_path):
    points = [(0, 0), (400, 0)]
    travel = travel_in(tmp_path, osm_xml(BLOCKS, {"ab": {"highway": "path"}}), points)
    assert full_table(travel, TRUCK).km.tolist() == [[0, inf], [inf, 0]]
    assert full_table(travel, CART).km[0, 1] == pytest.approx(0.4, rel=1e-4)
    with pytest.raises(InputError, match="no vehicle can stop"):
        travel_in(tmp_path, osm_xml(BLOCKS, {"ab": {"highway": "steps"}}), points)


def test_a_path_follows_the_streets(tmp_path):
    travel = travel_in(tmp_path, blocks(ab={"oneway": "yes"}), [(300, 5), (100, 5)])
    (path,) = travel.paths(TRUCK, np.array([0]), np.array([1]))
    corners = [(300, 0), (400, 0), (400, 300), (0, 300), (0, 0), (100, 0)]
    assert path == pytest.approx(np.array([lon_lat(corner) for corner in corners]), abs=1e-6)


def test_the_backdrop_tells_kinds_of_line_apart(tmp_path):
    ways = {"ab": {"highway": "primary"}, "bc": {}, "be": {"highway": "steps"}}
    travel = travel_in(tmp_path, osm_xml(BLOCKS, ways | {"def": {"railway": "rail"}}), [(0, 0)])
    assert [line.kind for line in travel.backdrop()] == ["main", "street", "lane", "rail"]


def test_a_scenario_follows_its_vehicle_through_overrides_and_pickling(tmp_path):
    (tmp_path / "map.osm").write_text(blocks(ab={"maxheight": "3"}))
    a, b = (dict(zip(("lon", "lat"), lon_lat(BLOCKS[name]), strict=True)) for name in "ab")
    document = {
        "travel": {"kind": "streets", "file": "map.osm"},
        "shifts": {"day": {"start": "06:00", "end": "14:00"}},
        "vehicles": {"truck": {"capacity_kg": 5000, "speed_kmh": 30, "height_m": 3.5}},
        "depots": {"yard": a | {"fleet": {"truck": 1}}},
    }
    tall = write_scenario(tmp_path, document, [b | {"id": "bin", "kg": 10}])
    low = with_overrides(tall, {"vehicles.truck.height_m": 2.5})
    for scenario, km in ((tall, 1.0), (low, 0.4), (tall, 1.0)):
        for travel in (scenario.travel, pickle.loads(pickle.dumps(scenario.travel))):
            legs = full_table(travel, scenario.settings.vehicles["truck"])
            assert legs.km[1, 0] == pytest.approx(km, rel=1e-4)


MANY_POINTS = [(x, 0) for x in range(0, 750, 3)]
MANY_KM = 0.003 * np.abs(np.subtract.outer(range(250), range(250)))


def test_a_stored_table_is_used_again_and_a_damaged_one_is_rebuilt(
    tmp_path, stored_tables, monkeypatch
):
    def assert_right():
        km = full_table(travel_in(tmp_path, blocks(), MANY_POINTS), TRUCK).km
        np.testing.assert_allclose(km, MANY_KM, atol=1e-4)

    assert_right()
    (file,) = stored_tables.iterdir()
    whole = file.read_bytes()
    for damaged in (b"", whole[:5000], whole[:5000] + b"\x7f" * 8 + whole[5008:]):
        file.write_bytes(damaged)
        assert_right()
        assert file.read_bytes() == whole
    monkeypatch.delattr(Router, "_rows")
    assert_right()


def test_old_tables_make_room_for_new_ones(tmp_path, stored_tables, monkeypatch):
    monkeypatch.setattr(table_cache, "MOST_BYTES", 1_500_000)  # each takes 16 * 250 * 250
    travel = travel_in(tmp_path, blocks(), MANY_POINTS)
    full_table(travel, TRUCK)
    full_table(travel, CART)
    assert len(list(stored_tables.iterdir())) == 1
