"""The command `check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.scenarios.read.overrides import parse_overrides


def check(
    scenario: options.ScenarioPath,
    plan: Annotated[Path | None, Argument(metavar="PLAN", help="A plan, or your rounds.")] = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Validate a scenario, and price a plan on mean values."""
    with showing_progress():
        result = wastetwin.check(scenario, plan, overrides=parse_overrides(assignments or ()))
    return answer(result, summaries.check, as_json)
