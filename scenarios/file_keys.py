"""The keys of a scenario that name a file."""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from wastetwin.scenarios.documents import Document
from wastetwin.scenarios.model.scenario import Scenario

# A star stands for any name.
_OWN = (
    *("travel.file", "demand.levels", "uncertainty.recorded", "source.file"),
    "haul.stations.*.timetable.feed",
)
_BESIDE_THE_STOPS = (*_OWN, *(f"cases.*.{key}" for key in ("stops", *_OWN)))


def files_of(scenario: Scenario) -> list[Path]:
    """Its own file and all that it names, those of its cases too."""
    names = [table[key] for table, key in file_entries(scenario.document)]
    return [scenario.file, *(scenario.file.parent / it for it in (scenario.settings.stops, *names))]


def names_a_file(key: str) -> bool:
    return any(fnmatchcase(key, pattern) for pattern in ("stops", *_BESIDE_THE_STOPS))


def file_entries(document: Document) -> Iterator[tuple[dict[str, Any], str]]:
    """Each table and key that names a file, but for the scenario's own `stops`."""
    for path in _BESIDE_THE_STOPS:
        yield from _entries(document, path.split("."))


def _entries(table: object, steps: list[str]) -> Iterator[tuple[dict[str, Any], str]]:
    """A case may spell several steps as one dotted key."""
    for key, value in table.items() if isinstance(table, dict) else ():
        parts = [key] if steps[0] == "*" else key.split(".")
        pairs = zip(parts, steps, strict=False)
        if len(parts) <= len(steps) and all(step in (part, "*") for part, step in pairs):
            if rest := steps[len(parts) :]:
                yield from _entries(value, rest)
            elif isinstance(table, dict) and isinstance(value, str):
                yield table, key
