"""The `stress` command, and what it tells a person."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block, Table
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.read.overrides import parse_overrides

if TYPE_CHECKING:
    from wastetwin import StressResult

_Cases = Annotated[
    list[str] | None,
    Option(
        metavar="LIST",
        help="Replay under these cases too: ready, own (the scenario's), all, or names such as "
        "demand+30 (any percentage) or truck-missing, with commas between.",
    ),
]
_BreakingPoint = Annotated[
    str | None,
    Option(
        metavar="LEVEL",
        help="Find the demand growth at which all-collected, no-overtime, no-forced-unload, "
        "train-caught or all-shipped fails: on 95% of days, or as in no-overtime=90%.",
    ),
]
_Precision = Annotated[
    str | None,
    Option(
        metavar="MARGIN",
        help="Go on until the mean cost is known to within 5, say, or 0.1%; or another metric, as "
        "in unserved_kg=2. --days is then the most to replay.",
    ),
]
_Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Replay on the Dask cluster at tcp://HOST:PORT.")
]
_Folder = Annotated[
    Path | None,
    Option(metavar="DIR", help="Write stress.html, cases.csv, days.csv and results.json here."),
]


def stress(
    scenario: options.ScenarioPath,
    plans: Annotated[list[Path], Argument(metavar="PLAN", help="One or more plan files.")],
    days: options.Days = None,
    seed: options.Seed = 0,
    cases: _Cases = None,
    breaking_point: _BreakingPoint = None,
    precision: _Precision = None,
    engine: options.EngineChoice = options.Engine.COMPILED,
    workers: options.Workers = None,
    scheduler: _Scheduler = None,
    out: _Folder = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Replay plans on the same many random days. Repeat an interrupted command to resume it."""
    with showing_progress() as progress:
        result = wastetwin.stress(
            scenario,
            plans,
            days=days,
            seed=seed,
            cases=cases or (),
            breaking_point=breaking_point,
            precision=precision,
            engine=engine.value,
            workers=workers,
            scheduler=scheduler,
            out=out,
            overrides=parse_overrides(assignments or ()),
            progress=progress,
        )
    return answer(result, _summary, as_json)


def _summary(result: "StressResult") -> Iterator[Block]:
    document = result.to_dict()
    first, *others = entries = document["plans"]
    yield summaries.title(result.scenario)
    if "metrics" not in first:
        yield from [*summaries.violation_lines(result.violations), summaries.NOT_REPLAYED]
        return
    for entry in entries:
        yield from summaries.many_days(entry, document)
    for entry in others:
        yield summaries.comparison(entry["plan"], entry, first["plan"], document["period"])
    yield from _cases(result, document)
    for entry in entries:
        if point := entry.get("breaking_point"):
            yield f"{entry['plan']}: {point['summary']}" if others else point["summary"]
    if precision := document.get("precision"):
        yield precision["summary"]
    yield from summaries.violation_lines(result.violations)
    yield from summaries.file_lines(result.files)
    yield _replay_hint(result, first["plan"])


def _cases(result: "StressResult", document: Mapping[str, Any]) -> Iterator[Block]:
    if "cases" not in document:
        if own := list(result.scenario.settings.cases):
            yield f"To add the scenario's cases ({some_of(own, 3)}), give --cases own."
        return
    yield "\nUnder each case, on the same days (± gives the 95% interval):"
    yield _overview(result)
    _, *cases = document["cases"]
    yield from (f"{case['name']}: {case['description']}" for case in cases if case["description"])
    yield from (f"{name} is left out: {why}" for name, why in result.skipped_cases.items())
    yield ""
    yield from _holding(result, document["period"])


def _holding(result: "StressResult", period: str) -> Iterator[str]:
    from wastetwin.analysis.stress.holding import holding, holding_rule, is_rare, unfinished
    from wastetwin.analysis.stress.wording import short_names

    yield from holding(result._cases(), short_names(result._names()))
    yield holding_rule(period)
    for case in result._cases():
        cell = case.cells[0]
        factor = cell.changes.get("demand", {}).get("factor")
        if cell.changes == {"demand": {"factor": factor}} and is_rare(unfinished(cell)) is False:
            changes = {**result._provenance.overrides, "demand.factor": factor}
            words = ["run", result.scenario.file, "--from", result._names()[0], "--out", "peak"]
            yield f"To plan for {case.name}: {summaries.command(words, changes)}"
            return


def _overview(result: "StressResult") -> Table:
    from wastetwin.analysis.report.stress.matrix import overview
    from wastetwin.analysis.stress.wording import short_names

    table = overview(result._cases(), short_names(result._names()), "")
    header = [f"{column.title.lower()}\n{column.note}".strip() for column in table.columns]
    return Table(header, [list(row.cells) for row in table.rows])


def _replay_hint(result: "StressResult", plan_file: str) -> str:
    from wastetwin.analysis.report.replay.command import pick_options, replay_command

    study = result._provenance
    options = pick_options("bad", study)
    command = replay_command(str(result.scenario.file), plan_file, options, study)
    bad = f"a bad {result._cases()[0].period}"
    return f"To see why {bad} went wrong (or a typical one, or the worst): {command}"
