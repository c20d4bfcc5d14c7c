"""The commands. Each calls the function of its name, shows the result and returns the status."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import wastetwin
from wastetwin.cli import (
    areas,
    calibrating,
    creating,
    exporting,
    options,
    planning,
    replanning,
    replaying,
    rounds,
    sensitivity,
    sizing,
    stressing,
    summaries,
    terminal,
    timetables,
    tradeoff,
    weeks,
)
from wastetwin.cli.answering import answer
from wastetwin.cli.overview import GroupedCommands
from wastetwin.cli.progress import showing_progress
from wastetwin.scenarios.read.overrides import parse_overrides

app = Typer(
    cls=GroupedCommands,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help comes in a third of the time
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 the plan is infeasible, 2 bad input or usage, 130 interrupted.",
)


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

    Start with 'wastetwin demo'. For your own town: new, then run, then export or stress.
    'wastetwin COMMAND --help' gives a command's options.
    """


@app.command()
def demo(
    out: options.RunFolder = Path("demo-output"),
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    days: options.Days = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    engine: options.EngineChoice = options.Engine.COMPILED,
    robust: options.Robust = None,
    tail_weight: options.TailWeight = None,
    service: options.Services = None,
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
            engine=engine.value,
            robust=robust,
            tail_weight=tail_weight,
            service=service,
            progress=progress,
        )
    return answer(result, summaries.run, as_json)


app.command()(creating.new)


@app.command()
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


@app.command("import")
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
    return answer(wastetwin.import_(format, file, folder), summaries.new, as_json)


@app.command()
def run(
    scenario: options.ScenarioPath,
    out: options.RunFolder,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    days: options.Days = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    engine: options.EngineChoice = options.Engine.COMPILED,
    against: Annotated[
        Path | None, Option(metavar="PLAN", help="Compare the plan with these routes.")
    ] = None,
    objective: options.Objective = None,
    from_: options.From = None,
    pin: options.Pins = None,
    move_cost: options.MoveCost = None,
    robust: options.Robust = None,
    tail_weight: options.TailWeight = None,
    service: options.Services = None,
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
            engine=engine.value,
            robust=robust,
            tail_weight=tail_weight,
            service=service,
            objective=objective,
            against=against,
            from_=from_,
            pin=pin,
            move_cost=move_cost,
            progress=progress,
        )
    return answer(result, summaries.run, as_json)


@app.command()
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


app.command()(rounds.rounds)
app.command()(planning.plan)
app.command()(planning.site)
app.command()(areas.areas)
app.command()(planning.calendar)
app.command()(creating.day)
app.command()(tradeoff.tradeoff)
app.command()(calibrating.calibrate)
app.command()(sizing.fleet)
app.command()(replanning.replan)
app.command()(replaying.replay)
app.command()(stressing.stress)
app.command()(weeks.weeks)
app.command()(sensitivity.sensitivity)
app.command()(exporting.export)
app.command()(timetables.windows)
