import re

import numpy as np
import pytest

from tests.analysis.report.studies import study_of
from tests.pages import Markup
from tests.scenarios.streets.maps import BLOCK_WAYS, BLOCKS, lon_lat, osm_xml
from tests.support import plan_of, route, write_scenario
from wastetwin.analysis.report.parts.map_frame import Frame
from wastetwin.analysis.report.parts.route_map import route_map
from wastetwin.analysis.report.run_report import render_run_report
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.read.scenario_file import with_overrides


def drawn_km(frame, path):
    steps = np.array(
        re.findall(r" (-?\d+) (-?\d+)", re.sub(r"m-?\d+ -?\d+", "", path)), dtype=float
    )
    return np.hypot(*steps.T).sum() * frame.width_km / frame.width


def test_routes_are_drawn_to_the_scale_of_the_bar(hamlet, hamlet_plan):
    drawing = route_map(hamlet, hamlet_plan, check_plan(hamlet, hamlet_plan))
    lengths = [drawn_km(drawing.frame, drawn.way) for drawn in drawing.routes]
    assert lengths == pytest.approx([18, 12, 18], rel=1e-3)
    share, label = drawing.frame.scale_bar()
    assert (label, share * drawing.frame.width_km) == ("1 km", pytest.approx(1))
    yard, tip = drawing.sites
    assert tip.across > yard.across and tip.down < yard.down  # north is up


def test_a_dense_map_keeps_the_legs_to_and_from_sites_apart(tmp_path, monkeypatch):
    monkeypatch.setattr("wastetwin.analysis.report.parts.route_map._DENSE_STOPS", 1)
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"morning": {"start": "08:00", "end": "12:00"}},
        "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 30}},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
    }
    stops = [{"id": "a", "x": 3, "y": 0, "kg": 5}, {"id": "b", "x": 3, "y": 4, "kg": 5}]
    scenario, plan = write_scenario(tmp_path, document, stops), plan_of(route("a", "b"))
    drawing = route_map(scenario, plan, check_plan(scenario, plan))
    [drawn] = drawing.routes
    lengths = [drawn_km(drawing.frame, it) for it in (drawn.way, drawn.transit)]
    assert lengths == pytest.approx([4, 3 + 5], rel=1e-3)


def test_sites_at_one_spot_do_not_hide_each_other(hamlet, hamlet_plan):
    scenario = with_overrides(hamlet, {"facilities.tip.x": 0, "facilities.tip.y": 0})
    sites = route_map(scenario, hamlet_plan, check_plan(scenario, hamlet_plan)).sites
    assert [(site.name, site.level) for site in sites] == [("yard", 0), ("tip", 1)]


@pytest.mark.parametrize("west", [10, 179.995])
def test_a_degree_of_longitude_is_half_as_long_at_sixty_north_even_across_the_date_line(west):
    ends = np.array([[west, 60], [(west + 0.02 + 180) % 360 - 180, 60]])
    frame = Frame.around(ends, geographic=True)
    assert drawn_km(frame, frame.lines([ends])) == pytest.approx(1.112, rel=1e-3)
    assert frame.width_km < 2


def test_routes_follow_the_streets_and_stops_off_the_map_are_listed_not_drawn(tmp_path):
    def at(point):
        return dict(zip(("lon", "lat"), lon_lat(point), strict=True))

    (tmp_path / "map.osm").write_text(osm_xml(BLOCKS, {name: {} for name in BLOCK_WAYS}))
    document = {
        "travel": {"kind": "streets", "file": "map.osm"},
        "shifts": {"morning": {"start": "08:00", "end": "12:00"}},
        "vehicles": {"cart": {"capacity_kg": 100, "speed_kmh": 4}},
        "depots": {"yard": at((100, 0)) | {"fleet": {"cart": 1}}},
    }
    stops = [{"id": "near", **at((600, 300)), "kg": 5}, {"id": "far", **at((400, 9300)), "kg": 5}]
    scenario, plan = (
        write_scenario(tmp_path, document, stops),
        plan_of(route("near", vehicle="cart")),
    )
    study = study_of(scenario, plan, days=1)
    drawing = route_map(scenario, plan, study.verdict)
    assert drawn_km(drawing.frame, drawing.routes[0].way) == pytest.approx(1.6, rel=1e-2)
    in_view_km = 4 * 0.4 + 0.3  # ab, bc, de, ef and be
    assert drawn_km(drawing.frame, drawing.backdrop["street"]) == pytest.approx(
        in_view_km, rel=1e-3
    )
    assert drawing.frame.width_km < 1 and not drawing.unserved

    page = Markup(render_run_report(study))
    assert "OpenStreetMap" in page.text
    off_map = [cells for cells in page.rows if cells[0] == "far"][-1]
    assert float(off_map[-1].replace(",", "")) == pytest.approx(9000, abs=20)
