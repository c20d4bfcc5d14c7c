"""Chances of overflow, against distributions that are known."""

import numpy as np
import pytest
from scipy import stats

from tests.weeks_support import bank, week
from wastetwin.scenarios.calendar.filling import chance_over_the_year, rise_over
from wastetwin.scenarios.calendar.frequency import heaviest_gap, least_frequency
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.scenarios.model.settings import Uncertainty

TEN, WORKDAYS = np.array([10.0]), (0, 1, 2, 3, 4)


def chance(capacity_kg, days, **laws):
    capacities_kg = np.array([capacity_kg])
    return chance_over_the_year(Uncertainty(**laws), TEN, capacities_kg, np.ones(days))[0]


def test_like_gammas_are_exact():
    law = stats.gamma(7 * 4, scale=2.5)
    assert chance(90, 7, demand_cv=0.5) == pytest.approx(law.sf(90))
    rise = rise_over(Uncertainty(demand_cv=0.5), TEN, [1] * 7)
    assert rise.exceeded_kg(0.05)[0] == pytest.approx(law.isf(0.05))


def test_counts_are_nearly_poisson_or_negative_binomial():
    assert chance(38, 3, demand="poisson") == pytest.approx(stats.poisson.sf(38, 30), rel=0.02)
    expected = stats.nbinom.sf(45, 3 * 4, 4 / 14)
    assert chance(45, 3, demand="poisson", day_cv=0.5) == pytest.approx(expected, rel=0.03)


def test_a_product_of_factors_with_uneven_days():
    random, seasons = np.random.default_rng(0), [0.4, 1, 1, 1.6]
    own = random.lognormal(-np.log(1.36) / 2, np.log(1.36) ** 0.5, (200_000, 4))
    sums = 10 * (own * random.gamma(1 / 0.09, 0.09, own.shape)) @ seasons
    rise = rise_over(Uncertainty(demand="lognormal", demand_cv=0.6, day_cv=0.3), TEN, seasons)
    assert rise.chance_above(np.quantile(sums, [0.95]))[0] == pytest.approx(0.05, abs=0.01)


def test_certain_waste_overflows_only_in_the_heavy_months():
    assert chance(70, 7) == 0
    assert chance(70, 7, month_factors={"jul": 1.1, "aug": 1.1, "dec": 2}) == pytest.approx(0.25)


def test_the_heaviest_gap_is_the_one_over_the_weekend():
    laws = Uncertainty(weekday_factors={"sun": 2, "wed": 3})
    assert heaviest_gap(laws, 7, WORKDAYS, 5).tolist() == [1, 2, 1]
    assert heaviest_gap(laws, 4, (0, 1, 2, 3), 1).tolist() == [2, 1, 1, 3]


def test_a_heavy_weekend_calls_for_more_visits():
    """Twice a week leaves four days, and thrice three: 40 and 30 kg, or else 60 and 50."""
    given = (TEN, np.array([55.0]), 0.05, 7, WORKDAYS)
    assert least_frequency(Uncertainty(), *given).tolist() == [2]
    assert least_frequency(Uncertainty(weekday_factors={"sun": 3}), *given).tolist() == [3]


def test_a_weekend_that_no_visit_can_shorten_is_warned_of_and_adds_no_visits():
    """25 kg do not last from Friday to Monday, but do from Monday to Wednesday to Friday."""
    stops = [bank("small", 1, 10, 25), bank("large", 1, 10, 35)]
    scenario = week(
        *stops, calendar={"days": 7, "weekdays": [*WEEKDAYS[:5]], "overflow_chance": 0.05}
    )
    assert needs_of(scenario).frequency.tolist() == [3, 3]
    [warning] = [it for it in scenario.warnings if "overflow_chance" in it]
    assert "small" in warning and "large" not in warning
