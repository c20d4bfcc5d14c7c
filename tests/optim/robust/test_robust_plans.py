"""Whole robust plans, on cases whose best answer follows from theory."""

import pytest
from scipy import stats

import wastetwin
from tests.optim.test_search import line_town
from tests.random_operations import some_operations
from tests.random_towns import random_town
from tests.support import HAMLET, plan_of, route
from wastetwin.optim.budget import Budget
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.optim.robust.planner import plan_robustly
from wastetwin.optim.search import districts
from wastetwin.twin.levels import Level


def planned(town, **options):
    return wastetwin.plan(town, iterations=600, **options)


def two_bins(changes=None):
    """One truck drives 20 km for both bins, and 20 more if they overflow. Two trucks drive 40."""
    stops = [{"id": name, "x": 10, "kg": 40} for name in "ab"]
    usual = {"uncertainty.demand_cv": 0.25, "shifts.day.end": "16:00"}
    return line_town(stops, usual | (changes or {}))


# Two gammas of shape 16 and scale 2.5 kg add up to one of shape 32: 8.5% of days are over 100 kg.
OVERFLOW = stats.gamma.sf(100, 32, scale=2.5)


def trips(plan):
    return sum(it.visits.count("tip") for it in plan.routes)


@pytest.mark.parametrize("seed", range(12))
def test_a_robust_plan_of_any_town_is_feasible_and_so_are_its_rivals(seed):
    town = random_town(seed, haul=seed % 3 == 0, operations=some_operations(seed))
    found = wastetwin.plan(town, iterations=200, robust=True)
    assert wastetwin.check(town, found.plan).violations == []
    assert list(found.comparison["plan"]) == ["this plan", "best margin", "mean values"]


@pytest.mark.parametrize(("seconds", "margins"), [(0.01, []), (0.2, ["best margin"])])
def test_a_city_with_no_time_for_margins_names_no_best_one(monkeypatch, seconds, margins):
    monkeypatch.setattr(districts, "MOST_TASKS_WHOLE", 1)
    found = wastetwin.plan(two_bins(), seconds=seconds)
    assert found.feasible
    assert list(found.comparison["plan"]) == ["this plan", *margins, "mean values"]


def test_the_plan_does_not_depend_on_the_workers():
    town = random_town(5, most_stops=30)
    assert planned(town, workers=1, seed=3).plan == planned(town, workers=3, seed=3).plan


def test_only_a_scenario_with_uncertainty_is_planned_robustly_by_default():
    assert planned(two_bins()).to_dict()["robust"]
    assert not planned(two_bins(), robust=False).to_dict()["robust"]
    assert not planned(two_bins({"uncertainty.demand_cv": 0})).to_dict()["robust"]


def test_a_small_risk_is_taken_and_its_cost_is_reported_on_the_days_of_stress():
    town = two_bins()
    found = planned(town, seed=4)
    ours = found.comparison.iloc[0]
    assert trips(found.plan) == 1
    assert ours["cost"] == pytest.approx(20 + 20 * OVERFLOW, abs=0.25)
    assert ours["cost"] == pytest.approx(
        wastetwin.stress(town, found.plan, seed=4).daily["cost"].mean()
    )


def test_a_weight_on_the_tail_buys_off_a_dear_mishap():
    """With no time for a forced unload, an overflow leaves waste at 1 a kilogram. That is 0.6 on
    the mean day but 11 on the worst 5%, and a second truck, which drives for nothing, costs 3."""
    changes = {"vehicles.truck.cost_per_km": 0, "vehicles.truck.fixed_cost": 3}
    changes |= {"depots.yard.fleet.truck": 2, "shifts.day.end": "08:25"}
    town = two_bins(changes | {"streams.mixed.unserved_cost_per_t": 1000})
    assert len(planned(town).plan.routes) == 1
    assert len(planned(town, tail_weight=1).plan.routes) == 2


@pytest.mark.parametrize(("percent", "wanted"), [(85, 1), (99, 2)])
def test_a_level_is_met_at_the_least_cost(percent, wanted):
    found = planned(two_bins(), service=f"no-forced-unload={percent}%")
    [level] = found.service.itertuples()
    assert (level.met, trips(found.plan)) == (True, wanted)
    assert level.share == pytest.approx(1 - OVERFLOW if wanted == 1 else 1, abs=0.012)


