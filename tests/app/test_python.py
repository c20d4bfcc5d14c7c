"""`import wastetwin`."""

import inspect
from importlib.metadata import version

import numpy as np
import pytest
import typer

import wastetwin
from tests.support import HAMLET, plan_of, route
from wastetwin.api.arguments import default_days, default_seconds
from wastetwin.cli.commands import app

SEARCH = "out overrides seconds iterations seed workers progress"
RISK = "robust tail_weight service"
FUNCTIONS = {
    "areas": f"scenario {SEARCH} forms objectives against method",
    "calibrate": "file out scenario rounds where dates unit zeros keep_repeats full_kg interval "
    "population kg_per_person composition table",
    "calendar": f"scenario {SEARCH} objective overflow_chance robust from_",
    "day": "scenario plan day folder overrides",
    "demo": f"{SEARCH} {RISK} days engine",
    "new": "folder osm stops crs swap depot unit density fill interval again progress table",
    "generate": "kind folder stops size seed",
    "import_": "format file folder",
    "run": f"scenario {SEARCH} {RISK} against days engine method objective from_ pin move_cost",
    "check": "scenario plan overrides",
    "rounds": "scenario file out overrides progress table",
    "export": "scenario plan to out on overrides",
    "fleet": f"scenario {SEARCH} service owning_costs days",
    "replan": f"scenario plan {SEARCH} at state out_of_action move_cost",
    "plan": f"scenario {SEARCH} {RISK} method objective from_ pin move_cost",
    "site": f"scenario {SEARCH} method objective robust",
    "tradeoff": f"scenario objectives {SEARCH} method grid weights judge days engine",
    "replay": "scenario plan calm day pick actual on days seed workers engine out overrides "
    "progress",
    "sensitivity": f"scenario plan {SEARCH} days metric factors sweeps parts replan "
    "samples searches",
    "stress": "scenario plans days seed cases breaking_point precision engine workers scheduler "
    "out overrides progress",
    "weeks": "scenario plan sensors out runs weeks warm_up risk rhythm "
    "sensor_error longest_gap overflow_cost iterations engine overrides seed workers progress",
    "windows": "feed station date start min_gap clearance passing",
}
RESULTS = {
    f"{name}Result"
    for name in (
        "Areas",
        "Calibrate",
        "Check",
        "Export",
        "Fleet",
        "New",
        "Plan",
        "Replan",
        "Replay",
        "Rounds",
        "Run",
        "Sensitivity",
        "Stress",
        "Tradeoff",
        "Weeks",
        "Windows",
    )
}
OTHERS = {"load_scenario", "load_plan", "Scenario", "Plan", "InputError", "__version__"}
OTHERS |= {"compare_fronts", "make_scenario", "save_scenario", "with_demand_law", "Problem"}


def test_the_public_surface():
    assert set(wastetwin.__all__) == set(dir(wastetwin)) == {*FUNCTIONS, *RESULTS, *OTHERS}
    assert all(getattr(wastetwin, name) for name in wastetwin.__all__)
    assert not hasattr(wastetwin, "chekc")
    assert set(typer.main.get_command(app).commands) == {name.rstrip("_") for name in FUNCTIONS}
    assert getattr(wastetwin, "import") is wastetwin.import_
    for name, parameters in FUNCTIONS.items():
        assert set(inspect.signature(getattr(wastetwin, name)).parameters) == {*parameters.split()}


def test_version(cli):
    assert cli("--version")[:2] == (0, f"wastetwin {version('wastetwin')}\n")


def test_check_gives_tables(hamlet, hamlet_plan):
    result = wastetwin.check(hamlet, hamlet_plan, overrides={"vehicles.truck.fixed_cost": 50})
    assert result.routes["cost_fixed"].tolist() == [50, 2, 50]
    assert result.routes["km"].tolist() == pytest.approx([18, 12, 18])
    handcart = result.timetable.query("route == 1")
    assert handcart["place"].tolist() == ["yard", "lane", "tip", "yard"]
    assert handcart["arrive_min"].tolist() == pytest.approx([480, 520, 560, 620])
    assert hamlet.settings.vehicles["truck"].fixed_cost == 40


def test_check_lists_what_is_left(hamlet):
    left = wastetwin.check(hamlet, plan_of(route("h1", "h2", "h3", "tip"))).unserved
    assert dict(zip(left["id"], left["kg"], strict=True)) == {"lane": 100, "b1": 400, "b2": 400}


def test_tables_are_empty_where_there_is_nothing_to_tell(hamlet):
    senseless = plan_of(route("h1", "h1", "tip"))
    checked = wastetwin.check(hamlet)
    replayed = wastetwin.replay(hamlet, senseless, calm=True)
    stressed = wastetwin.stress(hamlet, senseless)
    tables = [checked.routes, checked.timetable, checked.unserved, replayed.events, replayed.routes]
    assert all(it.empty for it in [*tables, stressed.metrics, stressed.chances, stressed.daily])


def test_replay_gives_each_routes_share(hamlet, hamlet_plan):
    result = wastetwin.replay(hamlet, hamlet_plan, actual=HAMLET / "heavy-day.csv")
    assert result.routes["forced_unloads"].tolist() == [1, 0, 0]
    assert result.routes["unserved_kg"].tolist() == [0, 0, 400]


def test_stress_tables_agree_with_each_other(hamlet, hamlet_plan):
    plans = [hamlet_plan, HAMLET / "plan.json"]
    result = wastetwin.stress(hamlet, plans, days=np.int64(40), seed=np.int64(2))
    days = result.daily.query("plan == 'plan 1'")
    means = result.metrics.set_index(["plan", "metric"])["mean"]
    shares = result.chances.set_index(["plan", "event"])["share"]
    assert len(result.daily) == 2 * 40
    assert means["plan 1", "cost"] == pytest.approx(days["cost"].mean())
    assert shares["plan 1", "overtime"] == pytest.approx((days["overtime_min"] > 0).mean())


def test_nothing_is_written_or_printed_unasked(hamlet, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    stages = []
    result = wastetwin.run(
        hamlet, iterations=500, days=5, progress=lambda stage, _: stages.append(stage)
    )
    assert wastetwin.check(hamlet, result.plan).feasible
    assert "Hamlet" in result.report_html
    assert stages[-1] == "Writing the report"
    assert (result.files, list(tmp_path.iterdir()), capfd.readouterr().out) == ((), [], "")


def test_every_bad_argument_is_told(hamlet):
    with pytest.raises(wastetwin.InputError) as caught:
        wastetwin.run(hamlet, seconds="5", days=2.5, seed=-1, workers=True)
    told = {fault.file for fault in caught.value.faults}
    assert told == {"--seconds", "--days", "--seed", "--workers"}


def test_stress_needs_a_plan(hamlet):
    with pytest.raises(wastetwin.InputError, match="at least one"):
        wastetwin.stress(hamlet, [])


@pytest.mark.parametrize(
    ("stops", "seconds", "days"), [(0, 1, 1000), (400, 20, 1000), (2000, 60, 500), (10**5, 60, 100)]
)
def test_defaults_follow_the_size_of_the_town(stops, seconds, days):
    assert (default_seconds(stops), default_days(stops, "simpy")) == (seconds, days)
    assert default_days(stops, "compiled") == 5 * days
