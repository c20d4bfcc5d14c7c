"""The sensor-led rule, on mornings and weeks that can be worked by hand."""

import numpy as np
import pytest
from scipy import stats

from tests.support import plan_of, route
from tests.weeks_support import WEEK, WORKDAYS, bank, on_mondays, week
from wastetwin.optim.sensors.matching import RISKS, Pilots
from wastetwin.optim.sensors.prizes import visit_scores
from wastetwin.optim.sensors.rule import SensorRule
from wastetwin.optim.sensors.watch import Terms, Watch
from wastetwin.twin.weeks.policy import FixedCalendar, Morning
from wastetwin.twin.weeks.replay import replay_weeks
from wastetwin.twin.weeks.runs import Run, Span

SPAN, TERMS = Span(2, 14, 70), Terms(0.05)


def rule_of(scenario, plan=None, terms=TERMS, engine="compiled"):
    plan = plan or on_mondays(scenario)
    return SensorRule(scenario, plan, FixedCalendar(scenario, plan), terms, 20, engine)


def morning(scenario, levels_kg, day=0, waited_days=1):
    waited = np.full(len(levels_kg), waited_days)
    return Morning(Run(scenario, SPAN, 0, 0), day, np.array(levels_kg, float), waited)


def served(scenario, levels_kg, day=0):
    work = rule_of(scenario).work(morning(scenario, levels_kg, day))
    return {scenario.stops.ids[stop] for stop in work.stops[work.routed]}


def test_a_bin_is_emptied_on_the_last_morning_before_it_would_overflow():
    """10 kg a day into 105: every tenth day, in place of every seventh."""
    scenario = week(bank("a", 3, 10, 105))
    weeks = replay_weeks(scenario, rule_of(scenario), SPAN)
    assert weeks.per_week("cost") == pytest.approx([6 * 7 / 10] * 2)
    assert not weeks.daily["overflow_days"].any()


def test_due_is_a_chance_of_overflow_before_the_next_allowed_day():
    stops = [bank("a", 1, 10, 100), bank("b", 1, 10, 100, weekdays="mon thu")]
    scenario = week(*stops, calendar=WORKDAYS, uncertainty={"demand_cv": 0.5})
    watch = Watch(scenario, FixedCalendar(scenario, on_mondays(scenario)), TERMS)
    for day, waits in ((0, (1, 3)), (3, (1, 4))):
        limits_kg = 100 - stats.gamma.isf(0.05, 4 * np.array(waits), scale=2.5)
        assert watch.look(morning(scenario, limits_kg + 0.01, day)).due.all()
        assert not watch.look(morning(scenario, limits_kg - 0.01, day)).due.any()
    assert watch.look(morning(scenario, [60, 200], 4)).due.tolist() == [True, False]


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"objective": {"km": 1}},
        {"streams": {"glass": {"frequency": 1, "processing_cost_per_t": 900}}},
        {"streams": {"glass": {"frequency": 1, "unserved_cost_per_t": 0.001}}},
        {"streams": {"glass": {"frequency": 1, "unserved_cost_per_t": 9000}}},
    ],
)
def test_a_crew_takes_a_filling_bin_on_its_way_but_not_an_empty_or_distant_one(tables):
    places = {"due": 10, "near": 5, "empty": 6, "far": -30}
    scenario = week(*(bank(name, x, 10, 100) for name, x in places.items()), **tables)
    assert served(scenario, [95, 80, 0, 80]) == {"due", "near"}
    assert served(scenario, [80, 80, 0, 80]) == set()


def test_a_stop_with_no_capacity_keeps_its_day():
    scenario = week(bank("a", 3, 10, 100), bank("blind", 4, 10))
    assert served(scenario, [0, 70], day=7) == {"blind"}
    assert served(scenario, [95, 500], day=8) == {"a"}


def test_no_bin_waits_longer_than_allowed():
    scenario = week(bank("a", 3, 1, 1000), calendar=WORKDAYS)
    rule = rule_of(scenario, terms=Terms(0.05, longest_gap_days=9))
    visits = replay_weeks(scenario, rule, SPAN).daily["visits"]
    days = np.flatnonzero(visits[0])
    assert set(np.diff(days).tolist()) == {7}  # from a Friday, the ninth day is a Sunday
    assert (days % 7 == 4).all()


@pytest.mark.parametrize(
    "body",
    [
        {"capacity_kg": 75},
        {"capacity_kg": 900, "capacity_m3": 0.25},
        {"capacity_kg": 900, "max_route_kg": 75},
        {"compartments_kg": {"glass": 75}},
    ],
)
def test_a_bin_is_not_left_to_outgrow_the_truck(body):
    streams = {"glass": {"frequency": 1, "density_kg_per_m3": 300}}
    vehicles = {"truck": body | {"speed_kmh": 60, "cost_per_km": 1}}
    scenario = week(bank("a", 3, 10, 500), streams=streams, vehicles=vehicles)
    assert [served(scenario, [kg]) for kg in (64, 66, 400)] == [set(), {"a"}, {"a"}]


