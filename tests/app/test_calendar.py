"""Calendars in every command, on the week of `week_support`."""

import io
import json

import openpyxl
import pytest

import wastetwin
from tests.haul_support import small_haul
from tests.optim.test_calendar_search import random_calendar
from tests.pages import Markup
from tests.support import HAMLET, plan_of, route, write_scenario
from tests.week_support import WEEK_PLAN, week

_RANDOM = {"uncertainty.demand_cv": 0.5, "vehicles.truck.capacity_kg": 800}
_NO_SCHOOL = plan_of(route("shop", "tip", day=1), route("shop", "tip", day=4))


@pytest.fixture
def town(tmp_path):
    return week(tmp_path)


@pytest.fixture
def folder(town):
    return town.file.parent


def test_calendar_writes_the_best_week_and_check_accepts_it(cli, folder):
    made = cli("calendar", folder, "--out", folder / "new.json", "--iterations", 300, "--json")
    checked = cli("check", folder, folder / "new.json", "--json")
    assert (made.status, checked.status) == (0, 0)
    assert made.json["metrics"] == checked.json["metrics"]
    assert made.json["metrics"]["collected_kg"] == pytest.approx(1050)
    assert made.json["calendar"]["frequencies"] == {"1": 1, "2": 1}


def test_check_tells_the_days_and_the_visits(cli, town, folder):
    result = wastetwin.check(town, WEEK_PLAN)
    work = result.days[["routes", "stops", "hours", "km", "collected_kg"]]
    assert list(work.index) == [1, 2, 3, 4, 5]
    assert list(work.loc[1]) == pytest.approx([1, 2, 0.4, 12, 750])
    assert list(work.loc[4]) == pytest.approx([1, 1, 0.2, 6, 300])
    assert result.visits[["id", "weekday", "route", "gap_days", "fill"]].to_numpy().tolist() == [
        ["shop", "mon", 0, 4, 0.8],
        ["shop", "thu", 1, 3, 0.6],
        ["school", "mon", 0, 7, 0.5],
    ]
    assert list(result.routes["day"]) == [1, 4]
    assert result.territories["hours_range_min"] == 0  # routes of different days do not compare
    assert "150 kg a day, in a calendar of 7 days" in cli("check", folder).stdout


def test_a_missed_visit_has_its_day_and_what_had_gathered(town):
    [missed] = wastetwin.check(town, _NO_SCHOOL).to_dict()["unserved"]
    assert (missed["id"], missed["day"], missed["kg"]) == ("school", 1, 350)


def test_the_chance_of_overflow_sets_the_frequencies(town):
    """At 160 kg a day the shop lasts 3 days, not 4, and at 80 the school lasts the week."""
    result = wastetwin.calendar(
        town, overflow_chance="5%", overrides={"demand.factor": 1.6}, iterations=100
    )
    assert result.visits["id"].value_counts().to_dict() == {"shop": 3, "school": 1}
    assert "--set calendar.overflow_chance=0.05" in result.warnings[0]


def test_from_tells_whose_days_changed(town):
    changes = {"streams.mixed.weekdays": ["tue", "fri"]}
    result = wastetwin.calendar(town, from_=WEEK_PLAN, overrides=changes, iterations=100)
    assert result.feasible
    assert list(result.moves.loc[0]) == ["shop", "days 1, 4", "days 2, 5"]


def test_a_robust_calendar_makes_room_for_a_heavy_day(tmp_path):
    """One trip of 34 km holds 999 kg. On half the days it overflows, and the shift has no time to
    go back, at 50 a kg. A second truck makes it 40 km in all."""
    changes = {"uncertainty.demand_cv": 0.5, "shifts.morning.end": "08:40"}
    changes |= {"streams.mixed.unserved_cost_per_t": 50_000, "depots.yard.fleet.truck": 2}
    document = week(tmp_path, changes).document | {"calendar": {"days": 1}}
    stops = [
        {"id": "east", "x": 10, "y": 0, "kg": 500},
        {"id": "north", "x": 0, "y": 10, "kg": 499},
    ]
    town = write_scenario(tmp_path, document, stops)
    result = wastetwin.calendar(town, iterations=400)
    costs = result.comparison.set_index("plan")
    assert result.feasible
    assert list(costs["promised_cost"]) == pytest.approx([40, 20 + 200**0.5])
    assert costs.loc["mean values", "saving_low"] > 1000


def test_ctrl_c_keeps_a_feasible_calendar(town):
    def press(stage, share):
        if stage == "Searching for routes":
            raise KeyboardInterrupt

    result = wastetwin.calendar(town, seconds=60, overrides=_RANDOM, progress=press)
    assert (result.search.interrupted, result.feasible) == (True, True)


