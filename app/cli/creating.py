"""The commands `new`, `generate`, `import` and `day`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.scenarios.read.overrides import parse_overrides


def new(
    folder: options.NewFolder,
    osm: Annotated[
        Path | None, Option(metavar="FILE", help="An OpenStreetMap file, pbf or XML.")
    ] = None,
    stops: Annotated[
        Path | None, Option(metavar="FILE", help="Your containers: CSV, xlsx, GeoJSON or JSON.")
    ] = None,
    crs: Annotated[
        str | None, Option(metavar="CODE", help="The list's coordinate system, such as EPSG:32721.")
    ] = None,
    swap: Annotated[bool, Option("--swap", help="The list has east and north swapped.")] = False,
    depot: Annotated[str | None, Option(metavar="LAT,LON", help="Where your depot lies.")] = None,
    columns: options.Columns = None,
    unit: options.Unit = None,
    density: Annotated[
        float | None, Option(metavar="KG_PER_M3", help="Of the waste in a container.")
    ] = None,
    fill: Annotated[
        float | None, Option(metavar="SHARE", help="How full a container is when emptied, 0 to 1.")
    ] = None,
    interval: Annotated[
        float | None, Option(metavar="DAYS", help="Between visits, for amounts such as t a year.")
    ] = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    again: Annotated[
        bool, Option("--again", help="Propose it afresh from its corrected [source].")
    ] = False,
    as_json: options.Json = False,
) -> int:
    """Propose a scenario from a map, a list of containers or both. It runs as it is.

    Whatever had to be guessed is marked GUESS in DIR/scenario.toml. With no file, you get a small
    example to write over.
    """
    with showing_progress() as progress:
        result = wastetwin.new(
            folder,
            osm=osm,
            stops=stops,
            crs=crs,
            swap=swap,
            depot=depot,
            unit=unit,
            density=density,
            fill=fill,
            interval=interval,
            again=again,
            progress=progress,
            **options.table(columns, sheet, encoding, decimal),
        )
    return answer(result, summaries.new, as_json)


def generate(
    kind: Annotated[
        str,
        Argument(
            metavar="KIND",
            help="town, two-shifts, siting, own-and-hired, pollutants or recyclables.",
        ),
    ],
    folder: options.NewFolder,
    stops: Annotated[
        int | None, Option(metavar="N", help="How many stops. By default 400, or as the study has.")
    ] = None,
    size: Annotated[
        int | None, Option(metavar="K", help="Which of a study's numbered sizes.")
    ] = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> int:
    """Write a synthetic scenario."""
    with showing_progress() as progress:
        progress("Generating", None)
        result = wastetwin.generate(kind, folder, stops=stops, size=size, seed=seed)
    return answer(result, summaries.new, as_json)


def import_(
    format: Annotated[
        str,
        Argument(
            metavar="FORMAT", help="cordeau, vrplib, solomon, kim, vrpsd, prodhon, pvrpif or prp."
        ),
    ],
    file: Annotated[Path, Argument(metavar="FILE", help="The benchmark instance.")],
    folder: options.NewFolder,
    as_json: options.Json = False,
) -> int:
    """Convert a routing benchmark into a scenario."""
    with showing_progress():
        result = wastetwin.import_(format, file, folder)
    return answer(result, summaries.new, as_json)


def day(
    scenario: options.ScenarioPath,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A calendar's plan.")],
    day: Annotated[int, Argument(metavar="DAY", help="Which of its days, from 1.")],
    folder: options.NewFolder,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Write one day of a calendar as a scenario and plan of its own."""
    with showing_progress():
        overrides = parse_overrides(assignments or ())
        result = wastetwin.day(scenario, plan, day, folder, overrides=overrides)
    return answer(result, summaries.new, as_json)
