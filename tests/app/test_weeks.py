"""`weeks` from the command line and from Python."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wastetwin
from tests.support import HAMLET, plan_of, route, write_scenario
from tests.weeks_support import WEEK, WORKDAYS, bank, on_mondays, week

QUICK = ("--runs", 2, "--weeks", 1, "--warm-up", 1)
YEAR = 365.25 / 7


@pytest.fixture
def town(tmp_path):
    """Two bins that fill together in ten days, and are emptied every seven, for 6 a visit."""
    scenario = write_scenario(tmp_path, WEEK, [bank("<i>a", 3, 10, 105, bins=2)])
    (tmp_path / "plan.json").write_text(on_mondays(scenario).to_json())
    return tmp_path, tmp_path / "plan.json"


def test_the_worth_of_sensors_by_hand(cli, town, tmp_path):
    length = ("--runs", 2, "--weeks", 10, "--warm-up", 2, "--iterations", 5, "--no-rhythm")
    outcome = cli("weeks", *town, "--sensors", *length, "--out", tmp_path / "out", "--json")
    sensors, policies = outcome.json["sensors"], outcome.json["policies"]
    assert [it["metrics"]["cost"]["mean"] for it in policies.values()] == pytest.approx([6, 4.2])
    assert sensors["changes"]["co2_kg"]["mean"] == pytest.approx(-3.6)
    assert sensors["worth"]["per_bin_and_year"]["mean"] == pytest.approx(1.8 * YEAR / 2)
    assert json.loads((tmp_path / "out/results.json").read_text()) == outcome.json
    assert "worth 47 a bin and year" in (tmp_path / "out/weeks.html").read_text()
    visits = pd.read_csv(tmp_path / "out/weeks-stops.csv")["visits"]
    assert visits.tolist() == pytest.approx([1, 0.7])


def test_an_overflow_that_has_a_price_counts_in_the_worth():
    """The calendar has two overflow days a week. Sensors have none, for 7 visits in place of 5."""
    scenario = week(bank("<i>a", 3, 10, 55))
    given = {"sensors": True, "runs": 2, "weeks": 5, "warm_up": 1, "iterations": 5}
    given |= {"risk": 0.1, "rhythm": False}
    plain = wastetwin.weeks(scenario, on_mondays(scenario), **given)
    priced = wastetwin.weeks(scenario, on_mondays(scenario), overflow_cost=10, **given)
    assert (plain.worth, priced.worth) == pytest.approx((-2.4 * YEAR, 17.6 * YEAR))
    assert "more, but bins overflow less" in plain.to_dict()["summary"]
    assert "&lt;i&gt;a" in plain.report_html


def test_intervals_are_students_over_the_runs_and_ratios_are_of_all_visits():
    scenario = week(bank("a", 3, 10, 80), bank("b", 4, 5, 80), uncertainty={"demand_cv": 0.8})
    result = wastetwin.weeks(scenario, on_mondays(scenario), runs=6, weeks=4)
    weekly = 7 * result.daily.groupby("run")["collected_kg"].mean()
    mean, *ends = result.summary.loc["calendar", "collected_kg"]
    assert ends == pytest.approx(stats.t.interval(0.95, 5, weekly.mean(), stats.sem(weekly)))
    fill = result.summary.loc[("calendar", "fill_at_collection"), "mean"]
    assert fill == pytest.approx(mean / 160)
    assert result.worth is None


def test_the_seasons_are_no_part_of_an_interval():
    """Four quarters, each met twice. Certain waste leaves no doubt, however the months differ."""
    scenario = week(bank("a", 3, 10), uncertainty={"month_factors": {"jul": 2, "aug": 2}})
    result = wastetwin.weeks(scenario, on_mondays(scenario), runs=8, weeks=13, warm_up=0)
    generated = result.summary.loc["calendar", "generated_kg"]
    assert generated.tolist() == pytest.approx([70 * (364 + 62) / 364] * 3)


def test_an_overflow_never_seen_still_has_an_upper_bound():
    scenario = week(bank("a", 3, 10, 900), uncertainty={"demand_cv": 0.3})
    result = wastetwin.weeks(scenario, on_mondays(scenario), runs=2, weeks=10)
    bound = -np.log(0.025) / 20
    assert result.summary.loc["calendar", "overflow_days"].tolist() == pytest.approx([0, 0, bound])


def test_the_summary_and_what_it_warns_of(cli, tmp_path):
    tables = WEEK | {"calendar": {"days": 14}, "uncertainty": {"run_days": 3}}
    tables["streams"] = {"glass": {"frequency": 1, "unserved_cost_per_t": 1}}
    write_scenario(tmp_path, tables, [bank("a", 3, 10), bank("forgotten", 3, 10)])
    (tmp_path / "plan.json").write_text(plan_of(route("a")).to_json())
    outcome = cli("weeks", tmp_path, tmp_path / "plan.json", *QUICK)
    assert outcome.status == 0
    assert "missed_visits" in outcome.stdout and "overflow" not in outcome.stdout
    for words in ("14 days", "run_days", "known capacity", "never visits forgotten"):
        assert words in outcome.stderr
    refused = cli("weeks", tmp_path, tmp_path / "plan.json", "--sensors")
    assert (refused.status, "known capacity" in refused.stderr) == (2, True)


def test_a_fleet_that_cannot_keep_up_is_no_steady_state():
    scenario = week(bank("a", 3, 10, 80))
    result = wastetwin.weeks(scenario, plan_of(route("a", start="13:59")), runs=2, weeks=2)
    assert "grows by 70" in " ".join(result.warnings)


@pytest.mark.parametrize(("visits", "replayed"), [(("<i>a",), True), (("<i>a", "<i>a"), False)])
def test_an_infeasible_calendar_exits_1_and_writes_nothing(cli, town, tmp_path, visits, replayed):
    town[1].write_text(plan_of(route(*visits), route("<i>a", day=2)).to_json())
    outcome = cli("weeks", *town, *QUICK, "--out", tmp_path / "out", "--json")
    assert (outcome.status, "policies" in outcome.json) == (1, replayed)
    assert not (tmp_path / "out").exists()
    told = "No file is written" if replayed else "nothing was replayed"
    assert told in cli("weeks", *town, *QUICK, "--out", tmp_path / "out").stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--runs", 1), "from 2"),
        (("--warm-up", -1), "--warm-up"),
        (("--risk", 0.1), "Add --sensors"),
        (("--no-rhythm",), "Add --sensors"),
        (("--sensors", "--risk", 5), "to 0.5"),
        (("--sensors", "--sensor-error", "nan"), "--sensor-error"),
        (("--runs", 1000, "--weeks", 5000), "Keep to"),
        (
            ("--sensors", "--longest-gap", 2, "--set", 'calendar.weekdays=["mon","fri"]'),
            "4 or more",
        ),
    ],
)
def test_bad_options_are_refused(cli, town, options, words):
    outcome = cli("weeks", *town, *options)
    assert (outcome.status, words in outcome.stderr) == (2, True)


def test_a_scenario_of_one_day_is_refused(cli):
    outcome = cli("weeks", HAMLET, HAMLET / "plan.json")
    assert (outcome.status, "Add a [calendar]" in outcome.stderr) == (2, True)


def test_calibrated_sensors_are_the_stops_of_a_calendar(tmp_path):
    """Banks of 800 kg that rise by 5% and by 10% a day, and are emptied every eighth."""
    rows = [
        {"date": date, "sensor": name, "fill": rate * (k % 8), "lon": lon, "lat": 47.4}
        for name, rate, lon in (("slow", 5, 9.3), ("quick", 10, 9.4))
        for k, date in enumerate(pd.date_range("2024-01-01", periods=40))
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "readings.csv", index=False)
    wastetwin.calibrate(tmp_path / "readings.csv", full_kg=800, interval=7, out=tmp_path / "fit")
    tables = WEEK | {"stops": "fit/fill-rates.csv", "travel": {"kind": "globe"}}
    tables["depots"] = {"yard": {"lon": 9.35, "lat": 47.4, "fleet": {"truck": 1}}}
    scenario = write_scenario(tmp_path, tables | {"calendar": WORKDAYS}, [])
    stops = wastetwin.weeks(scenario, on_mondays(scenario), runs=2, weeks=1).stops.set_index("id")
    assert stops["fill_at_collection"].to_dict() == pytest.approx({"slow": 0.35, "quick": 0.7})


def test_sensors_on_a_plan_with_no_visits_do_not_ask_for_capacities():
    idle = {"depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 0}}}}
    with pytest.raises(wastetwin.InputError, match="give a plan that visits"):
        wastetwin.weeks(week(bank("a", 3, 10, 105), **idle), plan_of(), sensors=True)
