"""Each rule of a day, on a case worked out by hand."""

import pickle

import numpy as np
import pytest
import simpy

from tests.support import plan_of, route
from tests.twin.roadside import drive, has, path, roadside, stop, tip
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.collection.bays import Bays
from wastetwin.twin.collection.layout import UNLIMITED
from wastetwin.twin.days import calm_day
from wastetwin.twin.events import EventLog
from wastetwin.twin.model import DayModel
from wastetwin.twin.replay import replay_day


def test_a_crew_waits_for_its_vehicle_and_is_paid_meanwhile():
    shifts = {
        "morning": {"start": "08:00", "end": "08:10", "max_overtime_min": 60},
        "later": {"start": "08:10", "end": "12:00"},
    }
    town = roadside([stop("a", 2, 10), stop("b", 3, 10)], shifts=shifts)
    plan = plan_of(route("b", "tip", shift="later", start="08:15"), route("a", "tip"))
    replay = replay_day(town, plan, calm_day(town))
    assert has(replay, crew_min=20 + 5 + 20, overtime_min=10)


@pytest.mark.parametrize(("end", "way"), [("08:25", "a tip yard"), ("08:24", "")])
def test_a_stop_is_served_if_the_crew_is_home_on_the_minute(end, way):
    assert path(drive(roadside([stop("a", 2, 10, service_min=5)], end=end), "a", "tip")) == way


def test_the_question_is_asked_of_the_quickest_facility_whatever_the_plan_says():
    town = roadside([stop("a", 2, 10)], end="08:05", facilities={"tip": tip(10), "near": tip(1)})
    assert has(drive(town, "a", "tip"), collected_kg=10, overtime_min=15)


def test_giving_up_leaves_the_rest_of_the_route_and_goes_home_by_the_quickest_facility():
    stops = [stop("a", 2, 10), stop("far", 500, 20), stop("b", 1, 30)]
    facilities = {"tip": tip(10), "slow": tip(1, unload_min=30), "near": tip(3)}
    replay = drive(roadside(stops, facilities=facilities), "a", "far", "b", "tip")
    assert path(replay) == "a near yard"
    assert has(replay, unserved_kg=50, unserved_stops=2, cost_unserved=50)


def test_an_empty_crew_that_gives_up_goes_straight_home():
    town = roadside([stop("a", 2, 0), stop("far", 500, 20)])
    assert path(drive(town, "a", "far", "tip")) == "a yard"


def test_a_trip_with_no_waste_needs_no_time_for_unloading():
    assert path(drive(roadside([stop("a", 2, 0)], end="08:04"), "a", "tip")) == "a yard"


def test_an_overflow_takes_the_quickest_round_trip_and_a_second_call():
    facilities = {"tip": tip(10, unload_min=2), "slow": tip(6, unload_min=20)}
    town = roadside([stop("a", 5, 50, service_min=3, latest="08:04")], facilities=facilities)
    replay = drive(town, "a", "slow", kg=[130])
    assert path(replay) == "a tip a slow yard"
    assert has(replay, forced_unloads=1, late_min=1, crew_min=5 + 3 + 12 + 3 + 1 + 20 + 6)


def test_a_forced_unload_counts_even_if_the_crew_then_gives_up():
    replay = drive(roadside([stop("a", 5, 50)], end="08:25"), "a", "tip", kg=[130])
    assert path(replay) == "a tip yard"
    assert has(replay, forced_unloads=1, collected_kg=100, unserved_kg=30, unserved_stops=1)


def test_an_exact_fit_is_no_overflow_even_under_rounding():
    town = roadside([stop(f"s{k}", 1, 0.1) for k in range(3)], truck={"capacity_kg": 0.3})
    assert has(drive(town, "s0", "s1", "s2", "tip"), forced_unloads=0, unserved_kg=0)


