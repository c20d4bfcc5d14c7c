"""The command `rounds`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block, Table
from wastetwin.scenarios.read.overrides import parse_overrides

if TYPE_CHECKING:
    from wastetwin import RoundsResult


def rounds(
    scenario: options.ScenarioPath,
    file: Annotated[
        Path, Argument(metavar="FILE", help="A table of route, order and stop: CSV, xlsx or JSON.")
    ],
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the plan here.")] = None,
    columns: options.Columns = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Make a plan of today's rounds, and check it."""
    with showing_progress() as progress:
        result = wastetwin.rounds(
            scenario,
            file,
            out=out,
            overrides=parse_overrides(assignments or ()),
            progress=progress,
            **options.table(columns, sheet, encoding, decimal),
        )
    return answer(result, _summary, as_json)


def _summary(result: "RoundsResult") -> Iterator[Block]:
    from wastetwin.analysis.calendar import dated_label

    assert result.plan
    document = result.to_dict()
    pairs = list(zip(document["crews"], result.plan.routes, strict=True))
    yield summaries.title(result.scenario)
    yield from result.notes
    rows = [
        [it["name"], dated_label(result.scenario, to), str(it["stops"]), str(it["added_unloads"])]
        for it, to in pairs
    ]
    yield Table(["round", "crew", "stops", "unloads added"], rows)
    yield from summaries.calendar_lines(document)
    yield summaries.metric_table({"on mean values": result.metrics})
    yield from summaries.territory_lines(result.territories)
    yield from summaries.u_turn_lines(document)
    yield from summaries.unserved_lines(document["unserved"])
    violations = result.violations
    for crew, route in pairs:  # the planner knows a round by its own name
        day = f": day {route.day}" if "day" in crew else ""
        label, name = f"{day}: {route.label}: ", f"{day}: round {crew['name']}: "
        violations = [it.replace(label, name, 1) for it in violations]
    yield from summaries.violation_lines(violations) if violations else ["The plan is feasible."]
    yield from summaries.file_lines(result.files)
