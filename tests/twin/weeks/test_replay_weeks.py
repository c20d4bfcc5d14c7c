"""Weeks of a fixed calendar, against figures by hand, theory, and the other engine."""

import numpy as np
import pytest
from scipy import stats

from tests.random_towns import town_from
from tests.support import plan_of, route
from tests.twin.compiled.mixed_towns import mixed_town_data, plan_for
from tests.weeks_support import bank, on_mondays, week
from wastetwin.scenarios.calendar.days import joined
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.twin.weeks.policy import FixedCalendar
from wastetwin.twin.weeks.replay import replay_weeks
from wastetwin.twin.weeks.runs import Run, Span


def replayed(scenario, plan, span, engine="compiled", **more):
    return replay_weeks(scenario, FixedCalendar(scenario, plan, engine), span, **more)


def weekly(weeks, *metrics):
    return [pytest.approx(weeks.per_week(name).mean()) for name in metrics]


@pytest.mark.parametrize("engine", ["compiled", "simpy"])
def test_a_certain_week_by_hand(engine):
    """a gets 10 kg a day and holds 55, so overflows on mornings 6 and 7. b ends half full."""
    scenario = week(bank("a", 3, 10, 55), bank("b", 5, 10, 140), bank("c", 4, 1))
    plan = plan_of(route("a", "c", "b"))
    weeks = replayed(scenario, plan, Span(2, 0, 14), engine)
    assert weekly(weeks, "cost", "co2_kg", "collected_kg", "visits") == [10, 20, 147, 3]
    assert weekly(weeks, "overflow_days", "overflow_kg", "overflowing_visits") == [2, 15, 1]
    assert weekly(weeks, "fill", "gauged_visits") == [70 / 55 + 0.5, 2]
    assert weeks.daily["overflow_days"][0, :7].tolist() == [1, 0, 0, 0, 0, 0, 1]
    assert weeks.fills.tolist() == [0, 0, 0, 0, 0, 4, 0, 0, 0, 0, 4]
    assert weekly(weeks, "cost") == [check_plan(scenario, plan).metrics["cost"]]


def test_what_was_missed_waits_for_the_next_visit():
    """On Mondays the crew starts too late to reach the bank, so Thursday finds a whole week."""
    streams = {"glass": {"frequency": 2, "unserved_cost_per_t": 100}}
    scenario = week(bank("a", 30, 10, 100), streams=streams)
    weeks = replayed(scenario, plan_of(route("a", start="13:30"), route("a", day=4)), Span(2, 7, 7))
    assert weeks.daily["collected_kg"][0].tolist() == [0, 0, 0, 70, 0, 0, 0]
    assert weekly(weeks, "missed_visits", "unserved_kg", "cost_unserved") == [1, 40, 4]


@pytest.mark.parametrize("days", [7, 70])
def test_a_stop_that_is_never_visited_costs_the_same_in_a_run_of_any_length(days):
    """The truck drives 6 km, and b's 70 kg a week cost 7. Its bin overflows from the sixth day."""
    streams = {"glass": {"frequency": 1, "unserved_cost_per_t": 100}}
    scenario = week(bank("a", 3, 10), bank("b", 5, 10, 55), streams=streams)
    weeks = replayed(scenario, plan_of(route("a")), Span(2, 7, days))
    assert weekly(weeks, "cost", "unserved_kg", "stock_change_kg") == [13, 70, 70]
    assert weekly(weeks, "overflow_days") == [7]


def test_to_pass_by_an_empty_bin_misses_nothing():
    scenario = week(bank("a", 3, 10), bank("empty", 5, 0), bank("b", 5, 1))
    weeks = replayed(scenario, plan_of(route("a")), Span(2, 7, 7))
    assert weeks.by_stop["missed_visits"].tolist() == [0, 0, 2]


def test_overflow_days_are_those_of_a_sum_of_gammas():
    stops = [bank(f"s{k}", 1, 10, 75) for k in range(40)]
    scenario = week(*stops, uncertainty={"demand_cv": 0.8})
    weeks = replayed(scenario, on_mondays(scenario), Span(5, 7, 140))
    chances = stats.gamma.sf(75, np.arange(1, 8) / 0.64, scale=6.4)
    assert weeks.per_week("overflow_days").mean() / 40 == pytest.approx(chances.sum(), rel=0.06)
    assert weeks.per_week("overflowing_visits").mean() / 40 == pytest.approx(chances[-1], abs=0.025)


