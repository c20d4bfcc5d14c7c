"""Scenarios at the edge of making sense, through every command, against costs worked by hand.

A route costs 10, a kilometre 1, and each kilogram that is left 1. The yard and the tip are at the
origin, and a second depot lies too far off to be of use.
"""

import random
import re
from pathlib import Path
from typing import NamedTuple

import pytest

import wastetwin
from tests.pages import Markup
from tests.random_hauls import haul_data
from tests.scenarios.streets.maps import lon_lat
from tests.support import write_scenario
from wastetwin.api import planning
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.read.overrides import overridden


def at(x_km, y_km):
    return dict(zip(("lon", "lat"), lon_lat((1000 * x_km, 1000 * y_km)), strict=True))


TRUCK = {"capacity_kg": 1000, "speed_kmh": 60, "cost_per_km": 1, "fixed_cost": 10}
SETTINGS = {
    "travel": {"kind": "globe"},
    "streams": {"mixed": {"unserved_cost_per_t": 1000}},
    "shifts": {"day": {"start": "08:00", "end": "12:00"}},
    "vehicles": {"truck": TRUCK | {"co2_kg_per_km": 2}},
    "depots": {
        "yard": at(0, 0) | {"fleet": {"truck": 1}},
        "far": at(-20, 0) | {"fleet": {"truck": 1}},
    },
    "facilities": {"tip": at(0, 0)},
    "uncertainty": {"travel_cv": 0.05},  # so that days are random, and yet all cost the same
}
A, B = {"id": "a", **at(3, 0), "kg": 100}, {"id": "b", **at(3, 4), "kg": 100}
NO_FLEET = {"depots.yard.fleet.truck": 0, "depots.far.fleet.truck": 0}
NIGHT = {"shifts.day": {"start": "23:55", "end": "03:00"}, "rules.windows": "hard"}

# The stops, what else differs, and the least cost.
EDGES = {
    "no stops": ([], {}, 0),
    "one stop": ([A], {}, 10 + 3 + 3),
    "no fleet": ([A, B], NO_FLEET, 200),
    "zero demand": ([A | {"kg": 0}, B | {"kg": 0}], {}, 0),
    "all at one point": ([A | at(0, 0), B | at(0, 0)], {}, 10),
    "across midnight": ([A | {"earliest": "00:10", "latest": "00:30"}, B], NIGHT, 10 + 3 + 4 + 5),
}
QUICK = ("--iterations", 20, "--workers", 1)


class Edge(NamedTuple):
    folder: Path
    plan: Path
    cost: object
    cost_of_all: object  # the evolutionary baselines call at empty stops too


def written(folder, name, calendar=None):
    """In a calendar, each stop is visited once."""
    stops, changes, cost = EDGES[name]
    if calendar:
        changes = changes | {"calendar": calendar}
        stops = [stop | {"frequency": 1, "capacity_kg": 500} for stop in stops]
    town = write_scenario(folder, overridden(SETTINGS, changes), stops)
    wastetwin.plan(town, out=folder / "plan.json", robust=False, iterations=50, workers=1)
    costs = (cost, 10 + 3 + 4 + 5 if name == "zero demand" else cost)
    return Edge(folder, folder / "plan.json", *(pytest.approx(it, abs=1e-3) for it in costs))


@pytest.fixture(scope="module", params=EDGES)
def edge(request, tmp_path_factory):
    return written(tmp_path_factory.mktemp("day"), request.param)


@pytest.fixture(scope="module", params=EDGES)
def week(request, tmp_path_factory):
    return written(tmp_path_factory.mktemp("week"), request.param, {"days": 7, "balance": 0})


@pytest.fixture
def ask(cli, tmp_path, monkeypatch):
    """A command's JSON. It must succeed, and write no page with a figure that is no number."""
    monkeypatch.setattr(planning, "usual_days", lambda *_: 20)

    def run(*arguments, out="out"):
        outcome = cli(*arguments, "--out", tmp_path / out, "--json")
        assert outcome.status == 0, outcome.stderr
        for page in tmp_path.rglob("*.html"):
            assert not re.findall(r"\b(nan|inf)\b", Markup(page.read_text("utf-8")).text)
        return outcome.json

    return run


def mean_cost(entry):
    return entry["metrics"]["cost"]["mean"]


@pytest.mark.parametrize(
    "command",
    [
        ("plan", "--method", "exact"),
        ("plan", "--method", "genetic", "--iterations", 1),
        ("site", "--set", "facilities.tip.candidate=true", "--no-robust", *QUICK),
    ],
    ids=["exact", "genetic", "site"],
)
def test_every_planner_finds_the_least_cost(ask, edge, command):
    least = edge.cost_of_all if "genetic" in command else edge.cost
    assert ask(command[0], edge.folder, *command[1:])["metrics"]["cost"] == least


