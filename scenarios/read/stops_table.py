"""Reads the table of stops."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.faults import raise_if_any, refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.reading import Source
from wastetwin.scenarios.model.stops import ANY_SHIFT, MOST_STOPS, Stops
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.positions import POSITION_ROLES, position_roles, read_positions
from wastetwin.scenarios.read.raw_table import RawTable, column_name
from wastetwin.scenarios.read.roles import cells_by_role, filled, textual
from wastetwin.scenarios.read.visit_columns import read_visit_columns
from wastetwin.scenarios.read.weights import WEIGHT_ROLES, read_weights

COLUMNS = (
    *("id", "label", "x", "y", "lon", "lat", "kg", "stream", "shift", "service_min"),
    *("earliest", "latest", "width_m", "neighbourhood"),
    *("unserved_cost_per_t", "early_cost_per_min", "late_cost_per_min"),
)
# Those that a planner's table gives as they are.
PLAIN_ROLES = tuple(it for it in COLUMNS if it not in ("id", "kg", *POSITION_ROLES))
_MOST_KINDS = 30  # of streams or shifts


class Names(NamedTuple):
    """What the stops may refer to. It is known even if the scenario file has other faults."""

    travel_kind: str
    streams: list[str]
    shifts: list[str]
    sites: list[str]  # depots and facilities
    visit_columns: tuple[str, ...] = ()  # those that the scenario has a use for


def require_within_limit(file: object, stop_count: int) -> None:
    if stop_count > MOST_STOPS:
        problem = f"it has {stop_count:,} stops, and the limit is {MOST_STOPS:,}"
        raise refusal(file, "", problem, "Split the town into areas, with a scenario for each.")


def stop_cells(table: RawTable, source: Source) -> Cells:
    """With the roles that its headers name in any language."""

    def few_kinds(cells: list[str]) -> bool:
        return textual(cells) and len(set(cells)) <= _MOST_KINDS

    tests = {"id": filled, **POSITION_ROLES, **WEIGHT_ROLES, **dict.fromkeys(PLAIN_ROLES, filled)}
    tests |= {"label": textual, "stream": few_kinds, "shift": few_kinds, "unit": textual}
    return cells_by_role(table, tests, source.columns)


def read_stops(table: RawTable, names: Names, source: Source) -> tuple[Stops, list[str]]:
    """The stops, and warnings. Raises InputError.

    A table with our own headers is read by those alone, so that no other column gains a meaning.
    """
    require_within_limit(table.file, len(table.rows))
    pairs = [{"x", "y"}, {"lon", "lat"}] if names.travel_kind != "matrix" else [set()]
    by_stream = stream_columns(table, names.streams)
    daily = "kg_per_day" in names.visit_columns and "kg_per_day" in table.columns
    needed = {"id"} if by_stream or daily else {"id", "kg"}
    own = source == Source() and any(needed | it <= table.columns.keys() for it in pairs)
    cells = Cells(table) if own else stop_cells(table, source)
    ids = cells.ids()
    for row, name in enumerate(ids):
        if name in names.sites:
            cells.fault(row, "a depot or facility has the same id", "Rename one of them.")
    geographic, positions = _positions(cells, names.travel_kind, None if own else source)
    if by_stream:
        kg, stream, shares = _divided_kg(cells, by_stream)
    else:
        if len(names.streams) > 1:
            cells.require("stream")
        kg, shares = _daily_kg(cells) if daily else _kg(cells, None if own else source), None
        stream = cells.choices("stream", names.streams, empty=0)
    stops = Stops(
        ids=ids,
        labels=tuple(cells.texts("label")),
        neighbourhoods=tuple(cells.texts("neighbourhood")),
        geographic=geographic,
        positions=positions,
        kg=kg,
        listed_kg=kg,
        stream=stream,
        shares=shares,
        shift=cells.choices("shift", names.shifts, empty=ANY_SHIFT),
        service_min=(service_min := np.nan_to_num(cells.measured("service_min"))),
        listed_service_min=service_min,
        earliest=cells.clocks("earliest"),
        latest=cells.clocks("latest"),
        width_m=cells.measured("width_m"),
        unserved_cost_per_t=cells.numbers("unserved_cost_per_t"),
        early_cost_per_min=cells.numbers("early_cost_per_min"),
        late_cost_per_min=cells.numbers("late_cost_per_min"),
        kg_is_daily=daily,
        **read_visit_columns(cells, names.visit_columns),
    )
    if daily and (by_stream or "kg" in table.columns):
        cells.header_fault("it gives amounts both per day and per visit", "Keep one of the two.")
    raise_if_any(cells.faults)
    cells.warn_of_unused([*COLUMNS, *names.visit_columns, *cells.roles, *by_stream])
    if read := [f"{it} from '{name}'" for it, name in cells.roles.items() if name not in ("", it)]:
        cells.warnings.append(f"{table.file}: read {', '.join(read)}. [source] can change that.")
    return stops, cells.warnings


def stream_columns(table: RawTable, streams: Iterable[str]) -> list[str]:
    """A column's name for each stream, if the table gives its amounts by stream."""
    columns = [column_name(f"{stream}_kg") for stream in streams]
    divided = "kg" not in table.columns and any(it in table.columns for it in columns)
    return columns if divided else []


