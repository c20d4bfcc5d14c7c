"""Everything that the report of a run tells."""

from dataclasses import dataclass

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.numbers import counted
from wastetwin.analysis.outlook import Outlook
from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.stress import StressSummary
from wastetwin.optim.replan.changes import Changes
from wastetwin.scenarios.calendar.days import CalendarDay
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.replay import Replay

_ROUNDING = 1e-9  # sums in another order differ by about this share


@dataclass(frozen=True)
class Alternative:
    """Another plan for the same scenario, stress-tested on the same days."""

    plan: Plan
    verdict: Verdict
    stress: StressSummary


@dataclass(frozen=True)
class RunStudy:
    scenario: Scenario
    plan: Plan
    verdict: Verdict
    stress: StressSummary
    replay: Replay  # one of the stress test's days, with its events
    replay_day: int  # its number, as `replay --day` takes it
    road_only: Alternative | None  # None where there is no haul
    provenance: Provenance
    warnings: tuple[str, ...] = ()  # of the run itself, such as a search cut short
    changes: Changes | None = None  # to the existing routes that the search began with
    outlook: Outlook | None = None
    calendar_day: CalendarDay | None = None  # of a calendar, the one that `replay` is of
    method: str = "search"  # that made the plan

    @property
    def runs_trains(self) -> bool:
        days = self.verdict.days.values() or [self.verdict]
        return any(it.haul and it.haul.trains for it in days)

    @property
    def random(self) -> bool:
        return self.scenario.settings.is_uncertain

    @property
    def robust(self) -> bool:
        return bool(self.outlook and self.outlook.tail_weight is not None)

    @property
    def has_intervals(self) -> bool:
        return self.random and self.stress.days > 1

    @property
    def anecdotal(self) -> bool:
        """One day of many that are possible: it supports no claim about the others."""
        return self.random and self.stress.days == 1

    @property
    def period(self) -> str:
        return self.stress.period

    @property
    def replays(self) -> str:
        """Such as "5,000 days"."""
        return counted(self.stress.days, self.period)

    @property
    def money(self) -> Measure:
        return self.measure("cost")

    def measure(self, metric: str) -> Measure:
        return measure(metric, self.scenario.settings.currency, self.period)

    def promised(self, metric: str) -> float:
        return self.verdict.metrics.get(metric, 0.0)

    def realised(self, metric: str) -> float:
        return self.stress.metrics[metric].mean

    def excess(self, metric: str) -> float:
        """The mean less the promise."""
        return difference(self.realised(metric), self.promised(metric))


def difference(value: float, base: float) -> float:
    """Exactly zero where only rounding parts the two."""
    return value - base if abs(value - base) > _ROUNDING * max(abs(value), abs(base)) else 0.0
