"""`stress`: plans replayed on the same many random days."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.provenance import Provenance, provenance_of
from wastetwin.analysis.stress import StressSummary, stress_plans
from wastetwin.api.arguments import default_days, require_valid
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.output import RESULTS_FILE, Destination, json_text
from wastetwin.api.priced_plan import PricedPlan, price_given_plans
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

_DAYS_FILE = "days.csv"


@dataclass(frozen=True, eq=False)
class StressedPlan:
    priced: PricedPlan
    summary: StressSummary | None  # None where violations left nothing to replay

    def to_dict(self) -> dict[str, Any]:
        realised = self.summary.to_dict() if self.summary else {}
        return {"plan": self.priced.name, **self.priced.to_dict("promised"), **realised}


@dataclass(frozen=True, eq=False, kw_only=True)
class StressResult:
    """Many days. If a plan's violations leave nothing to replay, the tables are empty."""

    scenario: Scenario
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()
    _plans: tuple[StressedPlan, ...] = field(repr=False)
    _provenance: Provenance = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def violations(self) -> list[str]:
        """Those of all the plans. Where there are several, each begins with its plan's name."""
        return [
            f"{it.priced.name}: {violation}" if len(self._plans) > 1 else violation
            for it in self._plans
            for violation in it.priced.violations
        ]

    @property
    def metrics(self) -> "pd.DataFrame":
        """For each plan and metric: the mean with its interval, the spread and percentiles."""
        from wastetwin.api import tables

        return tables.estimates(self._summaries())

    @property
    def chances(self) -> "pd.DataFrame":
        """For each plan: the share of days with overtime, waste left and so on."""
        from wastetwin.api import tables

        return tables.chances(self._summaries())

    @property
    def daily(self) -> "pd.DataFrame":
        """Every metric for each plan and day."""
        from wastetwin.api import tables

        return tables.daily(self._summaries())

    def _summaries(self) -> list[tuple[str, StressSummary]]:
        return [(it.priced.name, it.summary) for it in self._plans if it.summary]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "days": self._provenance.days,
            "seed": self._provenance.seed,
            "feasible": self.feasible,
            "violations": self.violations,
            "plans": [it.to_dict() for it in self._plans],
            "warnings": list(self.warnings),
            "provenance": asdict(self._provenance),
        }


def stress(
    scenario: Scenario | AnyPath,
    plans: Plan | AnyPath | Sequence[Plan | AnyPath],
    *,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    progress: Progress = silent,
) -> StressResult:
    """Replay one plan, or several, on days 1 to `days` of the `seed`.

    The number of `workers` changes no figure. The folder `out` gets results.json and days.csv.
    """
    require_valid(days=days, seed=seed, workers=workers)
    given = [plans] if isinstance(plans, Plan | str | PathLike) else list(plans)
    if not given:
        raise refusal("plans", "", "there are none", "Give at least one.")
    inputs = open_inputs(scenario, overrides, given)
    destination = Destination(out, (RESULTS_FILE, _DAYS_FILE), inputs.files)
    provenance = study_of(inputs.scenario, seed, days, overrides)
    stressed = stress_together(inputs, price_given_plans(inputs), provenance, workers, progress)
    result = StressResult(
        scenario=inputs.scenario,
        warnings=tuple(inputs.warnings),
        _plans=stressed,
        _provenance=provenance,
    )
    if out is None or not stressed[0].summary:
        return result
    results, daily = json_text(result.to_dict()), result.daily.to_csv(index=False)
    return replace(result, files=destination.write({RESULTS_FILE: results, _DAYS_FILE: daily}))


def study_of(
    scenario: Scenario, seed: int, days: int | None, overrides: Overrides | None
) -> Provenance:
    days = days or default_days(len(scenario.stops))
    return provenance_of(scenario, int(seed), int(days), overrides=overrides)


def stress_together(
    inputs: Inputs,
    plans: Sequence[PricedPlan],
    study: Provenance,
    workers: int | None,
    progress: Progress,
) -> tuple[StressedPlan, ...]:
    """All the plans or none, since a comparison with one missing would mislead."""
    if not all(priced.replayable for priced in plans):
        return tuple(StressedPlan(priced, None) for priced in plans)
    summaries = stress_plans(
        inputs.scenario, [it.plan for it in plans], study.days, study.seed, workers, progress
    )
    for priced, summary in zip(plans, summaries, strict=True):
        for warning in summary.warnings:
            of_all = all(warning in other.warnings for other in summaries)
            inputs.warn([warning if of_all else f"{priced.name}: {warning}"])
    return tuple(map(StressedPlan, plans, summaries))
