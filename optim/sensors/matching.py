"""Settles the rule's terms on pilot runs, so that its service is the calendar's at the least cost.

The pilots have days of their own, so that the choice cannot flatter the figures reported.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.weeks.policy import Policy
from wastetwin.twin.weeks.replay import Weeks, replay_weeks
from wastetwin.twin.weeks.runs import Span

RISKS = (0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.005, 0.001)
_MIDDLING_RISK = RISKS[3]  # the bisection tries it first
_PILOT_SEEDS = 2**63  # beyond any that a study reports on
_PILOT = Span(runs=4, warm_up_days=14, days=84)  # at most; nearly a year in all


class Pilots:
    def __init__(
        self,
        scenario: Scenario,
        calendar: Policy,
        rule_at: Callable[[float, bool], Policy],
        span: Span,
        seed: int = 0,
        progress: Progress = silent,
    ) -> None:
        """`rule_at` makes the rule for a risk, with or without the calendar's rhythm."""
        self.scenario, self.calendar, self.rule_at = scenario, calendar, rule_at
        self.seed, self.progress = seed + _PILOT_SEEDS, progress
        self.span = Span(
            min(span.runs, _PILOT.runs),
            min(span.warm_up_days, _PILOT.warm_up_days),
            min(span.days, _PILOT.days),
            span.seasonal,
        )
        self._tried = cache(self._try)

    def settle(self, risk: float | None, rhythm: bool | None) -> tuple[float, bool]:
        """What is None is chosen. The rhythm is kept if that is cheaper per tonne. The risk is the
        highest of RISKS with no more overflow days than the calendar has, or else the lowest."""
        fixed = self._replay(self.calendar, "Measuring the calendar's overflow")
        if not (accepted := fixed.daily["overflow_days"].sum()):
            risk = risk or RISKS[-1]
        if rhythm is None:
            free, kept = (self._tried(risk or _MIDDLING_RISK, it).daily for it in (False, True))
            rhythm = bool(
                kept["cost"].sum() * free["collected_kg"].sum()
                < free["cost"].sum() * kept["collected_kg"].sum()
            )

        def is_enough(tried: float) -> bool:
            return bool(self._tried(tried, rhythm).daily["overflow_days"].sum() <= accepted)

        return risk or RISKS[bisect_left(RISKS, True, hi=len(RISKS) - 1, key=is_enough)], rhythm

    def _try(self, risk: float, rhythm: bool) -> Weeks:
        stage = f"Trying sensors at a risk of {risk:g}" + ", in the calendar's rhythm" * rhythm
        return self._replay(self.rule_at(risk, rhythm), stage)

    def _replay(self, policy: Policy, stage: str) -> Weeks:
        return replay_weeks(self.scenario, policy, self.span, self.seed, 1, self.progress, stage)
