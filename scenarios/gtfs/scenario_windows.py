"""Gives each station that has a `timetable` its `windows`, before the scenario is validated.

The scenario's own document keeps the timetable, so that a new date gives new windows.
"""

import copy
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from wastetwin.scenarios.documents import as_table
from wastetwin.scenarios.faults import Complaint, Fault, InputError, some_of
from wastetwin.scenarios.gtfs.gaps import station_day
from wastetwin.scenarios.haul.settings import Timetable
from wastetwin.scenarios.model.clock import parse_clock

# In place of windows that could not be found, so that their absence is not a second fault.
_STAND_IN = {"any": {"opens": "00:00", "closes": "24:00"}}


class Resolved(NamedTuple):
    document: Mapping[str, Any]
    complaints: list[Complaint]
    warnings: list[str]


def with_timetable_windows(document: Mapping[str, Any], folder: Path) -> Resolved:
    if not _timetabled(document):
        return Resolved(document, [], [])
    resolved = Resolved(copy.deepcopy(document), [], [])
    for name, station in _timetabled(resolved.document).items():
        key, changes = f"haul.stations.{name}", station.get("windows", {})
        station["windows"] = _STAND_IN
        try:
            timetable = Timetable.model_validate(station["timetable"])
            day = station_day(timetable, folder, _first_shift_min(document))
        except ValidationError:
            continue  # the settings tell its faults
        except InputError as error:
            resolved.complaints.extend((f"{key}.timetable", *_told(it)) for it in error.faults)
            continue
        resolved.warnings.extend(day.warnings)
        if found := {gap.name: gap.window() for gap in day.gaps}:
            station["windows"] = _amended(found, changes)
            resolved.complaints.extend(_strangers(key, found, changes))
        else:
            problem = f"{day.station} has no gap of {timetable.min_gap_min:g} min on that day"
            remedy = "Lower min_gap_min or clearance_min."
            resolved.complaints.append((f"{key}.timetable", problem, remedy))
    return resolved


def expecting(document: Mapping[str, Any], changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """With an empty table for each timetable window that is about to be changed.

    Their names are much alike, so an override would take the second for a slip for the first.
    """
    if not _timetabled(document):
        return document
    ready = copy.deepcopy(document)
    for name, station in _timetabled(ready).items():
        prefix = f"haul.stations.{name}.windows."
        for key in _dotted(changes):
            if key.startswith(prefix):
                window = key.removeprefix(prefix).partition(".")[0]
                as_table(station.setdefault("windows", {})).setdefault(window, {})
    return ready


def _dotted(changes: Mapping[str, Any]) -> Iterator[str]:
    for key, value in changes.items():
        yield key
        yield from (f"{key}.{inner}" for inner in _dotted(as_table(value)))


def _timetabled(document: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    stations = as_table(as_table(document.get("haul")).get("stations"))
    return {name: it for name, it in stations.items() if as_table(it).get("timetable") is not None}


def _first_shift_min(document: Mapping[str, Any]) -> float:
    starts_min = []
    for shift in as_table(document.get("shifts")).values():
        with suppress(ValueError):  # the settings tell its faults
            starts_min.append(parse_clock(as_table(shift).get("start")))
    return min(starts_min, default=0.0)


def _told(fault: Fault) -> tuple[str, str]:
    place = ", ".join(part for part in (fault.file, fault.where) if part)
    return f"{place}: {fault.problem}", fault.remedy


def _amended(found: dict[str, dict[str, str]], changes: object) -> object:
    """What is no table is passed on, for the settings to refuse."""
    if not isinstance(changes, dict):
        return changes
    return {
        name: window | change if isinstance(change := changes.get(name, {}), dict) else change
        for name, window in found.items()
    }


def _strangers(key: str, found: Mapping[str, object], changes: object) -> Iterator[Complaint]:
    for name in as_table(changes):
        if name not in found:
            remedy = f"Remove it, or change one of: {some_of(list(found), 20)}."
            yield f"{key}.windows.{name}", "the station's timetable gives no such window", remedy
