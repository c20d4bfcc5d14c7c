"""The command `sensitivity`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.read.overrides import parse_overrides

if TYPE_CHECKING:
    from wastetwin import SensitivityResult

_Factors = Annotated[
    list[str] | None,
    Option(
        "--factor",
        metavar="NAME[=LOW..HIGH]",
        help="Vary this in place of the default factors: any numeric key, demand, capacity, "
        "travel_time or a cost component. 'defaults' keeps those too. Repeatable.",
    ),
]
_Sweeps = Annotated[
    list[str] | None,
    Option(
        "--sweep",
        metavar="NAME=V1,V2,...",
        help="Try these values, in place of the default sweeps of the fleet's size and the "
        "windows' width. Repeatable.",
    ),
]
_Parts = Annotated[
    str | None,
    Option(
        metavar="LIST",
        help="Some of tornado,sweeps,morris,sobol. By default all; with --replan the first two.",
    ),
]
_Samples = Annotated[
    int | None,
    Option(metavar="N", help="Sobol's base sample, a power of two. By default 128; 64 for a city."),
]


def sensitivity(
    scenario: options.ScenarioPath,
    out: Annotated[Path, Option(metavar="DIR", help="Write report.html and its tables here.")],
    plan: Annotated[
        Path | None, Argument(metavar="PLAN", help="A plan file. By default one is made.")
    ] = None,
    metric: Annotated[str, Option(metavar="NAME", help="The metric to study.")] = "cost",
    factors: _Factors = None,
    sweeps: _Sweeps = None,
    parts: _Parts = None,
    replan: Annotated[
        bool, Option("--replan", help="Make the plan again at each point, rather than hold it.")
    ] = False,
    samples: _Samples = None,
    searches: Annotated[
        int, Option(metavar="N", help="Plans to make at each point, to measure the search's noise.")
    ] = 3,
    seconds: Annotated[float | None, Option(metavar="S", help="How long each search runs.")] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Steps of each search. By default 3 for each stop.")
    ] = None,
    days: Annotated[
        int | None, Option(metavar="N", help="How many days at each point. By default 200.")
    ] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Find what drives the result, and write a report."""
    with showing_progress() as progress:
        result = wastetwin.sensitivity(
            scenario,
            plan,
            out=out,
            metric=metric,
            factors=_values_by_name("--factor", factors or (), ".."),
            sweeps=_values_by_name("--sweep", sweeps or (), ","),
            parts=None if parts is None else _split(parts, ","),
            replan=replan,
            samples=samples,
            searches=searches,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            days=days,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    return answer(result, _summary, as_json)


def _values_by_name(option: str, texts: Sequence[str], between: str) -> dict[str, list[str] | None]:
    by_name: dict[str, list[str] | None] = {}
    for text in texts:
        name, equals, values = (part.strip() for part in text.partition("="))
        if name in by_name:
            raise refusal(option, name, "it is given twice", "Give it once.")
        by_name[name] = _split(values, between) if equals else None
    return by_name


def _split(text: str, between: str) -> list[str]:
    return [part.strip() for part in text.split(between) if part.strip()]


def _summary(result: SensitivityResult) -> Iterator[Block]:
    yield summaries.title(result.scenario)
    yield from result.findings[:2]
    yield from (f"- {finding}" for finding in result.findings[2:])
    yield from summaries.violation_lines(result.violations)
    yield from summaries.file_lines(result.files) or ["With no plan to drive, nothing was studied."]
