"""Finds the columns of a table of rounds, and reads those that name things of the scenario."""

import re
from collections.abc import Mapping

from wastetwin.scenarios.faults import Suggester, some_of
from wastetwin.scenarios.model.calendar import Calendar
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.raw_table import RawTable
from wastetwin.scenarios.read.roles import (
    Test,
    cells_by_role,
    filled,
    headers_by_role,
    mostly,
    numeric,
    require_roles,
)
from wastetwin.scenarios.read.spellings import Spellings
from wastetwin.scenarios.read.visit_columns import weekdays_in

_TESTS: dict[str, Test] = {
    "order": numeric,  # first, so that it takes a "Stop order"
    **dict.fromkeys(("route", "stop", "vehicle", "number", "depot", "shift", "start"), filled),
}


def place_spellings(scenario: Scenario) -> Spellings:
    stops = scenario.stops
    return Spellings(scenario.places.ids, zip(stops.ids, stops.labels, strict=True))


def has_rounds(table: RawTable) -> bool:
    cells = cells_by_role(table, _TESTS, {}, "stop")
    return cells.has("route") and cells.has("stop") and "visits" not in table.columns


def find_columns(
    table: RawTable, stated: Mapping[str, str], scenario: Scenario, places: Spellings
) -> Cells:
    """Raises InputError."""
    settings = scenario.settings
    tests = _TESTS | {
        "stop": mostly(places.meanings),
        "depot": mostly(Spellings(settings.depots).meanings),
        "shift": mostly(Spellings(settings.shifts).meanings),
    }
    dated = ["day"] if settings.calendar else []
    tests |= dict.fromkeys(dated, filled)
    cells = cells_by_role(table, tests, stated, "stop")
    if not cells.has("stop"):  # its header may be plain, though its stops are unknown
        cells = cells_by_role(table, tests | {"stop": filled}, stated, "stop")
    holders = [name for name in _unused(cells) if tests["stop"](table.columns[name])]
    if not cells.has("stop") and "stop" not in stated and len(holders) == 1:
        cells = cells_by_role(table, tests, {**stated, "stop": holders[0]}, "stop")
        cells.warnings.append(
            f"{table.file}: '{cells.header('stop')}' was taken as stop, as it holds their ids."
        )
    require_roles(cells, "route", "stop", *dated)
    if holders and not tests["stop"](cells.texts("stop")):
        other = cells.header(holders[0])
        problem = f"'{cells.header('stop')}' holds few of the scenario's ids, but '{other}' does"
        cells.header_fault(problem, f'Give --column "stop={other}".')
    _tell_unused(cells)
    return cells


def _unused(cells: Cells) -> list[str]:
    columns = cells.table.columns
    return [name for name in columns if name not in cells.roles.values() and any(columns[name])]


def _tell_unused(cells: Cells) -> None:
    headers = dict(zip(cells.table.names, cells.table.headers, strict=True))
    if unused := [f"'{headers[name] or name:.40}'" for name in _unused(cells)]:
        read = ", ".join(f"'{it:.40}' as {role}" for role, it in headers_by_role(cells).items())
        cells.warnings.append(
            f"{cells.table.file}: read {read}, and did not use {some_of(unused)}. "
            "--column ROLE=HEADER changes that."
        )


def names_in(cells: Cells, role: str, known: Spellings, rows: list[int]) -> dict[int, str]:
    """The scenario's name in each of these rows that has one. Any other is a fault, told once."""
    texts = cells.texts(role)
    rows_of: dict[str, list[int]] = {}
    for row in rows:
        if texts[row]:
            rows_of.setdefault(texts[row], []).append(row)
    meanings = {cell: known.meanings(cell) for cell in rows_of}
    meant = Suggester(known.names)
    for cell in (cell for cell in rows_of if len(meanings[cell]) != 1):
        first, *more = rows_of[cell]
        also = f", here and in {len(more):,} more" if more else ""
        if meanings[cell]:
            problem = f"'{cell:.60}' could be {some_of(meanings[cell])}{also}"
            cells.fault(first, problem, "Write its id in full, in a column formatted as text.")
            continue
        remedy = meant(cell) + f" --column {role}= ignores the column." * (role != "stop")
        cells.fault(first, f"the scenario has no {role} '{cell:.60}'{also}", remedy)
    found = {cell: names[0] for cell, names in meanings.items() if len(names) == 1}
    if respelt := [f"'{cell:.60}' as '{name}'" for cell, name in found.items() if cell != name]:
        cells.warnings.append(f"{cells.table.file}: as a {role}, read {some_of(respelt, 5)}.")
    return {row: name for cell, name in found.items() for row in rows_of[cell]}


def days_in(cells: Cells, calendar: Calendar, rows: list[int]) -> dict[int, tuple[int, ...]]:
    """In each of these rows that has any. A weekday stands for all its days in the horizon."""
    texts, found = cells.texts("day"), dict[str, tuple[int, ...]]()
    for row in (row for row in rows if texts[row] and texts[row] not in found):
        found[texts[row]] = _days(texts[row], calendar.days)
        if not found[texts[row]]:
            remedy = f"List days from 1 to {calendar.days}, or weekdays such as 'mon thu'."
            cells.fault(row, f"the calendar has no day '{texts[row]:.60}'", remedy)
    return {row: found[texts[row]] for row in rows if texts[row]}


def _days(text: str, horizon: int) -> tuple[int, ...]:
    """None of them, if it is not understood."""
    if re.fullmatch(r"([0-9]{1,3}(\.0)?([ ,;]+|$))+", text):
        days = sorted({int(float(word)) for word in re.findall(r"[0-9.]+", text)})
        return tuple(days) if days[0] >= 1 and days[-1] <= horizon else ()
    try:
        bits = weekdays_in(text)
    except ValueError:
        return ()
    return tuple(day + 1 for day in range(horizon) if bits >> day % 7 & 1)


def tell_rows(cells: Cells, rows: list[int], what: str) -> None:
    """Say what was done with these rows, if there are any."""
    table = cells.table
    if rows:
        numbers = some_of([str(table.rows[row]) for row in sorted(rows)])
        word = table.row_word + "s" * (len(rows) > 1)
        cells.warnings.append(f"{table.file}, {word} {numbers}: {what}.")
