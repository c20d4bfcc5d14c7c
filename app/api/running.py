"""`run` and `demo`: plan, stress-test and report."""

import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.calendar import workdays
from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.report.replay.cycle import DrawnCycle
from wastetwin.api.arguments import require_valid
from wastetwin.api.attitudes import Service, Wishes
from wastetwin.api.comparing import Compared, baselines, outlook_of, own_routes
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.methods import Method, budget_for, name_of, require_method
from wastetwin.api.notebook import Mapped
from wastetwin.api.objectives import Objective, objective_overrides
from wastetwin.api.output import RESULTS_FILE, Destination, json_text, rescuing
from wastetwin.api.own_planner import Planner
from wastetwin.api.planning import PLAN_FILE, Search, find_plan
from wastetwin.api.priced_plan import PricedPlan, with_haul
from wastetwin.api.starting import Pin, Starting
from wastetwin.api.stress_result import StressedPlan, StressResult
from wastetwin.api.stressing import stress_together, study_of
from wastetwin.optim.budget import Budget
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.calendar.days import CalendarDay
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.read.scenario_file import FILE_NAME
from wastetwin.twin.days import random_day
from wastetwin.twin.engines import Engine, require_engine
from wastetwin.twin.replay import Replay, replay_day

if TYPE_CHECKING:
    import pandas as pd

    from wastetwin.analysis.outlook import Outlook
    from wastetwin.optim.replan.planner import Existing

_REPORT_FILE = "report.html"
_FILES = (PLAN_FILE, RESULTS_FILE, _REPORT_FILE)
_TOWN_FOLDER = "town"


@dataclass(frozen=True, eq=False, kw_only=True)
class RunResult(StressResult, Compared, Mapped):
    """The plan found and its stress test. With a haul, the tables also hold "road only"."""

    search: Search
    report_html: str = field(default="", repr=False)  # empty if no feasible plan was found
    _road_only: StressedPlan | None = field(default=None, repr=False)
    _outlook: "Outlook | None" = field(default=None, repr=False)
    _verdict: dict[str, object] | None = field(default=None, repr=False)

    @property
    def plan(self) -> Plan:
        return self._plans[0].priced.plan

    @property
    def moves(self) -> "pd.DataFrame":
        """The stops that have left their existing routes, and those that had none."""
        from wastetwin.api import tables

        return tables.moves(self.search.changes)

    def _stressed(self) -> tuple[StressedPlan, ...]:
        return (*self._plans, self._road_only) if self._road_only else self._plans

    def _mapped(self) -> PricedPlan:
        return self._plans[0].priced

    def to_dict(self) -> dict[str, Any]:
        road_only = self._road_only and self._road_only.to_dict()
        outlook = self._outlook.to_dict() if self._outlook else {}
        own = {"road_only": road_only, "verdict": self._verdict}
        return super().to_dict() | own | outlook | self.search.to_dict()


def run(
    scenario: Scenario | AnyPath,
    *,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    engine: Engine = "compiled",
    method: Method | Planner = "search",
    objective: Objective = None,
    robust: bool | None = None,
    tail_weight: float | None = None,
    service: Service = None,
    against: Plan | AnyPath | None = None,
    from_: Plan | AnyPath | None = None,
    pin: Pin = None,
    move_cost: float | None = None,
    progress: Progress = silent,
) -> RunResult:
    """`plan`, then `stress` the plan and its road-only alternative on the same days, and report.

    The folder `out` gets plan.json, results.json and report.html, if a feasible plan was found.
    `method` is as for `plan`, and may be a planner of your own.
    A robust plan is compared with its baselines, and any plan with `against` or `from_`.
    Ctrl-C during the search goes on with the best plan so far.
    """
    require_valid(
        seconds=seconds,
        iterations=iterations,
        days=days,
        seed=seed,
        workers=workers,
        move_cost=move_cost,
    )
    require_engine(engine)
    require_method(method, from_)
    wishes = Wishes.of(robust, tail_weight, service, name_of(method))
    overrides = objective_overrides(overrides, objective)
    compared = [] if against is None else [against]
    inputs, existing = Starting(from_, pin, move_cost).open(scenario, overrides, compared)
    destination = Destination(out, _FILES, inputs.files)
    attitude = wishes.attitude_for(inputs.scenario)
    budget = budget_for(inputs.scenario, seconds, iterations, seed, workers, method, bool(attitude))
    provenance = study_of(inputs.scenario, seed, days, overrides, engine, attitude)
    result = _study(inputs, budget, provenance, engine, progress, attitude, existing, method)
    return (
        replace(result, files=destination.write(_contents(result))) if result.feasible else result
    )


