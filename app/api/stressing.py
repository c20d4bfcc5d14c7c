"""`stress`: plans replayed on the same many random days."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial

from wastetwin.analysis.provenance import Provenance, provenance_of
from wastetwin.analysis.stress import StressSummary, stress_plans
from wastetwin.analysis.stress.breaking import find_breaking_point
from wastetwin.analysis.stress.cases import base_case, make_cases
from wastetwin.analysis.stress.ready import Subject
from wastetwin.analysis.stress.runner import Runner
from wastetwin.analysis.stress.study import Study, run_study
from wastetwin.api.arguments import default_days, require_clean_days, require_valid, visit_count
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.output import Destination
from wastetwin.api.priced_plan import PricedPlan, price_given_plans
from wastetwin.api.stress_files import STRESS_FILES, stress_files
from wastetwin.api.stress_request import Request, read_request
from wastetwin.api.stress_result import StressedPlan, StressResult
from wastetwin.optim.budget import Budget
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.cluster import cluster_executor
from wastetwin.twin.engines import Engine, require_engine
from wastetwin.twin.store import BatchStore

_BUDGET_FACTOR = 20  # under `precision`, times the usual number of days
_LEAST_CYCLES = 40


def stress(
    scenario: Scenario | AnyPath,
    plans: Plan | AnyPath | Sequence[Plan | AnyPath] | Mapping[str, Plan | AnyPath],
    *,
    days: int | None = None,
    seed: int = 0,
    cases: str | Sequence[str] = (),
    breaking_point: str | None = None,
    precision: str | float | None = None,
    engine: Engine = "compiled",
    workers: int | None = None,
    scheduler: str | None = None,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    progress: Progress = silent,
) -> StressResult:
    """Replay one plan, or several, on days 1 to `days` of the `seed`, and again under `cases`.

    `plans` may be a dict, whose keys then name them in the tables.
    `breaking_point` is a service level such as "no-overtime=90%". With a `precision` such as
    "0.1%", `days` is the most to replay. Neither `workers` nor a Dask `scheduler` changes a figure.
    A call that was interrupted resumes when it is repeated.
    """
    require_valid(days=days, seed=seed, workers=workers)
    require_engine(engine)
    if not (given := _listed(plans)):
        raise refusal("plans", "", "there are none", "Give at least one.")
    inputs = open_inputs(scenario, overrides, given)
    if isinstance(plans, Mapping):
        inputs.names = [str(name) for name in plans]
    request = read_request(inputs.scenario, cases, breaking_point, precision)
    destination = Destination(out, STRESS_FILES, inputs.files)
    if request.target and not days:
        days = _BUDGET_FACTOR * usual_days(inputs.scenario, engine, None)
    provenance = study_of(inputs.scenario, seed, days, overrides, engine)
    runner = Runner(provenance.seed, engine, workers, progress)
    with _equipped(runner, [provenance, request, inputs.plans, engine], scheduler) as runner:
        result = _stressed(runner, inputs, request, provenance)
        if out is None or not result._study:
            return result
        progress("Writing the results", None)
        return replace(result, files=destination.write(stress_files(result, request)))


def _listed(plans: Plan | AnyPath | Iterable[Plan | AnyPath]) -> list[Plan | AnyPath]:
    if isinstance(plans, Mapping):
        return list(plans.values())
    return [plans] if isinstance(plans, Plan | str) or not isinstance(plans, Iterable) else [*plans]


@contextmanager
def _equipped(runner: Runner, study: object, scheduler: str | None) -> Iterator[Runner]:
    """The store is left behind by any failure, so that the same command takes up the work."""
    store = BatchStore(study)
    with nullcontext() if scheduler is None else cluster_executor(scheduler) as cluster:
        yield replace(runner, cluster=cluster, store=store)
    store.discard()


def _stressed(
    runner: Runner, inputs: Inputs, request: Request, provenance: Provenance
) -> StressResult:
    priced = price_given_plans(inputs)
    stressed, study, skipped = [StressedPlan(it, None) for it in priced], None, dict[str, str]()
    if all(it.replayable for it in priced):
        subject = Subject(inputs.scenario, [it.plan for it in priced])
        cases, skipped = make_cases(subject, request.cases)
        cases.insert(0, base_case(subject))
        study = run_study(runner, cases, subject.plans, provenance.days, request.target)
        provenance = replace(provenance, days=study.days)
        _pass_on_warnings(inputs, priced, study.summaries)
        _pass_on_case_warnings(inputs, study)
        stressed = list(map(StressedPlan, priced, study.summaries))
        if request.level:
            seek = partial(find_breaking_point, runner, inputs.scenario, request.level, study.days)
            stressed = [replace(it, breaking_point=seek(it.priced.plan)) for it in stressed]
    return StressResult(
        scenario=inputs.scenario,
        warnings=tuple(inputs.warnings),
        skipped_cases=skipped,
        _plans=tuple(stressed),
        _provenance=provenance,
        _engine=runner.engine,
        _study=study,
    )


def study_of(
    scenario: Scenario,
    seed: int,
    days: int | None,
    overrides: Overrides | None,
    engine: Engine = "compiled",
    attitude: Attitude | None = None,
) -> Provenance:
    require_clean_days(scenario)
    days = days or usual_days(scenario, engine, attitude)
    return provenance_of(scenario, int(seed), int(days), overrides=overrides)


def usual_days(scenario: Scenario, engine: Engine, attitude: Attitude | None) -> int:
    """Enough to show the attitude's service levels too. A calendar's days count in cycles."""
    if calendar := scenario.settings.calendar:
        working = len(calendar.open_days())
        days = default_days(visit_count(scenario) // working, engine)
        return max(round(days // working, -1), _LEAST_CYCLES)
    for_levels = attitude.days_needed(scenario.settings.uncertainty.run_days) if attitude else 0
    return max(default_days(len(scenario.stops), engine), for_levels)


def stress_together(
    inputs: Inputs,
    plans: Sequence[PricedPlan],
    rivals: Sequence[PricedPlan],
    days: int,
    budget: Budget,
    progress: Progress,
    engine: Engine = "compiled",
) -> tuple[StressedPlan, ...]:
    """The base case alone, for plans that can be driven. The rivals' warnings are not passed on."""
    held = [it.plan for it in (*plans, *rivals)]
    summaries = stress_plans(
        inputs.scenario, held, days, budget.seed, budget.workers, progress, engine
    )
    _pass_on_warnings(inputs, plans, summaries[: len(plans)])
    return tuple(map(StressedPlan, (*plans, *rivals), summaries))


def _pass_on_warnings(
    inputs: Inputs, plans: Sequence[PricedPlan], summaries: Sequence[StressSummary]
) -> None:
    for priced, summary in zip(plans, summaries, strict=True):
        for warning in summary.warnings:
            of_all = all(warning in other.warnings for other in summaries)
            inputs.warn([warning if of_all else f"{priced.name}: {warning}"])


def _pass_on_case_warnings(inputs: Inputs, study: Study) -> None:
    """The first that each case adds. Its others stay with its results."""
    base, *cases = study.cases
    for case in cases:
        fresh = [
            f"Under {case.name}: {warning}"
            for cell, usual in zip(case.cells, base.cells, strict=True)
            for warning in cell.warnings
            if warning not in usual.warnings
        ]
        rest = f" (And {len(fresh) - 1} more, which --json lists.)" if len(fresh) > 1 else ""
        inputs.warn(warning + rest for warning in fresh[:1])
    if study.precision and not study.precision.reached:
        inputs.warn([study.precision.summary])