def test_a_level_out_of_reach_names_what_would_meet_it_and_is_not_bought_by_leaving_the_stop():
    """A bin of 90 kg overflows 100 kg on 32% of days, 125 kg on 7% and 150 kg on 1.1%."""
    changes = {"uncertainty.demand_cv": 0.25, "streams.mixed.unserved_cost_per_t": 500}
    town = line_town([{"id": "big", "x": 10, "kg": 90}], changes)
    found = planned(town, service="no-forced-unload=95%")
    [level] = found.to_dict()["service"]
    assert not found.plan.unserved
    assert not level["met"]
    assert level["share"] == pytest.approx(stats.gamma.cdf(100, 16, scale=90 / 16), abs=0.02)
    assert [it["overrides"] for it in level["remedies"]] == [{"vehicles.truck.capacity_kg": 150}]
    assert "not shown to keep" in found.warnings[-1]
    mended = planned(
        town, service="no-forced-unload=95%", overrides={"vehicles.truck.capacity_kg": 150}
    )
    assert mended.service["met"].all()


def test_starts_are_staggered_where_trucks_would_meet_at_one_bay():
    """Three trucks would be back at once, and wait 0, 20 and 40 min at 1 a minute."""
    changes = {
        "depots.yard.fleet.truck": 3,
        "facilities.tip": {"x": 0, "y": 0, "bays": 1, "unload_min": 20},
        "vehicles.truck.max_route_stops": 1,
        "vehicles.truck.cost_per_hour": 60,
        "shifts.day.end": "12:00",
        "uncertainty.travel_cv": 0.02,
    }
    town = line_town([{"id": name, "x": 10} for name in "abc"], changes)
    costs = wastetwin.plan(town, iterations=20_000).comparison.set_index("plan")["cost"]
    alone = 3 * (20 + 20 + 20)
    assert costs["mean values"] == pytest.approx(alone + 60, abs=2)
    assert costs["this plan"] == pytest.approx(alone, abs=2)


def test_pins_hold_and_the_old_routes_are_a_fourth_rival():
    old = plan_of(route("a", "tip", "b", "tip", shift="day"))
    free = planned(two_bins(), from_=old, move_cost=0)
    saving = free.comparison.set_index("plan").loc["your routes", "saving"]
    assert saving == pytest.approx(20 - 20 * OVERFLOW, abs=0.25)
    assert "saves" in free.to_dict()["comparison"]["summary"]
    assert planned(two_bins(), from_=old, pin="route:1").plan.routes == old.routes


def test_the_report_claims_no_saving_against_an_equal_plan_nor_from_one_day():
    town, old = two_bins(), plan_of(route("a", "tip", "b", "tip", shift="day"))
    found = wastetwin.run(town, iterations=300, against=old, service="no-forced-unload=99%")
    summary = found.to_dict()["comparison"]["summary"]
    assert "costs the same as your routes" in summary
    assert "more than planning on mean values" in summary
    assert "saves" not in summary
    assert "cannot show" in wastetwin.run(town, iterations=50, days=1).report_html


def test_larger_vehicles_have_larger_compartments_too():
    """90 kg vary by a quarter, so that a compartment of 100 kg overflows on a third of the days."""
    changes = {"uncertainty.demand_cv": 0.25, "vehicles.truck.compartments_kg": {"mixed": 100}}
    town = line_town([{"id": "big", "x": 10, "kg": 90}], changes | {"streams.mixed": {}})
    levels = (level := Level("no-forced-unload", 95),)
    found = plan_robustly(town, Budget(iterations=50, workers=1), Attitude(levels=levels))
    [remedy] = found.remedies[level]
    assert remedy.overrides == {
        "vehicles.truck.capacity_kg": 150,
        "vehicles.truck.compartments_kg.mixed": 150,
    }


def test_progress_stays_between_0_and_1_while_remedies_are_sought():
    shares = []
    town = line_town([{"id": "big", "x": 10, "kg": 90}], {"uncertainty.demand_cv": 0.25})
    planned(town, service="no-forced-unload", progress=lambda _, done: shares.append(done or 0))
    assert max(shares) == 1


def test_ctrl_c_gives_a_feasible_plan_at_any_stage():
    for stop_at in (0.01, 0.15, 0.5):

        def press(stage, done, stop_at=stop_at):
            if stage.startswith("Searching") and (done or 0) >= stop_at:
                raise KeyboardInterrupt

        found = planned(HAMLET, progress=press)
        assert found.search.interrupted
        assert found.feasible
