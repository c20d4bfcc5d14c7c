"""Everything that the report of a run tells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wastetwin.analysis.provenance import Provenance
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    from wastetwin.analysis.stress import StressSummary
    from wastetwin.twin.replay import Replay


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
