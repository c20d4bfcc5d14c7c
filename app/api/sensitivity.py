"""`sensitivity`: what drives the result."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.provenance import plan_sha256, provenance_of
from wastetwin.analysis.report.sensitivity import sentences
from wastetwin.analysis.report.sensitivity.study import SensitivityStudy
from wastetwin.analysis.sensitivity.experiment import Experiment
from wastetwin.analysis.sensitivity.records import COLUMNS, Record, records
from wastetwin.analysis.sensitivity.study import PARTS, conduct
from wastetwin.api.arguments import require_one_day, require_valid
from wastetwin.api.csv_text import csv_text
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.notebook import Summarised
from wastetwin.api.output import RESULTS_FILE, Destination, json_text
from wastetwin.api.planning import PLAN_FILE, find_plan
from wastetwin.api.priced_plan import PricedPlan, price_given_plans
from wastetwin.api.sensitivity_options import Request, Wanted, default_iterations
from wastetwin.optim.budget import Budget
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_REPORT_FILE = "report.html"
_FILES = (_REPORT_FILE, RESULTS_FILE, *(f"{part}.csv" for part in PARTS))


@dataclass(frozen=True, eq=False, kw_only=True)
class SensitivityResult(Summarised):
    """A part that was not run has an empty table, and so have all if there is no plan to drive."""

    scenario: Scenario
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()
    report_html: str = field(default="", repr=False)
    _priced: PricedPlan = field(repr=False)
    _study: SensitivityStudy | None = field(default=None, repr=False)

    @property
    def plan(self) -> Plan:
        """The one that is held."""
        return self._priced.plan

    @property
    def feasible(self) -> bool:
        return self._priced.verdict.feasible

    @property
    def violations(self) -> list[str]:
        return self._priced.violations

    @property
    def findings(self) -> list[str]:
        """The sentences that the report begins with."""
        if not (study := self._study):
            return []
        opening = sentences.headline(study), sentences.lead(study)
        texts = (*opening, *sentences.drivers(study), *sentences.together(study))
        return [text.replace("\N{NO-BREAK SPACE}", " ") for text in texts]

    @property
    def tornado(self) -> "pd.DataFrame":
        """For each factor and step: the change, with its paired interval."""
        return self._table("tornado")

    @property
    def sweeps(self) -> "pd.DataFrame":
        """As `tornado`, for each value swept."""
        return self._table("sweeps")

    @property
    def morris(self) -> "pd.DataFrame":
        """For each factor: the size, mean and spread of its elementary effects."""
        return self._table("morris")

    @property
    def sobol(self) -> "pd.DataFrame":
        """For each factor: its first-order and total index."""
        return self._table("sobol")

    def _table(self, part: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._records().get(part, []), columns=list(COLUMNS[part]))

    def _records(self) -> dict[str, list[Record]]:
        return records(self._study.findings, self._study.design.replan) if self._study else {}

    def plot_tornado(self, *, ax: "Axes | None" = None) -> "Figure":
        """The change at each end of each factor's range, on `ax` or in a new figure."""
        from wastetwin.api import figures

        metric = self._study.metric if self._study else ""
        return figures.tornado(self.scenario, self.tornado, metric, ax)

    def _chief_table(self) -> "pd.DataFrame":
        return next((it for it in map(self._table, PARTS) if not it.empty), self.tornado)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        verdict = {"feasible": self.feasible, "violations": self.violations}
        if not (study := self._study):
            return verdict | {"warnings": list(self.warnings)}
        found, sobol = study.findings, study.findings.sobol
        causes = ("factor", "day", "search")
        repeat = {"plan_sha256": study.plan_sha256, "options": study.options}
        return {
            "metric": study.metric,
            "days": study.provenance.days,
            "seed": study.provenance.seed,
            **verdict,
            "findings": self.findings,
            "base": {"mean": found.base, "sd": found.day_sd, "ci95": list(found.base_ci95)},
            **self._records(),
            "variance": sobol and {it: getattr(sobol, f"{it}_variance") for it in causes},
            "warnings": list(self.warnings),
            "provenance": asdict(study.provenance) | repeat,
        }


