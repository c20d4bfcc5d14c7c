"""Carts that tip at a transfer point, and the truck that empties it, worked out by hand."""

from dataclasses import replace

import pytest

from tests.support import plan_of, route
from tests.twin.roadside import as_planned, broken, has, roadside, spans, stop, tip
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.twin.days import calm_day, random_day, recorded_day
from wastetwin.twin.draws.keys import draw_key
from wastetwin.twin.replay import replay_day

# The cart is at a at 08:10, and tips from 08:20 to 08:22. The truck is at the point from 08:02.
CART, TRUCK = route("a", "point", vehicle="cart"), route("point", "tip")
PLAN = plan_of(CART, TRUCK)


def lanes(stops=None, truck=None, **tables):
    vehicles = {
        "cart": {"capacity_kg": 80, "speed_kmh": 6},
        "truck": {"capacity_kg": 100, "speed_kmh": 60, **(truck or {})},
    }
    point = tip(2, transfer=True, unload_min=2, service_min=5)
    defaults = {
        "streams": {
            "mixed": {"unserved_cost_per_t": 1000, "processing_cost_per_t": 100},
            "glass": {},
        },
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"cart": 2, "truck": 2}}},
        "facilities": {"tip": tip(10), "point": point},
    }
    return roadside(stops or [stop("a", 1, 60)], vehicles=vehicles, **defaults | tables)


def with_slow_cart(town, day, by):
    def factor(key, repeat):
        return by if key == draw_key("tip", "a") else 1.0

    return replace(day, travel_factor=factor)


def test_the_truck_waits_for_the_cart_and_the_waste_counts_once():
    town = lanes()
    replay = as_planned(town, TRUCK, CART, wait_min=20, collected_kg=60, cost_processing=6, km=24)
    assert spans(replay, "collect") == [(490, 490), (502, 507)]
    assert check_plan(town, PLAN).deliveries.loads == ((515, "tip", 60),)


def test_a_heap_of_more_than_a_truckload_takes_two_calls():
    town = lanes([stop("a", 1, 60), stop("b", 1, 70)])
    second = route("b", "point", vehicle="cart", number=2)
    replay = as_planned(town, CART, second, TRUCK, forced_unloads=1, km=8 + 2 + 16 + 8 + 10)
    assert replay.events.query("kind == 'unload' and to_place == 'tip'").kg.tolist() == [100, 30]


def test_a_cart_empties_a_heavy_stop_into_the_point():
    as_planned(lanes([stop("a", 1, 90)]), CART, TRUCK, forced_unloads=1, wait_min=42)


def test_a_point_that_gets_nothing_is_a_call_that_loads_nothing():
    as_planned(lanes(), route("point", "a", "tip"), wait_min=0, crew_min=2 + 5 + 1 + 9 + 10)


@pytest.mark.parametrize(
    ("trucks", "rules"),
    [
        ([], {"transfer"}),
        ([TRUCK, route("point", "tip", number=2)], {"transfer"}),
        ([route("point")], {"unload"}),
    ],
)
def test_a_point_is_emptied_exactly_once_and_its_waste_is_tipped(trucks, rules):
    assert broken(lanes(), CART, *trucks) == rules


def test_the_truck_must_carry_the_streams_and_have_room():
    assert broken(lanes(truck={"streams": ["glass"]}), CART, TRUCK) == {"access"}
    town = lanes([stop("a", 1, 60), stop("b", 1, 41)])
    assert broken(town, CART, route("b", "point", "tip")) == {"capacity"}


def test_the_truck_meets_what_the_cart_really_brings():
    town = lanes()
    replay = replay_day(town, PLAN, recorded_day(town, [95]))  # so the cart tips twice
    assert spans(replay, "wait") == [(482, 524)]
    assert replay.events.query("kind == 'unload'").kg.tolist() == [80, 15, 95]


def test_a_cart_with_nothing_to_bring_holds_no_one_up():
    town = lanes()
    assert spans(replay_day(town, PLAN, recorded_day(town, [0])), "wait") == [(482, 490)]


def test_the_truck_waits_no_longer_than_lets_it_get_home():
    town = lanes(end="09:00")
    replay = replay_day(town, PLAN, with_slow_cart(town, calm_day(town), by=4))
    assert spans(replay, "wait") == [(482, 540 - 10 - 8 - 5)]
    assert has(replay, collected_kg=0, unserved_kg=60, stranded_kg=60, cost_unserved=60)
    assert has(replay, generated_kg=60, cost_processing=0)


def test_with_no_truck_the_heap_grows_from_day_to_day():
    missing = [{"depot": "yard", "vehicle": "truck"}]
    town = lanes(disruptions={"missing": missing}, uncertainty={"run_days": 3})
    replay = replay_day(town, PLAN, random_day(town, 0, 3))
    assert has(replay, generated_kg=60, carried_in_kg=120, unserved_kg=180, cost_unserved=180)
    assert has(replay, collected_kg=0, cost_processing=0)


def test_unpriced_waste_left_at_a_point_is_warned_of():
    missing = [{"depot": "yard", "vehicle": "truck"}]
    town = lanes([stop("a", 1, 60, stream="glass")], disruptions={"missing": missing})
    assert "transfer points is unpriced" in replay_day(town, PLAN, calm_day(town)).warnings[0]


def test_a_cart_passes_by_a_point_that_is_closed_or_that_no_one_empties():
    for town, plan in [(lanes(disruptions={"closed": ["point"]}), PLAN), (lanes(), plan_of(CART))]:
        replay = replay_day(town, plan, calm_day(town))
        assert has(replay, km=20, collected_kg=60)
        assert "so it takes tip" in replay.warnings[0]


def test_a_cart_that_feeds_a_truck_need_not_make_room_for_a_stop_left_out():
    stops = [stop("a", 1, 60), stop("g", 1, 5, stream="glass")]
    yard = {"yard": {"x": 0, "y": 0, "fleet": {"cart": 1, "truck": 1}}}
    assert broken(lanes(stops, {"streams": ["mixed"]}, depots=yard), CART, TRUCK) == set()
    assert broken(lanes(stops, depots=yard), CART, TRUCK) == {"unserved"}
