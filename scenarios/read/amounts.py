"""Reads the amounts of a recorded day, or the mean amounts of stops."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import Fault, Suggester, raise_if_any, refusal, some_of
from wastetwin.scenarios.model.reading import KG_PER_UNIT
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.roles import cells_by_role, filled, numeric, unit_in
from wastetwin.scenarios.read.stops_table import stream_columns, streams_kg
from wastetwin.scenarios.read.tables import read_table
from wastetwin.scenarios.read.weights import in_units

_USUAL_HEADERS = {"stop": "id", "amount": "kg"}


def read_listed_kg(
    path: Path, stop_ids: Sequence[str] = (), streams: Sequence[str] = (), day: int | None = None
) -> tuple[Cells, tuple[str, ...], Floats]:
    """The ids and their amounts. With `stop_ids`, any other id is a fault. Raises InputError.

    A table with a column for any of the `streams` gives each id a row of amounts.
    """
    table = read_table(path)
    if not table.rows:
        raise_if_any(table.faults)
        raise refusal(path, "", "it lists no amounts", "Add a row of id and kg for each stop.")
    by_stream = stream_columns(table, streams) if len(streams) > 1 else []
    roles = {"stop": filled} if by_stream else {"stop": filled, "amount": numeric}
    cells = cells_by_role(table, roles, {}, "stop")
    remedy = f"Add it, or rename one of those found: {some_of(cells.table.names, 30)}."
    absent = [_USUAL_HEADERS[role] for role in roles if not cells.has(role)]
    raise_if_any([Fault(str(path), "header", f"no column '{it}'", remedy) for it in absent])
    ids, known = cells.ids(), set(stop_ids)
    unknown = [row for row, name in enumerate(ids) if known and name and name not in known]
    problem = f"no such stop is due on day {day}" if day else "the scenario has no such stop"
    meant = Suggester(stop_ids, "Correct the id.")
    for row in unknown:
        cells.fault(row, problem, meant(ids[row]))
    kg = _by_stream_kg(cells, by_stream) if by_stream else _whole_kg(cells)
    raise_if_any(cells.faults)
    return cells, ids, kg


def _whole_kg(cells: Cells) -> Floats:
    cells.require("amount")
    if (unit := unit_in(cells.header("amount")) or "kg") not in KG_PER_UNIT:
        cells.header_fault(f"the amounts are in {unit}", "Give weights.")
    return in_units(cells, "amount", unit)


def _by_stream_kg(cells: Cells, columns: list[str]) -> Floats:
    """A stream with no column is NaN: it was not weighed. An empty cell is zero."""
    cells.warn_of_unused(["stop", *columns])
    return np.where(
        list(map(cells.has, columns)), np.nan_to_num(streams_kg(cells, columns)), np.nan
    )


def read_amounts(
    path: Path, scenario: Scenario, day: int | None = None
) -> tuple[Floats, list[str]]:
    """The kg at each stop, by stream if the table has that, and warnings. Raises InputError.

    A stop or a stream that is not listed keeps its mean. The scenario may be a calendar's `day`.
    """
    stops, streams = scenario.stops, list(scenario.settings.streams)
    cells, ids, recorded_kg = read_listed_kg(path, stops.ids or [""], streams, day)
    rows = [scenario.places.index[name] for name in ids]
    kg = stops.kg.copy() if recorded_kg.ndim == 1 else stops.kg[:, None] * scenario.shares
    kg[rows] = np.where(np.isnan(recorded_kg), kg[rows], recorded_kg)
    if unweighed := [streams[k] for k in np.flatnonzero(np.isnan(recorded_kg[0]))]:
        cells.warnings.append(f"{path} has no column for {some_of(unweighed)}, so the means hold.")
    listed = set(ids)
    if absent := [name for name in stops.ids if name not in listed]:
        cells.warnings.append(
            f"{path} gives no amount for {len(absent):,} of the {len(stops):,} stops, "
            f"which keep their mean: {some_of(absent)}."
        )
    return kg, cells.warnings
