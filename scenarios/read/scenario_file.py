"""Loads a scenario, or tells every fault in it at once."""

import shlex
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from wastetwin.scenarios.consistency.recycling import cut_off_depots
from wastetwin.scenarios.consistency.whole import doubts, unworkable
from wastetwin.scenarios.documents import as_table
from wastetwin.scenarios.faults import Complaint, Fault, InputError, raise_if_any, refusal
from wastetwin.scenarios.gtfs.scenario_windows import expecting, with_timetable_windows
from wastetwin.scenarios.model.demand import with_bins, with_demand
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.reading import Source
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import Stops
from wastetwin.scenarios.read.cases import changes_of, misstated_case, under_case, within_case
from wastetwin.scenarios.read.corrections import read_again
from wastetwin.scenarios.read.frame import frame_table
from wastetwin.scenarios.read.overrides import overridden
from wastetwin.scenarios.read.recorded import record_files, with_records
from wastetwin.scenarios.read.references import broken_references, names_in
from wastetwin.scenarios.read.slips import syntax_remedy
from wastetwin.scenarios.read.stops_table import read_stops
from wastetwin.scenarios.read.tables import read_table
from wastetwin.scenarios.read.text import decode_file
from wastetwin.scenarios.read.validation import validated
from wastetwin.scenarios.sites import unsited, with_sites
from wastetwin.scenarios.travel.altered import Hiring
from wastetwin.scenarios.travel.base import Travel
from wastetwin.scenarios.travel.kinds import open_travel

FILE_NAME = "scenario.toml"
_FOR_NEW = dict.fromkeys((".csv", ".xlsx", ".geojson"), "--stops")
_FOR_NEW |= dict.fromkeys((".osm", ".pbf"), "--osm")


