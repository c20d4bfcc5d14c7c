"""`export`: a plan as route sheets, a workbook, GeoJSON or GPX."""

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from wastetwin.analysis.export import records
from wastetwin.analysis.export.handout import Handout, handout_of
from wastetwin.api.arguments import require_valid
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.notebook import Summarised
from wastetwin.api.output import OutFile
from wastetwin.api.priced_plan import PricedPlan, price_given_plans
from wastetwin.scenarios.faults import refusal, some_of, suggest
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

Format: TypeAlias = Literal["xlsx", "geojson", "gpx", "sheets"]

_NAMES = {
    "xlsx": "plan.xlsx",
    "geojson": "plan.geojson",
    "gpx": "plan.gpx",
    "sheets": "sheets.html",
}
_NO_POSITIONS = "Give the places lon and lat, or export to xlsx or sheets."


@dataclass(frozen=True, eq=False, kw_only=True)
class ExportResult(Summarised):
    """If the plan's violations leave nothing to drive, the content and the tables are empty."""

    scenario: Scenario
    to: Format
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()
    _priced: PricedPlan = field(repr=False)
    _handout: Handout | None = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def violations(self) -> list[str]:
        return self._priced.violations

    @property
    def metrics(self) -> dict[str, float]:
        """On mean values, as `check` gives them."""
        return dict((self._handout or self._priced).verdict.metrics)

    @cached_property
    def content(self) -> bytes:
        """What the file holds."""
        return _content(self._handout, self.to) if self._handout else b""

    @property
    def halts(self) -> "pd.DataFrame":
        """Every route's halts in order. Routes count from 1, as on the sheets."""
        import pandas as pd

        rounds = self._handout.rounds if self._handout else []
        rows = [record for it in rounds for record in records.halt_records(it)]
        keys = list(records.dated(records.HALT_KEYS, self.scenario))
        return pd.DataFrame(rows, columns=keys).astype({"stop_number": "Int64"})

    def _chief_table(self) -> "pd.DataFrame":
        return self.halts

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "to": self.to,
            "files": [str(file) for file in self.files],
            "routes": len(self._handout.rounds) if self._handout else 0,
            "feasible": self.feasible,
            "violations": self.violations,
            "metrics": self.metrics,
            "unserved": self._priced.unserved,
            "warnings": list(self.warnings),
        }


def export(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath,
    *,
    to: Format,
    out: AnyPath | None = None,
    on: int | None = None,
    overrides: Overrides | None = None,
) -> ExportResult:
    """Write a plan for people or other programs. `out` is a file, or a folder to put one in.

    An infeasible plan is exported with its violations, unless it cannot be driven at all.
    `on` keeps to one day of a calendar.
    """
    require_valid(on=on)
    if to not in _NAMES:
        raise refusal("--to", "", f"{to!r} is not a format", suggest(str(to), _NAMES))
    inputs = open_inputs(scenario, overrides, [plan])
    if to in ("geojson", "gpx"):
        _require_positions(inputs, to)
    file = OutFile(None if out is None else _file_for(out, to), inputs.files)
    [priced] = price_given_plans(inputs)
    if on:
        priced.require_day(on)
    drivable = priced.replayable
    result = ExportResult(
        scenario=inputs.scenario,
        to=to,
        warnings=tuple(inputs.warnings),
        _priced=priced,
        _handout=handout_of(inputs.scenario, priced.plan, priced.verdict, on) if drivable else None,
    )
    if out is None or not drivable:
        return result
    return replace(result, files=file.write(result.content))


def _file_for(out: AnyPath, to: Format) -> Path:
    """A folder is one that exists, ends in a slash, or has no extension."""
    path = Path(out)
    ends_in_a_slash = os.fspath(out).endswith(("/", os.sep))
    if os.path.isdir(path) or ends_in_a_slash or not path.suffix:  # noqa: PTH112 (never raises)
        return path / _NAMES[to]
    others = {Path(name).suffix for kind, name in _NAMES.items() if kind != to}
    if path.suffix.lower() in others:
        remedy = f"End its name in {Path(_NAMES[to]).suffix}, or change --to."
        raise refusal(path, "", f"this is the name of another format than {to}", remedy)
    return path


def _require_positions(inputs: Inputs, to: Format) -> None:
    places, file = inputs.scenario.places, inputs.scenario.file
    unknown = [places.ids[place] for place in np.flatnonzero(np.isnan(places.positions[:, 0]))]
    if len(unknown) == len(places):
        raise refusal(file, "", f"{to} needs positions, and no place has one", _NO_POSITIONS)
    if not places.geographic:
        if to == "gpx":
            problem = "GPX holds only longitudes and latitudes, and this scenario has x and y"
            raise refusal(file, "", problem, _NO_POSITIONS)
        inputs.warn(
            ["The coordinates are x and y in km. A GIS takes them for degrees unless told."]
        )
    if unknown:
        inputs.warn([f"Not on the map, for want of a position: {some_of(unknown)}."])


def _content(handout: Handout, to: Format) -> bytes:
    from wastetwin.analysis.export import geojson, gpx, sheets, workbook

    if to == "xlsx":
        return workbook.workbook_bytes(handout)
    writers = {"geojson": geojson.geojson_text, "gpx": gpx.gpx_text, "sheets": sheets.sheets_html}
    return writers[to](handout).encode(errors="replace")
