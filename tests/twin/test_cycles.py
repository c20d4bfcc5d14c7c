"""A calendar replayed whole, against the sums of its daily rises."""

import numpy as np
import pytest

from tests.support import plan_of, route, write_scenario
from tests.week_support import WEEK_PLAN, week
from wastetwin.scenarios.calendar.days import days_of
from wastetwin.scenarios.calendar.variation import with_visit_variation
from wastetwin.scenarios.ledger import METRICS
from wastetwin.scenarios.model.plan import OpenSite
from wastetwin.scenarios.sites import with_sites
from wastetwin.twin.cycles import CalendarModel, Cycle, daily_rises
from wastetwin.twin.days import calm_day
from wastetwin.twin.engines import prepare_model

_RANDOM = {"uncertainty": {"demand_cv": 0.5, "travel_cv": 0.2}, "vehicles.truck.cost_per_hour": 30}


def replayed(town, plan, cycles, engine="compiled"):
    return CalendarModel(town, plan, engine).replay(daily_rises(town, 1), range(1, cycles + 1))


def test_a_visit_finds_the_sum_of_independent_daily_rises(tmp_path):
    """Thursday's 3 rises are gamma of shape 12 and scale 25, which passes 400 kg in 12.7%."""
    town = week(tmp_path, _RANDOM | {"vehicles.truck.capacity_kg": 400})
    found = replayed(town, WEEK_PLAN, 1000)
    generated_kg = found.daily["generated_kg"]
    assert generated_kg.mean() == pytest.approx(1050, abs=15)
    assert generated_kg.std() == pytest.approx(np.sqrt(7 * (50**2 + 25**2)), rel=0.08)
    assert found.route_mishap_days[1, 2] / 1000 == pytest.approx(0.127, abs=0.035)


def test_plans_with_other_days_meet_the_same_waste(tmp_path):
    town = week(tmp_path, _RANDOM)
    later = plan_of(route("shop", "tip", day=2), route("school", "shop", "tip", day=5))
    one, other = (replayed(town, it, 5).daily["generated_kg"] for it in (WEEK_PLAN, later))
    assert one == pytest.approx(other)
    assert len(set(one)) == 5


def test_the_engines_agree(tmp_path):
    town = week(tmp_path, _RANDOM | {"vehicles.truck.capacity_kg": 760})
    compiled, simpy = (replayed(town, WEEK_PLAN, 12, it) for it in ("compiled", "simpy"))
    assert compiled.daily["forced_unloads"].any()
    for metric, values in simpy.daily.items():
        assert compiled.daily[metric] == pytest.approx(values), metric


def test_a_weekday_s_factor_reaches_the_next_visit(tmp_path):
    """Saturday brings 200 kg more at the shop and 100 more at the school, and Monday finds both."""
    town = week(tmp_path, {"uncertainty.weekday_factors.sat": 3, "vehicles.truck.capacity_kg": 2e3})
    sums = replayed(town, WEEK_PLAN, 2).route_sums[:, METRICS.index("collected_kg")]
    assert sums / 2 == pytest.approx([1050, 300])


def test_a_recorded_weight_is_a_whole_visit_s(tmp_path):
    document = week(tmp_path).document | {"uncertainty": {"recorded": "days.csv"}}
    (tmp_path / "days.csv").write_text("date,id,kg\n2024-01-01,shop,100\n2024-01-08,shop,500\n")
    stops = [{"id": "shop", "x": 3, "y": 0, "kg": 1, "frequency": 1}]
    found = replayed(write_scenario(tmp_path, document, stops), plan_of(route("shop", "tip")), 20)
    assert set(found.daily["generated_kg"].round(6)) == {100, 500}


def test_a_cycle_s_table_of_routes_gives_the_worst_day_s_spread_and_not_the_sum(tmp_path):
    """Each day one truck works 12 minutes for the shop, and another 14 for the school."""
    town = week(tmp_path, {"depots.yard.fleet.truck": 2})
    crews = (("shop", 1), ("school", 2))
    plan = plan_of(*(route(it, "tip", number=k, day=day) for day in (1, 4) for it, k in crews))
    days = days_of(town, plan)
    outcomes = [
        prepare_model(it.scenario, it.plan, "simpy").play(calm_day(it.scenario)) for it in days
    ]
    total = Cycle(town, plan, days).total(outcomes)
    assert total.route_metrics[:, METRICS.index("hours_spread_min")].sum() == pytest.approx(2)


def test_a_day_keeps_its_own_variation_when_its_sites_are_chosen_again(tmp_path):
    """Thursday finds three days' rises, whose sum varies by 0.6 over the root of three."""
    spare = {"x": 1, "y": 1, "candidate": True}
    town = week(tmp_path, {"uncertainty.demand_cv": 0.6, "facilities.spare": spare})
    [thursday] = (it for it in days_of(town, WEEK_PLAN) if it.day == 4)
    resited = with_sites(with_visit_variation(thursday), [OpenSite(id="spare")])
    assert resited.settings.uncertainty.demand_cv == pytest.approx(0.3464)
