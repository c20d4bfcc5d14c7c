"""The pages of a 20,000-stop city: small enough to mail, and quick to answer in Chromium."""

import statistics
import time

import pytest

from benchmarks.processes import measure
from tests.pages import chromium, open_page

__all__ = ["chromium", "open_page"]

CITY = 20_000
MOST_MB = 25
MOST_OPENING_S, MOST_ANSWER_S = 5.0, 0.5
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.fixture(scope="module")
def city(compiled, tmp_path_factory):
    folder = tmp_path_factory.mktemp("city")
    town, plan = folder / "town", folder / "plan.json"
    measure("generate", "town", town, "--stops", CITY)
    measure("run", town, "--out", folder, "--seconds", 30, "--days", 100)
    measure("replay", town, plan, "--day", 1, "--out", folder)
    measure("export", town, plan, "--to", "sheets", "--out", folder / "sheets.html")
    return folder


def zoom(page, _turn):
    page.press(".map-view", "+")


def pick_a_route(page, turn):
    page.locator(".map-routes label").nth(turn + 1).click()


def set_the_clock(page, turn):
    page.get_by_label("Time of day").fill(str(420 + 60 * turn))


def go_to_a_sheet(page, turn):
    page.locator("#index a").nth(turn + 1).click()


ACTIONS = {
    "report.html": (zoom, pick_a_route),
    "replay.html": (set_the_clock, zoom),
    "sheets.html": (go_to_a_sheet,),
}


@pytest.mark.parametrize("name", ACTIONS)
def test_a_citys_page_is_small_and_answers_at_once(benchmark, city, open_page, name):
    def opened():
        page = open_page(html)
        page.evaluate(PAINTED)
        return page

    def seconds(action, turn):
        began = time.perf_counter()
        action(page, turn)
        page.evaluate(PAINTED)
        return time.perf_counter() - began

    html, mb = (city / name).read_text(encoding="utf-8"), (city / name).stat().st_size / 1e6
    page = benchmark.pedantic(opened)
    answers_s = {
        f"{action.__name__}_s": round(statistics.median(seconds(action, k) for k in range(5)), 2)
        for action in ACTIONS[name]
    }
    benchmark.extra_info.update(mb=round(mb, 1), **answers_s)
    assert mb <= MOST_MB
    assert benchmark.stats["max"] <= MOST_OPENING_S
    assert max(answers_s.values()) <= MOST_ANSWER_S
