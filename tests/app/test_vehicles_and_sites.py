"""The commands under compartments, hiring, speeds and sites, on the street of the checker's tests.

The yard is at 0, a at 3, b at 5, the mill at 6 and the kiln at 10 km. A kilometre takes 2 minutes.
"""

import json

import numpy as np
import pytest

import wastetwin
from tests.analysis.report.studies import study_of
from tests.pages import Markup
from tests.scenarios.test_tradeoff_rules import CANDIDATES, MELT, ROUND, SPLIT, street, truck
from tests.support import plan_of, route
from wastetwin.analysis.calibration.population import estimate_demand
from wastetwin.analysis.calibration.study import Choices, calibrate_history
from wastetwin.analysis.export.handout import handout_of
from wastetwin.analysis.report.parts.route_map import route_map
from wastetwin.analysis.report.run.failures import causes
from wastetwin.analysis.report.run_report import render_run_report
from wastetwin.analysis.sensitivity.choices import default_sweeps
from wastetwin.analysis.sensitivity.factors import changed
from wastetwin.analysis.sensitivity.groups import group_factors
from wastetwin.analysis.stress.cases import make_cases
from wastetwin.analysis.stress.ready import READY_CASES, Subject
from wastetwin.optim.rounds.planner import complete_rounds
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import OpenSite, Plan
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.read.history import read_history

HIRED = {"vehicles.lorry": SPLIT | {"hired": True, "fixed_cost": 70}}
ON_HIRE = route(*ROUND.visits, vehicle="lorry")
SITED = Plan(routes=(ROUND,), sites=(MELT,))
PRICED = truck(cost_per_km=1, fuel={"price_per_l": 2}, euro_class="V")


def test_a_sited_plan_keeps_its_sites_under_every_ready_case():
    town = street(CANDIDATES | HIRED)
    plans = [SITED, SITED.model_copy(update={"routes": (ON_HIRE,)})]
    cases, skipped = make_cases(Subject(town, plans), list(READY_CASES))
    assert set(skipped) == {"facility-closed", "rail-shortened", "rail-cancelled"}
    assert "only one for some stream" in skipped["facility-closed"]  # `near` is not built
    for case in cases:
        days = map(lambda *pair: wastetwin.replay(*pair, calm=True), case.scenarios, plans)
        assert [day.metrics["cost_sites"] for day in days] == [33, 33 - 5]


def test_the_only_outlet_of_a_stop_s_lesser_stream_is_spared():
    town = street({"facilities.pulper": {"x": 7, "y": 0, "accepts": ["paper"]}})
    _, skipped = make_cases(Subject(town, [plan_of(route("a", "kiln"))]), ["facility-closed"])
    assert "only one for some stream" in skipped["facility-closed"]


@pytest.mark.parametrize("component", ["cost_sites", "cost_fuel"])
def test_sensitivity_scales_the_new_prices(component):
    town = street(CANDIDATES | PRICED)
    dearer = changed(town, {group_factors(town)[component]: 1.5})
    before, after = (check_plan(it, SITED).metrics for it in (town, dearer))
    assert after["cost"] - before["cost"] == pytest.approx(before[component] / 2)
    assert before[component] > 0


def test_sensitivity_scales_compartments_and_has_no_hired_fleet():
    town = street(HIRED)
    factors = group_factors(town)
    larger = changed(town, {factors["capacity"]: 2}).settings.vehicles["truck"]
    assert (larger.capacity_kg, larger.compartments_kg) == (900, {"paper": 600, "glass": 300})
    assert [name for name in factors if name.startswith("fleet.")] == ["fleet.truck"]
    assert [it.factor.name for it in default_sweeps(town, plan_of(ON_HIRE))] == [
        "window_widening_min"
    ]


def test_a_hired_route_is_exported_without_a_depot():
    halts = wastetwin.export(street(HIRED), plan_of(ON_HIRE), to="sheets").halts
    assert halts[["id", "stream"]].to_numpy().tolist() == [
        ["a", "paper, glass"],
        ["b", "paper"],
        ["mill", "paper"],
        ["kiln", "glass"],
    ]


def test_a_hired_driver_s_sheet_names_no_depot():
    town, plan = street(HIRED), plan_of(ON_HIRE)
    [hired] = handout_of(town, plan, check_plan(town, plan)).rounds
    assert hired.title == "Route 1: lorry 1 (hired), morning"


def test_a_travel_time_factor_scales_whole_tables_too():
    town, places = street({}), np.arange(2)
    slower = changed(town, {group_factors(town)["travel_time"]: 1.5})
    truck = town.settings.vehicles["truck"]
    before, after = (it.travel.table(truck, places, places) for it in (town, slower))
    assert before.minutes.any()
    assert (after.km, after.minutes) == (
        pytest.approx(before.km),
        pytest.approx(1.5 * before.minutes),
    )


def test_geojson_has_open_sites_only_and_a_hired_line_from_stop_to_facility():
    plan = SITED.model_copy(update={"routes": (ON_HIRE,)})
    content = wastetwin.export(street(CANDIDATES | HIRED), plan, to="geojson").content
    line, *points = json.loads(content)["features"]
    assert line["geometry"]["coordinates"] == [[3, 0], [5, 0], [6, 0], [10, 0]]
    assert (line["properties"]["start"], line["properties"]["home"]) == ("08:00", "08:20")
    sites = [it["properties"] for it in points if it["properties"]["kind"] in ("depot", "facility")]
    assert [site["id"] for site in sites] == ["mill", "kiln"]


