"""Stress tests: plans replayed on the same many random days."""

from dataclasses import dataclass
from typing import Any

from wastetwin.analysis.statistics import Chance, Estimate
from wastetwin.scenarios.arrays import Floats


@dataclass(frozen=True)
class RouteRisk:
    route: int  # position in the plan
    label: str
    chances: dict[str, Chance]  # overtime, waste_left, forced_unload, and trouble: any of them
    means: dict[str, float]  # of each of ledger.METRICS
    excess_cost: float  # its mean cost less what the plan promised

    def to_dict(self) -> dict[str, Any]:
        return {
            "route": self.route,
            "label": self.label,
            "chances": {name: chance.to_dict() for name, chance in self.chances.items()},
            "mean_cost": self.means["cost"],
            "excess_cost": self.excess_cost,
        }


@dataclass(frozen=True, eq=False)
class StressSummary:
    """One plan over days 1 to `days` of a seed."""

    seed: int
    days: int
    daily: dict[str, Floats]  # each metric, day by day
    metrics: dict[str, Estimate]
    # overtime, waste_left, planned_waste_left (at a stop on a route), forced_unload, and with a
    # haul, missed_train
    chances: dict[str, Chance]
    routes: tuple[RouteRisk, ...]  # those that run, the most often in trouble first
    stop_left_share: Floats  # per stop: the share of days on which waste stayed there
    notable_days: dict[str, int]  # by cost: typical (the median), bad (95th percentile) and worst
    differences: dict[str, Estimate]  # day by day, less the first plan; empty for that plan
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        paired = {name: change.to_dict() for name, change in self.differences.items()}
        return {
            "metrics": {name: metric.to_dict() for name, metric in self.metrics.items()},
            "chances": {name: chance.to_dict() for name, chance in self.chances.items()},
            **({"differences": paired} if paired else {}),
            "notable_days": self.notable_days,
            "routes": [route.to_dict() for route in self.routes],
            "warnings": list(self.warnings),
        }