def test_a_full_vehicle_learns_of_the_next_amount_only_on_arrival():
    town = roadside([stop("a", 1, 100), stop("b", 2, 10, service_min=4)])
    replay = drive(town, "a", "b", "tip")
    assert path(replay) == "a b tip b tip yard"
    assert replay.events.query("kind == 'collect'").kg.tolist() == [100, 0, 10]


def test_an_absurd_amount_ends_even_if_calls_take_no_time():
    replay = drive(roadside([stop("a", 10, 1)]), "a", "tip", kg=[1e12])
    assert has(replay, collected_kg=100_100, generated_kg=1e12)


@pytest.mark.parametrize(
    ("rule", "kg", "way"),
    [
        ("planned", [60, 30], "a tip b tip yard"),
        ("planned", [0, 30], "a b tip yard"),
        ("planned", [0, 0], "a b yard"),
        ("when-full", [60, 30], "a b tip yard"),
        ("when-full", [60, 60], "a b tip b tip yard"),
        ("best", [40, 60], "a b tip yard"),
        ("best", [41, 60], "a tip b tip yard"),
    ],
)
def test_unloading_rules(rule, kg, way):
    town = roadside([stop("a", 4, 60), stop("b", 2, 60)], rules={"unloading": rule})
    assert path(drive(town, "a", "tip", "b", "tip", kg=kg)) == way


@pytest.mark.parametrize("rule", ["planned", "when-full", "best"])
def test_streams_stay_apart_and_go_where_they_are_accepted(rule):
    facilities = {"tip": tip(10, accepts=["mixed"]), "bank": tip(3, accepts=["glass"])}
    stops = [stop("a", 2, 10), stop("none", 3, 0), stop("g", 4, 10, stream="glass")]
    town = roadside(stops, facilities=facilities, rules={"unloading": rule})
    replay = drive(town, "a", "tip", "none", "bank", "g", "bank", kg=[150, 0, 10])
    assert path(replay) == "a tip a tip none g bank yard"
    assert replay.warnings == ()


def test_waste_recorded_where_none_was_expected_goes_to_a_facility_that_accepts_it():
    facilities = {"tip": tip(10), "bank": tip(3, accepts=["glass"])}
    town = roadside([stop("g", 1, 10, stream="glass"), stop("a", 2, 0)], facilities=facilities)
    replay = drive(town, "g", "a", "bank", kg=[10, 5])
    assert path(replay) == "g a tip yard"
    assert "so it takes tip" in replay.warnings[0]


def test_with_no_facilities_loads_are_emptied_at_the_depot():
    replay = drive(roadside([stop("a", 3, 50)], facilities={}), "a", kg=[150])
    assert path(replay) == "a yard a yard"
    assert replay.events.query("kind == 'unload'").kg.tolist() == [100, 50]


@pytest.mark.parametrize(
    ("windows", "end", "expected"),
    [
        ("soft", "08:47", {"early_min": 28, "cost_windows": 14, "wait_min": 0, "crew_min": 20}),
        ("hard", "08:48", {"early_min": 0, "cost_windows": 0, "wait_min": 28, "crew_min": 48}),
        ("hard", "08:47", {"unserved_kg": 10, "crew_min": 0}),
    ],
)
def test_windows(windows, end, expected):
    rules = {"windows": windows, "early_cost_per_min": 0.5}
    town = roadside([stop("a", 2, 10, earliest="08:30")], end=end, rules=rules)
    assert has(drive(town, "a", "tip"), **expected)


@pytest.mark.parametrize("order", ["abc", "acb", "bac", "bca", "cab", "cba"])
@pytest.mark.parametrize(("bays", "waits"), [(1, [0, 7, 14]), (2, [0, 0, 7])])
def test_ties_at_a_facility_go_in_plan_order(order, bays, waits):
    stops = [stop("a", 0.1, 1), stop("b", 3.3, 1), stop("c", 0.7, 1)]
    town = roadside(stops, facilities={"tip": tip(9.9, bays=bays, unload_min=7)})
    plan = plan_of(*(route(name, "tip", number=k + 1) for k, name in enumerate(order)))
    unloads = replay_day(town, plan, calm_day(town)).events.query("kind == 'unload'")
    assert unloads.sort_values("route").start_min.tolist() == pytest.approx(np.add(waits, 489.9))


