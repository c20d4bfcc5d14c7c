"""The draws against their laws. Seeds are fixed, and each test would fail by chance 1 in 1,000."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from tests.random_towns import town_data, town_from
from tests.support import plan_of, route
from tests.twin.roadside import roadside, stop
from wastetwin.scenarios.model.settings import Uncertainty
from wastetwin.twin.days import RandomDays, random_day
from wastetwin.twin.draws.keys import draw_key
from wastetwin.twin.draws.laws import factor_law
from wastetwin.twin.replay import replay_day

LEVEL = 0.001


def source(stops, mean_kg=1.0, seed=0, **uncertainty):
    ids, kg = [str(k) for k in range(stops)], np.full(stops, float(mean_kg))
    columns = SimpleNamespace(ids=ids, kg=kg, recorded=None, shares=None, law=None)
    settings = SimpleNamespace(uncertainty=Uncertainty(**uncertainty), streams=["mixed"])
    shares = np.ones((stops, 1))
    town = SimpleNamespace(settings=settings, stops=columns, shares=shares, holds=shares > 0)
    return RandomDays(town, seed)


def amounts(days, stops, **settings):
    days_of_seed = source(stops, **settings)
    return np.array([days_of_seed.day(number).kg for number in range(days)])


def gamma(cv):
    return stats.gamma(cv**-2, scale=cv**2)


def lognormal(cv):
    return stats.lognorm(np.sqrt(np.log(1 + cv**2)), scale=(1 + cv**2) ** -0.5)


@pytest.mark.parametrize("law", [gamma, lognormal])
@pytest.mark.parametrize("cv", [0.05, 0.4, 1.0, 2.5])
def test_amounts_follow_their_law(law, cv):
    drawn = amounts(200, 500, demand=law.__name__, demand_cv=cv).ravel()
    assert stats.kstest(drawn, law(cv).cdf).pvalue > LEVEL


def test_normals_are_right_out_into_the_tails():
    z = (amounts(4000, 1000, demand="normal", demand_cv=0.01).ravel() - 1) / 0.01
    edges = np.concatenate([[-np.inf], np.linspace(-4.4, 4.4, 177), [np.inf]])
    expected = len(z) * np.diff(stats.norm.cdf(edges))
    assert stats.chisquare(np.histogram(z, edges)[0], expected).pvalue > LEVEL


@pytest.mark.parametrize("cv", [0.1, 0.5, 1.0, 3.0, 10.0])
def test_the_cut_normal_keeps_its_mean_and_variation(cv):
    _, centre, spread = factor_law("normal", cv)
    uncut, top = stats.norm(centre, spread), abs(centre) + 10 * spread
    assert uncut.expect(lambda x: x, lb=0, ub=top) == pytest.approx(1)
    assert uncut.expect(lambda x: x * x, lb=0, ub=top) == pytest.approx(1 + cv**2)
    drawn = amounts(200, 500, demand="normal", demand_cv=cv)
    assert drawn.min() >= 0
    assert drawn.mean() == pytest.approx(1, abs=3.3 * cv / drawn.size**0.5)


@pytest.mark.parametrize("mean", [0.3, 4, 9.9, 10, 37.5, 5000])
def test_poisson_amounts(mean):
    drawn = amounts(400, 500, mean_kg=mean, demand="poisson").ravel()
    law = stats.poisson(mean)
    edges = np.array([-1, *np.unique(law.ppf(np.linspace(0.0005, 0.9995, 60))), np.inf]) + 0.5
    expected = len(drawn) * np.diff(law.cdf(edges))
    assert (drawn % 1 == 0).all()
    assert stats.chisquare(np.histogram(drawn, edges)[0], expected).pvalue > LEVEL


@pytest.mark.parametrize("law", ["gamma", "lognormal", "normal", "poisson"])
def test_a_mean_of_zero_gives_nothing(law):
    assert not amounts(20, 20, mean_kg=0, demand=law, demand_cv=0.5, day_cv=0.5).any()


def test_the_day_factor_is_gamma_and_shared_by_all_stops():
    drawn = amounts(20_000, 2, demand="lognormal", day_cv=0.6)
    assert (drawn[:, 0] == drawn[:, 1]).all()
    assert stats.kstest(drawn[:, 0], gamma(0.6).cdf).pvalue > LEVEL


def test_the_day_factor_scales_the_poisson_mean():
    drawn = amounts(20_000, 2, mean_kg=20, demand="poisson", day_cv=0.25)
    assert np.cov(drawn.T) == pytest.approx(np.array([[45, 25], [25, 45]]), rel=0.06)


def test_time_factors_are_lognormal():
    day = source(1, travel_cv=0.3, service_cv=1.2).day(1)
    for factor, cv in ((day.travel_factor, 0.3), (day.service_factor, 1.2)):
        drawn = [factor(draw_key("test", str(k)), repeat) for k in range(5000) for repeat in (0, 1)]
        assert stats.kstest(drawn, lognormal(cv).cdf).pvalue > LEVEL


def test_stops_days_seeds_purposes_and_repeats_are_independent():
    settings = {"demand": "lognormal", "demand_cv": 0.3, "travel_cv": 0.3}
    base, days = amounts(201, 101, **settings), source(1, **settings)

    def times(purpose, repeat):
        keys = [draw_key(purpose, str(k)) for k in range(101)]
        factors = (days.day(number).travel_factor for number in range(201))
        return np.array([[factor(key, repeat) for key in keys] for factor in factors])

    pairs = [
        (base[1:], base[:-1]),
        (base[:, 1:], base[:, :-1]),
        (base, amounts(201, 101, seed=1, **settings)),
        (base[1:], amounts(200, 101, seed=1, **settings)),
        (base, times("approach", 0)),
        (times("approach", 0), times("call", 0)),
        (times("call", 0), times("call", 1)),
    ]
    for pair in pairs:
        cells = np.histogram2d(*(lognormal(0.3).cdf(x.ravel()) for x in pair), 12, [(0, 1)] * 2)[0]
        assert stats.chisquare(cells.ravel()).pvalue > LEVEL


def test_a_stop_keeps_its_amount_when_rows_are_moved_or_removed():
    document, stops = town_data(0)
    document["uncertainty"] = {"demand_cv": 0.4, "day_cv": 0.2}
    whole = random_day(town_from(document, stops), 3, 5).kg
    assert random_day(town_from(document, stops[:0:-1]), 3, 5).kg.tolist() == whole[:0:-1].tolist()


def test_a_call_takes_as_long_whatever_the_order_of_visits():
    stops = [stop(name, 1, 1, service_min=5) for name in "abc"]
    town = roadside(stops, uncertainty={"service_cv": 0.5})

    def call_minutes(order):
        events = replay_day(town, plan_of(route(*order, "tip")), random_day(town, 0, 1)).events
        calls = events.query("kind == 'collect'").sort_values("to_place")
        return (calls.end_min - calls.start_min).tolist()

    assert call_minutes("abc") == pytest.approx(call_minutes("cab"))
    assert len(set(call_minutes("abc"))) == 3


def test_every_leg_and_call_of_a_day_has_a_draw_of_its_own():
    town, asked = roadside([stop("a", 1, 250), stop("b", 2, 20), stop("c", 3, 20)]), []

    def factor(key, repeat):
        asked.append((key, repeat))
        return 1.0

    day = replace(random_day(town, 0, 1), travel_factor=factor, service_factor=factor)
    plan = plan_of(route("a", "tip", "b", "tip"), route("c", "tip", number=2))
    events = replay_day(town, plan, day).events
    assert len(set(asked)) == len(events.query("kind in ('drive', 'collect')")) == 17
