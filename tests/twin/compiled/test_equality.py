"""The compiled engine gives SimPy's days, under every rule."""

from functools import cache

import numpy as np
import pytest

from tests.random_towns import town_from
from tests.twin.compiled.mixed_towns import SEEDS, mixed_town_data, plan_for
from wastetwin.scenarios.haul import ledger as haul_ledger
from wastetwin.scenarios.ledger import METRICS
from wastetwin.twin.days import RandomDays, calm_day, recorded_day
from wastetwin.twin.engines import prepare_model
from wastetwin.twin.many_days import SUMS, ManyDays

DAYS = range(2, 10)  # a batch may begin within a run


@cache
def engines(seed):
    town = town_from(*mixed_town_data(seed))
    plan = plan_for(town, seed)
    return town, prepare_model(town, plan, "simpy"), prepare_model(town, plan, "compiled")


def assert_close(found, wanted, name):
    np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-8, err_msg=name, strict=True)


def assert_same_day(found, wanted, label):
    assert found.metrics == pytest.approx(wanted.metrics, rel=1e-9, abs=1e-8), label
    assert_close(found.route_metrics, wanted.route_metrics, label)
    assert_close(found.left_kg, wanted.left_kg, label)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_days_are_equal_one_by_one_and_in_a_batch(seed):
    town, simpy, compiled = engines(seed)
    source = RandomDays(town, seed)
    outcomes = list(simpy.run_days(source, DAYS))
    for day, outcome in zip(map(source.day, DAYS), outcomes, strict=True):
        assert_same_day(compiled.play(day), outcome, day.label)
    found, wanted = compiled.replay(source, DAYS), ManyDays.of(outcomes)
    assert list(found.daily) == list(wanted.daily)
    assert_close(list(found.daily.values()), list(wanted.daily.values()), "daily")
    for name in SUMS:
        assert_close(getattr(found, name), getattr(wanted, name), name)


@pytest.mark.parametrize("seed", SEEDS)
def test_days_on_mean_times_are_equal_though_full_of_ties(seed):
    town, simpy, compiled = engines(seed)
    for day in (calm_day(town), recorded_day(town, 3 * town.stops.kg)):
        assert_same_day(compiled.play(day), simpy.play(day), day.label)


def test_the_towns_bring_about_everything_that_is_measured():
    """Equality says nothing of a rule that never comes into play."""
    towns_with = dict.fromkeys([*METRICS, *haul_ledger.METRICS], 0)
    for seed in SEEDS:
        town, _, compiled = engines(seed)
        for name, values in compiled.replay(RandomDays(town, seed), DAYS).daily.items():
            towns_with[name] += values.max() > 1e-9
    assert [name for name, count in towns_with.items() if count < 3] == []
