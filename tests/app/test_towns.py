"""The whole path, on generated towns and real maps, with small budgets."""

import json

import pytest

import wastetwin
from wastetwin.api import planning

QUICK = ("--iterations", 2000, "--days", 5)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return wastetwin.generate("town", tmp_path_factory.mktemp("town"), stops=60, seed=1).folder


def test_the_plan_is_the_same_for_any_number_of_workers(cli, town, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "usual_days", lambda *_: 20)  # they come after the plan

    def planned(workers, seed):
        out = tmp_path / "plan.json"
        options = ("--iterations", 1000, "--workers", workers, "--seed", seed)
        assert cli("plan", town, "--out", out, *options).status == 0
        return out.read_text()

    assert planned(1, seed=5) == planned(3, seed=5) != planned(2, seed=6)


def test_routes_without_a_haul_get_one(town):
    whole = wastetwin.plan(town, iterations=500)
    routes_only = wastetwin.Plan(routes=whole.plan.routes, unserved=whole.plan.unserved)
    checked = wastetwin.check(town, routes_only)
    assert whole.plan.haul.trips
    assert checked.metrics == pytest.approx(whole.metrics)
    assert any("has no haul" in warning for warning in checked.warnings)
    assert not any("has no haul" in warning for warning in whole.warnings)


@pytest.mark.parametrize("command", ["plan", "run"])
def test_an_infeasible_result_is_not_written(cli, hamlet_copy, snapshot, monkeypatch, command):
    def overloaded(name, scenario, plan, price=planning.price):
        smaller = wastetwin.load_scenario(hamlet_copy, {"vehicles.truck.capacity_kg": 350})
        return price(name, smaller, plan)

    monkeypatch.setattr(planning, "price", overloaded)
    before = snapshot(hamlet_copy)
    outcome = cli(command, hamlet_copy, "--out", hamlet_copy / "out", "--iterations", 200)
    assert outcome.status == 1
    assert "No feasible plan" in outcome.stdout
    assert snapshot(hamlet_copy) == before


def test_the_demo_leaves_a_town_to_go_on_with(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("demo", *QUICK)
    assert outcome.status == 0
    assert "road only" in outcome.stdout
    results = json.loads((tmp_path / "demo-output" / "results.json").read_text())
    checked = cli("check", "demo-output/town", "demo-output/plan.json", "--json").json
    assert 350 <= checked["stops"] <= 450
    assert checked["metrics"] == pytest.approx(results["plans"][0]["promised"])
    assert checked["metrics"]["haul_rail_km"] > 0
    assert results["road_only"]["promised"]["haul_rail_km"] == 0


def test_a_new_scenario_runs_as_it_is(cli, tmp_path):
    made = cli("new", tmp_path / "mine", "--json")
    assert str(tmp_path / "mine" / "scenario.toml") in made.json["files"]
    assert cli("run", tmp_path / "mine", "--out", tmp_path / "out", *QUICK).status == 0


def test_monaco_from_its_map_alone(cli, public_data, tmp_path):
    folder, out = tmp_path / "monaco", tmp_path / "out"
    assert cli("new", folder, "--osm", public_data / "real/osm/monaco_2020.osm.pbf").status == 0
    ran = cli("run", folder, "--out", out, *QUICK, "--json")
    assert ran.status == 0
    promised = ran.json["plans"][0]["promised"]
    settings, plan = (
        wastetwin.load_scenario(folder).settings,
        wastetwin.load_plan(out / "plan.json"),
    )
    assert promised["unserved_kg"] < 0.01 * promised["generated_kg"]
    assert len({route.shift for route in plan.routes}) == 2
    assert {settings.vehicles[route.vehicle].on_foot for route in plan.routes} == {True, False}
    assert len(settings.haul.stations) == 1


def test_paris_names_the_bins_off_its_map(cli, public_data, tmp_path):
    folder, out, real = tmp_path / "paris", tmp_path / "out", public_data / "real"
    files = ("--osm", real / "osm/paris_marais.osm.pbf")
    files += ("--stops", real / "containers/paris_3e_bins.geojson")
    assert cli("new", folder, *files).status == 0
    ran = cli("run", folder, "--out", out, *QUICK, "--no-robust", "--json")
    assert ran.status == 0
    scenario = wastetwin.load_scenario(folder)
    off_map = scenario.travel.off_map()
    [warning] = [warning for warning in ran.json["warnings"] if "off the map" in warning]
    report = (out / "report.html").read_text(encoding="utf-8")
    assert len(scenario.stops) == 511
    assert 0 < len(off_map) <= 33  # so many lie over 50 m from a road
    assert all(name in warning and name in report for name in off_map)
