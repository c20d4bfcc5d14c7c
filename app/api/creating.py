"""`new`, `generate`, `import` and `day`: write a scenario that runs as it is."""

from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any, Unpack

from wastetwin.api.arguments import require_valid
from wastetwin.api.inputs import AnyPath, Overrides, as_scenario, log_warnings, open_inputs
from wastetwin.api.output import Destination, require_vacant
from wastetwin.api.reading import TableOptions, reading_of
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.reading import Source
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.read.scenario_file import FILE_NAME, read_document
from wastetwin.scenarios.read.validation import validated
from wastetwin.scenarios.write.document import lost_law, saved_files
from wastetwin.scenarios.write.draft import Draft


@dataclass(frozen=True)
class NewResult:
    """A scenario that was written. Any command takes its `folder`."""

    folder: Path
    files: tuple[Path, ...]
    notes: tuple[str, ...]  # what was made, and from what
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "folder": str(self.folder),
            "files": list(map(str, self.files)),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def new(
    folder: AnyPath,
    *,
    osm: AnyPath | None = None,
    stops: AnyPath | None = None,
    crs: str | None = None,
    swap: bool = False,
    depot: str | None = None,
    unit: str | None = None,
    density: float | None = None,
    fill: float | None = None,
    interval: float | None = None,
    again: bool = False,
    progress: Progress = silent,
    **table: Unpack[TableOptions],
) -> NewResult:
    """Propose a scenario from an OpenStreetMap file, a list of containers, both or neither.

    `crs` names the coordinate system of the list, such as "EPSG:32721", if it is not in degrees.
    `columns` says which header plays which role, such as {"amount": "Peso"}. `depot` is "lat, lon".
    `again` proposes the folder's scenario afresh from its `[source]`, and keeps the old files.
    """
    from wastetwin.scenarios.propose.draft import propose_files

    folder = Path(folder)
    amounts = {"unit": unit, "density_kg_per_m3": density, "fill": fill, "interval_days": interval}
    source = reading_of(Source, table, crs=crs, swap=swap or None, depot=depot, **amounts)
    map_file, list_file = (None if path is None else Path(path) for path in (osm, stops))
    if again:
        return _again(folder, map_file, list_file, source, progress)
    if list_file and (folder / FILE_NAME).exists():
        remedy = "Choose another folder, or add --again, which keeps the old files aside."
        raise refusal(folder / FILE_NAME, "", "it exists, and would be overwritten", remedy)
    destination = _vacant(folder)
    draft = propose_files(folder.resolve().name, map_file, list_file, source, progress)
    return _written(folder, destination, draft)


def _again(
    folder: Path, osm: Path | None, stops: Path | None, changes: Source, progress: Progress
) -> NewResult:
    from wastetwin.scenarios.propose.draft import propose_files

    file = folder / FILE_NAME
    destination, (document, _) = Destination(folder, [FILE_NAME]), read_document(file)
    old = validated(Source, document.get("source", {}), lambda _: str(file))
    if not old.file:
        problem = "it was not made from a list, so there is nothing to read again"
        raise refusal(file, "source", problem, "Leave --again out, and name a new folder.")
    stated = changes.model_dump(exclude_defaults=True) | {"columns": old.columns | changes.columns}
    if not osm and isinstance(travel := document.get("travel"), dict):
        osm = folder / str(travel.get("file")) if travel.get("kind") == "streets" else None
    name = str(document.get("name", folder.resolve().name))
    draft = propose_files(
        name, osm, stops or folder / old.file, old.model_copy(update=stated), progress
    )
    fresh = {name: data for name, data in draft.files.items() if not _holds(folder / name, data)}
    replaced = [name for name in fresh if (folder / name).exists()]
    shelf = next(f"old-{k}" for k in count(1) if not (folder / f"old-{k}").exists())
    kept = {f"{shelf}/{name}": (folder / name).read_bytes() for name in replaced}
    log_warnings(draft.warnings)
    files = destination.write(kept | fresh)
    notes = [f"Your own edits are not carried over. They are kept in {folder / shelf}."] * bool(
        kept
    )
    return NewResult(folder, files, (*draft.notes, *notes), tuple(draft.warnings))


def generate(
    kind: str, folder: AnyPath, *, stops: int | None = None, size: int | None = None, seed: int = 0
) -> NewResult:
    """Write a synthetic scenario. The `kind` "town" with its defaults is the built-in town.

    The others are studies' test problems: "own-and-hired", "recyclables" (whose `stops` are
    sites), and with a `size` from 1, "two-shifts" (to 10), "siting" (to 20) and
    "pollutants" (to 7).
    """
    from wastetwin.scenarios.generate.kinds import generate_files

    require_valid(stops=stops, seed=seed)
    folder = Path(folder)
    destination = _vacant(folder)
    return _written(folder, destination, generate_files(kind, stops, int(seed), size))


def import_(format: str, file: AnyPath, folder: AnyPath) -> NewResult:
    """Convert a routing benchmark into a scenario whose `cost` is the benchmark's objective.

    `format` is "cordeau", "vrplib", "solomon", "kim", "vrpsd", "prodhon", "pvrpif" or "prp".
    """
    from wastetwin.scenarios.imports.formats import import_files

    folder = Path(folder)
    destination = _vacant(folder)
    return _written(folder, destination, import_files(format, Path(file)))


def day(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath,
    day: int,
    folder: AnyPath,
    *,
    overrides: Overrides | None = None,
) -> NewResult:
    """Write one day of a calendar as an ordinary scenario, with its routes as plan.json."""
    from wastetwin.api.priced_plan import price
    from wastetwin.scenarios.calendar.days import days_of
    from wastetwin.scenarios.calendar.needs import calendar_of
    from wastetwin.scenarios.write.day import day_files

    folder = Path(folder)
    destination, inputs = _vacant(folder), open_inputs(scenario, overrides, [plan])
    calendar_of(inputs.scenario)
    priced = price(inputs.names[0], inputs.scenario, inputs.plans[0])
    priced.require_day(day, "DAY")
    inputs.warn(f"The calendar is infeasible: {it}." for it in priced.violations[:1])
    [chosen] = (it for it in days_of(inputs.scenario, priced.plan) if it.day == day)
    inputs.warn(lost_law(inputs.scenario))
    result = _written(folder, destination, day_files(chosen, folder))
    return replace(result, warnings=(*inputs.warnings, *result.warnings))


def save_scenario(scenario: Scenario, folder: AnyPath) -> NewResult:
    """Write the `scenario`, with any overrides, into a `folder` that holds none yet.

    Maps, matrices and feeds stay where they are, and are named as seen from the folder.
    """
    folder = Path(folder)
    return _written(folder, _vacant(folder), saved_files(as_scenario(scenario), folder))


def _vacant(folder: Path) -> Destination:
    destination = Destination(folder, [FILE_NAME])
    require_vacant([folder / FILE_NAME])
    return destination


def _written(folder: Path, destination: Destination, draft: Draft) -> NewResult:
    # A map that lies in the folder already is what its copy would be, so it is left alone.
    missing = {name: data for name, data in draft.files.items() if not _holds(folder / name, data)}
    files = destination.write(missing, replacing=False)
    log_warnings(draft.warnings)
    return NewResult(folder, files, tuple(draft.notes), tuple(draft.warnings))


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.read_bytes() == data