def sensitivity(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath | None = None,
    *,
    out: AnyPath | None = None,
    metric: str = "cost",
    factors: Wanted | None = None,
    sweeps: Wanted | None = None,
    parts: str | Iterable[str] | None = None,
    replan: bool = False,
    samples: int | None = None,
    searches: int = 3,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> SensitivityResult:
    """Vary the `factors` one at a time and all at once, run the `sweeps`, and report.

    `factors` are names, or a dict from name to (low, high). `sweeps` is a dict from name to values.
    The plan is held, unless `replan` has it made again at each point. With no plan, one is made.
    The folder `out` gets report.html, results.json, a CSV file for each table, and a plan so made.
    """
    require_valid(
        **{"iterations": iterations, "days": days, "samples": samples, "searches": searches},
        seconds=seconds,
        seed=seed,
        workers=workers,
    )
    inputs = open_inputs(scenario, overrides, [] if plan is None else [plan])
    require_one_day(inputs.scenario, "sensitivity", "Vary it with stress --cases, or with --set.")
    request = Request(inputs.scenario, metric, factors, sweeps, parts, replan, samples, days)
    destination = Destination(out, [*_FILES, *[PLAN_FILE] * (plan is None)], inputs.files)
    own = Budget(seconds, iterations, int(seed), workers) if seconds or iterations else None

    def budget(first_plan: bool) -> Budget:
        usual = default_iterations(len(inputs.scenario.stops), first_plan)
        return own or Budget(None, usual, int(seed), workers)

    priced, steps = _plan_to_hold(inputs, budget(first_plan=True), progress)
    result = SensitivityResult(
        scenario=inputs.scenario, warnings=(*inputs.warnings,), _priced=priced
    )
    if not (priced.replayable if inputs.plans else priced.verdict.feasible):
        return result
    experiment = Experiment(
        inputs.scenario, priced.plan, metric, request.day_count, budget(False), searches, progress
    )
    study = _study(inputs, request, experiment, own, steps, overrides)
    study = replace(study, violations=(*priced.violations,), territories=priced.territories)
    result = _reported(result, study, progress)
    return (
        replace(result, files=destination.write(_contents(result, plan is None)))
        if destination.folder
        else result
    )


def _plan_to_hold(
    inputs: Inputs, budget: Budget, progress: Progress
) -> tuple[PricedPlan, int | None]:
    """With the iterations that it took, if it had to be made."""
    if inputs.plans:
        return price_given_plans(inputs)[0], None
    priced, search, _ = find_plan(inputs, budget, progress, quick_haul=True)
    return priced, search.iterations


def _study(
    inputs: Inputs,
    request: Request,
    experiment: Experiment,
    own_budget: Budget | None,
    iterations: int | None,
    overrides: Overrides | None,
) -> SensitivityStudy:
    design, seed = request.design(experiment.plan), experiment.budget.seed
    findings = conduct(experiment, design)
    inputs.warn(findings.warnings)
    provenance = provenance_of(inputs.scenario, seed, experiment.days, iterations, overrides)
    return SensitivityStudy(
        scenario=inputs.scenario,
        metric=experiment.metric,
        design=design,
        findings=findings,
        searches=experiment.searches,
        provenance=replace(provenance, versions=provenance.versions | {"SALib": version("SALib")}),
        plan_sha256=plan_sha256(experiment.plan),
        options=request.options(design, own_budget, experiment.searches),
        warnings=tuple(inputs.warnings),
    )


def _reported(
    result: SensitivityResult, study: SensitivityStudy, progress: Progress
) -> SensitivityResult:
    from wastetwin.analysis.report.sensitivity_report import render_sensitivity_report

    progress("Writing the report", None)
    html = render_sensitivity_report(study)
    return replace(result, warnings=study.warnings, report_html=html, _study=study)


def _contents(result: SensitivityResult, with_plan: bool) -> dict[str, str]:
    """Every table is written, even if empty, so that none of an earlier study stays behind."""
    files = {_REPORT_FILE: result.report_html, RESULTS_FILE: json_text(result.to_dict())}
    files |= {f"{part}.csv": csv_text(result._table(part)) for part in PARTS}
    return files | ({PLAN_FILE: result.plan.to_json()} if with_plan else {})
