"""A planner with a spreadsheet and a map wants tomorrow's sheets, and asks about a peak."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import typer

from tests.pages import Markup
from tests.scenarios.propose.sketch import Sketch
from tests.scenarios.streets.maps import lon_lat
from tests.support import HAMLET
from wastetwin.cli.commands import app
from wastetwin.cli.overview import GROUPS

QUICK = " --iterations 200 --days 200 --workers 1"


def offered(told, purpose):
    """The command that the last one printed for this purpose."""
    return re.search(f"^{re.escape(purpose)}: (wastetwin .*)$", told, re.MULTILINE)[1]


@pytest.fixture
def files(tmp_path):
    """Twelve containers of 100 kg along High Street, and one in a field, 500 m from it."""
    Sketch().saved(tmp_path)
    points = [*((40 * k + 60, 10) for k in range(12)), (300, 500)]
    rows = [(f"C-{k:02}", *lon_lat(point), 100) for k, point in enumerate(points)]
    table = pd.DataFrame(rows, columns=["Id", "Longitude", "Latitude", "Weight (kg)"])
    table.to_excel(tmp_path / "containers.xlsx", index=False)


@pytest.mark.usefixtures("files")
def test_each_command_leads_to_the_next_up_to_the_sheets_and_the_peak(typed):
    told = typed("wastetwin new 'my town' --osm town.osm --stops containers.xlsx")
    assert "13 stops hold 1.3 t a day" in told
    assert "take a larger map" in told

    told = typed(offered(told, "Next") + QUICK + " --set shifts.day.start=05:00")
    assert "it leaves out 1 stop, with 7.7% of the waste" in told  # one in thirteen

    typed(offered(told, "For the crews"))
    sheets = Markup(Path("my town/results/sheets.html").read_text(encoding="utf-8"))
    halts = [row[2] for row in sheets.rows if row[0].isdigit() and row[2].startswith("C-")]
    assert sorted(halts) == [f"C-{k:02}" for k in range(12)]
    assert sheets.row("C-12")[-1] == "no access"
    assert "05:00" in offered(told, "For the crews")

    # The container in the field is left every day, which says nothing about the rounds.
    # Never in 200 days: 1 - 0.025 ** (1 / 200) = 1.8%.
    answer = "The rounds hold as things stand (<1.8%) and under demand+30 (<1.8%)."
    assert answer in typed(offered(told, "For a peak") + " --days 200")
    page = Markup(Path("my town/results/stress/stress.html").read_text(encoding="utf-8"))
    assert answer in page.text
    assert "Days with waste left on a route" in page.text
    assert page.row("demand+30")[3:5] == [">98%", "<1.8%"]
    assert "verdict" in json.loads(Path("my town/results/results.json").read_text())


def test_a_peak_that_breaks_the_rounds_comes_with_the_command_that_mends_them(typed, tmp_path):
    """Two trucks of 1 t, each with time for one load. 800 kg fit on one, and 1,200 kg do not."""
    (tmp_path / "stops.csv").write_text("id,x,y,kg\na,10,0,400\nb,10,0.1,400\n")
    (tmp_path / "scenario.toml").write_text("""
        format = 1
        stops = "stops.csv"
        travel.kind = "plane"
        streams.mixed.unserved_cost_per_t = 5000
        shifts.day = { start = "06:00", end = "07:30", max_overtime_min = 0 }
        vehicles.truck = { capacity_kg = 1000, speed_kmh = 20, fixed_cost = 100 }
        depots.yard = { x = 0, y = 0, fleet = { truck = 2 } }
        facilities.tip = { x = 0, y = 0 }
        uncertainty.demand_cv = 0.01
    """)
    typed("wastetwin run . --out results" + QUICK)
    told = typed("wastetwin stress . results/plan.json --cases demand+50,demand-10% --days 200")
    assert "The rounds break under demand+50 (>98%)." in told
    assert "The rounds hold as things stand (<1.8%) and under demand-10% (<1.8%)." in told

    told = typed(offered(told, "To plan for demand+50") + QUICK)
    assert "Run this plan: the crews finished their rounds in all 200 days simulated." in told
    assert "For a peak" not in told
    assert len(json.loads(Path("peak/plan.json").read_text())["routes"]) == 2

    for slip in ("demand30", "demand-100", "demand+1e9"):
        told = typed(f"wastetwin stress . results/plan.json --cases {slip}", status=2)
        assert "such as demand+30" in told


@pytest.mark.usefixtures("files")
def test_a_second_try_in_the_same_folder_is_told_how_to_go_on(typed):
    typed("wastetwin new town --stops containers.xlsx")
    second = "wastetwin new town --stops containers.xlsx --swap"
    assert "--again" in typed(second, status=2)
    assert "town/old-1" in typed(second + " --again")


@pytest.mark.usefixtures("files")
def test_a_file_in_the_wrong_place_is_told_where_it_belongs(typed):
    assert "new DIR --stops containers.xlsx" in typed("wastetwin run containers.xlsx --out r", 2)
    assert "new DIR --osm town.osm" in typed("wastetwin check town.osm", 2)
    shutil.copytree(HAMLET, "town")
    assert "Name the plan in it, town/plan.json." in typed("wastetwin check town town", 2)
    typed("wastetwin stress town town/plan.json --days 2 --out s")
    assert typed("wastetwin check town s/results.json", 2).splitlines() == [
        "Error: s/results.json: these are results. Name the plan, such as plan.json."
    ]


def test_the_help_lists_every_command_once_and_in_full(typed):
    listed = [name for commands in GROUPS.values() for name in commands]
    assert sorted(listed) == sorted(typer.main.get_command(app).commands)
    told = typed("wastetwin --help")
    assert re.search(r"Start here:\n +demo +Run the built-in town, and write its report\.", told)
