import itertools
import random

import pytest

from tests.haul_support import MORNING, NOON_TRAIN, haul_town, link, random_haul, small_haul, tipped
from tests.random_hauls import haul_data
from wastetwin.optim.haul.planner import plan_haul
from wastetwin.scenarios.haul.checker import check_haul
from wastetwin.scenarios.haul.plan import HaulPlan, TrainRun, Trip


def planned(scenario, deliveries, **options):
    """The result, once the checker has passed it at the same price."""
    result = plan_haul(scenario, deliveries, **options)
    timetable = check_haul(scenario, result.plan, deliveries)
    assert timetable.violations == []
    assert result.objective == pytest.approx(timetable.objective)
    return result


def test_rail_and_road_cost_what_they_do_by_hand():
    by_rail = planned(small_haul(), MORNING)
    assert (by_rail.status, by_rail.plan.trains) == ("optimal", (NOON_TRAIN,))
    assert (by_rail.objective, by_rail.bound) == pytest.approx((465, 465))
    by_road = planned(small_haul(), MORNING, road_only=True)
    assert by_road.plan.trains == ()
    assert by_road.objective == pytest.approx(9 + 100 + 2 * 450 + 25)


@pytest.mark.parametrize(
    ("changes", "by_rail"),
    [
        # Once a truck must go by road, a second pack rides on it for nothing.
        ({"trains.goods.capacity_packs": 2}, 1),
        ({"stations.halt.load_min_per_pack": 25}, 1),
        ({"stations.halt.load_min_per_pack": 25, "windows": "soft"}, 3),
        ({"trains.goods.fixed_cost": 900}, 0),
        ({"trains.goods.fixed_cost": 900, "weights.co2_kg": 1}, 3),
        ({"trains.goods.fixed_cost": 900, "prefer_rail": True}, 3),
        ({"weights.rail_accidents": 1e8}, 0),
    ],
)
def test_limits_and_weights_decide_how_much_goes_by_rail(changes, by_rail):
    trips = planned(small_haul(changes), MORNING).plan.trips
    assert sum(trip.packs for trip in trips) == 3
    assert sum(trip.packs for trip in trips if trip.window) == by_rail


def test_a_longer_road_is_taken_when_it_is_safer_or_when_time_is_short():
    bypass = {
        "junctions.fork": {},
        "roads.up": link("tip", "fork", 15, 6),
        "roads.down": link("fork", "halt", 15, 6),
    }

    def last_roads(changes, deliveries):
        return planned(small_haul(bypass | changes), deliveries).plan.trips[-1].roads

    assert last_roads({}, MORNING) == ("lane",)
    assert last_roads({"weights.accidents": 1e6}, MORNING) == ("up", "down")
    assert last_roads({}, tipped({"11:15": 1000}, closed="11:30")) == ("up", "down")


@pytest.mark.parametrize(
    ("changes", "left", "words"),
    [
        (
            {"trucks.fleet.tip": 0},
            3,
            "3 of the 3 packs of tip (2,500 kg) cannot be moved: it has no",
        ),
        ({"end": "10:00"}, 1, "ready at 10:10, after the haul's end"),
        ({"destinations.plant.capacity_packs": 2}, 1, "full"),
        (
            {"roads": {"lane": link("tip", "halt", 1, 110)}},
            2,
            "the trains in reach have no room or loading time",
        ),
    ],
)
def test_what_cannot_be_moved_is_left_and_told(changes, left, words):
    result = planned(small_haul(changes | {"trucks.capacity_packs": 1}), MORNING)
    assert result.plan.left_packs == {"tip": left}
    assert words in result.warnings[0]


def test_road_only_says_so_where_no_road_goes():
    scenario = small_haul({"roads": {"lane": link("tip", "halt", 10, 20)}})
    assert "no road leads" in planned(scenario, MORNING, road_only=True).warnings[0]


