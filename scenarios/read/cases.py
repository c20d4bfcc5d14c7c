"""`[cases.NAME]`: what differs from the scenario, in the scenario's own tables."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from wastetwin.scenarios.documents import Document
from wastetwin.scenarios.faults import Fault, InputError
from wastetwin.scenarios.read.overrides import merged

BASE, ALL, READY, OWN = RESERVED_NAMES = "base", "all", "ready", "own"


def changes_of(case: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in case.items() if key != "description"}


def under_case(document: Document, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The document of a scenario with these changes, and with no cases of its own."""
    return {key: value for key, value in merged(document, changes).items() if key != "cases"}


def misstated_case(file: Path, name: str, case: Mapping[str, Any]) -> Iterator[Fault]:
    """What is wrong with the case itself, whatever scenario it makes."""
    key = f"cases.{name}"
    if name in RESERVED_NAMES or "," in name or name != name.strip() or not name:
        remedy = f"Use a name with no comma, other than {', '.join(RESERVED_NAMES)}."
        yield Fault(str(file), key, "--cases could not ask for this name", remedy)
    if not isinstance(case.get("description", ""), str):
        yield Fault(str(file), f"{key}.description", "this is not text", "Put it in quotes.")
    if "cases" in case:
        yield Fault(str(file), f"{key}.cases", "a case cannot hold cases", "Move them to the top.")
    if not changes_of(case):
        remedy = "State what differs, such as demand.factor = 1.2."
        yield Fault(str(file), key, "it changes nothing", remedy)


def within_case(file: Path, name: str, error: InputError) -> list[Fault]:
    """The faults of the scenario that a case makes, told at the case's own keys."""
    return [
        Fault(str(file), f"cases.{name}.{fault.where}", fault.problem, fault.remedy)
        if fault.file in (str(file), "--set")
        else Fault(fault.file, fault.where, f"{fault.problem} (in cases.{name})", fault.remedy)
        for fault in error.faults
    ]
