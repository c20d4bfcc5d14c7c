"""What is needed to repeat a study, with nothing that is particular to one machine."""

import hashlib
import json
import os
import platform
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from importlib.metadata import PackageNotFoundError, version
from pathlib import PurePath

import numpy as np

from wastetwin.scenarios.file_keys import files_of, names_a_file
from wastetwin.scenarios.model.calendar import EVERY_WEEKDAY
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import Stops
from wastetwin.scenarios.write.toml_text import toml_value

# Those whose release can change a figure: by their random streams, solvers or arithmetic.
_PACKAGES = ("wastetwin", "numpy", "scipy", "numba", "simpy", "ortools")
_WHEN_UNUSED: dict[str, tuple[object, ...]] = {
    **dict.fromkeys(("sites", "depots"), ("",)),
    **dict.fromkeys(("frequency", "capacity_kg"), ()),
    "bins": (1,),
    "weekdays": (EVERY_WEEKDAY,),
    "kg_is_daily": (False,),
}


@dataclass(frozen=True)
class Provenance:
    inputs_sha256: str
    seed: int
    days: int
    versions: dict[str, str]
    iterations: int | None = None  # of the search, where the study made its own plan
    overrides: dict[str, str] = field(default_factory=dict)


def provenance_of(
    scenario: Scenario,
    seed: int,
    days: int,
    iterations: int | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Provenance:
    """`overrides` are those that the scenario was loaded with; they are in its hash already."""
    changed = {
        key: toml_value(value)
        if isinstance(value, bool | Mapping | list | tuple)
        else shown_setting(key, value)
        for key, value in (overrides or {}).items()
    }  # as `--set` reads them
    return Provenance(inputs_sha256(scenario), seed, days, _versions(), iterations, changed)


def inputs_sha256(scenario: Scenario) -> str:
    """A hash of what the inputs say. Their paths, comments and encodings do not change it."""
    digest = hashlib.sha256()
    for part in _contents(scenario):
        digest.update(hashlib.sha256(part).digest())
    return digest.hexdigest()


def plan_sha256(plan: Plan) -> str:
    """That of its file, as we write it."""
    return hashlib.sha256(plan.to_json().encode(errors="replace")).hexdigest()


def without_folders(text: str, scenario: Scenario) -> str:
    """A message may name an input by its full path, which must not travel with a report."""
    files = files_of(scenario)
    folders = {file.parent for file in files} | {file.resolve().parent for file in files}
    for path in sorted(folders, key=lambda path: len(str(path)), reverse=True):
        if path.is_absolute() and path.name:
            text = text.replace(f"{path}{os.sep}", "")
    return text


def _contents(scenario: Scenario) -> Iterator[bytes]:
    settings = scenario.settings
    yield settings.model_dump_json(
        exclude={
            "stops": True,
            "source": True,
            "demand": {"levels"},
            "uncertainty": {"recorded"},
            "travel": {"file"},
        },
        exclude_defaults=True,
    ).encode()
    for column in fields(scenario.stops):
        cells = getattr(scenario.stops, column.name)
        if cells is not None and not _says_nothing(scenario.stops, column.name):
            yield json.dumps(np.asarray(cells).tolist()).encode()
    if scenario.stops.law:
        yield scenario.stops.law.fingerprint.encode()
    if settings.travel.kind in ("streets", "matrix") and settings.travel.file:
        with (scenario.file.parent / settings.travel.file).open("rb") as file:
            yield hashlib.file_digest(file, "sha256").digest()


def _says_nothing(stops: Stops, column: str) -> bool:
    """So that the hash of a scenario that does without a column stays that of stored results."""
    if column in ("listed_service_min", "frame_csv", "law"):  # other parts cover these
        return True
    return column in _WHEN_UNUSED and all(
        cell in _WHEN_UNUSED[column] or cell != cell  # NaN
        for cell in np.ravel(getattr(stops, column)).tolist()
    )


def shown_setting(key: str, value: object) -> str:
    """A file is shown by its name alone."""
    return PurePath(str(value)).name if names_a_file(key) else str(value)


def _versions() -> dict[str, str]:
    return {name: _version(name) for name in _PACKAGES} | {"Python": platform.python_version()}


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # run from a source tree
        return "unknown"