def test_nothing_delivered_needs_no_haul():
    assert planned(small_haul(), tipped({}, closed="10:00")).plan == HaulPlan()


def test_a_siding_at_the_facility_still_needs_a_truck_that_is_at_home():
    siding = {"roads.lane": link("tip", "halt", 0, 0), "trucks.handling_min": 0}
    limits = {"pack_min": 0, "trains.goods.capacity_packs": 1, "prefer_rail": True}
    planned(small_haul(siding | limits), tipped({"10:00": 2500}, closed="10:00"))


def test_a_large_day_is_moved_whole_and_the_same_way_each_time():
    busy = {
        "pack_min": 1,
        "trucks.fleet.tip": 12,
        "trains.goods.capacity_packs": 30,
        "stations.halt.load_min_per_pack": 1.5,
    }
    loads = {f"{hour}:{minute}": 3456 for hour in range(9, 16) for minute in (10, 27, 45)}
    scenario, deliveries = small_haul(busy), tipped(loads, closed="16:00")
    result = planned(scenario, deliveries)
    assert result.plan.left_packs == {}
    assert result == plan_haul(scenario, deliveries)


@pytest.mark.parametrize("seed", range(25))
def test_random_plans_pass_the_checker_at_the_same_price(seed):
    scenario, deliveries = random_haul(seed, most_loads=3)
    both, by_road = planned(scenario, deliveries), planned(scenario, deliveries, road_only=True)
    if both.plan.left_packs == by_road.plan.left_packs and not scenario.settings.haul.prefer_rail:
        assert both.objective <= by_road.objective + 1e-6


def simple_paths(links, here, target, seen=()):
    if here == target:
        yield ()
        return
    for name, table in links.items():
        for start, end in (table.between, table.between[::-1]):
            if start == here and end not in seen:
                rests = simple_paths(links, end, target, (*seen, here))
                yield from ((name, *rest) for rest in rests)


def every_plan(haul):
    """For the two packs of the facility `tip`."""
    windows = [(name, key) for name, station in haul.stations.items() for key in station.windows]
    ways = [
        {"facility": "tip", "to": to, "window": window, "roads": roads}
        for to, window in [*windows, *((name, None) for name in haul.destinations)]
        for roads in simple_paths(haul.roads, "tip", to)
    ]
    rosters = [(), *((Trip(packs=packs, **way),) for way in ways for packs in (1, 2))]
    for one, other, truck in itertools.product(ways, ways, (1, 2)):
        rosters.append((Trip(packs=1, **one), Trip(packs=1, truck=truck, **other)))
    for trips in rosters:
        choices = [
            [
                TrainRun(train=train, station=station, window=window, to=to, rails=rails)
                for train, to in itertools.product(haul.trains, haul.destinations)
                for rails in simple_paths(haul.rails, station, to)
            ]
            for station, window in {(trip.to, trip.window) for trip in trips if trip.window}
        ]
        left = {"tip": 2 - sum(trip.packs for trip in trips)}
        for trains in itertools.product(*choices):
            yield HaulPlan(trips=trips, trains=trains, left_packs=left)


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_is_the_best_of_all_plans_on_tiny_cases(seed):
    rng = random.Random(seed)
    haul = haul_data(rng, ["tip"], 480) | {"pack_kg": 1000, "prefer_rail": False}
    haul["stations"], haul["junctions"] = (
        {"north": haul["stations"]["north"]},
        {"fork": {}, "south": {}},
    )
    scenario = haul_town(haul)
    deliveries = tipped({"08:40": 1300}, closed=rng.choice(["08:50", "09:40", "12:30"]))
    checked = (
        (plan.left_packs["tip"], check_haul(scenario, plan, deliveries))
        for plan in every_plan(scenario.settings.haul)
    )
    best = min((left, found.objective) for left, found in checked if not found.violations)
    result = planned(scenario, deliveries)
    assert result.status == "optimal"
    assert (result.plan.left_packs.get("tip", 0), result.objective) == pytest.approx(best)
