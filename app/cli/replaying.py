"""The command `replay`, and what it tells a person."""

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

_MOST_FINDINGS = 5


class Pick(StrEnum):
    TYPICAL = "typical"
    BAD = "bad"
    WORST = "worst"


_Plan = Annotated[Path, Argument(metavar="PLAN", help="A plan file.")]
_Calm = Annotated[bool, Option("--calm", help="Mean amounts and mean times.")]
_Day = Annotated[
    int | None, Option(metavar="K", help="Random day K of the seed, as in a stress test.")
]
_Pick = Annotated[
    Pick | None,
    Option(help="The day of median, 95th-percentile or highest cost in a stress test."),
]
_Actual = Annotated[
    Path | None, Option(metavar="FILE", help="A table of id and kg, with mean times.")
]
_Days = Annotated[
    int | None, Option(metavar="N", help="How many days to --pick from. By default as for stress.")
]
_Folder = Annotated[
    Path | None, Option(metavar="DIR", help="Write replay.html, events.csv and results.json here.")
]
_Engine = Annotated[
    options.Engine | None,
    Option(help="By default simpy plays the day, and compiled the days to --pick from."),
]


def replay(
    scenario: options.ScenarioPath,
    plan: _Plan,
    calm: _Calm = False,
    day: _Day = None,
    pick: _Pick = None,
    actual: _Actual = None,
    on: options.On = None,
    days: _Days = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    out: _Folder = None,
    engine: _Engine = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Replay one day of a plan, and tell why it left the plan."""
    with showing_progress() as progress:
        result = wastetwin.replay(
            scenario,
            plan,
            calm=calm,
            day=day,
            pick=pick.value if pick else None,
            actual=actual,
            on=on,
            days=days,
            seed=seed,
            workers=workers,
            engine=engine.value if engine else None,
            out=out,
            overrides=parse_overrides(assignments or ()),
            progress=progress,
        )
    return answer(result, _summary, as_json)


def _summary(result: "wastetwin.ReplayResult") -> Iterator[Block]:
    yield summaries.title(result.scenario)
    if result.metrics:
        yield f"Replayed {result.day}."
        yield summaries.metric_table(
            {
                "promised": result.promised,
                "replayed" if result.scenario.settings.calendar else "this day": result.metrics,
            }
        )
        yield from _explanation(result)
    yield from summaries.violation_lines(result.violations)
    yield from summaries.file_lines(result.files) if result.metrics else [summaries.NOT_REPLAYED]


def _explanation(result: "wastetwin.ReplayResult") -> Iterator[str]:
    from wastetwin.analysis.measures import measure
    from wastetwin.analysis.numbers import plain_text

    money, told = measure("cost", result.scenario.settings.currency), result.explanation
    lines = list(told["summary"])
    for finding in told["findings"][:_MOST_FINDINGS]:
        lines += ["", f"{finding['subject']}: {money.change(finding['excess_cost'])}"]
        lines += [f"  {sentence}" for sentence in finding["sentences"]]
    if (rest := len(told["findings"]) - _MOST_FINDINGS) > 0:
        lines += ["", f"--json and the page of --out tell of {rest:,} more."]
    yield from (*map(plain_text, lines), "")
