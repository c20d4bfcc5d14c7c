"""Reads a planner's own list of containers, from which `new` proposes a scenario."""

import math
import re
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import raise_if_any, refusal, some_of
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.projections import to_lon_lat
from wastetwin.scenarios.read.raw_table import RawTable
from wastetwin.scenarios.read.stops_table import COLUMNS, require_within_limit
from wastetwin.scenarios.read.tables import read_table

_POSITION_COLUMNS = (("lon", "lat"), ("x", "y"))
_TEXT_COLUMNS = ("label", "stream", "shift")
_CLOCK_COLUMNS = ("earliest", "latest")
_WIDEST_TOWN_DEGREES = 1.5
# Well-known text, with PostGIS's prefix for the system if any. A height or a measure may follow.
_POINT = re.compile(
    r"(?:SRID=(\d+);)?\s*(?:MULTI)?POINT\s*(?:ZM|Z|M)?\s*\(+\s*([^\s(),]+)\s+([^\s(),]+)[^(),]*\)+",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Containers:
    ids: tuple[str, ...]  # unique
    positions: Floats  # (containers, 2), all finite
    geographic: bool  # lon and lat; otherwise x and y, in km on a plane
    columns: dict[str, list[str]]  # the list's other stop columns, as stops.csv would hold them
    notes: tuple[str, ...]  # how the list was read
    warnings: tuple[str, ...]  # what was skipped or guessed

    def __len__(self) -> int:
        return len(self.ids)


def read_containers(path: Path, crs: str | None = None) -> Containers:
    """`crs` is the system of positions that are not in degrees. Raises InputError."""
    table = read_table(path)
    if not table.rows:
        raise_if_any(table.faults)
        raise refusal(path, "", "it lists no containers", "Add a row for each container.")
    require_within_limit(path, len(table.rows))
    table, source = _with_points_unpacked(table, crs)
    pair = _position_columns(table, crs)
    whole = Cells(table)
    positions, geographic, system = _positions(whole, pair, crs)
    usable = ~np.isnan(positions[:, 0] + positions[:, 1])
    if skipped := [whole.place_of(row) for row in np.flatnonzero(~usable).tolist()]:
        listed = some_of(skipped, 100)
        whole.warnings.append(f"{path}: {len(skipped)} skipped for want of a position: {listed}.")

    cells = Cells(_only_rows(table, usable.tolist()))
    id_column = _id_column(cells.table)
    ids, columns = _ids(cells, id_column), _stop_columns(cells)
    raise_if_any(cells.faults)
    held = f"the points in '{source}'" if source else " and ".join(pair)
    notes = [f"Read {len(ids):,} containers from {path.name}; {held} are {system}."]
    if id_column != "id":
        notes.append(f"The ids are those of the column '{id_column}'.")
    if columns:
        notes.append(f"Columns taken over: {', '.join(columns)}.")
    if unused := [
        name for name in table.columns if name not in (id_column, source, *pair, *columns)
    ]:
        notes.append(f"Columns not used: {some_of(unused, 30)}.")
    warnings = tuple(dict.fromkeys([*whole.warnings, *cells.warnings]))
    return Containers(ids, positions[usable], geographic, columns, tuple(notes), warnings)


def _with_points_unpacked(table: RawTable, crs: str | None) -> tuple[RawTable, str]:
    """A list with no position columns gets them from its column of points, which is named too."""
    if any(set(pair) <= table.columns.keys() for pair in _POSITION_COLUMNS):
        return table, ""
    found = {name: list(map(_POINT.fullmatch, cells)) for name, cells in table.columns.items()}
    source = max(found, key=lambda name: sum(map(bool, found[name])))
    if not any(points := found[source]):
        return table, ""
    systems = {f"EPSG:{point[1]}" for point in points if point and point[1]}
    if len(systems) > 1 or (systems - {"EPSG:4326"} and not crs):
        problem = f"its points are in {some_of(sorted(systems))}"
        raise refusal(
            table.file, source, problem, "Give them in one system, and name it with --crs."
        )
    east, north = ([point[axis] if point else "" for point in points] for axis in (2, 3))
    kept = [k for k, name in enumerate(table.names) if name not in ("lon", "lat")]
    headers, cells = [table.headers[k] for k in kept], [table.cells[k] for k in kept]
    return replace(table, headers=[*headers, "lon", "lat"], cells=[*cells, east, north]), source


def _position_columns(table: RawTable, crs: str | None) -> tuple[str, str]:
    prefers_projected = crs and table.row_word != "feature"
    for pair in reversed(_POSITION_COLUMNS) if prefers_projected else _POSITION_COLUMNS:
        if all(column in table.columns for column in pair):
            return pair
    found = some_of(table.names, 30)
    remedy = f"Name two of them lon and lat, or x and y, or add one of POINT (lon lat): {found}."
    raise refusal(table.file, "header", "no columns hold the position", remedy)


def _positions(cells: Cells, pair: tuple[str, str], crs: str | None) -> tuple[Floats, bool, str]:
    """The positions (NaN if unusable), whether they are geographic, and their system in words."""
    table = cells.table
    given = np.column_stack([cells.numbers_or_nan(column) for column in pair])
    given[~(np.abs(given) <= LARGEST).all(axis=1)] = np.nan
    raise_if_any(cells.faults)
    if table.declared_crs and crs:
        cells.warnings.append(f"--crs is not used: {table.file} declares {table.declared_crs}.")
    degrees = _degrees(table.file, given, None if table.declared_crs else crs)
    if system := table.declared_crs or crs:
        return degrees, True, f"converted from {system}"
    if pair == ("lon", "lat"):
        return degrees, True, "degrees"

    # Small x and y may be either. No town spans degrees, and few span less than a mile.
    low, high = np.nanpercentile(degrees, (10, 90), axis=0)
    geographic = bool((high - low).max() <= _WIDEST_TOWN_DEGREES)
    reading = "degrees" if geographic else "km on a plane"
    cells.warnings.append(f"{table.file}: x and y were taken for {reading}. If not, give --crs.")
    return degrees if geographic else given, geographic, reading


def _degrees(file: str, given: Floats, crs: str | None) -> Floats:
    """NaN for a position off the globe, and for 0, 0, which databases write for "unknown"."""
    placed = np.flatnonzero(np.abs(given).sum(axis=1) > 0)
    if not len(placed):
        remedy = "Give each container as a point, with two numbers."
        raise refusal(file, "", "no row has a position", remedy)
    degrees = np.full_like(given, np.nan)
    degrees[placed] = to_lon_lat(given[placed], crs, "--crs") if crs else given[placed]
    on_globe = (np.abs(degrees[:, 0]) <= 180) & (np.abs(degrees[:, 1]) <= 90)
    if on_globe.sum() < len(placed) / 2:
        east, north = given[placed[~on_globe[placed]][0]]
        system = f"in {crs}" if crs else "longitude and latitude"
        problem = f"positions such as {east:.10g}, {north:.10g} are not {system}"
        remedy = "Name their coordinate system with --crs, such as --crs EPSG:32721."
        raise refusal(file, "", problem, remedy)
    return np.where(on_globe[:, None], degrees, np.nan)


def _only_rows(table: RawTable, kept: list[bool]) -> RawTable:
    cells = [list(compress(column, kept)) for column in table.cells]
    return replace(table, cells=cells, rows=list(compress(table.rows, kept)))


def _id_column(table: RawTable) -> str:
    """Failing `id`, the first such as `basketid` in which each row has a value of its own."""
    fitting = (
        name
        for name, cells in table.columns.items()
        if name.endswith("id") and name not in table.repeated_names
        if len(set(cells) - {""}) == len(cells)
    )
    return "id" if "id" in table.columns else next(fitting, "id")


def _ids(cells: Cells, column: str) -> tuple[str, ...]:
    """The list's own ids; the row's number makes up for one that is absent or repeated."""
    table, given = cells.table, cells.texts(column)
    taken, seen, ids, made_up = set(given), set[str](), [], []
    for name, number in zip(given, table.rows, strict=True):
        unique = name
        if not name or name in seen:
            unique = f"{name}-{number}" if name else f"c{number}"
            while unique in taken:
                unique += "x"
            taken.add(unique)
            made_up.append(unique)
        seen.add(name)
        ids.append(unique)
    if made_up:
        cells.warnings.append(
            f"{table.file}: {len(made_up):,} ids were absent or repeated, so were made up from "
            f"the {table.row_word}'s number: {some_of(made_up, 5)}."
        )
    return tuple(ids)


def _stop_columns(cells: Cells) -> dict[str, list[str]]:
    taken = {"id", *(column for pair in _POSITION_COLUMNS for column in pair)}
    present = [name for name in COLUMNS if name not in taken and any(cells.texts(name))]
    return {name: _in_standard_form(cells, name) for name in present}


def _in_standard_form(cells: Cells, column: str) -> list[str]:
    if column in _TEXT_COLUMNS:
        return cells.texts(column)
    if column in _CLOCK_COLUMNS:
        return ["" if math.isnan(time) else format_clock(time) for time in cells.clocks(column)]
    return ["" if math.isnan(value) else f"{value:.12g}" for value in cells.numbers(column)]
