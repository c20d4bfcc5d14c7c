"""Hamlet through the command line, against the figures worked out by hand."""

import json

import pandas as pd
import pytest

from tests.support import HAMLET, HAMLET_CALM, HAMLET_CHECK, HAMLET_HEAVY, plan_of, route, subset

PLAN = HAMLET / "plan.json"
SMALL_TRUCK = ("--set", "vehicles.truck.capacity_kg=500")
CERTAIN = [f"--set=uncertainty.{name}_cv=0" for name in ("demand", "day", "travel", "service")]
QUICK = ("--iterations", 2000)


@pytest.mark.parametrize(
    ("command", "options", "by_hand"),
    [
        ("check", [], HAMLET_CHECK),
        ("replay", ["--calm", "--engine", "simpy"], HAMLET_CALM),
        ("replay", ["--actual", HAMLET / "heavy-day.csv"], HAMLET_HEAVY),
    ],
)
def test_the_three_columns(cli, command, options, by_hand):
    outcome = cli(command, HAMLET, PLAN, *options, "--json")
    assert (outcome.status, outcome.stderr) == (0, "")
    assert subset(outcome.json["metrics"], by_hand) == pytest.approx(by_hand)
    assert f"{by_hand['cost']:g}" in cli(command, HAMLET, PLAN, *options).stdout


def test_check_of_a_scenario_alone(cli):
    outcome = cli("check", HAMLET / "scenario.toml", "--json")
    assert (outcome.status, outcome.json) == (0, {"stops": 6, "bbox": [0, 0, 6, 8], "warnings": []})


def test_set_may_be_repeated(cli):
    changes = ("--set", "vehicles.truck.fixed_cost=50", "--set", "vehicles.handcart.fixed_cost=3")
    metrics = cli("check", HAMLET, PLAN, *changes, "--json").json["metrics"]
    assert metrics["cost_fixed"] == 50 + 50 + 3


def test_without_variation_every_day_is_the_calm_one(cli):
    [entry] = cli("stress", HAMLET, PLAN, "--days", 5, *CERTAIN, "--json").json["plans"]
    cost = entry["metrics"]["cost"]
    assert cost.pop("ci95") == pytest.approx([292, 292])
    assert cost == pytest.approx(
        {"sd": 0} | dict.fromkeys(("mean", "p05", "p50", "p95", "cvar95"), 292)
    )
    assert entry["promised"]["cost"] == pytest.approx(288)


def test_a_replayed_day_is_that_day_of_the_stress_test(cli, tmp_path):
    outcome = cli("stress", HAMLET, PLAN, "--days", 4, "--seed", 7, "--out", tmp_path, "--json")
    assert json.loads((tmp_path / "results.json").read_text()) == outcome.json
    costs = pd.read_csv(tmp_path / "days.csv", index_col="day")["cost"]
    third = cli("replay", HAMLET, PLAN, "--day", 3, "--seed", 7, "--json")
    unnamed = cli("replay", HAMLET, PLAN, "--seed", 7, "--json")
    assert costs.nunique() == 4
    assert third.json["metrics"]["cost"] == pytest.approx(costs[3])
    assert unnamed.json["metrics"]["cost"] == pytest.approx(costs[1])
    assert "day 1 of seed 7" in unnamed.stderr


def test_several_plans_meet_the_same_days(cli):
    first, second = cli("stress", HAMLET, PLAN, PLAN, "--days", 20, "--json").json["plans"]
    assert first["metrics"] == second["metrics"]
    assert "costs the same" in cli("stress", HAMLET, PLAN, PLAN, "--days", 20).stdout


def test_replay_writes_the_events(cli, tmp_path):
    assert cli("replay", HAMLET, PLAN, "--calm", "--out", tmp_path / "day").status == 0
    events = pd.read_csv(tmp_path / "day" / "events.csv")
    [queue] = events[events["kind"] == "queue"].itertuples()
    assert (queue.start_min, queue.end_min) == pytest.approx((9 * 60 + 22, 9 * 60 + 30))


def test_an_overloaded_plan_is_replayed_with_its_violations(cli):
    checked = cli("check", HAMLET, PLAN, *SMALL_TRUCK, "--json")
    replayed = cli("replay", HAMLET, PLAN, "--calm", *SMALL_TRUCK, "--json")
    stressed = cli("stress", HAMLET, PLAN, "--days", 3, *SMALL_TRUCK, "--json")
    for outcome in (checked, replayed, stressed):
        assert (outcome.status, outcome.json["feasible"]) == (1, False)
        assert [found.split(":")[0] for found in outcome.json["violations"]] == ["capacity"] * 2
    assert replayed.json["metrics"]["forced_unloads"] >= 1
    assert stressed.json["plans"][0]["metrics"]["forced_unloads"]["mean"] >= 1


def cut_off(folder):
    """Travel by a matrix in which no way leads to h1."""
    places = ["h1", "h2", "h3", "lane", "b1", "b2", "yard", "tip"]
    rows = [f"{a},{b},1\n" for a in places for b in places[1:] if a != b]
    (folder / "matrix.csv").write_text("from,to,km\n" + "".join(rows))
    return ["--set", "travel.kind=matrix", "--set", "travel.file=matrix.csv"]


@pytest.mark.parametrize(
    ("routes", "change", "words"),
    [
        ([route("h1", "h1", "tip")], None, "listed 2 times"),
        ([route("h1", "tip"), route("h2", "tip")], None, "2 routes in one shift"),
        ([route("h1", "tip")], cut_off, "no way from yard to h1"),
    ],
)
def test_a_plan_that_cannot_be_driven_gives_only_violations(
    cli, hamlet_copy, routes, change, words
):
    (hamlet_copy / "plan.json").write_text(plan_of(*routes).to_json())
    out = hamlet_copy / "out"
    given = [hamlet_copy, hamlet_copy / "plan.json", "--out", out]
    given += change(hamlet_copy) if change else []
    for command in ("replay", "stress"):
        outcome = cli(command, *given, "--json")
        assert outcome.status == 1
        assert words in " ".join(outcome.json["violations"])
        assert '"metrics"' not in outcome.stdout
        assert words in cli(command, *given).stdout
    assert not out.exists()


def test_plan_answers_as_check_does_and_beats_the_hand_made_plan(cli, tmp_path):
    out = tmp_path / "new" / "plan.json"
    planned = cli("plan", HAMLET, "--out", out, *QUICK, "--no-robust", "--method=search", "--json")
    checked = cli("check", HAMLET, out, "--json")
    assert (planned.status, checked.status) == (0, 0)
    assert subset(planned.json, checked.json) == checked.json
    assert planned.json["metrics"]["cost"] <= HAMLET_CHECK["cost"]


def test_run_writes_three_files_that_stress_confirms(cli, tmp_path, snapshot):
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "plan.json").write_text("stale")
    ran = cli("run", HAMLET, "--out", tmp_path, *QUICK, "--days", 30, "--seed", 3, "--json")
    files = snapshot(tmp_path)
    assert ran.status == 0
    assert set(files) == {"notes.txt", "plan.json", "results.json", "report.html"}
    assert json.loads(files["results.json"]) == ran.json
    assert b"Hamlet" in files["report.html"]
    again = cli("stress", HAMLET, tmp_path / "plan.json", "--days", 30, "--seed", 3, "--json")
    assert again.json["plans"][0]["metrics"] == ran.json["plans"][0]["metrics"]
