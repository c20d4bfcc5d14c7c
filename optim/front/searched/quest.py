"""What all the searches for one front have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wastetwin.optim.collection import search_brief
from wastetwin.optim.front.archive import Point, losses, weighs_waste_left
from wastetwin.optim.front.searched.gauges import Gauges
from wastetwin.optim.scope import require_settled_areas
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import with_objective
from wastetwin.scenarios.stop_prices import stop_prices

SCALE = 1e3  # of a weighted sum, so that it stands well above the search's tolerances
_LEAST_SHARE = 1e-5  # no objective is ignored, and the cost settles what they all leave open


@dataclass(eq=False)
class Find:
    """Most finds are soon beaten, so a plan is made only when it is needed."""

    values: Floats  # its losses
    make: Callable[[], Plan]
    point: Point | None = None  # once it is checked

    @cached_property
    def plan(self) -> Plan:
        return self.make()


class Quest:
    """It begins with the cheapest plan, which settles the stops to serve."""

    def __init__(self, scenario: Scenario, objectives: Sequence[str], stint: Stint) -> None:
        self.scenario, self.objectives = scenario, tuple(objectives)
        self.gauges = Gauges(self.objectives)
        require_settled_areas(scenario)
        whole = Brief.whole(with_objective(scenario, {"cost": 1.0}))
        self.cheapest = search_brief(whole, stint).plan
        verdict = check_plan(scenario, self.cheapest)
        self.cost = abs(verdict.metrics["cost"]) or 1.0
        self.sizes = np.abs(losses(verdict.metrics, objectives))
        left, optional = verdict.left, weighs_waste_left(objectives)
        if optional:
            left = left[stop_prices(scenario).unpriced[left]]
        stops = whole.stops[~np.isin(whole.stops, left)]
        self.brief = replace(whole, stops=stops, serve_all=not optional)

    def weights(self, shares: Floats, units: Floats) -> dict[str, float]:
        """An objective in which a unit of each metric counts its share. A unit of 0 is unknown."""
        weights = SCALE * np.maximum(shares, _LEAST_SHARE) / np.where(units > 0, units, 1.0)
        named = dict(zip(self.objectives, weights.tolist(), strict=True))
        return {"cost": SCALE * _LEAST_SHARE**2 / self.cost} | named

    def solve(self, weights: dict[str, float], stint: Stint) -> Find | None:
        """From nothing, with the sites too."""
        brief = replace(self.brief, scenario=with_objective(self.scenario, weights))
        return self.checked(search_brief(brief, stint).plan)

    def checked(self, plan: Plan) -> Find | None:
        """None if it is infeasible, or leaves a stop that every plan must serve."""
        if self.brief.serve_all:
            if len(plan.unserved) > len(self.cheapest.unserved):
                return None
            plan = plan.model_copy(update={"unserved": self.cheapest.unserved})
        if not (verdict := check_plan(self.scenario, plan)).feasible:
            return None
        values = losses(verdict.metrics, self.objectives)
        return Find(values, lambda: plan, Point(plan, verdict.metrics))
