"""What holds for every page that a command writes, in a real browser.

`open_page` fails a test on any console message or request.
"""

import re

import pytest

import wastetwin
from tests.analysis.calibration.test_calibrate import history_of, town_with
from tests.line_town import line_town
from tests.pages import Markup, chromium, open_page  # noqa: F401
from tests.support import HAMLET
from tests.week_support import week

PHONE_PX, PAPER_PX = 360, 688  # A4 within its margins
PLAN, ONE = HAMLET / "plan.json", {"workers": 1}
BRIEF = {"iterations": 50, **ONE}
FACTORS = {"factors": ["demand"], "sweeps": {"demand": [0.9, 1.1]}, "samples": 8}
NAME = """it => it.ariaLabel || it.labels?.[0]?.textContent || it.textContent.trim()"""
CONTROLS = "a[href], button, select, summary, input:not([type=radio]), input:checked, [tabindex]"


def calendar_of(folder):
    return week(folder, {"uncertainty.demand_cv": 0.3}), folder / "plan.json"


COMMANDS = {
    "run": lambda out: wastetwin.run(HAMLET, out=out, days=20, **BRIEF),
    "calendar": lambda out: wastetwin.run(calendar_of(out)[0], out=out / "run", days=5, **BRIEF),
    "stress": lambda out: wastetwin.stress(HAMLET, PLAN, cases="demand+50", days=9, out=out, **ONE),
    "replay": lambda out: wastetwin.replay(HAMLET, PLAN, day=3, out=out),
    "sensitivity": lambda out: wastetwin.sensitivity(
        HAMLET, PLAN, out=out, days=3, **FACTORS, **ONE
    ),
    "tradeoff": lambda out: wastetwin.tradeoff(
        HAMLET, objectives="cost,co2_kg", out=out, days=5, **BRIEF
    ),
    "fleet": lambda out: wastetwin.fleet(HAMLET, out=out, service="no-overtime=90%", **BRIEF),
    "calibrate": lambda out: wastetwin.calibrate(
        history_of(town_with(out, demand_cv=0.3), days=40), out=out / "fit"
    ),
    "sheets": lambda out: wastetwin.export(HAMLET, PLAN, to="sheets", out=out / "sheets.html"),
    "areas": lambda out: wastetwin.areas(line_town(out), out=out / "areas", **BRIEF),
    "weeks": lambda out: wastetwin.weeks(*calendar_of(out), out=out / "w", runs=3, weeks=2, **ONE),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_page_serves_a_phone_a_keyboard_and_a_printer(open_page, tmp_path, command):  # noqa: F811
    COMMANDS[command](tmp_path)
    (file,) = tmp_path.rglob("*.html")
    html = file.read_text(encoding="utf-8")
    assert_sound(Markup(html))
    page = open_page(html, PHONE_PX)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE_PX
    assert_maps_have_a_scale_and_a_legend(page)
    assert_the_tab_key_reaches_every_control(page)
    assert_it_fits_paper(page)


def assert_sound(page):
    ids = [it["id"] for _, it in page.elements if "id" in it]
    links = {it["href"] for tag, it in page.elements if tag == "a"}
    assert len(ids) == len(set(ids))
    assert links <= {f"#{name}" for name in ids}
    assert all(it.get("aria-label") for tag, it in page.elements if tag == "svg")
    assert not re.findall(r"\b(?:nan|inf|True|False)\b|\d\.\d{7}|\de[-+]\d", page.text)


def assert_maps_have_a_scale_and_a_legend(page):
    for view in page.locator(".map-view").all():
        assert re.fullmatch(r"[125]0* k?m", view.locator(".scale").inner_text())
    kinds = "marks => [...new Set(marks.map((it) => it.classList[1]))]"
    drawn, explained = (page.eval_on_selector_all(f"{it} .mark", kinds) for it in (".site", "li"))
    assert set(drawn) <= set(explained)


def assert_the_tab_key_reaches_every_control(page):
    controls = page.evaluate_handle(
        """selector => {
            const shown = [...document.querySelectorAll(selector)];
            const waiting = new Set(shown.filter((it) => it.checkVisibility()));
            addEventListener("focusin", (event) => waiting.delete(event.target));
            return waiting;
        }""",
        CONTROLS,
    )
    names = f"waiting => [...waiting].map({NAME})"
    before = controls.evaluate(names)
    assert all(before)
    for _ in range(len(before) + 3):  # what scrolls takes the focus too
        page.keyboard.press("Tab")
    assert controls.evaluate(names) == []


def assert_it_fits_paper(page):
    page.set_viewport_size({"width": PAPER_PX, "height": 1000})
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") == PAPER_PX
    assert page.locator(".on-screen:visible, details:not([open], .long)").count() == 0
