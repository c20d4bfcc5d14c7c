"""The two files that every written scenario has."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence

from wastetwin.scenarios.formulas import defused
from wastetwin.scenarios.read.scenario_file import FILE_NAME
from wastetwin.scenarios.read.stops_table import COLUMNS
from wastetwin.scenarios.read.visit_columns import VISIT_COLUMNS
from wastetwin.scenarios.write.toml_text import Noted, Section, scenario_text

STOPS_FILE = "stops.csv"
StopRow = Mapping[str, str | float | None]  # by column; None and NaN leave the cell empty

_NEGATIVE = re.compile(r"-[\d.]+")
_DECIMALS = 7  # a centimetre, in degrees
_GUIDE = (
    "Names carry their units. Check your edits with `wastetwin check .`, then plan and "
    "stress-test with `wastetwin run . --out results`."
)


def heading(name: str, about: str) -> Section:
    """The top of the file."""
    entries = {
        "format": 1,
        "name": name,
        "currency": Noted("EUR", "a label only; nothing is converted"),
        "stops": Noted(STOPS_FILE, "one row per stop; kg is the mean per visit"),
    }
    return Section((), entries, f"{about}\n\n{_GUIDE}")


def scenario_files(
    sections: Sequence[Section],
    stops: Sequence[StopRow],
    stop_guesses: Mapping[str, str] | None = None,
) -> dict[str, bytes]:
    """`stop_guesses` says, by column, what was guessed about the stops."""
    return {
        FILE_NAME: scenario_text(sections, stop_guesses or {}).encode(),
        STOPS_FILE: stops_text(stops).encode(),
    }


def stops_text(stops: Sequence[StopRow]) -> str:
    """CSV with the columns that some stop fills, in their usual order.

    Any other column is an amount by stream or by day, and those stand in place of `kg`.
    """
    rows = [{column: _cell(value) for column, value in stop.items()} for stop in stops]
    filled = {column for row in rows for column, cell in row.items() if cell}
    known = [it for it in (*COLUMNS, *VISIT_COLUMNS) if it != "kg_per_day"]
    by_stream = dict.fromkeys(it for row in rows for it in row if it not in known)
    columns = sorted((filled | {"id", "kg"}).intersection(known), key=known.index)
    at = columns.index("kg")
    columns[at : at + 1] = by_stream or ["kg"]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([row.get(column, "") for column in columns] for row in rows)
    return text.getvalue()


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return value if _NEGATIVE.fullmatch(value) else defused(" ".join(value.split()))
    if value is None or math.isnan(value):
        return ""
    return f"{value:.{_DECIMALS}f}".rstrip("0").rstrip(".")