def test_a_table_of_rounds_gives_each_its_days(cli, town, folder):
    """The school is apart from the shop here, so the week takes 6 + 8 + 6 km."""
    (table := folder / "today.csv").write_text("route,Weekday,stop\nA,Mon Thu,shop\nA,3,school\n")
    result = wastetwin.rounds(town, table)
    assert result.feasible
    assert result.days["km"].to_dict() == pytest.approx({1: 6, 2: 0, 3: 8, 4: 6, 5: 0})
    assert list(result.crews["day"]) == [1, 3, 4]
    table.write_text("route,day,stop\nA,8,shop\nB,,school\n")
    refused = cli("check", folder, table).stderr
    assert "the calendar has no day '8'" in refused
    assert "the round 'B' has no day" in refused


def test_each_day_gets_its_haul(tmp_path):
    """Monday's 750 kg make 3 packs of 250 kg, and Thursday's 300 kg make 2."""
    haul = small_haul({"pack_kg": 250}).document["haul"]
    town = week(tmp_path, {"haul": haul})
    checked = wastetwin.check(town, WEEK_PLAN)
    packs = {day: sum(it.packs for it in haul.trips) for day, haul in checked.plan.hauls.items()}
    assert {day: count for day, count in packs.items() if count} == {1: 3, 4: 2}
    assert checked.metrics["cost_haul_packing"] == 5 * 3
    calm = wastetwin.replay(town, checked.plan, calm=True)
    assert calm.metrics["cost"] == pytest.approx(checked.metrics["cost"])
    trips = _sheets(wastetwin.export(town, checked.plan, to="xlsx"))["Haul trips"]
    assert {row[0] for row in trips[1:]} == {1, 4}


def test_a_calm_replay_is_the_whole_week_or_one_day_of_it(town):
    whole, thursday = (wastetwin.replay(town, WEEK_PLAN, calm=True, on=it) for it in (None, 4))
    assert (whole.metrics["cost"], whole.metrics["collected_kg"]) == pytest.approx((18, 1050))
    assert (thursday.metrics["cost"], thursday.promised["cost"]) == pytest.approx((6, 6))
    assert set(zip(whole.events["day"], whole.events["route"], strict=True)) == {(1, 0), (4, 1)}


def test_recorded_amounts_are_those_of_one_day(town, folder):
    """1,500 kg take the truck to the shop twice."""
    (actual := folder / "heavy.csv").write_text("id,kg\nshop,1500\n")
    assert wastetwin.replay(town, WEEK_PLAN, actual=actual, on=4).metrics["km"] == pytest.approx(12)
    with pytest.raises(wastetwin.InputError, match="--on DAY"):
        wastetwin.replay(town, WEEK_PLAN, actual=actual)


def test_recorded_amounts_of_a_stop_that_is_not_due_are_refused_as_such(town, folder):
    (actual := folder / "heavy.csv").write_text("id,kg\nschool,100\n")
    with pytest.raises(wastetwin.InputError, match="no such stop is due on day 4"):
        wastetwin.replay(town, WEEK_PLAN, actual=actual, on=4)


def test_collection_days_are_not_passed_over_in_silence(town):
    """The factors average 1 over the days named, but 6 / 7 over the days on which waste comes."""
    laws = {"collection_days": ["mon", "thu"], "weekday_factors": {"sat": 0.5, "sun": 0.5}}
    ignored, drift = wastetwin.check(town, overrides={"uncertainty": laws}).warnings
    assert "collection_days does not apply" in ignored
    assert "average 0.86" in drift


@pytest.mark.parametrize(("number", "idle"), [(1, False), (2, True)])
def test_a_missing_truck_changes_nothing_only_if_it_works_on_no_day(town, number, idle):
    missing = [{"depot": "yard", "vehicle": "truck", "number": number}]
    changes = {"disruptions.missing": missing, "depots.yard.fleet.truck": 2}
    stressed = wastetwin.stress(town, WEEK_PLAN, days=2, overrides=changes)
    replayed = wastetwin.weeks(town, WEEK_PLAN, runs=2, weeks=1, overrides=changes)
    for result in (stressed, replayed):
        assert any("changes nothing" in it for it in result.warnings) == idle


@pytest.mark.filterwarnings("error")
def test_a_calendar_of_no_stops_is_empty(town, folder):
    (folder / "stops.csv").write_text("id,x,y,kg\n")
    assert wastetwin.calendar(folder, iterations=10).plan.routes == ()


def test_replay_meets_the_weeks_of_the_stress_test(town):
    stressed = wastetwin.stress(town, WEEK_PLAN, days=30, overrides=_RANDOM, cases="demand+50")
    worst = wastetwin.replay(town, WEEK_PLAN, pick="worst", days=30, overrides=_RANDOM)
    assert worst.metrics["cost"] == pytest.approx(stressed.daily["cost"].max())
    assert worst.metrics["cost"] > 18
    assert worst.day.startswith("the worst of 30 weeks")
    excess = [it["excess_cost"] for it in worst.explanation["findings"]]
    assert sum(excess) == pytest.approx(worst.metrics["cost"] - 18)
    assert "Day 1 (Mon) of the calendar" in Markup(worst.page_html).text
    usual, grown = stressed.cases.query("metric == 'generated_kg'")["mean"]
    assert grown == pytest.approx(1.5 * usual)


