"""The whole page, on ordinary, odd and empty scenarios."""

import re
from dataclasses import replace

import pytest

from tests.analysis.report.studies import HOSTILE, hostile_study, study_of
from tests.hand_plans import hand_plan
from tests.pages import Markup
from tests.random_towns import random_town
from tests.support import plan_of, route, write_scenario
from wastetwin.analysis.report.run_report import render_run_report

SPARSE = {
    "travel": {"kind": "plane"},
    "shifts": {"morning": {"start": "22:00", "end": "04:00"}},
    "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 10}},
    "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
}
STOP = {"id": "s", "x": 15, "y": 0, "kg": 40}


def page_of(study):
    html = render_run_report(study)
    page = Markup(html)
    assert not re.search(r"\b(nan|inf|None)\b|\{\{", page.text)
    ids = [attributes["id"] for _, attributes in page.elements if "id" in attributes]
    assert len(ids) == len(set(ids))
    links = {url for _, found in page.elements for key, url in found.items() if "href" in key}
    assert links <= {"data:,", *(f"#{name}" for name in ids)}
    assert "://" not in html
    return page


def test_the_page_runs_from_the_verdict_to_what_repeats_it(hamlet, hamlet_plan):
    study = study_of(hamlet, hamlet_plan)
    page = page_of(study)
    parts = [found["id"] for tag, found in page.elements if tag in ("section", "footer")]
    assert parts == [
        *("verdict", "map", "timeline", "distributions", "promise", "routes", "crews"),
        *("left", "assumptions", "repeat"),
    ]
    assert page.row("Total cost")[0] == "288"
    assert page.row("Road accidents, per 1,000 days")[0] == "0.072"
    assert f"{study.provenance.inputs_sha256} Seed 7 Days 20 Versions wastetwin" in page.text


def test_the_same_study_gives_the_same_page_whatever_the_users_matplotlib_style(tmp_path):
    import matplotlib

    scenario = write_scenario(tmp_path, SPARSE | {"uncertainty": {"travel_cv": 0.1}}, [STOP])
    study = study_of(scenario, plan_of(route("s")))
    first = render_run_report(study)
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        assert render_run_report(study) == first
        assert matplotlib.rcParams["font.size"] == 30


def test_users_text_stays_text(tmp_path):
    page = page_of(hostile_study(tmp_path))
    assert [tag for tag, _ in page.elements if tag in ("script", "img")] == ["script"]
    assert not any("onerror" in attributes for _, attributes in page.elements)
    for use in ("name", "shift", "truck", "yard", "left", "label", "reason", "guess", "why"):
        assert f"{use}{HOSTILE}" in page.text
    assert "$\\x$<円 a day" in page.text  # on a chart's axis


def test_every_warning_is_listed_once_and_no_path_of_this_machine(tmp_path):
    document = SPARSE | {"stops": str(tmp_path / "stops.csv")}
    scenario = write_scenario(tmp_path, document, [STOP | {"colour": "green"}])
    study = study_of(scenario, plan_of(route("s")), days=1)
    warnings = (f"{tmp_path / 'stops.csv'} looks odd.", *scenario.warnings)
    html = render_run_report(replace(study, warnings=warnings))
    text = Markup(html).text
    assert str(tmp_path) not in html
    assert "stops.csv looks odd." in text and "colour" in text
    assert text.count("There is no facility") == 1


@pytest.mark.parametrize(
    ("stops", "visits", "words"),
    [
        ([], (), "The scenario has no stops"),
        ([STOP], (), "runs no route and collects nothing: 40 kg of waste is left"),
        ([STOP], ("s",), "collects 40 kg a day, and at the scenario’s prices costs nothing"),
        ([STOP], ("s",), "truck 1 of yard 01:00+1 01:00+1"),
        ([STOP | {"x": 0, "kg": 0}], ("s",), "collects 0 kg a day"),
        ([STOP | {"x": 40}], ("s",), "This plan is not feasible"),
    ],
)
def test_bare_scenarios_get_a_true_page(tmp_path, stops, visits, words):
    study = study_of(write_scenario(tmp_path, SPARSE, stops), plan_of(route(*visits)), days=2)
    assert words in page_of(study).text


def test_a_matrix_with_no_positions_has_no_map(tmp_path):
    (tmp_path / "legs.csv").write_text("from,to,km\nyard,s,5\ns,yard,7\n")
    document = SPARSE | {
        "travel": {"kind": "matrix", "file": "legs.csv"},
        "depots": {"yard": {"fleet": {"truck": 1}}},
    }
    scenario = write_scenario(tmp_path, document, [{"id": "s", "kg": 40}])
    page = page_of(study_of(scenario, plan_of(route("s")), days=1))
    assert "gives no positions, so there is no map" in page.text
    assert page.row("Collection distance, km") == ["12.0", "12.0", "0"]


@pytest.mark.parametrize("seed", range(3))
def test_any_mix_of_rules_gets_a_page_that_names_every_route_and_stop_left(seed):
    scenario = random_town(seed)
    study = study_of(scenario, hand_plan(scenario, seed), days=[1, 2, 30][seed])
    page = page_of(study)
    assert all(crew.label in page.text for crew in study.plan.routes if crew.visits)
    assert all(page.row(scenario.stops.ids[stop]) for stop in study.verdict.left)


def test_a_large_fleet_is_folded_in_the_timeline_but_none_of_it_is_lost(tmp_path):
    document = SPARSE | {"depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 30}}}}
    scenario = write_scenario(tmp_path, document, [STOP | {"id": f"s{k}"} for k in range(30)])
    plan = plan_of(*(route(f"s{k}", number=k + 1) for k in range(30)))
    page = page_of(study_of(scenario, plan, days=1))
    assert "18 more rows" in page.text
    assert all(f"truck {k + 1} of yard 01:00+1" in page.text for k in range(30))