def test_run_keeps_its_promise(ask, edge):
    [plan] = ask("run", edge.folder, "--days", 5, *QUICK)["plans"]
    assert [plan["promised"]["cost"], mean_cost(plan)] == [edge.cost] * 2


def test_a_given_plan_is_checked_and_replayed(ask, cli, edge):
    given = (edge.folder, edge.plan)
    assert cli("check", *given, "--json").json["metrics"]["cost"] == edge.cost
    assert ask("replay", *given, "--day", 2)["metrics"]["cost"] == edge.cost
    stressed = ask("stress", *given, "--days", 3, "--cases", "ready", "--workers", 1)
    assert mean_cost(stressed["plans"][0]) == edge.cost


@pytest.mark.parametrize("method", ["search", "nsga2"])
def test_a_front_begins_with_the_cheapest_plan(ask, edge, method):
    options = ("--method", method, "--iterations", 20 if method == "search" else 1, "--days", 2)
    front = ask("tradeoff", edge.folder, "--objectives", "cost,co2_kg", *options)["front"]
    least = edge.cost if method == "search" else edge.cost_of_all
    assert min(it["metrics"]["cost"] for it in front) == least


def test_one_truck_is_needed_unless_there_is_no_waste(ask, edge):
    fleet = ask("fleet", edge.folder, "--days", 80, *QUICK)["fleet"]
    has_waste = wastetwin.load_scenario(edge.folder).stops.kg.any()
    needed = {it["depot"]: it["needed"] for it in fleet if it["needed"]}
    assert needed == ({"yard": 1} if has_waste else {})


def test_no_other_areas_are_shorter(ask, edge):
    found = ask("areas", edge.folder, "--objectives", "cost", *QUICK)["combinations"]
    assert [it["metrics"]["cost"] for it in found] == [edge.cost] * 3


def test_a_replan_at_the_start_costs_what_the_day_does(ask, edge):
    start = wastetwin.load_scenario(edge.folder).settings.shifts["day"].start
    again = ask("replan", edge.folder, edge.plan, "--at", format_clock(start), *QUICK)
    assert again["metrics"]["cost"] + again["metrics"]["cost_unserved"] == edge.cost


def test_a_sensitivity_study_begins_from_the_least_cost(ask, edge):
    study = ask("sensitivity", edge.folder, edge.plan, "--days", 2, "--samples", 8, "--workers", 1)
    assert study["base"]["mean"] == edge.cost


@pytest.mark.parametrize("to", ["sheets", "xlsx", "geojson", "gpx"])
def test_a_plan_is_exported(ask, edge, tmp_path, to):
    name = "plan." + to.replace("sheets", "html")
    ask("export", edge.folder, edge.plan, "--to", to, out=name)
    assert (tmp_path / name).stat().st_size > 0


def test_a_calendar_is_planned_and_replayed(ask, week):
    [plan] = ask("run", week.folder, "--days", 3, *QUICK)["plans"]
    assert [plan["promised"]["cost"], mean_cost(plan)] == [week.cost] * 2
    short = ("--runs", 2, "--weeks", 1, "--warm-up", 1, "--workers", 1)
    policies = ask("weeks", week.folder, week.plan, *short)["policies"]
    assert mean_cost(policies["calendar"]) == week.cost


def test_a_calendar_with_nothing_to_haul_is_compared_with_its_baseline(ask, tmp_path):
    more = {"calendar": {"days": 2}, "haul": haul_data(random.Random(3), ["tip"], 8 * 60)}
    write_scenario(tmp_path, SETTINGS | more, [])
    [plan] = ask("run", tmp_path, "--days", 3, *QUICK)["plans"]
    assert (mean_cost(plan), plan["metrics"]["haul_trips"]["mean"]) == (0, 0)


def test_a_day_on_which_no_stop_has_an_area_stands_on_its_own(ask, tmp_path):
    """Only Monday's stop names its depot. It takes 6 km, and Tuesday's 10."""
    stops = [A | {"weekdays": "mon", "depot": "yard"}, B | {"weekdays": "tue"}]
    more = {"calendar": {"days": 7}, "rules": {"areas": "today"}}
    more["disruptions"] = {"missing": [{"depot": "far", "vehicle": "truck"}]}  # read again per day
    write_scenario(tmp_path, SETTINGS | more, [it | {"frequency": 1} for it in stops])
    planned = ask("calendar", tmp_path, "--robust", *QUICK, out="week.json")
    assert planned["metrics"]["cost"] == pytest.approx(10 + 6 + 10 + 10)
    tuesday = wastetwin.day(tmp_path, tmp_path / "week.json", 2, tmp_path / "tuesday").folder
    assert wastetwin.check(tuesday, tuesday / "plan.json").metrics["cost"] == pytest.approx(20)
