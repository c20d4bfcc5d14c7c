"""What must hold on scenarios that mix all the rules, from the plan to the random days.

Each test draws a few. To draw others, give their seeds, as in WASTETWIN_MIXES=100:400.
Seed 46 is the narrow case of docs/operations.md, in which a break spoils a calm day.
"""

import os

import numpy as np
import pytest

import wastetwin
from tests.random_mixes import Mix
from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.planner import plan_calendar
from wastetwin.optim.collection import plan_collection
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul.ledger import FATES

ENGINES = ("simpy", "compiled")
BUDGET = {"iterations": 60, "workers": 1}
ASKED = os.environ.get("WASTETWIN_MIXES")


def over_mixes(usual):
    """Every third is a calendar."""
    seeds = range(*map(int, ASKED.split(":"))) if ASKED else usual
    return pytest.mark.parametrize(("seed", "calendar"), [(it, it % 3 == 0) for it in seeds])


def close_to(wanted):
    return pytest.approx(wanted, rel=1e-8, abs=1e-6)


def assert_mass_is_conserved(metrics):
    """Of one day, or of arrays of days."""
    came = metrics["generated_kg"] + metrics["carried_in_kg"]
    assert came == close_to(metrics["collected_kg"] + metrics["unserved_kg"])
    if "by_rail_kg" in metrics:
        to_haul = metrics["collected_kg"] + metrics["haul_carried_in_kg"]
        assert to_haul == close_to(sum(metrics[fate] for fate in FATES))
    parts = [value for name, value in metrics.items() if name.startswith("cost_")]
    assert metrics["cost"] == close_to(sum(parts))
    assert all(np.all(np.isfinite(it) & (it > -1e-6)) for it in metrics.values())


@over_mixes(range(18))
def test_search_and_checker_agree(seed, calendar, tmp_path):
    town = Mix(seed, calendar=calendar, without=["haul"]).write(tmp_path)
    found = (plan_calendar if calendar else plan_collection)(town, Budget(**BUDGET))
    verdict = check_plan(town, found.plan)
    assert verdict.violations == ()
    assert found.cost == pytest.approx(verdict.metrics["cost"], abs=1e-5)


@over_mixes(range(18, 30))
def test_a_calm_day_keeps_the_promise(seed, calendar, tmp_path):
    town, file = Mix(seed, calendar=calendar, smooth=True).write(tmp_path), tmp_path / "plan.json"
    planned = wastetwin.plan(town, out=file, robust=False, **BUDGET)
    assert planned.violations == []
    assert_mass_is_conserved(planned.metrics)
    assert wastetwin.check(tmp_path, file).metrics == close_to(planned.metrics)
    for engine in ENGINES:
        calm = wastetwin.replay(town, file, calm=True, engine=engine)
        assert calm.metrics == close_to(planned.metrics), engine


@over_mixes(range(30, 42))
def test_the_engines_agree_and_conserve_mass(seed, calendar, tmp_path):
    town = Mix(seed, calendar=calendar).write(tmp_path)
    planned = wastetwin.plan(town, robust=False, **BUDGET)
    assert planned.violations == []
    simpy, compiled = (
        wastetwin.stress(town, planned.plan, days=4, seed=seed, engine=it, workers=1).daily
        for it in ENGINES
    )
    metrics = {name: simpy[name].to_numpy() for name in planned.metrics}
    for name, values in metrics.items():
        assert compiled[name].to_numpy() == close_to(values), name
    assert_mass_is_conserved(metrics)
    third = wastetwin.replay(town, planned.plan, day=3, seed=seed)
    assert third.metrics == close_to({name: values[2] for name, values in metrics.items()})
