import json

import numpy as np
import pytest
from scipy import stats

from tests.support import plan_of, route
from tests.twin.roadside import roadside, stop
from wastetwin.analysis.stress import stress_plans
from wastetwin.scenarios.faults import InputError
from wastetwin.twin import workers
from wastetwin.twin.days import random_day
from wastetwin.twin.replay import replay_day


def test_a_day_of_a_stress_test_is_that_day_of_a_replay(hamlet, hamlet_plan):
    (summary,) = stress_plans(hamlet, [hamlet_plan], 60, seed=4)
    for number in (1, 25, 26, 60):
        metrics = replay_day(hamlet, hamlet_plan, random_day(hamlet, 4, number)).metrics
        assert {name: values[number - 1] for name, values in summary.daily.items()} == metrics
    ranked = (np.argsort(summary.daily["cost"]) + 1).tolist()
    assert summary.notable_days == {"typical": ranked[29], "bad": ranked[56], "worst": ranked[59]}


def test_plans_meet_the_same_days(hamlet, hamlet_plan):
    other = plan_of(route("h3", "h2", "tip"))
    first, same, different = stress_plans(hamlet, [hamlet_plan, hamlet_plan, other], 40)
    assert first.differences == {}
    assert all(change.ci95 == (0, 0) for change in same.differences.values())
    assert different.daily["generated_kg"] == pytest.approx(first.daily["generated_kg"])
    gap = different.metrics["cost"].mean - first.metrics["cost"].mean
    assert different.differences["cost"].mean == pytest.approx(gap)


def test_results_do_not_depend_on_the_workers(hamlet, hamlet_plan, monkeypatch):
    (alone,) = stress_plans(hamlet, [hamlet_plan], 300, workers=1, engine="simpy")
    monkeypatch.setattr(workers, "WORKER_START_S", 1e-9)
    send, batches_sent = workers._send, []

    def spy(message, pipe):
        batches_sent.extend([message] if isinstance(message, range) else [])
        send(message, pipe)

    def wait_for_the_worker(stage, done):
        for _ in range(6000 if done > 0.2 else 0):
            if len(batches_sent) > 2:
                return
            workers.time.sleep(0.01)

    monkeypatch.setattr(workers, "_send", spy)
    (shared,) = stress_plans(
        hamlet, [hamlet_plan], 300, workers=2, progress=wait_for_the_worker, engine="simpy"
    )
    assert len(batches_sent) > 2
    assert shared.to_dict() == alone.to_dict()


def test_chances_match_theory_and_the_failing_route_comes_first():
    """Over 100 kg at `risky` forces an unload, after which there is no time to go back."""
    stops = [stop("safe", 1, 1), stop("risky", 5, 80), stop("skipped", 1, 1, stream="glass")]
    town = roadside(stops, end="08:25", uncertainty={"demand_cv": 0.25})
    plan = plan_of(route("safe", "tip"), route(number=3), route("risky", "tip", number=2))
    (summary,) = stress_plans(town, [plan], 2000)
    law, chances = stats.gamma(16, scale=5), summary.chances
    assert chances["forced_unload"].share == pytest.approx(law.sf(100), abs=0.027)
    assert chances["planned_waste_left"] == chances["forced_unload"]
    assert (chances["waste_left"].share, chances["overtime"].share) == (1, 0)
    assert summary.stop_left_share.tolist() == [0, chances["forced_unload"].share, 1]
    risky, safe = summary.routes
    assert (risky.route, risky.chances["trouble"]) == (2, chances["forced_unload"])
    assert risky.excess_cost == pytest.approx(law.expect(lambda kg: kg - 100, lb=100), abs=0.45)
    assert (safe.chances["trouble"].days, safe.excess_cost) == (0, pytest.approx(0))
    assert "skipped is unpriced" in summary.warnings[0]


@pytest.mark.parametrize("routes", [0, 3])
def test_one_day_gives_valid_json_and_a_warning(hamlet, hamlet_plan, routes):
    (summary,) = stress_plans(hamlet, [plan_of(*hamlet_plan.routes[:routes])], 1)
    cost = json.loads(json.dumps(summary.to_dict(), allow_nan=False))["metrics"]["cost"]
    assert list(cost) == ["mean", "sd", "ci95", "p05", "p50", "p95", "cvar95"]
    assert "say little" in summary.warnings[0]


def test_no_days_is_refused(hamlet, hamlet_plan):
    with pytest.raises(InputError, match="1 or more"):
        stress_plans(hamlet, [hamlet_plan], 0)
