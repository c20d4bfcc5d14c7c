"""A head of service gets the report by mail, and has a minute for it."""

import json
import shutil
from pathlib import Path

import pytest

from tests.pages import plain
from tests.support import HAMLET

WORDS_A_MINUTE = 200


@pytest.fixture
def mailed(typed, tmp_path):
    """The report and its verdict, of a town with time to spare and guessed amounts."""
    shutil.copytree(HAMLET, "town")
    with Path("town/scenario.toml").open("a") as file:
        file.write('[guesses]\n"stops.kg" = "Not weighed."\nrules = "Assumed."\n')
    slack = "--set shifts.morning.max_overtime_min=300 --set shifts.midday.max_overtime_min=600"
    typed(f"wastetwin run town --out results --iterations 200 --days 300 --workers 1 {slack}")
    verdict = json.loads(Path("results/results.json").read_text())["verdict"]
    return Path("results/report.html").read_text(encoding="utf-8"), verdict


def test_what_to_do_and_how_sure_it_is_come_first_on_any_screen_and_on_paper(mailed, open_page):
    html, verdict = mailed
    assert verdict["decision"].startswith("Run this plan")
    assert "2 guesses, the amounts of waste among them" in verdict["certainty"][0]

    page = open_page(html, width=1280, java_script_enabled=False)  # as a mail program shows it
    first_minute = " ".join(page.inner_text("body").split()[:WORDS_A_MINUTE])
    for words in (verdict["decision"], verdict["cost"], *verdict["advice"], *verdict["certainty"]):
        assert plain(words) in first_minute

    def bottom(selector):
        box = page.locator(selector).first.bounding_box()
        return box["y"] + box["height"]

    assert bottom(".findings") <= 800
    page.set_viewport_size({"width": 390, "height": 800})
    assert bottom(".findings li") <= 800
    page.set_viewport_size({"width": 688, "height": 1016})  # A4, less its margins
    page.emulate_media(media="print")
    assert bottom(".tiles") <= 1016
