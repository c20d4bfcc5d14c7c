"""The manual names every key and option, and its examples work."""

import json
import re
from pathlib import Path

import pytest
import typer

import wastetwin
from tests.support import HAMLET
from wastetwin.cli.commands import app
from wastetwin.scenarios.model import plan, settings
from wastetwin.scenarios.read.stops_table import COLUMNS
from wastetwin.scenarios.read.visit_columns import VISIT_COLUMNS

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def example(name, language):
    return re.search(f"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_every_key_and_column_is_described():
    tables = [
        *(settings.Settings, settings.TravelSettings, settings.Rules, settings.Uncertainty),
        *(settings.Stream, settings.Shift, settings.Vehicle, settings.Depot, settings.Facility),
        *(
            plan.Plan,
            plan.Route,
            plan.LeftStop,
            settings.Calendar,
            settings.Bins,
            settings.Outbound,
        ),
    ]
    manual = "\n".join(page(file.stem) for file in DOCS.glob("*.md"))
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    keys = {key for table in tables for key in table.model_fields}
    assert {*COLUMNS, *VISIT_COLUMNS, *keys} - quoted == set()


def test_every_option_is_described():
    commands = typer.main.get_command(app).commands.values()
    flags = {
        flag
        for it in commands
        for parameter in it.params
        for flag in (*parameter.opts, *parameter.secondary_opts)
    }
    described = set(re.findall(r"--[a-z][a-z-]*", page("commands"))) - {"--help"}
    assert {flag for flag in flags if flag.startswith("--")} == described


def test_the_example_scenario_and_plan_fit_together(tmp_path):
    (tmp_path / "scenario.toml").write_text(example("scenario", "toml"))
    (tmp_path / "plan.json").write_text(example("scenario", "json"))
    (tmp_path / "stops.csv").write_text("id,x,y,kg\nh1,3,0,300\nh2,3,2,300\nlane,0,4,100\n")
    result = wastetwin.check(tmp_path, tmp_path / "plan.json")
    assert result.feasible
    assert result.metrics["cost"] == pytest.approx((3 + 2 + 2 + 5) * 1.0 + 0.1 * 500)


def test_the_example_state_is_one_of_the_hamlet():
    state = json.loads(example("replan", "json"))
    found = wastetwin.replan(HAMLET, HAMLET / "plan.json", state=state, iterations=50)
    assert found.routes["at"][0] == "h2"


def test_the_python_example_finds_the_worst_day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(example("python", "python"), names)
    assert names["replayed"].metrics["cost"] == pytest.approx(names["days"].daily["cost"].max())
