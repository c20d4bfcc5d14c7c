"""What is minimised: one measure for a plan, or one for each objective of a front."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.plan import OpenSite, Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Vehicle

_COLLECTED, _UNSERVED = map(ledger.METRICS.index, ("collected_kg", "unserved_kg"))
_COST, _COST_SITES = map(ledger.METRICS.index, ("cost", "cost_sites"))


@dataclass(frozen=True, eq=False)
class Goal:
    """Each measure is a weighted sum of metrics. Arrays have the measures on their last axis."""

    weights: Floats  # (metrics, measures), signed, and times the scale
    scale: Floats  # lifts a measure of tiny figures, such as accidents, clear of the tolerances

    @classmethod
    def of(cls, scenario: Scenario, measures: Sequence[Mapping[str, float]]) -> "Goal":
        weights = np.array([[it.get(name, 0.0) for it in measures] for name in ledger.METRICS])
        by_type = [ledger.rates(it) for it in scenario.settings.vehicles.values()]
        rates = np.vstack([*by_type, *ledger.outbound_rates(scenario)])
        whole_plan = ~rates.any(axis=0)  # the metrics that no route adds to
        largest = np.abs(np.vstack([rates @ weights, weights[whole_plan]])).max(axis=0)
        scale = 1 / np.where(largest > 0, np.minimum(1.0, largest), 1.0)
        return cls(weights * scale, scale)

    def __len__(self) -> int:
        return len(self.scale)

    def measured(self, metrics: Mapping[str, float]) -> Floats:
        return np.asarray([metrics[name] for name in ledger.METRICS] @ self.weights)

    def rates(self, vehicle: Vehicle) -> Floats:
        """By quantity of the ledger. None is below zero, as the bounds require.

        So a reward for waste collected is given in `standing`, and taken back for what is left.
        """
        weights = self.weights.copy()
        weights[_UNSERVED] -= weights[_COLLECTED]
        weights[_COLLECTED] = 0.0
        return np.asarray(ledger.rates(vehicle) @ weights)

    def standing(self, scenario: Scenario, sites: Sequence[OpenSite]) -> Floats:
        """What a plan with these sites comes to, before its routes and the stops that it leaves."""
        of_sites = ledger.Ledger(scenario, Plan(sites=tuple(sites), routes=())).standing
        all_collected = scenario.stops.kg.sum() * self.weights[_COLLECTED]
        return np.asarray(of_sites @ self.weights + all_collected)

    @property
    def per_site_cost(self) -> Floats:
        return np.asarray(self.weights[_COST] + self.weights[_COST_SITES])

    @property
    def per_spread_min(self) -> Floats:
        return np.asarray(self.weights[ledger.HOURS_SPREAD])
