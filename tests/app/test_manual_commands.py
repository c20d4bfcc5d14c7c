"""The manual's commands run, page by page, on the village of its index and with small budgets."""

import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from tests.manual import DOCS, commands_in, examples, flags_of, page
from tests.support import HAMLET
from wastetwin.cli import main

TESTED_AS_JOURNEYS = ("tutorial", "python")
PAGES = [
    file.stem
    for file in sorted(DOCS.glob("*.md"))
    if file.stem not in (*TESTED_AS_JOURNEYS, "README") and commands_in(page(file.stem))
]
# Of a repeated option, the last counts.
BUDGET = {"--iterations": 10, "--days": 20, "--workers": 1, "--samples": 4, "--searches": 2}
BUDGET |= {"--runs": 2, "--weeks": 1, "--warm-up": 0, "--risk": 0.1}


def cheaply(call, robust=False):
    command = call[0]
    if "--seconds" in call:
        at = call.index("--seconds")
        call = call[:at] + call[at + 2 :]
    if command == "replay" and "--pick" not in call:
        return call
    if command == "generate":
        return [*call, "--stops", "4"]
    if "--no-robust" in flags_of(command) and not robust:
        call = [*call, "--no-robust"]
    return [*call, *(f"{flag}={BUDGET[flag]}" for flag in flags_of(command) & set(BUDGET))]


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert [main(cheaply(call)) for call in commands_in(page("README"))] == [0, 0]
    shutil.copy(folder / "plan.json", folder / "today.json")
    return folder


def add_settings(folder, text):
    with (folder / "town" / "scenario.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n{text}")


def add_calendar(folder, _):
    add_settings(folder, examples(page("calendar"), "toml")[0])
    stops = pd.read_csv(folder / "town" / "stops.csv")
    stops.assign(capacity_kg=stops["kg"] * 4).to_csv(folder / "town" / "stops.csv", index=False)


def add_rounds(folder, _):
    table = pd.read_csv(io.StringIO(examples(page("rounds"), "csv")[0]))
    table.to_excel(folder / "rounds.xlsx", index=False)
    table.to_csv(folder / "rounds.csv", index=False)


def add_histories(folder, request):
    add_rounds(folder, request)
    rng, dates = np.random.default_rng(0), pd.date_range("2024-01-01", periods=30)

    def history(role, names):
        return pd.MultiIndex.from_product([names, dates], names=[role, "date"]).to_frame()

    stops, routes = history("stop", ["h1", "h2"]), history("route", ["North", "Market"])
    stops.assign(kg=rng.gamma(9, 40, 60)).to_excel(folder / "weights.xlsx", index=False)
    routes.assign(kg=rng.gamma(9, 90, 60), service=24).to_csv(folder / "routes.csv", index=False)
    fills = np.arange(60) % 6 * 15 + rng.integers(0, 9, 60)
    stops.assign(fill=fills).to_csv(folder / "sensors.csv", index=False)


def add_state(folder, _):
    """The page's state is of a day in the hamlet."""
    shutil.copytree(HAMLET, folder / "town", dirs_exist_ok=True)
    shutil.copy(HAMLET / "plan.json", folder)
    (folder / "now.json").write_text(examples(page("replan"), "json")[0])


def add_hamlet(folder, _):
    shutil.copytree(HAMLET, folder / "hamlet")


def add_instance(folder, request):
    shutil.copy(next(request.getfixturevalue("public_data").rglob("X-n101-k25.vrp")), folder)


def add_timetable(folder, request):
    feed = request.getfixturevalue("public_data") / "real" / "gtfs" / "caltrain_2017"
    shutil.copy(shutil.make_archive(folder / "caltrain", "zip", feed), folder / "town")
    haul, station = (examples(page(name), "toml")[0] for name in ("haul", "timetable"))
    add_settings(folder, re.sub(r"\[haul\.stations\.central].*?\n\n", station, haul, flags=re.S))


NEEDS = {
    "calendar": add_calendar,
    "calibration": add_histories,
    "import": add_instance,
    "model": add_hamlet,
    "replan": add_state,
    "rounds": add_rounds,
    "timetable": add_timetable,
    "weeks": add_calendar,
}


@pytest.mark.parametrize("name", PAGES)
def test_the_commands_of_a_page_succeed(name, village, tmp_path, monkeypatch, request, cli):
    folder = shutil.copytree(village, tmp_path / "work")
    monkeypatch.chdir(folder)
    if name in NEEDS:
        NEEDS[name](folder, request)
    for call in commands_in(page(name)):
        if "--scheduler" not in call:  # that needs the reader's cluster
            outcome = cli(*cheaply(call, robust=name == "robust"))
            assert outcome.status == 0, (call, outcome.stdout, outcome.stderr)
            assert "--out" not in call or (folder / call[call.index("--out") + 1]).exists()


def test_the_village_passes_the_example_of_a_schema(village, monkeypatch):
    monkeypatch.chdir(village)
    names = {}
    exec(examples(page("files"), "python")[0], names)
    assert "tipper" in names["as_json"]["vehicles"]
