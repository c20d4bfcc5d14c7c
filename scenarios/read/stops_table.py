"""Reads the table of stops."""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import raise_if_any, refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.stops import ANY_SHIFT, MOST_STOPS, Stops
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.raw_table import RawTable

COLUMNS = (
    *("id", "label", "x", "y", "lon", "lat", "kg", "stream", "shift", "service_min"),
    *("earliest", "latest", "width_m", "neighbourhood"),
    *("unserved_cost_per_t", "early_cost_per_min", "late_cost_per_min"),
)


class Names(NamedTuple):
    """What the stops may refer to. It is known even if the scenario file has other faults."""

    travel_kind: str
    streams: list[str]
    shifts: list[str]
    sites: list[str]  # depots and facilities


def require_within_limit(file: object, stop_count: int) -> None:
    if stop_count > MOST_STOPS:
        problem = f"it has {stop_count:,} stops, and the limit is {MOST_STOPS:,}"
        raise refusal(file, "", problem, "Split the town into areas, with a scenario for each.")


def read_stops(table: RawTable, names: Names) -> tuple[Stops, list[str]]:
    """The stops, and warnings. Raises InputError."""
    require_within_limit(table.file, len(table.rows))
    cells = Cells(table)
    ids = cells.ids()
    for row, name in enumerate(ids):
        if name in names.sites:
            cells.fault(row, "a depot or facility has the same id", "Rename one of them.")
    cells.require("kg")
    if len(names.streams) > 1:
        cells.require("stream")
    geographic, positions = _positions(cells, names.travel_kind)
    kg = cells.numbers("kg")
    stops = Stops(
        ids=ids,
        labels=tuple(cells.texts("label")),
        neighbourhoods=tuple(cells.texts("neighbourhood")),
        geographic=geographic,
        positions=positions,
        kg=kg,
        listed_kg=kg,
        stream=cells.choices("stream", names.streams, empty=0),
        shift=cells.choices("shift", names.shifts, empty=ANY_SHIFT),
        service_min=np.nan_to_num(cells.numbers("service_min")),
        earliest=cells.clocks("earliest"),
        latest=cells.clocks("latest"),
        width_m=cells.numbers("width_m"),
        unserved_cost_per_t=cells.numbers("unserved_cost_per_t"),
        early_cost_per_min=cells.numbers("early_cost_per_min"),
        late_cost_per_min=cells.numbers("late_cost_per_min"),
    )
    raise_if_any(cells.faults)
    cells.warn_of_unused(COLUMNS)
    return stops, cells.warnings


def _positions(cells: Cells, travel_kind: str) -> tuple[bool, Floats]:
    required = travel_kind in ("plane", "globe", "streets")
    geographic = travel_kind != "plane" if required else "lon" in cells.table.columns
    limits = {"lon": 180.0, "lat": 90.0} if geographic else {"x": LARGEST, "y": LARGEST}
    for column in limits if required else ():
        cells.require(column)
    columns = [cells.numbers(column, -limit, limit) for column, limit in limits.items()]
    return geographic, np.column_stack(columns)
