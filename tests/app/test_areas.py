"""The command `areas`, on the town whose areas are worked by hand."""

import json

import pytest

import wastetwin
from tests.line_town import BY_HAND_KM, STOPS, line_town
from tests.pages import Markup
from tests.support import HAMLET, plan_of, route
from wastetwin.scenarios.areas import with_nearest_depots
from wastetwin.scenarios.read.scenario_file import with_overrides

QUICK = {"iterations": 400, "workers": 1}


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return line_town(tmp_path_factory.mktemp("town")).file.parent


@pytest.fixture(scope="module")
def studied(town):
    return wastetwin.areas(town, **QUICK)


def test_each_figure_is_split_into_inbound_and_outbound(studied):
    """From the yard: three visits of 4 km, and 1.4 loads of 20 km at 2 a km and 3 kg of CO2."""
    assert studied.table["total_km"].tolist() == pytest.approx(list(BY_HAND_KM.values()))
    row = studied.table.loc["by-depot-distance"]
    by_hand = {"km": (12, 28), "hours": (0.2, 28 / 60), "cost": (12, 56), "co2_kg": (12, 84)}
    for figure, parts in by_hand.items():
        assert (row[f"inbound_{figure}"], row[f"outbound_{figure}"]) == pytest.approx(parts)
    assert (row["saving_km"], row["saving_co2_kg"]) == pytest.approx((8 / 48, -1))
    assert (row["stops_moved"], row["vehicles"]) == (2, 1)
    assert studied.depots["by-stream-distance"].tolist() == ["station", "yard"]
    assert "vehicles.paper.fuel" in studied.warnings[0]


def test_the_page_has_the_savings_and_a_map_of_each_form(studied):
    page = Markup(studied.report_html)
    assert "Up to 20.8% of the distance can be saved." in page.text
    assert "8 km less, with 2 stops at another depot; none at station." in page.text
    assert page.row("One area a depot, for distance")[:3] == ["16.7%", "16.7%", "−41.7%"]
    maps = [it["aria-label"] for tag, it in page.elements if tag == "svg" and "class" not in it]
    titles = ["Today’s areas", "One area a depot, for distance", "Paper", "Plastic"]
    assert maps == [f"Map of the areas: {it}, with north at the top" for it in titles]
    assert not [it for _, it in page.elements if "http" in it.get("src", "") + it.get("href", "")]


def test_six_plans_are_written_that_check_accepts(cli, tmp_path):
    folder, out = tmp_path / "case", tmp_path / "out"
    wastetwin.generate("recyclables", folder, stops=5)
    out.mkdir()
    (out / "today-cost.json").write_text("of an earlier run")
    outcome = cli("areas", folder, "--out", out, "--iterations", 300, "--json")
    entries = {it["name"]: it for it in outcome.json["combinations"]}
    assert (outcome.status, len(entries)) == (0, 6)
    assert json.loads((out / "results.json").read_text()) == outcome.json
    others = {"report.html", "results.json", "areas.csv"}
    assert {it.name for it in out.iterdir()} == others | {it["plan"] for it in entries.values()}
    for entry in entries.values():
        checked = wastetwin.check(
            folder, out / entry["plan"], overrides={"rules.areas": entry["areas"]}
        )
        assert checked.feasible
        assert entry["kwh"]["total"] == pytest.approx(checked.metrics["fuel_kwh"])
        assert sum(it["km"]["total"] for it in entry["depots"]) == pytest.approx(
            entry["km"]["total"]
        )
    # A freer form, and the objective itself, can only do better, however short the search.
    for objective, figure in (("distance", "km"), ("energy", "kwh")):
        totals = {name: it[figure]["total"] for name, it in entries.items()}
        assert totals[f"by-stream-{objective}"] == min(totals.values())
        assert totals[f"by-depot-{objective}"] <= totals[f"today-{objective}"]


