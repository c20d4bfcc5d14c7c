import random
from dataclasses import replace
from itertools import pairwise

import pytest

from tests.haul_support import (
    MORNING,
    NOON_TRAIN,
    RAIL_PLAN,
    link,
    rail_trip,
    random_deliveries,
    random_haul,
    replay_haul,
    small_haul,
    tipped,
)
from tests.support import subset
from wastetwin.optim.haul.planner import plan_haul
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.haul.checker import check_haul
from wastetwin.scenarios.haul.deliveries import Deliveries, Delivery
from wastetwin.scenarios.haul.ledger import FATES
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.twin.days import calm_day, random_day

NIGHT_WINDOW = {"stations.halt.windows.night": {"opens": "01:00", "closes": "03:00"}}
NIGHT_TRAIN = NOON_TRAIN.model_copy(update={"window": "night"})


def expect(changes, deliveries, plan=RAIL_PLAN, slowdown=1, **by_hand):
    scenario = small_haul(changes)
    day = replace(calm_day(scenario), travel_factor=lambda key, repeat: slowdown)
    metrics, _ = replay_haul(scenario, plan, deliveries, day)
    assert subset(metrics, by_hand) == pytest.approx(by_hand)


def test_the_events_of_a_calm_day():
    metrics, events = replay_haul(small_haul(), RAIL_PLAN, MORNING)
    assert metrics["cost"] == pytest.approx(465)

    def spans(kind):
        return [(event.start_min, event.end_min) for event in events if event.kind == kind]

    assert spans("pack") == [(540, 550), (550, 560), (600, 610)]
    assert spans("haul_drive") == [(565, 585), (590, 610), (615, 635), (640, 660)]
    assert spans("train_load") == [(660, 680), (680, 690)]
    assert events[-1][2:9] == ("train_run", 720, 810, "halt", "plant", 0, 2500)


def test_one_pack_more_takes_the_spare_room_on_truck_and_train():
    heavy = tipped({"09:00": 3300}, closed="10:00")
    expect({}, heavy, haul_trips=2, by_rail_kg=3300, missed_trains=0, cost=465 + 3 + 7 + 8)


def test_more_still_gets_an_extra_trip_until_the_train_is_full():
    heavy = tipped({"08:30": 5500}, closed="09:00")
    expect({}, heavy, haul_trips=3, by_rail_kg=5000, at_facility_kg=500, cost_haul_waiting=500)
    expect({"missed_train": "road"}, heavy, haul_trips=4, by_road_kg=500, haul_trucks=1)


def test_a_light_day_drops_a_trip_and_an_empty_one_the_train():
    expect({}, tipped({"09:00": 1500}, closed="10:00"), haul_trips=1, missed_trains=0)
    expect({}, tipped({}, closed="10:00"), haul_trains=0, cost=0)


# When driving takes 50 min in place of 20, the second truckload is set down at 12:10.
def test_a_pack_that_misses_its_train_waits_or_goes_by_road():
    missed = {"missed_trains": 1, "missed_packs": 1, "by_rail_kg": 2000}
    expect({}, MORNING, slowdown=2.5, at_station_kg=500, cost_haul_waiting=500, **missed)
    by_road = {"by_road_kg": 500, "haul_trucks": 2, "haul_road_km": 40 + 2 * 110}
    expect({"missed_train": "road"}, MORNING, slowdown=2.5, **by_road, **missed)


def test_a_soft_window_waits_for_it():
    expect({"windows": "soft"}, MORNING, slowdown=2.5, haul_late_min=20, missed_trains=0)


def test_a_later_train_with_room_takes_it():
    plan = RAIL_PLAN.model_copy(update={"trains": (NOON_TRAIN, NIGHT_TRAIN)})
    expect(NIGHT_WINDOW, MORNING, plan, 2.5, missed_trains=1, by_rail_kg=2500, haul_trains=2)


def test_a_truck_does_not_set_out_for_a_train_that_it_cannot_catch():
    late = tipped({"09:00": 2500}, closed="11:30")
    expect({}, late, haul_trips=1, missed_trains=1, at_facility_kg=500, at_station_kg=0)


def test_a_truck_leaves_part_loaded_rather_than_miss_the_train():
    late = tipped({"09:00": 1000, "12:00": 1000}, closed="12:10")
    patient = HaulPlan(trips=(rail_trip(2),), trains=(NOON_TRAIN,))
    expect({}, late, patient, by_rail_kg=0, missed_packs=2)
    punctual = HaulPlan(trips=(rail_trip(2, leave_by="11:00"),), trains=(NOON_TRAIN,))
    expect({}, late, punctual, by_rail_kg=1000, at_facility_kg=1000)


def test_a_plan_that_no_longer_fits_breaks_no_limit():
    expect({"trains.goods.capacity_packs": 2}, MORNING, by_rail_kg=2000, at_facility_kg=500)
    expect({"trucks.fleet.tip": 0}, MORNING, haul_trips=0, at_facility_kg=2500)


def test_the_last_place_on_a_train_goes_to_the_facility_listed_first():
    changes = {
        "trucks.fleet.other": 1,
        "roads.track": link("other", "halt", 10, 20),
        "trains.goods.capacity_packs": 1,
    }
    scenario = small_haul(changes, facilities=("tip", "other"))
    deliveries = Deliveries((Delivery(540, "other", 1000), Delivery(540, "tip", 1000)), 600)
    _, events = replay_haul(scenario, HaulPlan(trains=(NOON_TRAIN,)), deliveries)
    assert [event.from_place for event in events if event.kind == "pack_left"] == ["other"]


def test_amounts_in_grams_are_refused_rather_than_packed_for_hours():
    with pytest.raises(InputError, match="in kilograms"):
        replay_haul(small_haul(), RAIL_PLAN, tipped({"09:00": 1e12}, closed="10:00"))


@pytest.fixture(scope="module", params=range(100, 130))
def case(request):
    scenario, deliveries = random_haul(request.param, most_loads=3)
    return scenario, plan_haul(scenario, deliveries).plan, deliveries


def test_a_calm_day_equals_the_checker(case):
    assert replay_haul(*case)[0] == pytest.approx(check_haul(*case).metrics, abs=1e-9)


def test_any_day_accounts_for_every_kilogram_within_every_limit(case):
    scenario, plan, _ = case
    haul = scenario.settings.haul
    for number in range(1, 15):
        rng = random.Random(number)
        deliveries = random_deliveries(rng, list(scenario.settings.facilities), most_loads=8)
        metrics, events = replay_haul(scenario, plan, deliveries, random_day(scenario, 0, number))
        tipped_kg = sum(load.kg for load in deliveries.loads)
        assert sum(metrics[fate] for fate in FATES) == pytest.approx(tipped_kg)
        most_packs = {trip.label: haul.trucks.capacity_packs for trip in plan.trips}
        most_packs |= {run.label: haul.trains[run.train].capacity_packs for run in plan.trains}
        for actor, packs in most_packs.items():
            own = [event for event in events if event.actor == actor]
            assert all(event.load_kg <= packs * haul.pack_kg + 1e-6 for event in own)
            assert all(a.end_min <= b.start_min + 1e-6 for a, b in pairwise(own))
