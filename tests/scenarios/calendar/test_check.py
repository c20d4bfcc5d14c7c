"""A week on a line: the yard at 0, a at 3 and b at 5, and a second depot at 6. A km costs 1."""

import pytest

from tests import week_support
from tests.support import plan_of, route, write_scenario
from wastetwin.scenarios.calendar.days import days_of, joined
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.plan import LeftStop, Plan
from wastetwin.scenarios.read.scenario_file import with_overrides

WEEK = {
    "travel": {"kind": "plane"},
    "calendar": {"days": 7, "weekdays": ["mon", "tue", "wed", "thu", "fri"]},
    "streams": {"paper": {"frequency": 2, "unserved_cost_per_t": 100}},
    "shifts": {"morning": {"start": "06:00", "end": "14:00"}},
    "vehicles": {"truck": {"capacity_kg": 1000, "speed_kmh": 60, "cost_per_km": 1}},
    "depots": {
        "yard": {"x": 0, "y": 0, "fleet": {"truck": 1}},
        "east": {"x": 6, "y": 0, "fleet": {"truck": 1}},
    },
}
A = {"id": "a", "x": 3, "y": 0, "kg": 350, "site": "square", "depot": "yard"}
B = {"id": "b", "x": 5, "y": 0, "kg": 70, "frequency": 1, "site": "square", "depot": "east"}
GOOD = plan_of(route("a", "b"), route("a", day=4))


@pytest.fixture
def week(tmp_path):
    return write_scenario(tmp_path, WEEK, [A, B])


def rules(scenario, *routes):
    return [it.rule for it in check_plan(scenario, plan_of(*routes)).violations]


def test_the_horizon_is_summed_and_a_visit_finds_what_gathered_since_the_last(week):
    verdict = check_plan(week, GOOD)
    assert verdict.feasible
    assert (verdict.metrics["cost"], verdict.metrics["collected_kg"]) == (16, 770)
    assert [it.metrics["collected_kg"] for it in verdict.days.values()] == [470, 0, 0, 300, 0]
    assert [week.places.ids[it.place] for it in verdict.schedules[1].calls] == ["yard", "a", "yard"]


@pytest.mark.parametrize(
    ("days", "expected"),
    [((), ["frequency"]), ((3, 5), ["frequency"]), ((2,), ["spacing"]), ((6,), ["weekday"] * 2)],
)
def test_visits_must_be_as_many_and_as_even_as_stated(week, days, expected):
    assert rules(week, route("a", "b"), *(route("a", day=day) for day in days)) == expected


def test_a_left_visit_and_a_stop_never_named_are_priced(week):
    verdict = check_plan(week, Plan(routes=[route("a")], unserved=[LeftStop(id="a", day=4)]))
    assert verdict.feasible
    assert verdict.metrics["cost_unserved"] == pytest.approx((300 + 70) * 0.1)


def test_a_days_fault_names_its_day(week):
    small = with_overrides(week, {"vehicles.truck.capacity_kg": 450})
    assert {it.message[:6] for it in check_plan(small, GOOD).violations} == {"day 1:"}


@pytest.mark.parametrize(
    ("areas", "apart", "moving"),
    [("any", 0, 0), ("today", 0, 2), ("by-stream", 0, 1), ("by-depot", 1, 1)],
)
def test_areas(week, areas, apart, moving):
    scenario = with_overrides(week, {"rules.areas": areas})
    each_its_own = route("a"), route("b", depot="east"), route("a", day=4)
    assert rules(scenario, *each_its_own) == ["area"] * apart
    assert rules(scenario, route("a", "b"), route("a", depot="east", day=4)) == ["area"] * moving


def test_days_join_up_again_and_survive_a_file(week):
    plan = Plan(routes=[route("a", "b")], unserved=[LeftStop(id="a", day=4)])
    assert joined({it.day: it.plan for it in days_of(week, plan)}) == plan
    assert Plan.model_validate_json(plan.to_json()) == plan


def test_a_day_takes_overrides_as_the_whole_would(week):
    monday = days_of(with_overrides(week, {"demand.factor": 2}), GOOD)[0].scenario
    assert with_overrides(monday, {"demand.factor": 3}).stops.kg.tolist() == [1200, 210]


def test_frequency_from_the_fill_rate(tmp_path):
    """Certain rises: 3.5 days of room bar a gap of 4, and so two visits a week."""
    stops = [
        {"id": name, "x": 1, "y": 0, "kg_per_day": 10, "capacity_kg": kg}
        for name, kg in (("a", 35), ("b", 45), ("c", 75), ("d", 5))
    ]
    scenario = write_scenario(tmp_path, WEEK, stops)
    chosen = with_overrides(scenario, {"calendar.overflow_chance": 0.05})
    assert needs_of(scenario).frequency.tolist() == [2, 2, 2, 2]
    assert needs_of(chosen).frequency.tolist() == [3, 2, 1, 5]


@pytest.mark.parametrize(
    ("cell", "days"), [("Mon, Thursday", (0, 3)), ("tu - th", (1, 2, 3)), ("fri-mon", (0, 4))]
)
def test_weekdays_as_people_write_them(tmp_path, cell, days):
    assert needs_of(write_scenario(tmp_path, WEEK, [A | {"weekdays": cell}])).allowed == (days,)


@pytest.mark.parametrize(
    ("changes", "cells", "message"),
    [
        ({}, {"frequency": 1.5}, "whole number"),
        ({}, {"frequency": 6}, "fewer allowed days"),
        ({}, {"weekdays": "t"}, "weekdays is 't'"),
        ({}, {"kg_per_day": 3}, "both per day and per visit"),
        ({"calendar": {"days": 6}}, {"weekdays": "mon-wed"}, "multiple of 7"),
        ({"calendar": {"days": 7, "overflow_chance": 0.1}}, {}, "no stop has a known capacity"),
        ({"rules": {"areas": "today"}}, {"depot": "yrd"}, "Did you mean 'yard'"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, changes, cells, message):
    with pytest.raises(InputError, match=message):
        write_scenario(tmp_path, WEEK | changes, [A | cells])


@pytest.mark.parametrize(
    ("key", "rows"),
    [
        ("demand.levels", "id,kg\nshop,400"),
        ("uncertainty.recorded", "date,id,kg\n2024-01-01,shop,4"),
    ],
)
def test_a_visit_s_weight_is_not_taken_for_a_day_s(tmp_path, key, rows):
    (tmp_path / "weights.csv").write_text(rows)
    with pytest.raises(InputError, match=f"{key}: its weights are per visit"):
        week_support.week(tmp_path, {key: "weights.csv"})


def test_without_a_calendar_such_columns_may_mean_anything(tmp_path):
    day = {key: it for key, it in WEEK.items() if key not in ("calendar", "streams")}
    scenario = write_scenario(tmp_path, day, [A | {"frequency": "weekly", "bins": "2 x 240 l"}])
    assert check_plan(scenario, plan_of(route("a"))).metrics["collected_kg"] == 350


def test_a_day_beyond_the_horizon_is_refused(week):
    with pytest.raises(InputError, match="the calendar has 7 days"):
        check_plan(week, plan_of(route("a", day=8)))
