"""The command `areas`, and what it tells a person."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block, Table
from wastetwin.scenarios.read.overrides import parse_overrides


class _Method(StrEnum):
    SEARCH = "search"
    EXACT = "exact"


def areas(
    scenario: options.ScenarioPath,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="Write report.html, results.json, areas.csv and the plans here."
        ),
    ] = None,
    forms: Annotated[
        str | None,
        Option(metavar="LIST", help="What to compare with today: by-stream, by-depot, or both."),
    ] = None,
    objectives: Annotated[
        str | None,
        Option(metavar="LIST", help="Of distance, energy and cost. By default the first two."),
    ] = None,
    against: Annotated[
        Path | None, Option(metavar="PLAN", help="Count the savings against today's own routes.")
    ] = None,
    method: Annotated[_Method, Option(help="exact proves small cases optimal.")] = _Method.SEARCH,
    seconds: Annotated[
        float | None,
        Option(metavar="S", help="How long to search in all. By default 4 to 240, by the size."),
    ] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Find which depot should serve which site, for distance and for energy."""
    with showing_progress() as progress:
        result = wastetwin.areas(
            scenario,
            out=out,
            forms=forms,
            objectives=objectives,
            against=against,
            method=method.value,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    return answer(result, _summary, as_json)


def _summary(result: "wastetwin.AreasResult") -> Iterator[Block]:
    document = result.to_dict()
    entries = document["combinations"]
    yield summaries.title(result.scenario)
    if not document["feasible"]:
        if not any(it["proven"] is False for it in entries):  # else it never had a plan
            failed = [f"{it['name']}: {found}" for it in entries for found in it["violations"]]
            yield from summaries.violation_lines(failed)
        yield summaries.NOTHING_FOUND
        return
    figures = list(entries[0]["saving"])
    for part in (
        ("inbound", "outbound", "total") if result.scenario.settings.outbound else ("total",)
    ):
        rows = [[it["name"], *(summaries.number(it[k][part]) for k in figures)] for it in entries]
        yield Table([part, *figures], rows)
    rows = [
        [it["name"], *("" if share is None else f"{share:z.1%}" for share in it["saving"].values())]
        for it in entries[1:]
    ]
    if rows:
        yield Table([f"saved on {entries[0]['name']}", *figures], rows)
    yield document["summary"]
    if all(it["proven"] for it in entries if it["objective"]):
        yield "Every plan is proven optimal."
    yield from summaries.file_lines(result.files)
