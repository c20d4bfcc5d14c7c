"""The page of a front. `open_page` fails a test on any console message or request."""

import pytest

import wastetwin
from tests.analysis.report.studies import HOSTILE
from tests.fronts import EXACT, five_trucks, sites_on_a_street
from tests.pages import Markup, plain
from tests.support import plan_of, route, write_scenario
from wastetwin.analysis.report.parts.route_map import route_map
from wastetwin.analysis.report.tradeoff.atlas import Atlas
from wastetwin.api import tradeoff as api
from wastetwin.optim.front.archive import Archive, Front
from wastetwin.scenarios.checker.verdict import check_plan


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    return wastetwin.tradeoff(five_trucks(tmp_path_factory.mktemp("town")), **EXACT).report_html


def shown(page):
    """The chosen plan's cost on paper, and the truck on its map."""
    return page.inner_text("#chosen td"), page.text_content(".route title").split()[0]


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_tables(html):
    page = Markup(html)
    assert page.row("Plan 2 to 4") == ["40.0", "40.0", "1,000", "80%", "625", "625"]
    assert page.row("Plan 2 (knee)")[:3] == ["110", "60", "250"]
    assert page.row("CO₂") == ["4", "150", "20"]


def test_a_plan_is_chosen_by_mouse_keyboard_or_table(open_page, html):
    page = open_page(html)
    assert shown(page) == ("150", "electric")
    x, y = centre(page.locator(".paper .point").nth(1))
    page.mouse.click(x + 12, y - 12)
    assert shown(page) == ("110", "hybrid")
    assert "40 kg a day, at 250 EUR a tonne" in plain(page.inner_text("#chosen"))
    page.keyboard.press("ArrowRight")
    assert shown(page) == ("135", "gas")
    page.keyboard.press("Home")
    page.keyboard.press("ArrowLeft")
    assert shown(page) == ("100", "diesel")
    page.get_by_label("Next plan").click()
    assert shown(page) == ("110", "hybrid")
    page.get_by_role("button", name="Plan 3").press("Enter")
    assert shown(page) == ("135", "gas")
    assert centre(page.locator(".paper .chosen")) == centre(page.locator(".paper .point").nth(2))


def test_marks_lie_where_the_axes_say(open_page, html):
    page = open_page(html)
    diesel, hybrid, _, electric = map(centre, page.locator(".paper .point").all())
    assert diesel[0] == pytest.approx(
        centre(page.locator(".paper .across", has_text="100"))[0], abs=1
    )
    assert hybrid[1] == pytest.approx(
        centre(page.locator(".paper .tick.up", has_text="60"))[1], abs=1
    )
    assert centre(page.locator(".paper .knee")) == pytest.approx(hybrid, abs=1)
    assert centre(page.locator(".paper .pick")) == pytest.approx(electric, abs=1)


def test_without_script_the_advised_plan_and_both_views_remain(open_page, html):
    page = open_page(html, java_script_enabled=False)
    assert shown(page) == ("150", "electric")
    assert page.locator("button:visible, select:visible").count() == 0
    page.get_by_text("On a calm day with its queues", exact=True).click()
    assert page.locator(".replayed .point:visible").count() == 4
    assert page.locator(".paper .point:visible").count() == 0


def test_sites_open_and_close_on_a_phone_and_their_names_run_nothing(open_page, tmp_path):
    town = sites_on_a_street(tmp_path, HOSTILE)
    result = wastetwin.tradeoff(town, "cost,km,site_distance_km", **EXACT)
    page = open_page(result.report_html, width=360)
    assert page.locator(".plot:visible").count() == 3
    for position, opened in ((0, ["west", "near"]), (len(result.plans) - 1, ["east", "far"])):
        page.select_option("#chosen select", index=position)
        names = page.locator(".site:not(.unopened)").all_text_contents()
        assert names == [name + HOSTILE for name in opened]
    assert f"far{HOSTILE} (compost{HOSTILE})" in page.inner_text("#chosen")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_script_draws_a_plan_as_the_run_report_does(
    open_page, hamlet, hamlet_plan, monkeypatch
):
    archive = Archive(hamlet, ("cost", "km"))
    archive.offer(hamlet_plan)
    monkeypatch.setattr(api, "find_front", lambda *_: Front(archive.points))
    html = wastetwin.tradeoff(hamlet, "cost,km", **EXACT, days=5).report_html
    outlines = """paths => paths.map((path) => {
        const { x, y, width, height } = path.getBBox();
        return [x, y, width, height, Math.round(path.getTotalLength())];
    })"""
    drawn, served = (
        open_page(html, java_script_enabled=on).locator(".route path").evaluate_all(outlines)
        for on in (True, False)
    )
    assert drawn == served and len(drawn) == 6


def test_a_leg_is_held_once_however_many_plans_drive_it(hamlet):
    plans = [plan_of(route("h1", "h2", "h3", "tip")), plan_of(route("h1", "h2", "tip"))]
    atlas = Atlas(hamlet, route_map(hamlet, plans[0], check_plan(hamlet, plans[0])))
    legs = [atlas.drawing(plan)["routes"][0]["legs"] for plan in plans]
    assert legs == [[0, -4], [0, -1, 5, 4]] and len(atlas.shared()["legs"]) == 6


def test_a_town_with_no_positions_has_a_front_but_no_map(open_page, tmp_path):
    (tmp_path / "legs.csv").write_text("from,to,km\nyard,a,5\na,yard,5\n")
    document = five_trucks(tmp_path).document | {
        "travel": {"kind": "matrix", "file": "legs.csv"},
        "depots": {"yard": {"fleet": {"diesel": 1, "electric": 1}}},
        "facilities": {},
    }
    town = write_scenario(tmp_path, document, [{"id": "a", "kg": 10}])
    page = open_page(wastetwin.tradeoff(town, **EXACT).report_html)
    page.get_by_label("Previous plan").click()
    assert (page.inner_text("#chosen td"), page.locator(".map").count()) == ("100", 0)