def streams_kg(cells: Cells, columns: list[str]) -> Floats:
    """(rows, streams), with NaN for an empty cell."""
    parts_kg = np.column_stack([cells.numbers(column) for column in columns])
    for row in np.flatnonzero([not any(it) for it in zip(*map(cells.texts, columns), strict=True)]):
        cells.fault(int(row), "no stream has an amount", "Fill one in, or remove the row.")
    return parts_kg


def _divided_kg(cells: Cells, columns: list[str]) -> tuple[Floats, Ints, Floats | None]:
    """From a column for each stream: the totals, the heaviest streams, and any shares."""
    if "stream" in cells.table.columns:
        problem = "it has both a column 'stream' and columns for the streams' amounts"
        cells.header_fault(problem, "Remove 'stream', or give one column 'kg'.")
    parts_kg = streams_kg(cells, columns)
    stream = np.nan_to_num(parts_kg, nan=-1).argmax(axis=1)
    parts_kg = np.nan_to_num(parts_kg)
    kg = parts_kg.sum(axis=1)
    if (np.count_nonzero(parts_kg, axis=1) <= 1).all():
        return kg, stream, None
    parts_kg[kg == 0, stream[kg == 0]] = 1.0
    return kg, stream, parts_kg / parts_kg.sum(axis=1, keepdims=True)


def _daily_kg(cells: Cells) -> Floats:
    cells.require("kg_per_day")
    return cells.numbers("kg_per_day")


def _kg(cells: Cells, source: Source | None) -> Floats:
    if not source or not (weights := read_weights(cells, source)).roles:
        cells.require("kg")
        return cells.numbers("kg")
    cells.require(weights.roles[0])
    cells.warnings += [f"{cells.table.file}: {weights.guess}"] * bool(weights.guess)
    return weights.kg


def _positions(cells: Cells, travel_kind: str, source: Source | None) -> tuple[bool, Floats]:
    required = travel_kind in ("plane", "globe", "streets")
    roles = position_roles(cells, source.crs, set(source.columns)) if source else ()
    if source and roles and travel_kind != "plane" and (required or roles != ("x", "y")):
        found = read_positions(cells, roles, source.crs, source.swap)
        for row in np.flatnonzero(np.isnan(found.values.sum(axis=1)) & required).tolist():
            cells.fault(row, "it has no position on the globe", "Mend it, or remove the row.")
        if found.geographic:
            return True, found.values
    geographic = travel_kind != "plane" if required else cells.has("lon")
    limits = {"lon": 180.0, "lat": 90.0} if geographic else {"x": LARGEST, "y": LARGEST}
    for column in limits if required else ():
        cells.require(column)
    columns = [cells.numbers(column, -limit, limit) for column, limit in limits.items()]
    return geographic, np.column_stack(columns)
