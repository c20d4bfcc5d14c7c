import pytest

from tests.support import plan_of, route, write_scenario
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.read.scenario_file import with_overrides

TWO_TRIPS = ("a", "tip", "b", "tip")  # 1 + 2 + 1 + 1 + 3 = 8 km, so 8 minutes, and 120 kg


@pytest.fixture
def street(tmp_path):
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"morning": {"start": "08:00", "end": "12:00"}},
        "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 60}},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
        "facilities": {"tip": {"x": 3, "y": 0}},
    }
    stops = [{"id": "a", "x": 1, "y": 0, "kg": 60}, {"id": "b", "x": 2, "y": 0, "kg": 60}]
    return write_scenario(tmp_path, document, stops)


def rules_broken(scenario, limits, *visits, **more):
    limited = with_overrides(scenario, {f"vehicles.truck.{k}": v for k, v in limits.items()})
    return [it.rule for it in check_plan(limited, plan_of(route(*visits, **more))).violations]


@pytest.mark.parametrize(
    ("key", "enough", "too_little"),
    [("max_route_min", 8, 7.9), ("max_route_kg", 120, 119), ("max_route_stops", 2, 1)],
)
def test_a_limit_binds_the_whole_route(street, key, enough, too_little):
    assert rules_broken(street, {key: enough}, *TWO_TRIPS) == []
    assert rules_broken(street, {key: too_little}, *TWO_TRIPS) == ["limit"]


def test_the_duration_counts_from_the_routes_own_start(street):
    assert rules_broken(street, {"max_route_min": 8}, *TWO_TRIPS, start="11:00") == []


def test_a_route_at_its_limit_has_no_room_for_a_stop_left(street):
    assert rules_broken(street, {}, "a", "tip") == ["unserved"]
    assert rules_broken(street, {"max_route_stops": 1}, "a", "tip") == []


@pytest.mark.parametrize(
    ("keys", "km"),
    [
        ({}, 13**0.5),
        ({"metric": "manhattan"}, 5),
        ({"rounding": "nearest"}, 4),
        ({"rounding": "down"}, 3),
        ({"rounding": "up", "rounding_km": 0.1}, 3.7),
        ({"rounding": "nearest", "rounding_km": 0.001}, 3.606),
        ({"metric": "manhattan", "rounding": "up", "rounding_km": 0.1}, 5),
        ({"metric": "manhattan", "rounding": "nearest", "detour_factor": 1.3}, 7),
    ],
)
def test_a_leg_on_a_plane(street, keys, km):
    changes = {"depots.yard.y": 2} | {f"travel.{key}": value for key, value in keys.items()}
    town = with_overrides(street, changes)
    truck, places = town.settings.vehicles["truck"], town.places
    leg = town.travel.legs(truck, places.depots, places.facilities)
    assert [*leg.km, *leg.minutes] == pytest.approx([km, km])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"travel.kind": "globe", "travel.metric": "manhattan"}, "on a plane only"),
        ({"travel.rounding_km": 0.1}, "no effect alone"),
    ],
)
def test_a_measure_that_would_be_ignored_is_refused(street, changes, words):
    with pytest.raises(InputError, match=words):
        with_overrides(street, changes)
