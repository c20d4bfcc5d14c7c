"""The commands. Each calls the function of its name, shows the result and returns the status."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, Protocol, TypeVar

from typer import Argument, Exit, Option, Typer

import wastetwin
from wastetwin.cli import options, summaries, terminal
from wastetwin.cli.progress import showing_progress
from wastetwin.scenarios.read.overrides import parse_overrides

app = Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help comes in a third of the time
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 the plan is infeasible, 2 bad input or usage, 130 interrupted.",
)


class _HasJson(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


_Result = TypeVar("_Result", bound=_HasJson)


def _answer(
    result: _Result, summary: Callable[[_Result], Iterable[terminal.Block]], as_json: bool
) -> int:
    document = result.to_dict()
    if as_json:
        terminal.answer_json(document)
    else:
        terminal.answer_blocks(summary(result))
    return 0 if document.get("feasible", True) else 1


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.answer(f"wastetwin {wastetwin.__version__}\n")
        raise Exit


@app.callback()
def _wastetwin(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan waste collection rounds, replay them on random days, and see what they really cost.

    Start with 'wastetwin demo'.
    """


@app.command()
def demo(
    out: options.RunFolder = Path("demo-output"),
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    days: options.Days = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    no_robust: options.NoRobust = False,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Run the built-in town, and leave its scenario to go on with."""
    with showing_progress() as progress:
        result = wastetwin.demo(
            out=out,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            days=days,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    return _answer(result, summaries.run, as_json)


@app.command()
def new(
    folder: options.NewFolder,
    osm: Annotated[
        Path | None, Option(metavar="FILE", help="An OpenStreetMap file, pbf or XML.")
    ] = None,
    stops: Annotated[
        Path | None, Option(metavar="FILE", help="Your own list of containers.")
    ] = None,
    crs: Annotated[
        str | None, Option(metavar="CODE", help="The list's coordinate system, such as EPSG:32721.")
    ] = None,
    as_json: options.Json = False,
) -> int:
    """Write a commented scenario that runs as it is."""
    with showing_progress() as progress:
        result = wastetwin.new(folder, osm=osm, stops=stops, crs=crs, progress=progress)
    return _answer(result, summaries.new, as_json)


@app.command()
def generate(
    kind: Annotated[str, Argument(metavar="KIND", help="What to make: town.")],
    folder: options.NewFolder,
    stops: Annotated[
        int | None, Option(metavar="N", help="How many stops. By default as in the built-in town.")
    ] = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> int:
    """Write a synthetic scenario."""
    with showing_progress() as progress:
        progress("Generating", None)
        result = wastetwin.generate(kind, folder, stops=stops, seed=seed)
    return _answer(result, summaries.new, as_json)


@app.command()
def run(
    scenario: options.ScenarioPath,
    out: options.RunFolder,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    days: options.Days = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    no_robust: options.NoRobust = False,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Plan, stress-test, and write a report."""
    with showing_progress() as progress:
        result = wastetwin.run(
            scenario,
            out=out,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            days=days,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    return _answer(result, summaries.run, as_json)


@app.command()
def check(
    scenario: options.ScenarioPath,
    plan: Annotated[Path | None, Argument(metavar="PLAN", help="A plan file.")] = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Validate a scenario, and price a plan on mean values."""
    with showing_progress():
        result = wastetwin.check(scenario, plan, overrides=parse_overrides(assignments or ()))
    return _answer(result, summaries.check, as_json)


@app.command()
def plan(
    scenario: options.ScenarioPath,
    out: Annotated[Path, Option(metavar="FILE", help="The plan file to write.")],
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    method: options.MethodChoice = options.Method.SEARCH,
    no_robust: options.NoRobust = False,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Plan the rounds and the haul. Ctrl-C keeps the best plan so far."""
    with showing_progress() as progress:
        result = wastetwin.plan(
            scenario,
            out=out,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            workers=workers,
            progress=progress,
        )
    return _answer(result, summaries.plan, as_json)


@app.command()
def replay(
    scenario: options.ScenarioPath,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A plan file.")],
    calm: Annotated[bool, Option("--calm", help="Mean amounts and mean times.")] = False,
    day: Annotated[
        int | None, Option(metavar="K", help="Random day K of the seed, as in a stress test.")
    ] = None,
    actual: Annotated[
        Path | None, Option(metavar="FILE", help="A table of id and kg, with mean times.")
    ] = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write events.csv and results.json here.")
    ] = None,
    engine: options.EngineChoice = options.Engine.SIMPY,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Replay one day of a plan: by default, day 1 of the seed."""
    with showing_progress():
        result = wastetwin.replay(
            scenario,
            plan,
            calm=calm,
            day=day,
            actual=actual,
            seed=seed,
            workers=workers,
            out=out,
            overrides=parse_overrides(assignments or ()),
        )
    return _answer(result, summaries.replay, as_json)


@app.command()
def stress(
    scenario: options.ScenarioPath,
    plans: Annotated[list[Path], Argument(metavar="PLAN", help="One or more plan files.")],
    days: options.Days = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write results.json and days.csv here.")
    ] = None,
    engine: options.EngineChoice = options.Engine.SIMPY,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Replay plans on the same many random days."""
    with showing_progress() as progress:
        result = wastetwin.stress(
            scenario,
            plans,
            days=days,
            seed=seed,
            workers=workers,
            out=out,
            overrides=parse_overrides(assignments or ()),
            progress=progress,
        )
    return _answer(result, summaries.stress, as_json)
