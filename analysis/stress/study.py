"""Every plan under every case, on the same days."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wastetwin.analysis.stress.cases import Case
from wastetwin.analysis.stress.precision import Reading, Target, first_look_days, read_precision
from wastetwin.analysis.stress.ready import Changes
from wastetwin.analysis.stress.runner import Runner, Trial
from wastetwin.analysis.stress.summary import (
    StressSummary,
    differences,
    estimates_of,
    summarise,
    warnings_of,
)
from wastetwin.scenarios.model.plan import Plan
from wastetwin.twin.levels import WAITING_METRICS, chances_of
from wastetwin.twin.many_days import ManyDays
from wastetwin.twin.statistics import Chance, Estimate

# A case keeps only these, so that a dozen cases weigh little more than the base case alone.
CASE_METRICS = (
    *("cost", "km", "co2_kg", "accidents", "generated_kg", "unserved_kg", "stranded_kg"),
    *("overtime_min", "late_min", "queue_min", "forced_unloads"),
    *("missed_trains", *WAITING_METRICS),
)


@dataclass(frozen=True)
class Cell:
    """One plan under one case."""

    changes: Changes
    metrics: dict[str, Estimate]
    chances: dict[str, Chance]
    against_base: dict[str, Estimate]  # day by day, less the same plan in the base case
    against_first: dict[str, Estimate]  # likewise, less the first plan in the same case
    warnings: tuple[str, ...]
    precision: Reading | None

    def to_dict(self) -> dict[str, Any]:
        tables = ("metrics", "chances", "against_base", "against_first")
        return {
            "changes": json.loads(json.dumps(self.changes, default=str)),  # TOML has dates
            **{
                table: {name: it.to_dict() for name, it in getattr(self, table).items()}
                for table in tables
            },
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class CaseResult:
    name: str
    description: str
    cells: list[Cell]  # for each plan
    period: str = "day"

    def to_dict(self, plans: Sequence[str]) -> dict[str, Any]:
        cells = [{"plan": name, **it.to_dict()} for name, it in zip(plans, self.cells, strict=True)]
        return {"name": self.name, "description": self.description, "plans": cells}


@dataclass(frozen=True)
class Study:
    days: int
    summaries: list[StressSummary]  # the base case in full
    cases: list[CaseResult]  # the base case first

    @property
    def precision(self) -> Reading | None:
        """That of the plan and case that are furthest from the target."""
        readings = [cell.precision for case in self.cases for cell in case.cells if cell.precision]
        return max(
            readings, key=lambda it: (0 if it.reached else it.days_needed, it.margin), default=None
        )


def run_study(
    runner: Runner, cases: Sequence[Case], plans: Sequence[Plan], days: int, target: Target | None
) -> Study:
    """The base case comes first. With a `target`, `days` is the most that may be replayed.

    Each look starts again from day 1, and finds the earlier batches in the runner's store.
    """
    trials = [Trial(runner, case.scenarios, plans) for case in cases]
    count = first_look_days(trials[0].source.run_days) if target else days
    while True:
        study = _look(cases, trials, min(days, trials[0].whole_batches(count)), target)
        if not (reading := study.precision) or reading.reached or study.days == days:
            return study
        count = reading.next_days
        del study  # or its days would be held twice


def _look(
    cases: Sequence[Case], trials: Sequence[Trial], days: int, target: Target | None
) -> Study:
    stage = f"Replaying {days:,} {trials[0].period}s" if target else "Replaying days"
    kept = [*CASE_METRICS, target.metric] if target else CASE_METRICS
    full = trials[0].replay(days, stage)
    base = [result.only(kept) for result in full]
    rows: list[CaseResult] = []
    for case, trial in zip(cases, trials, strict=True):
        results = trial.replay(days, f"{stage} under {case.name}", kept) if rows else base
        run_days = math.lcm(trial.source.run_days, trials[0].source.run_days)
        cells = [
            _cell(case, trial, plan, results, base[plan], run_days, target)
            for plan in range(len(results))
        ]
        rows.append(CaseResult(case.name, case.description, cells, trial.period))
    return Study(days, summarise(trials[0], full), rows)


def _cell(
    case: Case,
    trial: Trial,
    plan: int,
    results: Sequence[ManyDays],
    base: ManyDays,
    paired_run_days: int,
    target: Target | None,
) -> Cell:
    result, run_days = results[plan], trial.source.run_days
    return Cell(
        changes=case.changes[plan],
        metrics=estimates_of(result, run_days),
        chances=chances_of(result, run_days),
        against_base=differences(result, base, paired_run_days),
        against_first=differences(result, results[0], run_days),
        warnings=warnings_of(trial.models[plan], result),
        precision=read_precision(result.daily, target, run_days) if target else None,
    )
