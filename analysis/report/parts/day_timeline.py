"""The timeline of one replayed day, crews and haul together."""

from wastetwin.analysis.report.parts.crew_lanes import shift_groups
from wastetwin.analysis.report.parts.haul_lanes import haul_groups
from wastetwin.analysis.report.parts.timeline import Timeline
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.events import Event
from wastetwin.twin.replay import Replay


def event_rows(replay: Replay) -> list[Event]:
    return [Event(*row) for row in replay.events.itertuples(index=False)]


def day_timeline(
    scenario: Scenario, plan: Plan, verdict: Verdict, events: list[Event]
) -> Timeline | None:
    """None where nothing runs."""
    groups = list(shift_groups(scenario, plan, verdict, events))
    if verdict.haul:
        groups += haul_groups(scenario, verdict.haul, events)
    return Timeline(groups) if groups else None