def _sheets(exported):
    book = openpyxl.load_workbook(io.BytesIO(exported.content))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def test_the_workbook_has_the_grid_and_a_day_on_every_row(town):
    sheets = _sheets(wastetwin.export(town, _NO_SCHOOL, to="xlsx"))
    assert sheets["Calendar"][1:] == [
        ["shop", None, "mixed", 2, 1, None, None, 2, None],
        ["school", None, "mixed", 1, "left", None, None, None, None],
    ]
    assert [row[0] for row in sheets["Stops"]] == ["day", *[1] * 4, *[4] * 4]
    assert sheets["Unserved"][1][:2] == [1, "school"]
    assert [row[:3] for row in sheets["Days"][1:3]] == [[1, "mon", 1], [2, "tue", 0]]


def test_one_day_is_exported_with_the_whole_plan_s_numbers(town):
    exported = wastetwin.export(town, WEEK_PLAN, to="geojson", on=4)
    features = [it["properties"] for it in json.loads(exported.content)["features"]]
    assert {(it["day"], it["route"]) for it in features if "route" in it} == {(4, 2)}
    assert exported.metrics["km"] == pytest.approx(6)


def test_a_sheet_carries_the_violations_of_its_own_day(town):
    exported = wastetwin.export(
        town, WEEK_PLAN, to="sheets", overrides={"vehicles.truck.capacity_kg": 700}
    )
    monday, thursday = exported.content.decode().split('<section id="route-')[1:]
    assert ("breaks the rules" in monday, "breaks the rules" in thursday) == (True, False)
    assert "Route 2: day 4 (Thu), truck 1 of yard, morning" in thursday


def test_run_reports_the_week(town):
    result = wastetwin.run(town, iterations=200, days=20, against=WEEK_PLAN, overrides=_RANDOM)
    page = Markup(result.report_html)
    assert "EUR a week" in page.text
    assert page.row("mixed") == ["1", "1", "7", "350", "50%", "50%"]
    assert "On the same 20 fresh weeks" in page.text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("calendar", HAMLET, "--out", "OUT"), "Add a [calendar]"),
        (("calendar", "WEEK", "--out", "OUT", "--overflow-chance", "5"), "such as 0.05 or 5%"),
        (("plan", "WEEK", "--out", "OUT", "--service", "no-overtime"), "its mean cost"),
        (("plan", "WEEK", "--out", "OUT", "--method", "exact"), "plans one day"),
        (("plan", "WEEK", "--out", "OUT", "--from", "PLAN", "--pin", "shop"), "'weekdays'"),
        (("site", "WEEK", "--out", "OUT"), "site works on one day"),
        (("fleet", "WEEK"), "fleet works on one day"),
        (("tradeoff", "WEEK", "--objectives", "cost,km", "--out", "OUT"), "works on one day"),
        (("sensitivity", "WEEK", "PLAN", "--out", "OUT"), "works on one day"),
        (("replan", "WEEK", "PLAN", "--at", "09:00"), "wastetwin day"),
        (("day", "WEEK", "PLAN", 2, "OUT"), "nothing is due"),
        (("replay", "WEEK", "PLAN", "--on", 6), "not a working day"),
        (("replay", HAMLET, HAMLET / "plan.json", "--on", 1), "no calendar"),
        (("stress", "WEEK", "PLAN", "--set", "uncertainty.run_days=7"), "use weeks"),
    ],
)
def test_what_a_calendar_cannot_do_is_refused(cli, folder, arguments, words):
    paths = {"WEEK": folder, "PLAN": folder / "plan.json", "OUT": folder / "out"}
    outcome = cli(*(paths.get(it, it) for it in arguments))
    assert outcome.status == 2
    assert words in outcome.stderr
    assert not paths["OUT"].exists()


def test_a_day_taken_out_is_an_ordinary_scenario(cli, folder):
    assert cli("day", folder, folder / "plan.json", 1, folder / "monday").status == 0
    monday = wastetwin.check(folder / "monday", folder / "monday" / "plan.json")
    assert monday.feasible
    assert list(monday.scenario.stops.kg) == [400, 350]
    assert monday.metrics["cost"] == pytest.approx(12)


@pytest.mark.parametrize("seed", range(8))
def test_a_day_of_a_random_calendar_costs_the_same_on_its_own(seed, tmp_path):
    town = random_calendar(seed)
    whole = wastetwin.calendar(town, iterations=60, robust=False, workers=1)
    day = whole.days["stops"].idxmax()
    folder = wastetwin.day(town, whole.plan, day, tmp_path).folder
    alone = wastetwin.check(folder, folder / "plan.json")
    assert alone.violations == []
    assert alone.metrics["cost"] == pytest.approx(whole.days["cost"][day])