def demo(
    *,
    out: AnyPath = "demo-output",
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    engine: Engine = "compiled",
    robust: bool | None = None,
    tail_weight: float | None = None,
    service: Service = None,
    progress: Progress = silent,
) -> RunResult:
    """`run` on the built-in town, whose scenario is left in the folder `town` under `out`."""
    from wastetwin.scenarios.generate.kinds import generate_files

    require_valid(seconds=seconds, iterations=iterations, days=days, seed=seed, workers=workers)
    require_engine(engine)
    wishes = Wishes.of(robust, tail_weight, service)
    progress("Building the town", None)
    draft = generate_files("town", None, 0)
    town = {f"{_TOWN_FOLDER}/{name}": data for name, data in draft.files.items()}
    destination = Destination(out, [*town, *_FILES])
    # The town is read from a scratch folder, so that a demo that fails has written nothing.
    with tempfile.TemporaryDirectory(prefix="wastetwin-") as scratch:
        Destination(scratch, ()).write(town)
        inputs = open_inputs(Path(scratch, _TOWN_FOLDER), overrides)
        attitude = wishes.attitude_for(inputs.scenario)
        budget = budget_for(
            inputs.scenario, seconds, iterations, seed, workers, robust=bool(attitude)
        )
        provenance = study_of(inputs.scenario, seed, days, overrides, engine, attitude)
        result = _study(inputs, budget, provenance, engine, progress, attitude)
    if not result.feasible:
        return result
    files = destination.write({**town, **_contents(result)})
    scenario = replace(result.scenario, file=Path(out, _TOWN_FOLDER, FILE_NAME))
    return replace(result, scenario=scenario, files=files)


def _study(
    inputs: Inputs,
    budget: Budget,
    provenance: Provenance,
    engine: Engine,
    progress: Progress,
    attitude: Attitude | None,
    existing: "Existing | None" = None,
    method: Method | Planner = "search",
) -> RunResult:
    best, search, found = find_plan(inputs, budget, progress, existing, method, attitude=attitude)
    provenance = replace(provenance, iterations=search.iterations if method == "search" else None)
    result = RunResult(
        scenario=inputs.scenario,
        warnings=tuple(inputs.warnings),
        search=search,
        _plans=(StressedPlan(best, None),),
        _provenance=provenance,
        _engine=engine,
    )
    if not result.feasible:
        return result
    with rescuing(PLAN_FILE, best.plan.to_json()):
        plans = [best]
        if inputs.scenario.settings.haul:
            plans.append(replace(with_haul(inputs, best, road_only=True), name="road only"))
        own = inputs.plans[0] if inputs.plans else existing and existing.start.plan
        rivals = baselines(inputs.scenario, found) + own_routes(inputs, own)
        others = [it.priced for it in rivals]
        every = stress_together(inputs, plans, others, provenance.days, budget, progress, engine)
        outlook = outlook_of(inputs, [every[0], *every[len(plans) :]], rivals, attitude, found)
        result = replace(
            result,
            warnings=tuple(inputs.warnings),
            _plans=every[:1],
            _road_only=next(iter(every[1 : len(plans)]), None),
            _outlook=outlook,
        )
        progress("Writing the report", None)
        return _reported(result)


def _reported(result: RunResult) -> RunResult:
    from wastetwin.analysis.report.run_report import (
        Alternative,
        RunStudy,
        render_run_report,
        verdict_in_words,
    )

    scenario, [chosen], other = result.scenario, result._plans, result._road_only
    assert chosen.summary
    day = chosen.summary.notable_days["typical"]
    road_only = None
    if other and other.summary:
        road_only = Alternative(other.priced.plan, other.priced.verdict, other.summary)
    replay, calendar_day = _typical_day(chosen.priced, result.search.seed, day)
    study = RunStudy(
        scenario=scenario,
        plan=result.plan,
        verdict=chosen.priced.verdict,
        stress=chosen.summary,
        replay=replay,
        replay_day=day,
        road_only=road_only,
        provenance=result._provenance,
        warnings=result.warnings,
        changes=result.search.changes,
        method=result.search.method,
        outlook=result._outlook,
        calendar_day=calendar_day,
    )
    return replace(result, report_html=render_run_report(study), _verdict=verdict_in_words(study))


def _typical_day(priced: PricedPlan, seed: int, number: int) -> tuple[Replay, CalendarDay | None]:
    """Of a calendar, `number` is that of a cycle, and its busiest day is taken."""
    scenario, plan, verdict = priced.scenario, priced.plan, priced.verdict
    if not scenario.settings.calendar:
        return replay_day(scenario, plan, random_day(scenario, seed, number)), None
    cycle = DrawnCycle(scenario, plan, verdict, seed, number)
    busiest = max(workdays(scenario, plan, verdict), key=lambda it: it.hours).day
    return cycle.day_study(busiest).replay, cycle.days[busiest]


def _contents(result: RunResult) -> dict[str, str]:
    return {
        PLAN_FILE: result.plan.to_json(),
        RESULTS_FILE: json_text(result.to_dict()),
        _REPORT_FILE: result.report_html,
    }
