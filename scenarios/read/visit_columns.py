"""Reads the stops' columns for calendars, bins and areas.

Planners' lists often have columns of these names that mean something else, so all but the two of
plain text are read only where the scenario has a use for them.
"""

import re
from typing import Any

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.calendar import EVERY_WEEKDAY, MOST_DAYS, WEEKDAYS
from wastetwin.scenarios.read.cells import Cells

CALENDAR_COLUMNS = ("frequency", "weekdays", "capacity_kg", "kg_per_day")
VISIT_COLUMNS = ("site", "depot", "bins", *CALENDAR_COLUMNS)
_MOST_BINS = 10_000
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def columns_in_use(calendar: bool, bins: bool) -> tuple[str, ...]:
    return VISIT_COLUMNS if calendar else ("site", "depot", *["bins"] * bins)


def read_visit_columns(cells: Cells, in_use: tuple[str, ...]) -> dict[str, Any]:
    """By their names in `Stops`."""
    count = len(cells.table.rows)
    columns: dict[str, Any] = {
        "sites": tuple(cells.table.columns.get("site") or [""] * count),
        "depots": tuple(cells.table.columns.get("depot") or [""] * count),
        "bins": np.ones(count),
        "frequency": np.full(count, np.nan),
        "weekdays": np.full(count, EVERY_WEEKDAY),
        "capacity_kg": np.full(count, np.nan),
    }
    if "bins" in in_use:
        columns["bins"] = np.nan_to_num(_whole_numbers(cells, "bins", 0, _MOST_BINS), nan=1.0)
    if "frequency" in in_use:
        columns["frequency"] = _whole_numbers(cells, "frequency", 1, MOST_DAYS)
        columns["weekdays"] = _weekdays(cells)
        columns["capacity_kg"] = cells.numbers("capacity_kg", low=0.001)
    return columns


def _whole_numbers(cells: Cells, column: str, low: int, high: int) -> Floats:
    values = cells.numbers(column, low, high)
    for row in np.flatnonzero(values % 1 > 0).tolist():
        cells.fault(row, f"{column} is {values[row]:g}", "Write a whole number.")
    return values


def _weekdays(cells: Cells) -> Ints:
    bits = np.full(len(cells.table.rows), EVERY_WEEKDAY)
    for row, cell in enumerate(cells.texts("weekdays")):
        try:
            bits[row] = weekdays_in(cell) or EVERY_WEEKDAY
        except ValueError:
            remedy = f"List some of {' '.join(WEEKDAYS)}, or a range such as mon-fri."
            cells.fault(row, f"weekdays is '{cell:.60}'", remedy)
    return bits


def weekdays_in(cell: str) -> int:
    """As bits. Raises ValueError."""
    bits = 0
    for span in re.findall(r"[^\s,;/+|]+", re.sub(r"\s*[-–]\s*", "-", cell.lower())):
        first, last = map(_weekday, span.split("-") if "-" in span else (span, span))
        bits |= sum(1 << (first + k) % 7 for k in range((last - first) % 7 + 1))
    return bits


def _weekday(word: str) -> int:
    """By its English name, or as much of that as tells it from the others."""
    (number,) = (k for k, name in enumerate(_DAY_NAMES) if name.startswith(word.rstrip(".")))
    return number
