"""The options and files of `stress`."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import wastetwin
from tests.pages import Markup, chromium, open_page  # noqa: F401
from tests.support import HAMLET
from wastetwin.api import stress_tables
from wastetwin.twin import batches, store

PLAN = HAMLET / "plan.json"
HOSTILE = "<script>$a$"


def test_a_plain_run_adds_no_keys_and_mentions_the_scenarios_cases(cli):
    command = ("stress", HAMLET, PLAN, "--days", 20, "--set", "cases.wet.demand.factor=1.2")
    assert not {"cases", "precision"} & set(cli(*command, "--json").json)
    assert "(wet), give --cases own" in cli(*command).stdout


def test_the_table_the_csv_and_the_page_agree(cli, tmp_path, monkeypatch, open_page):  # noqa: F811
    monkeypatch.setattr(stress_tables, "_DAYS_AT_A_TIME", 7)
    asked = ("--cases", "all", "--breaking-point", "all-collected=50", "--days", 40)
    own = ("--set", f"cases.{HOSTILE}.demand.factor=0")
    told = cli("stress", HAMLET, PLAN, PLAN, *asked, *own, "--out", tmp_path).stdout
    assert "facility-closed is left out: there is no second facility" in told

    days = pd.read_csv(tmp_path / "days.csv")
    assert days["day"].tolist() == [*range(1, 41)] * 2
    costs = pd.read_csv(tmp_path / "cases.csv").query("metric == 'cost'").set_index("case")
    assert costs.loc["base", "mean"].tolist() == pytest.approx([days["cost"].mean()] * 2)
    assert (costs.filter(like="against_first") == 0).all(axis=None)

    html = (tmp_path / "stress.html").read_text(encoding="utf-8")
    page, cost = Markup(html), costs.loc["demand+50", "mean"].iloc[0]
    assert page.row("demand+50")[1].startswith(f"{cost:,.0f} ±")
    assert page.row("demand+50")[1] in told
    assert page.row(HOSTILE)[-1] == "<8.8%"  # 1 - 0.025 ** (1 / 40)
    results = json.loads((tmp_path / "results.json").read_text())
    assert results["plans"][0]["breaking_point"]["summary"] in page.text
    ending = page.text.partition("To repeat this study")[2]
    assert results["provenance"]["inputs_sha256"] in ending
    assert "--breaking-point all-collected=50%" in ending
    assert str(HAMLET) not in html
    phone = open_page(html, width=380)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_bound_is_never_rounded_to_zero(cli):
    calm = ("--set", "uncertainty={}", "--days", 8000)
    assert "0.0% to 0.05%" in cli("stress", HAMLET, PLAN, *calm).stdout


@pytest.mark.parametrize(
    ("cases", "level", "precision"),
    [
        ("festivl", "no-overtime=100", "0"),
        ("own", "overtime", "nan%"),
        ("", "train-caught", "missed_trains=1"),
        ("ready,,", "all-collected=0.95", "cost="),
    ],
)
def test_every_bad_option_is_told(cli, cases, level, precision):
    options = ("--cases", cases, "--breaking-point", level, "--precision", precision)
    outcome = cli("stress", HAMLET, PLAN, *options, "--json")
    assert outcome.status == 2
    assert {fault["file"] for fault in outcome.json["faults"]} == set(options[::2])


def test_the_engine_is_passed_on(cli):
    chosen = cli("stress", HAMLET, PLAN, "--engine", "simpy", "--json").json
    usual = cli("stress", HAMLET, PLAN, "--days", 1000, "--json").json
    assert (chosen["engine"], chosen["days"], usual["engine"]) == ("simpy", 1000, "compiled")
    means = [it["plans"][0]["metrics"]["cost"]["mean"] for it in (chosen, usual)]
    assert means[0] == pytest.approx(means[1], rel=1e-9)


KILLED_HALFWAY = """
import os, pathlib, signal, sys, wastetwin
from wastetwin.twin import store
store.cache_folder = lambda name: pathlib.Path(sys.argv[3])
def die(stage, done):
    if "festival" in stage and done == 0.5:
        os.kill(os.getpid(), signal.SIGKILL)
wastetwin.stress(*sys.argv[1:3], days=100, cases="festival", engine="simpy", progress=die)
"""


def test_a_killed_study_resumes_and_then_tidies_up(tmp_path, monkeypatch):
    killed = subprocess.run([sys.executable, "-c", KILLED_HALFWAY, HAMLET, PLAN, tmp_path])
    assert killed.returncode == -9
    replayed, replay = [], batches.replay_batch

    def spy(models, source, numbers, metrics):
        replayed.append(numbers)
        return replay(models, source, numbers, metrics)

    monkeypatch.setattr(batches, "replay_batch", spy)
    monkeypatch.setattr(store, "cache_folder", lambda name: tmp_path)
    study = {"days": 100, "cases": "festival", "engine": "simpy", "workers": 1}
    resumed = wastetwin.stress(HAMLET, PLAN, **study)
    assert replayed == [range(51, 76), range(76, 101)]
    assert list(tmp_path.iterdir()) == []
    assert resumed.to_dict() == wastetwin.stress(HAMLET, PLAN, **study).to_dict()
