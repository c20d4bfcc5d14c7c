"""What the compiled engine promises besides equality with SimPy."""

import pickle

import numpy as np
import pytest

from tests.random_operations import OPERATIONS
from tests.random_towns import random_town, town_from
from tests.support import HAMLET, HAMLET_CALM, HAMLET_HEAVY, plan_of, route, subset
from tests.twin.compiled.mixed_towns import odd_plan
from tests.twin.compiled.test_equality import assert_same_day
from wastetwin.analysis.stress import stress_plans
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.read.amounts import read_amounts
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.compiled.batch import play_days
from wastetwin.twin.days import RandomDays, calm_day, recorded_day
from wastetwin.twin.engines import prepare_model
from wastetwin.twin.many_days import SUMS, ManyDays
from wastetwin.twin.replay import replay_day

ONE_SMALL_TRUCK = {
    "travel": {"kind": "plane"},
    "shifts": {"morning": {"start": "08:00", "end": "09:00"}},
    "vehicles": {"truck": {"capacity_kg": 1, "speed_kmh": 60}},
    "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
}


@pytest.fixture(scope="module")
def busy():
    town = random_town(6, 25, haul=True, operations=set(OPERATIONS) - {"disruptions"})
    assert town.settings.haul
    return town, odd_plan(town, 6)


def assert_identical(found, wanted):
    np.testing.assert_equal(found.daily, wanted.daily)


def test_hamlet_by_hand(hamlet, hamlet_plan):
    heavy = recorded_day(hamlet, read_amounts(HAMLET / "heavy-day.csv", hamlet)[0])
    for day, by_hand in ((calm_day(hamlet), HAMLET_CALM), (heavy, HAMLET_HEAVY)):
        replay = replay_day(hamlet, hamlet_plan, day, "compiled")
        assert subset(replay.metrics, by_hand) == pytest.approx(by_hand)
        assert replay.events.equals(replay_day(hamlet, hamlet_plan, day).events)


def test_threads_change_no_bit(busy):
    town, plan = busy
    alone, shared = (stress_plans(town, [plan], 6500, workers=count)[0] for count in (1, 3))
    assert_identical(shared, alone)
    assert shared.to_dict() == alone.to_dict()


def test_a_day_is_the_same_to_the_bit_wherever_its_batch_begins(busy):
    model, source = prepare_model(*busy), RandomDays(busy[0], 1)
    whole = model.replay(source, range(1, 200))
    parts = ManyDays.joined(
        [model.replay(source, range(1, 200)[k : k + 7]) for k in range(0, 199, 7)]
    )
    assert_identical(parts, whole)
    for name in SUMS:
        assert getattr(parts, name) == pytest.approx(getattr(whole, name))


def test_one_compiled_kernel_serves_every_scenario_and_a_pickled_copy(busy, hamlet, hamlet_plan):
    model, source = prepare_model(*busy), RandomDays(busy[0], 1)
    wanted = model.replay(source, range(1, 9))
    copy, copied_source = pickle.loads(pickle.dumps((model, source)))
    del model
    assert_identical(copy.replay(copied_source, range(1, 9)), wanted)
    prepare_model(hamlet, hamlet_plan).play(calm_day(hamlet))
    assert len(play_days.signatures) == 1


def test_a_metric_that_never_varies_takes_no_memory(hamlet, hamlet_plan):
    town = with_overrides(hamlet, {"uncertainty.demand_cv": 0.3})
    daily = stress_plans(town, [hamlet_plan], 2500)[0].daily
    assert (daily["routes"].strides, daily["cost"].strides) == ((0,), (8,))
    assert daily["routes"].tolist() == [3] * 2500


def test_far_more_packs_than_planned_find_room(busy):
    town, plan = busy
    town = with_overrides(town, {"haul.pack_kg": 0.5})
    found, wanted = (
        prepare_model(town, plan, it).play(calm_day(town)) for it in ("compiled", "simpy")
    )
    assert wanted.metrics["haul_packs"] > 1500
    assert_same_day(found, wanted, "")


@pytest.mark.parametrize("engine", ["compiled", "simpy"])
def test_a_flood_of_packs_is_refused(busy, engine):
    town, plan = busy
    town = with_overrides(town, {"haul.pack_kg": 1e-4, "demand.factor": 1e-5})
    with pytest.raises(InputError, match="over 200,000 packs"):
        prepare_model(town, plan, engine).play(recorded_day(town, busy[0].stops.kg + 30))


@pytest.mark.parametrize(
    "plan", [plan_of(), plan_of(route()), plan_of(route("tip")), plan_of(route("h1"), route("h1"))]
)
def test_plans_with_next_to_nothing_in_them(hamlet, plan):
    found, wanted = (prepare_model(hamlet, plan, it) for it in ("compiled", "simpy"))
    assert_same_day(found.play(calm_day(hamlet)), wanted.play(calm_day(hamlet)), "")


def test_a_town_with_no_stops():
    town = town_from(ONE_SMALL_TRUCK, [])
    assert stress_plans(town, [plan_of()], 3)[0].daily["cost"].tolist() == [0, 0, 0]


def test_a_stop_of_over_a_thousand_loads_is_given_up_after_the_1001st():
    town = town_from(ONE_SMALL_TRUCK, [{"id": "heap", "x": 0, "y": 0, "kg": 1500}])
    metrics = prepare_model(town, plan_of(route("heap"))).play(calm_day(town)).metrics
    assert (metrics["collected_kg"], metrics["unserved_kg"]) == (1001, 499)


def test_days_of_another_town_are_refused_before_a_kernel_reads_past_its_arrays(busy, hamlet):
    with pytest.raises(ValueError, match="other stops"):
        prepare_model(*busy).replay(RandomDays(hamlet, 0), range(1, 2))


def test_an_unknown_engine_is_refused(hamlet, hamlet_plan):
    with pytest.raises(InputError, match="compiled or simpy"):
        stress_plans(hamlet, [hamlet_plan], 2, engine="numba")