def load_scenario(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a scenario from its folder or its file. Raises InputError."""
    file = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    try:
        document, warnings = read_document(file)
    except InputError:
        if not (option := _FOR_NEW.get(file.suffix.lower())):
            raise
        remedy = f"Make one with: wastetwin new DIR {option} {shlex.quote(str(file))}"
        raise refusal(file, "", "this is not a scenario", remedy) from None
    scenario = _build(file, document, overrides or {}, base=None)
    return replace(scenario, warnings=(*warnings, *scenario.warnings))


def scenario_in_memory(document: Mapping[str, Any], frame_csv: bytes) -> Scenario:
    """Its paths must be absolute. Raises InputError."""
    return _build(Path("settings"), document, {}, None, frame_csv)


def read_document(file: Path) -> tuple[dict[str, Any], tuple[str, ...]]:
    """With any warnings."""
    text = decode_file(file)
    try:
        return tomllib.loads(text.content), text.warnings
    except (ValueError, RecursionError) as error:
        remedy = syntax_remedy(text.content, str(error), "text and clock times need quotes")
        raise refusal(file, "", f"this is not valid TOML: {error}", remedy) from None


def with_overrides(scenario: Scenario, overrides: Mapping[str, Any]) -> Scenario:
    """A copy with some keys changed. It shares the stops and travel times that still hold."""
    return _build(scenario.file, scenario.document, overrides, scenario) if overrides else scenario


def with_case(scenario: Scenario, name: str, changes: Mapping[str, Any]) -> Scenario:
    """As `with_overrides`, for changes in nested tables. A fault is told as that of the case."""
    try:
        document = under_case(expecting(scenario.document, changes), changes)
        return _build(scenario.file, document, {}, scenario)
    except InputError as error:
        raise InputError(within_case(scenario.file, name, error)) from None


def _build(
    file: Path,
    document: Mapping[str, Any],
    overrides: Mapping[str, Any],
    base: Scenario | None,
    frame_csv: bytes | None = None,
) -> Scenario:
    def file_of(key: str) -> str:
        was_set = any(f"{key}.".startswith(f"{changed}.") for changed in overrides)
        return "--set" if was_set else str(file)

    document = overridden(expecting(document, overrides), overrides)
    faults: list[Fault] = []
    listed = None
    with _collected(faults):
        settings, rail_warnings = _settings(document, file.parent, file_of)
    with _collected(faults):
        listed, warnings = _stops(file, document, base, base.stops.frame_csv if base else frame_csv)
    if listed is not None and not faults:
        stops = with_bins(with_demand(listed, settings.demand), settings.bins)
        places = Places.of(settings, stops)
        faults += _placed(unworkable(settings, stops), file_of)
        with _collected(faults):
            travel = _travel(file, settings, places, base)
            faults += _placed(cut_off_depots(settings, travel), file_of)
    if not base or any(key.startswith("cases") for key in overrides):
        faults += _faults_of_cases(file, document, listed, faults)
    raise_if_any(faults)
    warnings += rail_warnings
    warnings = [*dict.fromkeys([*warnings, *travel.warnings, *doubts(settings, stops, travel)])]
    built = Scenario(settings, stops, places, travel, file, document, tuple(warnings))
    return with_sites(built, base.sites) if base and base.unsited else built


def _settings(
    document: Mapping[str, Any], folder: Path, file_of: Callable[[str], str]
) -> tuple[Settings, list[str]]:
    """With the warnings of any timetables."""
    document, complaints, warnings = with_timetable_windows(document, folder)
    faults = _placed(complaints, file_of)
    with _collected(faults):
        settings = validated(Settings, document, file_of)
    faults += _placed(broken_references(document), file_of)
    raise_if_any(faults)
    return settings, warnings


def _placed(complaints: Iterable[Complaint], file_of: Callable[[str], str]) -> list[Fault]:
    return [Fault(file_of(key), key, problem, remedy) for key, problem, remedy in complaints]


def _faults_of_cases(
    file: Path, document: Mapping[str, Any], stops: Stops | None, told: list[Fault]
) -> list[Fault]:
    """What a case inherits is `told` already. A file of its own is read only when it runs."""
    inherited, faults = {(fault.where, fault.problem) for fault in told}, []
    for name, case in as_table(document.get("cases")).items():
        if not isinstance(case, dict):
            continue  # Settings refuses it
        found: list[Fault] = []
        with _collected(found):
            of_case = under_case(expecting(document, case), changes_of(case))
            settings, _ = _settings(of_case, file.parent, lambda _: str(file))
            same_streams = list(settings.streams) == names_in(document).streams
            if stops is not None and "stops" not in case and same_streams:
                changed = replace(with_demand(stops, settings.demand), law=None)
                found += _placed(unworkable(settings, changed), lambda _: str(file))
        own = InputError(it for it in found if (it.where, it.problem) not in inherited)
        faults += [*misstated_case(file, name, case), *within_case(file, name, own)]
    return faults


@contextmanager
def _collected(faults: list[Fault]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults.extend(error.faults)


def _stops(
    file: Path, document: Mapping[str, Any], base: Scenario | None, frame_csv: bytes | None
) -> tuple[Stops, list[str]]:
    name, names = str(document.get("stops", "stops.csv")), names_in(document)
    if base and _about_stops(document) == _about_stops(base.document):
        outdated = {
            *base.travel.warnings,
            *doubts(unsited(base).settings, base.stops, base.travel),
        }
        outdated.update(with_timetable_windows(base.document, file.parent).warnings)
        return base.stops, [warning for warning in base.warnings if warning not in outdated]
    source = Source()
    with suppress(ValidationError):  # the settings tell its faults
        source = Source.model_validate(document.get("source", {}))
    reading = Source() if source.file else source
    frame_csv = None if "stops" in document else frame_csv
    table = frame_table(frame_csv) if frame_csv else read_table(file.parent / name, reading)
    stops, warnings = read_stops(table, names, reading)
    stops = replace(stops, frame_csv=frame_csv, law=base.stops.law if base else None)
    if source.file and source.made != source.fingerprint:
        stops, warnings = read_again(file, stops, source, warnings)
    return with_records(file.parent, document, stops, warnings), warnings


def _about_stops(document: Mapping[str, Any]) -> tuple[object, ...]:
    files = document.get("stops"), *record_files(document)
    return files, names_in(document), document.get("source")


def _travel(file: Path, settings: Settings, places: Places, base: Scenario | None) -> Travel:
    if (
        base
        and (settings.travel, places.ids) == (base.settings.travel, base.places.ids)
        and np.array_equal(places.positions, base.places.positions, equal_nan=True)
    ):
        travel = base.travel
    else:
        travel = open_travel(settings.travel, places, file.parent)
    hiring = any(vehicle.hired for vehicle in settings.vehicles.values())
    return Hiring(travel) if hiring and not isinstance(travel, Hiring) else travel
