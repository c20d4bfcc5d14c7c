"""Writes a scenario that is held in memory back into files."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from wastetwin.scenarios.file_keys import file_entries
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.frame import plain
from wastetwin.scenarios.read.scenario_file import FILE_NAME
from wastetwin.scenarios.read.text import read_bytes
from wastetwin.scenarios.write.draft import Draft
from wastetwin.scenarios.write.files import STOPS_FILE
from wastetwin.scenarios.write.toml_text import Section, scenario_text


def saved_files(scenario: Scenario, folder: Path) -> Draft:
    """The table of stops is copied. Other files stay where they are."""
    document, source = plain(scenario.document), scenario.file.parent
    listed = Path(document.get("stops", STOPS_FILE))
    stops = scenario.stops.frame_csv or read_bytes(source / listed)
    repoint(document, source, folder)
    document["stops"] = listed.name
    text = scenario_text(list(sections_of(document)), {})
    files = {FILE_NAME: text.encode(), listed.name: stops}
    return Draft(files, [f"{len(scenario.stops):,} stops."], list(lost_law(scenario)))


def lost_law(scenario: Scenario) -> Iterator[str]:
    if scenario.stops.law:
        yield "No file can hold the demand law, so a gamma law of its variation stands in for it."


def repoint(document: dict[str, Any], source: Path, folder: Path | None) -> None:
    """Its paths start from `source`. Make them start from `folder`, or with None, absolute."""
    for table, key in file_entries(document):
        table[key] = _seen_from(folder, source / table[key])


def _seen_from(folder: Path | None, file: Path) -> str:
    try:
        path = os.path.relpath(file.resolve(), folder.resolve()) if folder else file.resolve()
    except ValueError:  # on another drive
        path = file.resolve()
    return Path(path).as_posix()


def sections_of(table: Mapping[str, Any], path: tuple[str, ...] = ()) -> Iterator[Section]:
    values = {key: it for key, it in table.items() if not isinstance(it, Mapping)}
    if values or not table or not path:
        yield Section(path, values)
    for key in (key for key in table if key not in values):
        yield from sections_of(table[key], (*path, key))
