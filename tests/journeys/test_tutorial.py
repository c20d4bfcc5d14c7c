"""The commands of the tutorial and the README run as they are written, with small budgets."""

import re
import shlex
from pathlib import Path

import pandas as pd

from tests.manual import ROOT, commands_in, flags_of, page
from tests.pages import Markup
from tests.scenarios.propose.sketch import Sketch
from tests.scenarios.streets.maps import lon_lat

BUDGET = {"--iterations": 100, "--days": 20, "--workers": 1}


def cheaply(call):
    """Of a repeated option, the last counts."""
    small = BUDGET | {"--stops": 20} if call[0] == "generate" else BUDGET
    flags = (f"{flag}={small[flag]}" for flag in flags_of(call[0]) & set(small))
    return shlex.join(["wastetwin", *call, *flags])


def test_the_tutorial_writes_every_file_and_table_that_it_names(typed):
    text = page("tutorial")
    for call in commands_in(text):
        typed(cheaply(call))
    files = set(re.findall(r"`([\w-]+/[\w/.]+)`", text))
    assert len(files) >= 6
    assert [name for name in files if not Path(name).is_file()] == []
    tables = set(re.findall(r"`(\[\w+\.\w+])`", text))
    assert tables
    assert tables <= set(Path("mytown/scenario.toml").read_text(encoding="utf-8").splitlines())


def test_the_readme_leads_from_a_map_and_a_spreadsheet_to_the_sheets(typed, tmp_path):
    import osmium

    with osmium.SimpleWriter("map.osm.pbf") as writer:
        for element in osmium.FileProcessor(Sketch().saved(tmp_path)):
            writer.add(element)
    rows = [(f"bin-{x}", *lon_lat((x, 10))) for x in (100, 200)]
    pd.DataFrame(rows, columns=["id", "lon", "lat"]).to_excel("containers.xlsx", index=False)
    own_town = (ROOT / "README.md").read_text(encoding="utf-8").partition("## Your own town")[2]
    *_, told = (typed(cheaply(call)) for call in commands_in(own_town))
    assert "under demand+30" in told
    sheets = Markup(Path("sheets.html").read_text(encoding="utf-8")).text
    assert "bin-100" in sheets
    assert "bin-200" in sheets
