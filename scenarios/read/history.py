"""Reads a history: dated weights of stops, routes or a whole town, or readings of fill sensors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.faults import raise_if_any, refusal, some_of, suggest
from wastetwin.scenarios.model.reading import KG_PER_UNIT, Reading
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.dates import is_date, read_dates
from wastetwin.scenarios.read.grid import TOTAL, require_room
from wastetwin.scenarios.read.positions import parse_degrees
from wastetwin.scenarios.read.raw_table import RawTable, column_name
from wastetwin.scenarios.read.roles import (
    cells_by_role,
    filled,
    mostly,
    numeric,
    require_roles,
    textual,
    unit_in,
)
from wastetwin.scenarios.read.tables import read_table
from wastetwin.scenarios.read.vocabulary import words_of
from wastetwin.scenarios.read.weights import in_units

Where = Mapping[str, str | Sequence[str]]
Subject = Literal["stop", "route", "town"]
Measure = Literal["amount", "fill", "distance", "height"]

WHOLE_TOWN = "all"
_ROLES = {
    "date": mostly(is_date),
    **dict.fromkeys(("amount", "fill", "distance", "lon", "lat"), numeric),
    **dict.fromkeys(("route", "stop", "neighbourhood"), filled),
    **dict.fromkeys(("stream", "unit"), textual),
    **dict.fromkeys(("year", "month"), filled),
}
_MEASURES: tuple[Measure, ...] = ("amount", "fill", "distance")
_NO_FIGURE = {"-", "--", "–", "?", "na", "n/a", "nan", "null", "none", "n.a.", "s/d"}
_LENGTHS = {"mm", "cm", "m"}
_LEAST_WIDE = 2  # columns of figures, in a table with one for each date or each series


@dataclass(frozen=True, eq=False)
class History:
    """An entry for each row that has a date and belongs to a series."""

    file: str
    subject: Subject  # what a series is; for a town, there is one for each stream
    measure: Measure
    names: list[str]  # of the series
    series: Ints
    times: NDArray[np.datetime64]
    values: Floats  # kg, or as the sensor gives them; NaN where there is none
    repeats: Bools  # the row is the same in every column as an earlier one
    monthly: bool
    neighbourhoods: list[str]  # by series; may be empty
    positions: Floats  # by series; may be NaN
    notes: list[str]  # how it was read
    warnings: list[str]


def read_history(path: Path, reading: Reading, where: Where | None = None) -> History:
    """`where` keeps the rows that have these texts under these headers. Raises InputError."""
    table = _filtered(_without_total(read_table(path, reading)), where or {})
    table, stated = _joined(table, reading.columns), reading.columns
    cells, notes = cells_by_role(table, _ROLES, stated, "stop"), list[str]()
    if not cells.has("date") and cells.has("year") and cells.has("month"):
        stated = {**stated, "date": f"{cells.header('year')}+{cells.header('month')}"}
        cells = cells_by_role(_joined(table, stated), _ROLES, stated, "stop")
    if melted := _melted(cells):
        cells = cells_by_role(melted, _ROLES, {}, "stop")
        notes.append("The table has a column for each date or series, and was read cell by cell.")
    given = [it for it in _MEASURES if cells.has(it)]
    require_roles(cells, "date", *["amount"] * (not given))
    measure = min(given, key=lambda it: it not in stated)
    keys = _key_roles(cells, stated)
    repeats = _repeats(cells.table)  # before `_values` takes the signs out of the table
    dates, values = read_dates(cells, "date", reading.dates), _values(cells, measure, reading)
    raise_if_any(cells.faults)
    parts = list(zip(*map(cells.texts, keys), strict=True)) or [(WHOLE_TOWN,)] * len(values)
    kept = ~np.isnat(dates.times) & np.array([bool(it[0]) for it in parts], bool)
    if lost := [cells.table.place_of(row) for row in np.flatnonzero(~kept).tolist()]:
        cells.warnings.append(
            f"{path}: {len(lost):,} skipped for want of a date or a name: {some_of(lost)}."
        )
    totals = np.array([bool(TOTAL.fullmatch(it[0])) for it in parts], bool)
    if (kept & totals).any() and (kept & ~totals).any():
        cells.warnings.append(f"{path}: '{parts[totals.argmax()][0]}' is a total, and is left out.")
        kept &= ~totals
    if not kept.any():
        raise refusal(path, "", "no row has a date and a name", "Add a row for each weighing.")
    names, firsts, series = np.unique(
        [" / ".join(it) for it in compress(parts, kept)], return_index=True, return_inverse=True
    )
    firsts = np.flatnonzero(kept)[firsts]
    read = ", ".join(f"{role} from '{cells.header(role)}'" for role in ("date", *keys, measure))
    return History(
        str(path),
        subject="stop" if "stop" in keys else "route" if "route" in keys else "town",
        measure="height"
        if measure == "fill" and _LENGTHS & {*words_of(cells.header("fill"))}
        else measure,
        names=names.tolist(),
        series=series,
        times=dates.times[kept],
        values=values[kept],
        repeats=repeats[kept],
        monthly=dates.monthly,
        neighbourhoods=[cells.texts("neighbourhood")[row] for row in firsts]
        if cells.has("neighbourhood")
        else [""] * len(names),
        positions=np.column_stack(
            [cells.numbers_or_nan(it, parse_degrees)[firsts] for it in ("lon", "lat")]
        ),
        notes=[f"Read {kept.sum():,} rows of {path.name}: {read}.", *notes],
        warnings=cells.warnings,
    )


def _without_total(table: RawTable) -> RawTable:
    if not (table.rows and TOTAL.fullmatch(table.cells[0][-1])):
        return table
    said = [it for it in table.warnings if "If it is a total" not in it]
    said.append(f"{table.file}: {table.place_of(-1)} is a total, and is left out.")
    return replace(table.only_rows([True] * (len(table.rows) - 1) + [False]), warnings=(*said,))


def _filtered(table: RawTable, where: Where) -> RawTable:
    for header, wanted in where.items():
        if (cells := table.columns.get(column_name(header))) is None:
            raise refusal(
                "--where", "", f"there is no column '{header}'", suggest(header, table.headers)
            )
        texts = [*map(str, wanted if isinstance(wanted, list | tuple) else [wanted])]
        known = {cell.casefold(): cell for cell in cells}
        for text in (it for it in texts if it.casefold() not in known):
            remedy = suggest(text, list(known.values())[:200])
            raise refusal("--where", header, f"no row has '{text}'", remedy)
        folded_texts = {text.casefold() for text in texts}
        table = table.only_rows([cell.casefold() in folded_texts for cell in cells])
    return table


def _joined(table: RawTable, stated: Mapping[str, str]) -> RawTable:
    """A header such as "borough+district" makes one column of two, and "gross-tare" subtracts."""
    for header in stated.values():
        terms = [column_name(part.strip()) for part in header.split("-")]
        if len(terms) == 2 and all(it in table.columns for it in terms):
            net = np.subtract(*map(Cells(table).numbers_or_nan, terms)).tolist()
            texts = [f"{it:.4f}" for it in net]
            table = replace(table, headers=[*table.headers, header], cells=[*table.cells, texts])
        names = [column_name(part.strip()) for part in header.split("+")]
        if column_name(header) not in table.columns and all(it in table.columns for it in names):
            cells = [*map(" ".join, zip(*(table.columns[it] for it in names), strict=True))]
            table = replace(table, headers=[*table.headers, header], cells=[*table.cells, cells])
    return table


def _melted(cells: Cells) -> RawTable | None:
    """A row for each figure of a wide table. None if the table is long."""
    table = cells.table
    figures = [k for k, column in enumerate(table.cells) if numeric(column)]
    dated = [k for k in figures if not table.headers[k].isdecimal() and is_date(table.headers[k])]
    if len(dated) >= _LEAST_WIDE:
        key, figures = table.cells[0], dated
        headers = ["route" if cells.name("route") == table.names[0] else "stop", "date"]
    elif cells.has("date") and not any(map(cells.has, ("stop", "route", *_MEASURES))):
        key, headers = cells.texts("date"), ["date", "stop"]
        figures = [k for k in figures if table.names[k] != cells.name("date")]
    else:
        return None
    if len(figures) < _LEAST_WIDE:
        return None
    require_room(table.file, len(table.rows) * len(figures), 3)
    across = [table.headers[k] for k in figures for _ in table.rows]
    values = [cell for k in figures for cell in table.cells[k]]
    columns, rows = [key * len(figures), across, values], table.rows * len(figures)
    return replace(table, headers=[*headers, "amount"], cells=columns, rows=rows)


def _key_roles(cells: Cells, stated: Mapping[str, str]) -> list[str]:
    """A stop that has several streams has a series for each."""
    owners = sorted(
        (it for it in ("stop", "route") if cells.has(it)), key=lambda it: it not in stated
    )
    if not cells.has("stream"):
        return owners[:1]
    names = cells.texts(owners[0]) if owners else []
    mixed = len(set(zip(names, cells.texts("stream"), strict=False))) > len(set(names))
    return [*owners[:1], *["stream"] * (mixed or not owners)]


def _values(cells: Cells, measure: str, reading: Reading) -> Floats:
    """A weight below zero cancels a ticket. One such as #N/A is a spreadsheet's error."""
    texts = cells.texts(measure)
    signs = np.array([-1 if it.startswith(("-", "−")) else 1 for it in texts])
    texts[:] = [
        "" if it.lower() in _NO_FIGURE or it[:1] == "#" else it.lstrip("-−") for it in texts
    ]
    if measure != "amount":
        readings = cells.quantities(measure, dict.fromkeys(("%", "mm", "cm", "m"), 1), 1)
        return np.where(signs > 0, readings, np.nan)
    header = cells.header(measure)
    if not (unit := reading.unit or unit_in(header)) and not cells.has("unit"):
        cells.warnings.append(
            f"'{header}' was taken to be in kg (--unit). Only the levels depend on that."
        )
    if (unit or "kg") not in KG_PER_UNIT:
        raise refusal(
            cells.table.file, header, f"it is in {unit}", "Give weights, or fills in percent."
        )
    return np.asarray(signs * in_units(cells, measure, unit or "kg"))


def _repeats(table: RawTable) -> Bools:
    first: dict[tuple[str, ...], int] = {}
    rows = enumerate(zip(*table.cells, strict=True))
    return np.array([first.setdefault(row, number) != number for number, row in rows], bool)
