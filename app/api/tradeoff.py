"""`tradeoff`: a Pareto front, a pick from it, and its replay in the twin."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from wastetwin.analysis.stress.runner import Runner
from wastetwin.analysis.stress.summary import FEW_DAYS
from wastetwin.analysis.tradeoff.study import TradeoffStudy, plan_file, plan_files_in, study_front
from wastetwin.api.arguments import default_days, require_one_day, require_valid
from wastetwin.api.csv_text import csv_text
from wastetwin.api.front_methods import FrontMethod, find_front, require_front_method, usual_budget
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.objectives import idle_objectives, read_objectives
from wastetwin.api.output import RESULTS_FILE, Destination, json_text, require_writable
from wastetwin.api.priorities import Judgements, Weights, inconsistency_warnings, read_priorities
from wastetwin.api.stressing import study_of
from wastetwin.api.tradeoff_result import TradeoffResult
from wastetwin.optim.budget import Budget
from wastetwin.optim.front.archive import Archive, Front, Point
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import is_cost
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.engines import Engine, require_engine

_REPORT_FILE, _TABLE_FILE = "report.html", "front.csv"
_FEWER_DAYS = 5  # than one plan gets, since there may be hundreds
_UNFINISHED = (
    "The exact method could not finish, so plans may be missing or beaten. "
    "Give it more --seconds or a coarser --grid, or use the default, --method search."
)


def tradeoff(
    scenario: Scenario | AnyPath,
    objectives: str | Sequence[str] = ("cost", "co2_kg"),
    *,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    method: FrontMethod = "search",
    grid: int | None = None,
    weights: Weights = None,
    judge: Judgements = None,
    seconds: float | None = None,
    iterations: int | None = None,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    engine: Engine = "compiled",
    progress: Progress = silent,
) -> TradeoffResult:
    """Find the plans that no other beats in two or three metrics, pick one, and replay them all.

    The pick is by AHP, from `weights` or from judgements such as `judge="cost:co2_kg=3"`.
    The folder `out` gets report.html, results.json, front.csv, and the plans under front/.
    Ctrl-C during the search goes on with the front so far.
    """
    require_valid(
        seconds=seconds, iterations=iterations, days=days, seed=seed, workers=workers, grid=grid
    )
    require_engine(engine)
    require_front_method(method, grid)
    names = read_objectives(objectives)
    priorities = read_priorities(names, weights, judge)
    inputs = open_inputs(scenario, overrides)
    town = inputs.scenario
    remedy = "Plan for several weights, as with calendar --objective cost=1,co2_kg=0.2."
    require_one_day(town, "tradeoff", remedy)
    destination = _destination(out, inputs)
    provenance = study_of(town, seed, _days(town, days, engine), overrides)
    inputs.warn(inconsistency_warnings(priorities))
    if seconds is None and iterations is None:
        seconds, iterations = usual_budget(town, method)
    budget = Budget(seconds, iterations, int(seed), workers)
    front = _search(inputs, names, method, grid, budget, progress)
    if unfinished := front.proven is False and not front.interrupted:
        inputs.warn([_UNFINISHED])
    study = None
    if points := _listed(inputs, names, front, progress):
        runner = Runner(int(seed), engine, workers, progress)
        study = study_front(town, names, points, priorities, provenance.days, runner)
        inputs.warn([*(() if unfinished else _flatness_warnings(study)), *_twin_warnings(study)])
    result = TradeoffResult(
        scenario=town,
        objectives=names,
        method=method,
        interrupted=front.interrupted,
        proven=front.proven,
        warnings=tuple(inputs.warnings),
        _study=study,
        _provenance=replace(provenance, iterations=iterations),
        _folder=destination.folder and destination.folder.absolute(),
    )
    return _reported(result, study, destination, grid, progress) if study else result


def _destination(out: AnyPath | None, inputs: Inputs) -> Destination:
    names = (_REPORT_FILE, RESULTS_FILE, _TABLE_FILE, plan_file(0))
    destination = Destination(out, names, inputs.files)
    require_writable(plan_files_in(destination.folder), inputs.files)
    return destination


def _days(scenario: Scenario, days: int | None, engine: Engine) -> int:
    """One run shows no spread, so any difference would seem certain."""
    settings, run_days = scenario.settings, scenario.settings.uncertainty.run_days
    if not settings.is_uncertain:
        return days or FEW_DAYS * run_days
    if days and days < 2 * run_days:
        remedy = f"Give at least {2 * run_days}."
        raise refusal("--days", "", "so few days cannot tell the plans apart", remedy)
    usual = max(default_days(len(scenario.stops), engine) // _FEWER_DAYS, FEW_DAYS * run_days)
    return days or usual + -usual % run_days


def _search(
    inputs: Inputs,
    objectives: Sequence[str],
    method: FrontMethod,
    grid: int | None,
    budget: Budget,
    progress: Progress,
) -> Front:
    town = inputs.scenario
    if not is_cost(town.settings):
        inputs.warn(["The scenario's [objective] is set aside: a front goes by --objectives."])
        town = with_overrides(town, {"objective": {}})
    inputs.warn((idle := idle_objectives(town, objectives)).values())
    live = [name for name in objectives if name not in idle]
    front = find_front(method, town, live if live[1:] else objectives, budget, progress, grid)
    inputs.warn(["The search was interrupted; the front so far is kept."] * front.interrupted)
    return front


def _listed(
    inputs: Inputs, objectives: Sequence[str], front: Front, progress: Progress
) -> list[Point]:
    """As `check` will price their files."""
    archive = Archive(inputs.scenario, objectives)
    for point in (*front.points, *(front.payoff or ())):
        archive.add(point)
    if not (archive.points and inputs.scenario.settings.haul):
        return archive.in_order()
    from wastetwin.optim.front.hauling import with_hauls

    hauled = with_hauls(inputs.scenario, objectives, archive.in_order(), progress)
    inputs.warn(hauled.warnings)
    return hauled.points


def _flatness_warnings(study: TradeoffStudy) -> Iterator[str]:
    idle = idle_objectives(study.scenario, study.objectives)
    if len(study.choices) > 1:
        constant = (name for name in study.constant if name not in idle)
        yield from (f"Every plan on the front has the same {name}." for name in constant)
    elif len(study.objectives) - len(idle) > 1:
        yield (
            "The front is one plan, which is the best found in every objective. They conflict "
            "only where there is a choice, such as a cleaner but dearer vehicle, or another site."
        )


def _twin_warnings(study: TradeoffStudy) -> Iterator[str]:
    """Those of the advised plan alone, since hundreds of plans would each have their own."""
    for warning in study.advised.replayed.warnings:
        of_all = all(warning in it.replayed.warnings for it in study.choices)
        yield warning if of_all else f"{study.advised.name.capitalize()}: {warning}"


def _reported(
    result: TradeoffResult,
    study: TradeoffStudy,
    destination: Destination,
    grid: int | None,
    progress: Progress,
) -> TradeoffResult:
    from wastetwin.analysis.report.tradeoff_report import Origin, render_tradeoff_report

    progress("Writing the report", None)
    origin = Origin(result.method, grid, result.proven)
    page = render_tradeoff_report(study, origin, result._provenance, result.warnings)
    files = {
        **{it.file: it.point.plan.to_json() for it in study.choices},
        _TABLE_FILE: csv_text(result.front),
        RESULTS_FILE: json_text(result.to_dict()),
        _REPORT_FILE: page,
    }
    written = destination.write(files, outdated=plan_files_in(destination.folder))
    return replace(result, report_html=page, files=written)
