"""`open_page` fails a test on any console message or request."""

import pytest

import wastetwin
from tests.analysis.report.studies import HOSTILE, haul_study, hostile_study, study_of
from tests.support import HAMLET
from tests.week_support import week
from wastetwin.analysis.report.run_report import render_run_report
from wastetwin.scenarios.read.plan_file import load_plan
from wastetwin.scenarios.read.scenario_file import load_scenario


@pytest.fixture(scope="module")
def html():
    return render_run_report(study_of(load_scenario(HAMLET), load_plan(HAMLET / "plan.json")))


def view_box(page):
    return [float(n) for n in page.get_attribute(".map svg", "viewBox").split()]


def assert_marks_and_scale_fit_the_drawing(page):
    """Hamlet's first route is 6 km wide, and starts at the depot in its lower left corner."""
    left, right, bottom = page.eval_on_selector(
        ".route .way",
        """way => {
            const box = way.getBBox(), toScreen = way.getScreenCTM();
            const corner = (x) => new DOMPoint(x, box.y + box.height).matrixTransform(toScreen);
            return [corner(box.x).x, corner(box.x + box.width).x, corner(box.x).y];
        }""",
    )
    depot, scale = page.locator(".site .depot").bounding_box(), page.locator(".scale")
    centre = depot["x"] + depot["width"] / 2, depot["y"] + depot["height"] / 2
    assert centre == pytest.approx((left, bottom), abs=1.5)
    length, unit = scale.inner_text().split()
    km = float(length) / (1000 if unit == "m" else 1)
    assert scale.bounding_box()["width"] == pytest.approx((right - left) * km / 6, abs=1)


def test_the_map_zooms_and_moves_by_keyboard_and_mouse(open_page, html):
    page = open_page(html)
    whole = view_box(page)
    page.focus(".map-view")
    page.keyboard.press("+")
    assert view_box(page) == [whole[2] / 4, whole[3] / 4, whole[2] / 2, whole[3] / 2]
    page.keyboard.press("ArrowLeft")
    assert view_box(page)[0] == pytest.approx(0.15 * whole[2])
    page.hover(".map svg")
    page.mouse.down()
    page.mouse.move(200, 400)
    page.mouse.up()
    assert view_box(page)[0] > 0.2 * whole[2]
    assert_marks_and_scale_fit_the_drawing(page)
    page.get_by_label("Show the whole map").click()
    assert view_box(page) == whole


def test_routes_are_filtered_by_shift_and_picked_by_keyboard(open_page, html):
    page = open_page(html)
    page.select_option(".map select", label="midday")
    assert page.locator(".route:visible").count() == 1
    page.focus(".map-routes input")
    page.keyboard.press("ArrowDown")
    assert "truck 1 of yard, midday" in page.text_content(".route.picked")
    page.select_option(".map select", label="All shifts")
    assert page.locator(".route:visible:not(.faded)").count() == 3


def test_without_script_the_map_is_whole_and_shows_no_dead_control(open_page, html):
    page = open_page(html, java_script_enabled=False)
    assert page.locator(".route:visible").count() == 3
    assert page.locator("button:visible, select:visible, input:enabled").count() == 0
    assert_marks_and_scale_fit_the_drawing(page)


def test_a_phone_needs_no_sideways_scrolling_and_squeezes_no_cell(open_page, html):
    for report in (html, render_run_report(haul_study(travel_cv=0.1))):
        page = open_page(report, width=360)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        cells = page.locator("th:visible, td:visible")
        assert min(cells.evaluate_all("cells => cells.map((cell) => cell.offsetWidth)")) > 30


def test_names_with_markup_run_nothing(open_page, tmp_path):
    page = open_page(render_run_report(hostile_study(tmp_path)))
    assert page.title() == f"name{HOSTILE}: Waste collection report"
    page.select_option(".map select", label=f"shift{HOSTILE}")
    assert page.locator(".route:visible").count() == 1


@pytest.mark.parametrize("command", [wastetwin.run, wastetwin.fleet])
def test_the_pages_of_robust_plans_fit_a_phone(open_page, command):
    html = command(HAMLET, iterations=100, service="no-overtime=90%").report_html
    page = open_page(html, width=390)
    assert "no overtime on 90% of days" in page.inner_text("#verdict")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_map_of_a_calendar_shows_the_day_that_is_clicked(open_page, tmp_path):
    town = week(tmp_path, {"calendar.weekdays": ["mon", "thu"]})
    result = wastetwin.run(town, iterations=100, days=1)
    page, shown = open_page(result.report_html), ".map .route:not(.absent)"
    days = [route.day for route in result.plan.routes]
    assert days[int(page.get_attribute(shown, "data-route"))] == 1
    page.click("#calendar a[data-day='4']")
    assert days[int(page.get_attribute(shown, "data-route"))] == 4
    page.select_option(".map [name=day]", "")
    assert page.locator(shown).count() == 2
