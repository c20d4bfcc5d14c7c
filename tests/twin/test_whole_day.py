"""Collection and haul in one simulation."""

import pickle

import pytest

from tests.hand_plans import hand_plan
from tests.random_towns import random_town, town_data
from wastetwin.analysis.stress import stress_plans
from wastetwin.optim.haul.planner import plan_haul
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul.ledger import FATES
from wastetwin.twin.days import calm_day, random_day
from wastetwin.twin.events import EventLog
from wastetwin.twin.model import DayModel
from wastetwin.twin.replay import replay_day

SEEDS_WITH_FACILITIES = [seed for seed in range(14) if town_data(seed)[0]["facilities"]]


@pytest.fixture(scope="module", params=SEEDS_WITH_FACILITIES)
def planned(request):
    town = random_town(request.param, haul=True)
    plan = hand_plan(town, request.param)
    haul = plan_haul(town, check_plan(town, plan).deliveries).plan
    return town, plan.model_copy(update={"haul": haul})


def test_a_calm_day_equals_the_plan_haul_included(planned):
    town, plan = planned
    replay = replay_day(town, plan, calm_day(town))
    assert replay.metrics == pytest.approx(check_plan(town, plan).metrics, abs=1e-9)


def test_every_kilogram_is_accounted_for_from_kerb_to_destination(planned):
    town, plan = planned
    (summary,) = stress_plans(town, [plan], 20)
    daily = summary.daily
    lying_kg = [random_day(town, 0, number).kg.sum() for number in range(1, 21)]
    assert daily["unserved_kg"] + sum(daily[fate] for fate in FATES) == pytest.approx(lying_kg)
    parts = [values for name, values in daily.items() if name.startswith("cost_")]
    assert daily["cost"] == pytest.approx(sum(parts))
    assert summary.chances["missed_train"].days == (daily["missed_trains"] > 0).sum()


def test_a_worker_with_no_log_finds_what_a_replay_does(planned):
    town, plan = planned
    day, model = random_day(town, 1, 2), pickle.loads(pickle.dumps(DayModel(town, plan)))
    assert model.run(day, EventLog(enabled=False)).metrics == replay_day(town, plan, day).metrics
