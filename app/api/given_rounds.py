"""Opens a PLAN, which is a plan file or a table of rounds."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from wastetwin.api.output import RESULTS_FILE
from wastetwin.api.staging import recover
from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.read.plan_file import load_plan, read_json

if TYPE_CHECKING:
    from wastetwin.optim.rounds.planner import Completed

_READING_OPTIONS = ("--column", "--sheet", "--encoding", "--decimal")
_ONLY_THERE = " That is an option of 'wastetwin rounds', which writes the table as a plan."


def open_plan(path: Path, scenario: Scenario | None) -> tuple[Plan, list[str] | None]:
    """With all that there is to say of a table, or None for a plan file. Raises InputError.

    With no scenario, which has then faults of its own, a table gives an empty plan.
    """
    recover(path.parent)  # a run may have been killed as it replaced the plan
    _refuse_results(path)
    try:
        return load_plan(path), None
    except InputError:
        from wastetwin.scenarios.read.rounds_table import is_rounds_table

        if not is_rounds_table(path):
            raise
    if scenario is None:
        return Plan(routes=()), []
    try:
        completed = open_rounds(path, scenario, Reading())
    except InputError as error:
        raise _pointing_to_rounds(error) from None
    said = [*completed.warnings, *completed.notes]
    return completed.plan, [it + _ONLY_THERE * _names_an_option(it) for it in said]


def _refuse_results(path: Path) -> None:
    """A run's folder and its figures are easily given in place of its plan."""
    with suppress(OSError):
        if path.is_dir() and (plan := path / "plan.json").is_file():
            raise refusal(path, "", "this is a folder", f"Name the plan in it, {plan}.")
    document = None
    with suppress(InputError):
        document = read_json(path) if path.name == RESULTS_FILE else None
    if isinstance(document, dict) and "provenance" in document:
        raise refusal(path, "", "these are results", "Name the plan, such as plan.json.")


def open_rounds(
    path: Path, scenario: Scenario, reading: Reading, progress: Progress = silent
) -> "Completed":
    """Raises InputError."""
    from wastetwin.scenarios.read.rounds_table import read_rounds

    rounds, warnings = read_rounds(path, scenario, reading)
    from wastetwin.optim.rounds.calendars import complete_calendar  # slow, so after any refusal
    from wastetwin.optim.rounds.planner import complete_rounds

    complete = complete_calendar if scenario.settings.calendar else complete_rounds
    completed = complete(scenario, rounds, progress)
    return completed._replace(
        notes=[f"{path}: {it}" for it in completed.notes],
        warnings=[*warnings, *(f"{path}: {it}" for it in completed.warnings)],
    )


def _names_an_option(message: str) -> bool:
    return any(flag in message for flag in _READING_OPTIONS)


def _pointing_to_rounds(error: InputError) -> InputError:
    return InputError(
        replace(it, remedy=it.remedy + _ONLY_THERE * _names_an_option(it.remedy))
        for it in error.faults
    )
