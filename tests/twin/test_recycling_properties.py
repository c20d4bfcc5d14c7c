"""Bins, unloading at depots, outbound transfer and areas, in every reading of a day."""

import random

import pytest

from tests.hand_plans import hand_plan
from tests.optim.test_search import assert_sound, search
from tests.random_operations import PLANNED_OPERATIONS, some_operations
from tests.random_recycling import RECYCLING
from tests.random_towns import random_town
from tests.random_tradeoffs import TRADEOFFS
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.objective import score, with_objective
from wastetwin.twin.days import calm_day
from wastetwin.twin.engines import prepare_model


def recycling_town(seed, **more):
    """A third of them keep their facilities."""
    rules = some_operations(seed, RECYCLING) if seed % 3 else ("bins",)
    others = some_operations(-seed, PLANNED_OPERATIONS * (seed % 2) + TRADEOFFS)
    return random_town(seed, operations=rules + others, **more)


@pytest.mark.parametrize("seed", range(24))
def test_a_calm_day_equals_the_plan(seed):
    town = recycling_town(seed)
    plan = hand_plan(town, seed)
    promised = check_plan(town, plan).route_metrics
    for engine in ("simpy", "compiled"):
        outcome = prepare_model(town, plan, engine).play(calm_day(town))
        assert outcome.route_metrics == pytest.approx(promised, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_searched_plans_are_sound(seed):
    assert_sound(recycling_town(seed))


@pytest.mark.parametrize("metric", ["km", "fuel_kwh", "co2_kg", "nox_g", *ledger.OUTBOUND_METRICS])
def test_the_search_prices_a_metric_as_the_checker_does(metric):
    seed = random.Random(metric).randrange(1000)
    town = random_town(seed, operations=(*RECYCLING, "emissions", "traffic", "breaks"))
    town = with_objective(town, {metric: 1.0})
    found = search(town, iterations=100)
    verdict = check_plan(town, found.plan)
    assert verdict.violations == ()
    assert found.cost == pytest.approx(score(town.settings, verdict.metrics), rel=1e-6, abs=1e-6)