def test_a_stop_stays_with_the_depot_that_the_calendar_gave_it():
    depots = WEEK["depots"] | {"east": {"x": 9, "y": 0, "fleet": {"truck": 1}}}
    for areas, km in (("any", 2), ("by-stream", 16)):
        scenario = week(bank("a", 8, 10, 15), depots=depots, rules={"areas": areas})
        weeks = replay_weeks(scenario, rule_of(scenario), Span(2, 1, 2))
        assert weeks.daily["km"].tolist() == [[km, km]] * 2


def test_a_due_bin_that_no_vehicle_has_room_for_is_missed_and_priced():
    truck = {"capacity_kg": 150, "speed_kmh": 60, "cost_per_km": 1}
    streams = {"glass": {"frequency": 1, "unserved_cost_per_t": 100}}
    scenario = week(
        bank("a", 3, 10, 100), bank("b", 4, 10, 100), vehicles={"truck": truck}, streams=streams
    )
    now = morning(scenario, [95, 99])
    work = rule_of(scenario).work(now)
    outcome = work.model.play(now.run.source.day_finding(1, now.level_kg))
    assert work.routed.tolist() == [False, True]
    assert outcome.metrics["cost"] == pytest.approx(8 + 9.5)


def test_a_visit_is_scored_at_its_share_of_its_routes():
    streams = {"glass": {"frequency": 1, "processing_cost_per_t": 50}}
    scenario = week(bank("a", 3, 10), bank("b", 5, 10), bank("c", 2, 10), streams=streams)
    calendar = FixedCalendar(scenario, plan_of(route("a", "b"), route("c", day=2)))
    assert visit_scores(calendar.days, 3) == pytest.approx([5, 5, 4])


def test_readings_err_without_bias_and_end_at_a_full_bin():
    scenario = week(*(bank(f"s{k}", 1, 10, 100) for k in range(2000)))
    run = Run(scenario, SPAN, 0, 0)
    read_kg = run.readings_kg(0, np.full(2000, 40.0), 0.1)
    assert (read_kg.mean(), read_kg.std()) == pytest.approx((40, 4), abs=0.25)
    assert run.readings_kg(0, np.full(2000, 300.0), 0.1).max() == 100


def test_the_rule_meets_the_calendars_days_on_any_engine_and_number_of_workers():
    laws = {"demand_cv": 0.8, "travel_cv": 0.2, "day_cv": 0.2}
    stops = [bank(f"s{k}", k - 2, 8 + k, 90) for k in range(6)]
    scenario, span = week(*stops, uncertainty=laws, calendar=WORKDAYS), Span(3, 0, 7)
    terms = Terms(0.05, error_cv=0.1)
    one = replay_weeks(scenario, rule_of(scenario, terms=terms), span)
    other = replay_weeks(scenario, rule_of(scenario, None, terms, "simpy"), span, workers=3)
    fixed = replay_weeks(scenario, FixedCalendar(scenario, on_mondays(scenario)), span)
    assert one.daily["cost"] == pytest.approx(other.daily["cost"])
    assert one.daily["cost"][:, :5].any() and not one.daily["cost"][:, 5:].any()
    assert (one.daily["generated_kg"] == fixed.daily["generated_kg"]).all()
    arrived_kg = one.daily["collected_kg"] + one.daily["stock_change_kg"]
    assert arrived_kg == pytest.approx(one.daily["generated_kg"])


@pytest.mark.parametrize(("capacity_kg", "expected"), [(55, 0.1), (200, RISKS[-1])])
def test_the_risk_is_the_highest_that_overflows_no_more_than_the_calendar(capacity_kg, expected):
    """The stand-in is the calendar itself up to a risk of 0.1, and above that collects nothing."""
    scenario = week(bank("a", 1, 10, capacity_kg))
    weekly, never = (FixedCalendar(scenario, it) for it in (on_mondays(scenario), plan_of()))
    pilots = Pilots(scenario, weekly, lambda risk, _: weekly if risk <= 0.1 else never, SPAN)
    assert pilots.settle(None, False) == (expected, False)


@pytest.mark.parametrize("cheaper", [False, True])
def test_the_rhythm_is_kept_if_that_is_cheaper(cheaper):
    scenario = week(bank("a", 1, 10, 100))
    once = FixedCalendar(scenario, on_mondays(scenario))
    twice = FixedCalendar(scenario, plan_of(route("a"), route("a", day=4)))
    pilots = Pilots(scenario, once, lambda _, rhythm: once if rhythm == cheaper else twice, SPAN)
    assert pilots.settle(0.2, None) == (0.2, cheaper)
    assert pilots.settle(0.2, not cheaper) == (0.2, not cheaper)


def test_in_rhythm_a_bin_keeps_its_day_or_skips_it_and_is_saved_in_between():
    """Of 70 kg a week, 145 hold two weeks' waste, 100 one, and 45 four days'."""
    stops = [bank(name, 1, 10, kg) for name, kg in (("skips", 145), ("keeps", 100), ("small", 45))]
    scenario = week(*stops)
    rule = rule_of(scenario, terms=Terms(0.05, keeps_rhythm=True))
    weeks = replay_weeks(scenario, rule, Span(1, 7, 28))
    assert weeks.by_stop["visits"].tolist() == [2, 4, 8]
    assert np.flatnonzero(weeks.daily["visits"][0, :7]).tolist() == [0, 4]
    assert not weeks.daily["overflow_days"].any()
