"""Sets the rule's risk so that its service is the calendar's, and their costs can be compared."""

from bisect import bisect_left
from collections.abc import Callable

from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.weeks.policy import Policy
from wastetwin.twin.weeks.replay import replay_weeks
from wastetwin.twin.weeks.runs import Span

RISKS = (0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.005, 0.001)
_PILOT_SEEDS = 2**63  # beyond any that a study reports on
_PILOT = Span(runs=4, warm_up_days=14, days=84)  # at most; nearly a year in all


def matching_risk(
    scenario: Scenario,
    calendar: Policy,
    rule_at: Callable[[float], Policy],
    span: Span,
    seed: int = 0,
    progress: Progress = silent,
) -> float:
    """The highest of RISKS with no more overflow days than the calendar, or else the lowest.

    Both are tried on days of their own, so that the choice cannot flatter the figures reported.
    """
    pilot = Span(
        min(span.runs, _PILOT.runs),
        min(span.warm_up_days, _PILOT.warm_up_days),
        min(span.days, _PILOT.days),
        span.seasonal,
    )

    def overflow_days(policy: Policy, stage: str) -> float:
        weeks = replay_weeks(scenario, policy, pilot, seed + _PILOT_SEEDS, 1, progress, stage)
        return float(weeks.daily["overflow_days"].sum())

    def is_enough(risk: float) -> bool:
        return overflow_days(rule_at(risk), f"Trying sensors at a risk of {risk:g}") <= accepted

    if not (accepted := overflow_days(calendar, "Measuring the calendar's overflow")):
        return RISKS[-1]
    return RISKS[bisect_left(RISKS, True, hi=len(RISKS) - 1, key=is_enough)]
