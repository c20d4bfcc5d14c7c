"""The commands `run` and `demo`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.scenarios.read.overrides import parse_overrides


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
