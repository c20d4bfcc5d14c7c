"""What `stress` and `run` give back."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.stress import StressSummary
from wastetwin.analysis.stress.breaking import BreakingPoint
from wastetwin.analysis.stress.study import CaseResult, Study
from wastetwin.analysis.stress.wording import breaking_sentences
from wastetwin.api.notebook import HEADLINE_METRICS, Summarised
from wastetwin.api.priced_plan import PricedPlan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.engines import Engine
from wastetwin.twin.period import period_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class StressedPlan:
    priced: PricedPlan
    summary: StressSummary | None  # None where violations left nothing to replay
    breaking_point: BreakingPoint | None = None

    def to_dict(self) -> dict[str, Any]:
        realised = self.summary.to_dict() if self.summary else {}
        if point := self.breaking_point:
            summary = " ".join(breaking_sentences(point))
            realised["breaking_point"] = {"summary": summary, **point.to_dict()}
        return {"plan": self.priced.name, **self.priced.to_dict("promised"), **realised}


@dataclass(frozen=True, eq=False, kw_only=True)
class StressResult(Summarised):
    """Many days. If a plan's violations leave nothing to replay, the tables are empty."""

    scenario: Scenario
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()
    skipped_cases: dict[str, str] = field(default_factory=dict)  # each with the reason
    _plans: tuple[StressedPlan, ...] = field(repr=False)
    _provenance: Provenance = field(repr=False)
    _engine: Engine = field(repr=False)
    _study: Study | None = field(default=None, repr=False)

    @property
    def days(self) -> int:
        return self._provenance.days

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

    @property
    def cases(self) -> "pd.DataFrame":
        """For each case, plan and metric: the mean and its paired differences, with intervals."""
        from wastetwin.api import stress_tables

        return stress_tables.cases(self._names(), self._cases())

    @property
    def breaking_points(self) -> "pd.DataFrame":
        """For each plan: the growth in demand at which the service level fails."""
        from wastetwin.api import stress_tables

        found = [(it.priced.name, it.breaking_point) for it in self._plans if it.breaking_point]
        return stress_tables.breaking_points(found)

    def _names(self) -> list[str]:
        return [it.priced.name for it in self._plans]

    def _cases(self) -> list[CaseResult]:
        return self._study.cases if self._study else []

    def _summaries(self) -> list[tuple[str, StressSummary]]:
        return [(it.priced.name, it.summary) for it in self._stressed() if it.summary]

    def plot_distribution(self, metric: str = "cost", *, ax: "Axes | None" = None) -> "Figure":
        """How a `metric` spreads over the days, for each plan, on `ax` or in a new figure."""
        from wastetwin.api import figures

        stressed = [(it.priced, it.summary) for it in self._stressed() if it.summary]
        daily = {priced.name: summary.daily for priced, summary in stressed}
        promised = {priced.name: priced.verdict.metrics for priced, _ in stressed}
        return figures.distribution(self.scenario, daily, promised, metric, ax)

    def _chief_table(self) -> "pd.DataFrame":
        table = self.metrics
        return table[table["metric"].isin(HEADLINE_METRICS)].set_index(["plan", "metric"])

    def _stressed(self) -> tuple[StressedPlan, ...]:
        return self._plans

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        asked: dict[str, Any] = {}
        if len(self._cases()) > 1 or self.skipped_cases:
            asked["cases"] = [case.to_dict(self._names()) for case in self._cases()]
            asked["skipped_cases"] = self.skipped_cases
        if self._study and self._study.precision:
            asked["precision"] = self._study.precision.to_dict()
        return {
            "days": self.days,
            "period": period_of(self.scenario.settings),
            "seed": self._provenance.seed,
            "engine": self._engine,
            "feasible": self.feasible,
            "violations": self.violations,
            "plans": [it.to_dict() for it in self._plans],
            **asked,
            "warnings": list(self.warnings),
            "provenance": asdict(self._provenance),
        }
