"""The command `sensitivity`."""

import json
import shlex

import pandas as pd
import pytest

import wastetwin
from tests.support import HAMLET, plan_of, route

PLAN = HAMLET / "plan.json"
TABLES = ("tornado", "sweeps", "morris", "sobol")
QUICK = ("--days", 4, "--samples", 8)


def test_it_needs_no_set_up(cli, tmp_path):
    outcome = cli("sensitivity", HAMLET, "--out", tmp_path, *QUICK, "--json")
    assert outcome.status == 0
    assert outcome.json == json.loads((tmp_path / "results.json").read_text())
    assert outcome.json["findings"][0] in (tmp_path / "report.html").read_text(encoding="utf-8")
    for name in TABLES:
        written = pd.read_csv(tmp_path / f"{name}.csv")
        assert len(written)
        pd.testing.assert_frame_equal(written, pd.DataFrame(outcome.json[name]))
    stressed = wastetwin.stress(HAMLET, tmp_path / "plan.json", days=4).daily["cost"]
    assert outcome.json["base"]["mean"] == pytest.approx(stressed.mean())


def test_the_options_that_it_records_repeat_it_on_any_workers(cli, tmp_path):
    command = ("sensitivity", HAMLET, PLAN, "--out", tmp_path, "--days", 4, "--seed", 3, "--json")
    asked = "--factor demand=-10%..+20% --factor cost_fixed --sweep fleet.truck=1,2 --samples 8"
    first = cli(*command, *asked.split(), "--iterations", 50, "--workers", 1).json
    assert [row["value"] for row in first["tornado"] if row["factor"] == "demand"] == pytest.approx(
        [0.9, 0.95, 1.1, 1.2]
    )
    assert cli(*command, *shlex.split(first["provenance"]["options"]), "--workers", 2).json == first
    assert not (tmp_path / "plan.json").exists()


def test_replanning_is_said_and_leaves_out_the_long_parts(cli, tmp_path):
    asked = "--replan --factor capacity --sweep demand=1.1 --iterations 20 --searches 2"
    outcome = cli("sensitivity", HAMLET, PLAN, "--out", tmp_path, *QUICK, *asked.split())
    assert "capacity (plan made again)" in outcome.stdout
    assert set(pd.read_csv(tmp_path / "tornado.csv")["plan"]) == {"replanned"}
    assert pd.read_csv(tmp_path / "sobol.csv").empty


@pytest.mark.parametrize(
    ("visits", "written"), [(("h1", "h2", "h3", "b1", "tip"), True), (("h1", "h1", "tip"), False)]
)
def test_an_infeasible_plan_is_studied_if_it_can_be_driven(cli, tmp_path, visits, written):
    plan, out = tmp_path / "plan.json", tmp_path / "out"
    plan.write_text(plan_of(route(*visits)).to_json())
    outcome = cli("sensitivity", HAMLET, plan, "--out", out, *QUICK, "--parts", "tornado")
    assert (outcome.status, out.exists()) == (1, written)
    assert "The plan is infeasible" in outcome.stdout


@pytest.mark.parametrize(
    "asked",
    [
        "--factor demnd",
        "--factor demand=1",
        "--sweep demand=",
        "--parts ,",
        "--factor demand --factor demand",
    ],
)
def test_bad_options_write_nothing(cli, tmp_path, asked):
    outcome = cli("sensitivity", HAMLET, "--out", tmp_path / "out", "--json", *asked.split())
    assert (outcome.status, outcome.json["faults"][0]["file"]) == (2, asked.split()[0])
    assert not (tmp_path / "out").exists()
