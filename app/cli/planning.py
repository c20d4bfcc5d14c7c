"""The commands `plan`, `site` and `calendar`, and what they tell a person."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from typer import Option

import wastetwin
from wastetwin.cli import options, summaries
from wastetwin.cli.answering import answer
from wastetwin.cli.progress import showing_progress
from wastetwin.cli.terminal import Block
from wastetwin.scenarios.read.overrides import parse_overrides


def plan(
    scenario: options.ScenarioPath,
    out: options.PlanFile,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    method: options.MethodChoice = options.Method.SEARCH,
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
            method=method.value,
            objective=objective,
            robust=robust,
            tail_weight=tail_weight,
            service=service,
            from_=from_,
            pin=pin,
            move_cost=move_cost,
            progress=progress,
        )
    return answer(result, _summary, as_json)


def site(
    scenario: options.ScenarioPath,
    out: options.PlanFile,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    method: options.MethodChoice = options.Method.SEARCH,
    objective: options.Objective = None,
    robust: options.Robust = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Choose which depots and facilities to open, together with the routes."""
    with showing_progress() as progress:
        result = wastetwin.site(
            scenario,
            out=out,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            workers=workers,
            method=method.value,
            objective=objective,
            robust=robust,
            progress=progress,
        )
    return answer(result, _summary, as_json)


def calendar(
    scenario: options.ScenarioPath,
    out: options.PlanFile,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    objective: options.Objective = None,
    overflow_chance: Annotated[
        str | None,
        Option(
            metavar="SHARE",
            help="Choose frequencies from fill rates, so that at most this share of a stop's "
            "visits, such as 5%, finds it overflowing.",
        ),
    ] = None,
    robust: options.Robust = None,
    from_: options.From = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> int:
    """Choose the days of every stop's visits, and route each day."""
    with showing_progress() as progress:
        result = wastetwin.calendar(
            scenario,
            out=out,
            overrides=parse_overrides(assignments or ()),
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            workers=workers,
            objective=objective,
            overflow_chance=overflow_chance,
            robust=robust,
            from_=from_,
            progress=progress,
        )
    return answer(result, _summary, as_json)


def _summary(result: "wastetwin.PlanResult") -> Iterator[Block]:
    if not result.feasible:
        yield summaries.title(result.scenario)
        yield from [*summaries.violation_lines(result.violations), summaries.NOTHING_FOUND]
        return
    document = result.to_dict()
    yield from summaries.check(result)
    if "bound" in document:
        yield _proof_line(document, result.scenario.settings.haul is not None)
    yield from summaries.outlook_lines(document)
    yield from summaries.change_lines(document, bool(result.scenario.settings.calendar))
    yield from summaries.file_lines(result.files)


def _proof_line(document: Mapping[str, Any], has_haul: bool) -> str:
    bound = f"the bound{', without the haul,' if has_haul else ''} is {document['bound']:,.2f}"
    if document["proven"]:
        return f"The collection is proven optimal: {bound}."
    return f"The collection is not proven optimal: {bound}, a gap of {document['gap']:.2%}."