@pytest.mark.parametrize(
    ("bays", "arrivals", "starts"),
    [
        (1, [0.1 + 0.2, 0.3], [0.3, 5.3]),  # a tie, though rounding brings the second first
        (1, [0.301, 0.3], [5.3, 0.3]),
        (1, [3, 2, 1], [11, 6, 1]),
        (1, [0, 5, 2], [0, 10, 5]),  # arriving as the bay frees does not jump the queue
        (UNLIMITED, [1, 1, 1], [1, 1, 1]),
    ],
)
def test_order_of_service(bays, arrivals, starts):
    env = simpy.Environment()
    facility = Bays(env, bays)

    def vehicle(rank):
        yield env.timeout(arrivals[rank])
        return (yield from facility.unload(rank, 5, env.now))

    vehicles = [env.process(vehicle(rank)) for rank in range(len(arrivals))]
    env.run()
    assert [done.value for done in vehicles] == pytest.approx(starts)


def test_waste_left_without_a_price_is_warned_of():
    town = roadside([stop("a", 2, 10), stop("b", 2, 10), stop("g", 2, 10, stream="glass")])
    replay = drive(town, "a", "tip")
    assert has(replay, unserved_kg=20, cost_unserved=10)
    assert [text.split(",")[0] for text in replay.warnings] == ["Waste left at g is unpriced"]


@pytest.mark.parametrize(
    ("visits", "way", "warning"),
    [
        (["a", "a", "tip"], "a tip yard", "listed again"),
        (["a"], "a tip yard", "no usable facility"),
        (["a", "g", "tip"], "", "could not unload"),
    ],
)
def test_an_infeasible_plan_is_replayed_with_a_warning(visits, way, warning):
    stops = [stop("a", 2, 10), stop("g", 2, 10, stream="glass")]
    facilities = {"tip": tip(10, accepts=["mixed"]), "bank": tip(3, accepts=["glass"])}
    replay = drive(roadside(stops, facilities=facilities), *visits)
    assert path(replay) == way
    assert warning in replay.warnings[0]


def test_an_empty_plan_leaves_everything():
    town = roadside([stop("a", 2, 10)])
    replay = replay_day(town, plan_of(route()), calm_day(town))
    assert has(replay, routes=0, unserved_kg=10)
    assert replay.events.empty


@pytest.mark.parametrize("rule", ["planned", "when-full", "best"])
def test_a_facility_out_of_reach_is_never_chosen(rule, monkeypatch):
    facilities = {"island": tip(3), "tip": tip(10)}
    stops = [stop("a", 2, 60), stop("b", 4, 10)]
    town = roadside(stops, facilities=facilities, rules={"unloading": rule})
    island, legs = town.places.index["island"], town.travel.legs

    def no_way_back(vehicle, origins, targets):
        found = legs(vehicle, origins, targets)
        return type(found)(*(np.where(origins == island, np.inf, values) for values in found))

    monkeypatch.setattr(town.travel, "legs", no_way_back)
    assert path(drive(town, "a", "b", "island", kg=[110, 10])) == "a tip a b tip yard"


def test_a_prepared_plan_travels_without_the_map(hamlet, hamlet_plan):
    best = with_overrides(hamlet, {"rules.unloading": "best"})
    best.travel.streets = b"every street of a city"
    sent = pickle.dumps(DayModel(best, hamlet_plan))
    assert best.travel.streets not in sent
    assert pickle.loads(sent).run(calm_day(best), EventLog()).metrics["cost"] == 292
