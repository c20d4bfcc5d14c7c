"""The command `export`, and what it tells a person."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block
from wastetwin.scenarios.read.overrides import parse_overrides


class Format(StrEnum):
    XLSX = "xlsx"
    GEOJSON = "geojson"
    GPX = "gpx"
    SHEETS = "sheets"


def export(
    scenario: options.ScenarioPath,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A plan file.")],
    to: Annotated[Format, Option(help="sheets are route sheets to print, as one HTML file.")],
    # Text, because a Path would drop the slash that ends a folder's name.
    out: Annotated[str, Option(metavar="PATH", help="The file to write, or a folder for it.")],
    on: options.On = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Write a plan as route sheets, an Excel workbook, GeoJSON or GPX."""
    with showing_progress() as progress:
        progress("Exporting", None)
        overrides = parse_overrides(assignments or ())
        result = wastetwin.export(scenario, plan, to=to.value, out=out, on=on, overrides=overrides)
    return answer(result, _summary, as_json)


def _summary(result: "wastetwin.ExportResult") -> Iterator[Block]:
    yield summaries.title(result.scenario)
    yield from summaries.unserved_lines(result.to_dict()["unserved"])
    yield from summaries.violation_lines(result.violations)
    if result.files:
        yield from summaries.file_lines(result.files)
    else:
        yield "Such a plan cannot be driven, so nothing was written."