def test_the_exact_method_says_that_it_has_its_proofs(cli, town):
    outcome = cli("areas", town, "--method", "exact", "--forms", "by-depot")
    assert "Up to 16.7% of the distance" in outcome.stdout
    assert "Every plan is proven optimal." in outcome.stdout


def test_an_exact_method_that_runs_out_writes_nothing(cli, town, tmp_path):
    outcome = cli("areas", town, "--method", "exact", "--seconds", 1e-9, "--out", tmp_path / "out")
    assert (outcome.status, list(tmp_path.iterdir())) == (1, [])
    assert "has no proof" in outcome.stderr


def test_savings_can_count_against_todays_own_routes(town):
    """Paper from the yard and plastic from the station drive 34 + 16 km."""
    paper = [route("paper", shift="day", depot="yard", vehicle="paper", day=day) for day in (1, 8)]
    own = plan_of(*paper, route("plastic", shift="day", depot="station", vehicle="plastic"))
    found = wastetwin.areas(town, against=own, forms="by-stream", **QUICK)
    assert found.table["saving_km"].tolist() == pytest.approx([0, 2 / 50, 12 / 50])
    assert list(found.plans) == ["today-distance", "by-stream-distance"]


def test_one_day_with_no_stated_depots_starts_from_the_nearest(tmp_path):
    """From the yard, 17 + 6 km. By stream, paper goes to the station for 16."""
    stops, streams = [it | {"depot": ""} for it in STOPS], {"paper": {}, "plastic": {}}
    town = line_town(tmp_path, stops, calendar=None, streams=streams)
    found = wastetwin.areas(town, objectives="distance", **QUICK)
    assert found.table["total_km"].tolist() == pytest.approx([23, 22, 23])
    assert found.warnings == (
        "2 of 2 stops name no depot, so today they count as served from the nearest.",
    )


def test_waste_that_today_leaves_is_not_passed_off_as_a_saving(town):
    found = wastetwin.areas(town, overrides={"depots.station.fleet.plastic": 0}, **QUICK)
    assert "today-distance 10 kg" in found.warnings[-1]
    assert "do not compare" in found.to_dict()["summary"]
    assert found.report_html.count("A stop on no route") == 1


def test_a_yard_of_handcarts_is_not_taken_for_todays_depot(tmp_path):
    town = line_town(tmp_path, [it | {"depot": ""} for it in STOPS])
    carts = {"vehicles.cart": {"capacity_kg": 70, "speed_kmh": 4}, "depots.yard.fleet": {"cart": 1}}
    assert with_nearest_depots(with_overrides(town, carts)).stops.depots == ("station", "station")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--forms", "by-steam"], "by-stream"),
        (["--objectives", "distance,"], "is unknown"),
        (["--objectives", "energy"], "vehicles.paper.fuel"),
        (["--seconds", 1, "--iterations", 1], "exclude each other"),
        (["--method", "exact", "--set", "preferences.balance=1"], "no preferences"),
    ],
)
def test_bad_options_are_refused(cli, town, options, words):
    outcome = cli("areas", town, *options)
    assert (outcome.status, words in outcome.stderr) == (2, True)


def test_a_hired_vehicle_has_no_area(cli):
    hired = "vehicles.lorry={capacity_kg=900,speed_kmh=30,hired=true}"
    outcome = cli("areas", HAMLET, "--set", "depots.other={x=9,y=9}", "--set", hired)
    assert (outcome.status, "a hired vehicle has no depot" in outcome.stderr) == (2, True)


def test_without_sites_one_area_a_depot_binds_nothing_and_says_so(tmp_path, studied):
    result = wastetwin.areas(line_town(tmp_path, [it | {"site": ""} for it in STOPS]), **QUICK)
    assert result.table.loc["by-depot-distance", "total_km"] == pytest.approx(38)
    assert any("no stricter than by-stream" in it for it in result.warnings)
    assert not any("no stricter" in it for it in studied.warnings)


def test_one_depot_has_no_areas(cli):
    outcome = cli("areas", HAMLET)
    assert (outcome.status, "one depot" in outcome.stderr) == (2, True)