def test_a_sheet_gives_the_compartments_and_the_speeds():
    slow = plan_of(route(*ROUND.visits, speeds_kmh=[["kiln", "yard", 20]]))
    page = Markup(
        wastetwin.export(street(truck(min_speed_kmh=15)), slow, to="sheets").content.decode()
    )
    assert "holds 450 kg (paper 300 kg, glass 150 kg)" in page.text
    assert "Home. Come at 20 km/h" in page.text


def test_the_map_marks_the_sites_that_are_not_opened():
    town = street(CANDIDATES)
    sites = route_map(town, SITED, check_plan(town, SITED)).sites
    assert [site.name for site in sites if site.unopened] == ["far", "near"]


def test_the_report_shows_the_new_metrics_that_are_not_zero():
    study = study_of(street(CANDIDATES | PRICED | {"uncertainty.demand_cv": 0.3}), SITED)
    page = Markup(render_run_report(study))
    shown = {cells[0] for cells in page.rows}
    assert {"Fuel, l", "NOx, g", "Depots and facilities"} <= shown
    assert "the plan opens yard and kiln (melt)" in page.text
    assert "Its paper compartment is planned at 100% of capacity." in causes(
        study, study.stress.routes[0]
    )
    plain = {
        cells[0] for cells in Markup(render_run_report(study_of(street(), plan_of(ROUND)))).rows
    }
    assert not plain & {"Fuel, l", "NOx, g", "Depots and facilities"}


def test_a_replay_tells_which_compartment_was_full(tmp_path):
    (tmp_path / "day.csv").write_text("id,paper_kg,glass_kg\na,100,200\nb,100,\n")
    wastetwin.replay(
        street(HIRED), plan_of(ON_HIRE), actual=tmp_path / "day.csv", out=tmp_path / "out"
    )
    text = Markup((tmp_path / "out" / "replay.html").read_text(encoding="utf-8")).text
    assert "it was out of room for glass at a, with 50 kg still to load" in text
    assert "t was done at 09:02" in text


def test_an_estimate_by_stream_reaches_the_stops_that_share_it():
    found = estimate_demand(1000, 1, {"paper": 60, "glass": 40}, {}, street())
    assert found.stop_levels_kg == pytest.approx({"a": 400 + 400, "b": 200})
    assert "keeps the mix of its table" in found.warnings[-1]


def test_the_weights_of_each_stream_reach_the_stops_that_share_it(tmp_path):
    rows = (f"2024-01-{day:02},paper,600\n2024-01-{day:02},glass,50\n" for day in range(1, 29))
    (tmp_path / "history.csv").write_text("date,stream,kg\n" + "".join(rows))
    history = read_history(tmp_path / "history.csv", Reading())
    found = calibrate_history(history, Choices(scenario=street()))
    assert found.stop_levels_kg == pytest.approx({"a": 400 + 50, "b": 200})


def test_planning_from_a_sited_plan_keeps_its_sites_and_drops_what_is_gone():
    old = Plan(
        routes=(ON_HIRE.model_copy(update={"depot": "far"}),), sites=(MELT, OpenSite(id="gone"))
    )
    found = wastetwin.plan(street(CANDIDATES | HIRED), from_=old, iterations=200, robust=False)
    assert (found.feasible, found.plan.sites) == (True, (MELT,))
    assert [(it.vehicle, it.visits) for it in found.plan.routes] == [("lorry", ROUND.visits)]
    assert any("does not have: gone" in warning for warning in found.warnings)


def test_hired_vehicles_are_no_part_of_a_fleet():
    town = street(HIRED | truck(fixed_cost=100))
    found = wastetwin.fleet(town, iterations=300, days=100)
    assert found.fleet.to_numpy().tolist() == [["yard", "truck", 2, 0]]
    assert "hire for 1 route" in found.to_dict()["summary"]
    with pytest.raises(wastetwin.InputError, match="hired, not owned"):
        wastetwin.fleet(town, owning_costs={"lorry": 5})


def completed(changes, *rounds):
    town = street(truck(cost_per_km=1) | changes)
    plan = complete_rounds(town, rounds).plan
    assert check_plan(town, plan).violations == ()
    return plan


@pytest.mark.parametrize(
    ("changes", "visits"),
    [
        ({"facilities.kiln.closes": "08:23"}, "a b kiln mill"),
        ({"facilities.both": {"x": 5.5, "y": 0}}, "a b both"),
        (truck(**{"compartments_kg.paper": 250}) | {"facilities.kiln.x": 4}, "a kiln mill b mill"),
    ],
)
def test_rounds_get_rows_of_facilities(changes, visits):
    assert " ".join(completed(changes, Round("A", ("a", "b"))).routes[0].visits) == visits


@pytest.mark.parametrize("limit", [{"depots.yard.fleet.truck": 1}, {"depots.yard.max_vehicles": 1}])
def test_rounds_beyond_the_fleet_are_hired(limit):
    plan = completed(HIRED | limit, Round("A", ("a",)), Round("B", ("b",)))
    assert sorted(it.vehicle for it in plan.routes) == ["lorry", "truck"]


def test_rounds_open_the_candidates_that_they_name():
    melt_only = CANDIDATES | {"facilities.kiln.technologies.melt.accepts": ["glass", "paper"]}
    plan = completed(melt_only, Round("A", ("a", "b", "kiln"), depot="yard"))
    assert [site.label for site in plan.sites] == ["yard", "kiln (melt)"]
    with pytest.raises(wastetwin.InputError, match="all the depots are candidates"):
        completed(CANDIDATES, Round("A", ROUND.visits))
