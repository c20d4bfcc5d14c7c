"""The problems by which a probe reads each objective of the plans that it meets."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from wastetwin.optim.front.archive import losses
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.problem import build_problem
from wastetwin.optim.search.records import Problem
from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.objective import stop_scores, with_objective


class Gauges:
    """They go by the sites and the speeds but not by the weights, so the last are kept."""

    def __init__(self, objectives: Sequence[str]) -> None:
        self.objectives = objectives
        self._last: dict[Hashable, tuple[Sequence[Problem], Floats]] = {}

    def of(self, brief: Brief) -> tuple[Sequence[Problem], Floats]:
        """Also each objective's losses beyond the routes, if all the brief's stops are served."""
        key = brief.scenario.sites, tuple(brief.cruise_kmh.items())
        found = self._last.get(key) or self._build(brief)
        self._last = {key: found}  # in one step, since probes run side by side
        return found

    def _build(self, brief: Brief) -> tuple[Sequence[Problem], Floats]:
        scenario = brief.scenario
        alone = (
            replace(brief, scenario=with_objective(scenario, {it: 1})) for it in self.objectives
        )
        gauges, of_waste = zip(*map(_gauge, alone), strict=True)
        standing = ledger.Ledger(scenario, Plan(sites=scenario.sites, routes=())).standing
        return gauges, of_waste + losses(ledger.named(standing), self.objectives)


def _gauge(brief: Brief) -> tuple[Problem, float]:
    """Also what the waste adds to its objective."""
    gauge, (taken, left) = build_problem(brief, gauge=True), stop_scores(brief.scenario)
    saved = (left - taken)[brief.stops]
    gauge.sites["leave_cost"][:, : len(saved)] = saved
    return gauge, float(left.sum() - saved.sum())
