import json

import pytest

from tests.haul_support import MORNING, NOON_TRAIN, RAIL_PLAN, rail_trip, small_haul, tipped
from tests.support import plan_of, route, subset
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul.checker import check_haul
from wastetwin.scenarios.haul.deliveries import Deliveries
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.model.plan import Plan


def test_a_rail_plan_is_priced_as_by_hand():
    weights = {"weights": {"co2_kg": 2, "accidents": 1e6, "rail_accidents": 1e5}}
    timetable = check_haul(small_haul(weights), RAIL_PLAN, MORNING)
    by_hand = {
        "cost_haul_packing": 9,
        "cost_haul_road": 100 + 2 * 70,
        "cost_haul_loading": 21,
        "cost_haul_rail": 50 + 120,
        "cost_haul_gate": 25,
        "cost": 465,
        "co2_kg": 40 + 2.5 * 120 * 0.1,
        "accidents": 40 * 2e-6,
        "rail_accidents": 120 * 0.5e-6,
        "haul_road_km": 40,
        "haul_rail_km": 120,
        "by_rail_kg": 2500,
    }
    assert timetable.violations == []
    assert subset(timetable.metrics, by_hand) == pytest.approx(by_hand)
    assert timetable.objective == pytest.approx(465 + 2 * 70 + 80 + 6)
    assert timetable.packs["tip"] == [(550, 1000), (560, 1000), (610, 500)]
    assert [times[2:] for times in timetable.trips] == [(560, 590, 610), (610, 640, 660)]
    assert timetable.trains[0][3:] == (660, 720, 690, 720, 810)


def test_a_soft_window_holds_the_train_at_a_price():
    scenario = small_haul({"windows": "soft", "stations.halt.load_min_per_pack": 25})
    timetable = check_haul(scenario, RAIL_PLAN, MORNING)
    assert timetable.violations == []
    assert timetable.metrics["cost_haul_windows"] == 2 * (3 * 25 - 60)
    assert timetable.trains[0].depart_min == 735


def _with_trips(*trips):
    return RAIL_PLAN.model_copy(update={"trips": trips})


def _with_trains(*trains):
    return RAIL_PLAN.model_copy(update={"trains": trains})


@pytest.mark.parametrize(
    ("changes", "plan", "message"),
    [
        ({"stations.halt.load_min_per_pack": 25}, RAIL_PLAN, "loading ends 15 min after"),
        ({"trains.goods.capacity_packs": 2}, RAIL_PLAN, "3 packs are over its capacity of 2"),
        ({"trains.goods.per_day": 0}, RAIL_PLAN, "over its limit of 0 a day"),
        ({"destinations.plant.capacity_packs": 2}, RAIL_PLAN, "plant: it receives 3 packs"),
        ({"trains.goods.stations": []}, RAIL_PLAN, "does not run from there"),
        ({"end": "10:00"}, RAIL_PLAN, "sets out at 10:10, after the haul's end"),
        ({}, _with_trips(rail_trip(3)), "3 packs are over its capacity of 2"),
        ({}, _with_trips(rail_trip(2)), "makes 3 packs, but the plan moves 2 and leaves 0"),
        ({}, _with_trips(rail_trip(2), rail_trip(2)), "makes 3 packs, but the plan moves 4"),
        ({}, _with_trips(rail_trip(2), rail_trip(1, truck=2)), "no such truck"),
        ({}, _with_trips(rail_trip(2), rail_trip(1, roads=())), "do not lead to halt"),
        ({}, _with_trips(rail_trip(2, leave_by="09:15"), rail_trip(1)), "must leave by 09:15"),
        ({}, _with_trains(), "no train is planned"),
        ({}, _with_trains(NOON_TRAIN, NOON_TRAIN), "2 trains share the window"),
        ({}, _with_trains(NOON_TRAIN.model_copy(update={"rails": ()})), "do not lead to plant"),
    ],
)
def test_each_broken_rule_is_told_and_no_other(changes, plan, message):
    (violation,) = set(check_haul(small_haul(changes), plan, MORNING).violations)
    assert message in violation


def test_packs_that_the_plan_leaves_are_paid_for():
    plan = HaulPlan(left_packs={"tip": 2})
    timetable = check_haul(small_haul(), plan, tipped({"09:00": 1200}, closed="10:00"))
    assert timetable.violations == []
    assert timetable.metrics["cost"] == 2 * 3 + 2 * 500
    assert timetable.metrics["at_facility_kg"] == 1200


def test_the_haul_adds_to_the_collection_that_feeds_it():
    scenario, routes = small_haul(), plan_of(route("s", "tip", shift="day"))
    alone = check_plan(scenario, routes)
    assert alone.deliveries == Deliveries(((486, "tip", 2500),), closed_min=488)
    assert alone.haul is None
    whole = check_plan(scenario, routes.model_copy(update={"haul": RAIL_PLAN}))
    assert whole.feasible
    assert whole.metrics["cost"] == pytest.approx(alone.metrics["cost"] + 465)
    broken = check_plan(scenario, routes.model_copy(update={"haul": HaulPlan()}))
    assert [violation.rule for violation in broken.violations] == ["haul"]


def test_a_plan_with_a_haul_survives_its_file():
    haul = _with_trips(rail_trip(2, leave_by="01:30+1"), rail_trip(1))
    plan = Plan(routes=(), haul=haul.model_copy(update={"left_packs": {"tip": 1}}))
    assert Plan.model_validate(json.loads(plan.to_json())) == plan
