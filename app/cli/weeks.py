"""The command `weeks`, and what it tells a person."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block, Table
from wastetwin.scenarios.read.overrides import parse_overrides

_Count = int | None
_Figure = float | None
_Risk = Annotated[
    _Figure,
    Option(
        metavar="CHANCE",
        help="A bin is due if it is likelier than this to overflow before its next allowed "
        "day. By default, what matches the calendar's overflow.",
    ),
]
_Rhythm = Annotated[
    bool | None,
    Option(
        "--rhythm/--no-rhythm",
        help="Keep the calendar's days, and only skip or add visits. By default, if cheaper.",
        show_default=False,
    ),
]


def weeks(
    scenario: options.ScenarioPath,
    plan: Annotated[Path, Argument(metavar="PLAN", help="The calendar to replay.")],
    sensors: Annotated[
        bool, Option("--sensors", help="Compare it with a rule led by fill sensors.")
    ] = False,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write weeks.html, results.json and weeks-stops.csv here."),
    ] = None,
    runs: Annotated[_Count, Option(metavar="N", help="Independent runs. By default 8.")] = None,
    weeks: Annotated[
        _Count, Option(metavar="N", help="The weeks that count in each run. By default 12.")
    ] = None,
    warm_up: Annotated[
        _Count, Option(metavar="WEEKS", help="Before those. By default 4, or one horizon.")
    ] = None,
    risk: _Risk = None,
    rhythm: _Rhythm = None,
    sensor_error: Annotated[
        _Figure, Option(metavar="CV", help="How much a reading errs, such as 0.1. By default 0.")
    ] = None,
    longest_gap: Annotated[
        _Count, Option(metavar="DAYS", help="Empty every bin this often, whatever it holds.")
    ] = None,
    overflow_cost: Annotated[
        _Figure, Option(metavar="COST", help="What an overflow day counts in the sensors' worth.")
    ] = None,
    iterations: Annotated[
        _Count, Option(metavar="N", help="The steps of each morning's search. By default 300.")
    ] = None,
    engine: options.EngineChoice = options.Engine.COMPILED,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Replay a calendar over weeks, and see what fill sensors would be worth."""
    with showing_progress() as progress:
        result = wastetwin.weeks(
            scenario,
            plan,
            sensors=sensors,
            out=out,
            runs=runs,
            weeks=weeks,
            warm_up=warm_up,
            risk=risk,
            rhythm=rhythm,
            sensor_error=sensor_error,
            longest_gap=longest_gap,
            overflow_cost=overflow_cost,
            iterations=iterations,
            engine=engine.value,
            overrides=parse_overrides(assignments or ()),
            seed=seed,
            workers=workers,
            progress=progress,
        )
    return answer(result, _summary, as_json)


def _summary(result: "wastetwin.WeeksResult") -> Iterator[Block]:
    from wastetwin.analysis.weeks.wording import SHOWN

    document = result.to_dict()
    yield summaries.title(result.scenario)
    yield from summaries.violation_lines(document["violations"])
    if "policies" not in document:
        yield summaries.NOT_REPLAYED
        return
    yield document["summary"]
    columns = {name: it["metrics"] for name, it in document["policies"].items()}
    if "sensors" in document:
        columns["change"] = document["sensors"]["changes"]
    *_, last = columns.values()
    rows = [
        [
            name,
            *(summaries.number(it[name]["mean"]) for it in columns.values()),
            " to ".join(map(summaries.number, last[name]["ci95"])),
        ]
        for name in SHOWN
        if name in last and any(it[name]["ci95"] != [0, 0] for it in columns.values())
    ]
    yield Table(["a week", *columns, "95% interval"], rows)
    yield from summaries.file_lines(result.files)
    if not result.feasible:
        yield "No file is written for an infeasible plan."