def test_waste_follows_the_weekday_on_all_seven_days():
    laws = {"weekday_factors": {"sun": 3}, "collection_days": ["mon"], "first_date": "2024-05-15"}
    scenario = week(bank("a", 1, 10), uncertainty=laws)
    weeks = replayed(scenario, on_mondays(scenario), Span(3, 7, 7))
    assert weeks.daily["generated_kg"].tolist() == [[10, 10, 10, 10, 10, 10, 30]] * 3


def test_the_runs_are_spread_over_the_year():
    scenario = week(bank("a", 1, 10), uncertainty={"month_factors": {"jul": 2}})
    weeks = replayed(scenario, on_mondays(scenario), Span(4, 0, 7, seasonal=True))
    assert weeks.per_week("generated_kg").tolist() == [70, 70, 140, 70]


def test_a_stops_waste_depends_on_the_seed_and_run_but_not_on_other_stops():
    laws, span = {"demand_cv": 0.5, "day_cv": 0.2}, Span(2, 0, 7)
    alone = week(bank("a", 1, 10), uncertainty=laws)
    beside = week(bank("b", 2, 5), bank("a", 1, 10), uncertainty=laws)
    assert Run(alone, span, 0, 1).rise_kg(3)[0] == Run(beside, span, 0, 1).rise_kg(3)[1]
    assert len({Run(alone, span, *it).rise_kg(3)[0] for it in ((0, 0), (0, 1), (1, 0))}) == 3


def test_times_vary_too():
    truck = {"capacity_kg": 5000, "speed_kmh": 60, "cost_per_hour": 60}
    scenario = week(bank("a", 30, 10), uncertainty={"travel_cv": 0.2}, vehicles={"truck": truck})
    costs = replayed(scenario, on_mondays(scenario), Span(4, 0, 350)).daily["cost"][:, ::7]
    assert costs.mean() == pytest.approx(60, rel=0.03)
    assert costs.std() == pytest.approx(0.2 * 30 * 2**0.5, rel=0.15)


@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree_and_no_waste_is_lost(seed):
    document, stops = mixed_town_data(seed)
    day = plan_for(town_from(document, stops), seed)
    stops = [it | {"frequency": 2, "capacity_kg": 120} for it in stops]
    scenario = town_from(document | {"calendar": {"days": 5}}, stops)
    plan, span = joined({1: day, 3: day}), Span(2, 3, 10)
    compiled, simpy = (
        replayed(scenario, plan, span, it, seed=seed) for it in ("compiled", "simpy")
    )
    for name, values in compiled.daily.items():
        assert values == pytest.approx(simpy.daily[name], abs=1e-6), name
    daily = compiled.daily
    unaccounted = daily["generated_kg"] - daily["collected_kg"] - daily["stock_change_kg"]
    at_points = daily["stranded_kg"] * bool(scenario.settings.transfer_points)
    assert (unaccounted > -1e-6).all()
    assert (unaccounted < at_points + 1e-6).all()


@pytest.mark.parametrize("law", ["gamma", "lognormal", "normal", "poisson"])
def test_a_chosen_frequency_keeps_its_chance_and_one_visit_fewer_would_not(law):
    laws = {"demand": law, "demand_cv": 0.9, "day_cv": 0.1, "month_factors": {"dec": 1.4}}
    calendar = {"days": 12, "overflow_chance": 0.1}
    stops = [bank(f"s{k}", 1, 2, 11) for k in range(60)]
    scenario = week(*stops, uncertainty=laws, calendar=calendar)
    chosen = needs_of(scenario).frequency.item(0)

    def share(frequency):
        days = (1 + 12 * k // frequency for k in range(frequency))
        plan = plan_of(*(route(*scenario.stops.ids, day=day) for day in days))
        weeks = replayed(scenario, plan, Span(12, 6, 24, seasonal=True))
        return weeks.by_stop["overflowing_visits"].sum() / weeks.by_stop["visits"].sum()

    assert share(chosen) < 0.1 < share(chosen - 1)
