"""Finds the fleet for a service level, and what more or less reliability would cost."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from wastetwin.optim.budget import Budget
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.optim.robust.fleets import (
    Fleet,
    fleet_of,
    owned_fleet,
    with_fleet,
    with_room_to_grow,
)
from wastetwin.optim.robust.hauling import best_hauled, hauled_on_means
from wastetwin.optim.robust.hedging import first_charge, hedged
from wastetwin.optim.robust.workshop import Candidate, Rank, Terms, Workshop, best_of
from wastetwin.optim.search.stint import searching
from wastetwin.scenarios import ledger
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.levels import Level

# Shares of the budget.
_ON_MEANS = 0.04
_ANY_FLEET = 0.4
_OWNED_FLEET = 0.14
_TRY = 0.042

_MOST_TRIMS = 6
_OTHER_CHARGES = (0.0, 0.2, 5.0, 25.0)  # times the usual one: the rest of the curve
_LEAST_WORTH = 0.005  # of the crews' cost: what a vehicle must save, if owning it has no price


@dataclass(frozen=True)
class Sizing:
    """The plans have no haul, but for `plan`."""

    scenario: Scenario  # with the fleet that `plan` needs
    plan: Plan
    curve: tuple[Plan, ...]  # none is beaten in cost, reliability and vehicles at once
    with_owned_fleet: Plan | None
    iterations: int
    interrupted: bool


def size_fleet(
    scenario: Scenario,
    budget: Budget,
    level: Level,
    owning_costs: Mapping[str, float],
    progress: Progress = silent,
) -> Sizing:
    """`owning_costs` are for a day, by type. Ctrl-C ends the search with what it has found."""
    with searching(budget, progress) as stint:
        shop = Workshop(with_room_to_grow(scenario), Attitude(levels=(level,)), stint)
        sizer = _Sizer(shop, level, owning_costs)
        owned = sizer.with_owned(owned_fleet(scenario))
        sizer.trim()
        sizer.vary_the_charge()
        stint.report(1.0)
        best = sizer.best
        if scenario.settings.haul:
            progress("Planning the haul", None)
            best = best_hauled(shop, hauled_on_means(shop, best))
    sized = with_fleet(scenario, fleet_of(scenario, best.plan))
    curve = tuple(it.plan for it in sizer.curve())
    return Sizing(
        sized,
        best.plan,
        curve,
        owned.plan if owned else None,
        shop.iterations,
        stint.stopped.is_set(),
    )


class _Sizer:
    def __init__(self, shop: Workshop, level: Level, owning_costs: Mapping[str, float]) -> None:
        self.shop, self.level, self.owning_costs = shop, level, owning_costs
        self.found = [shop.begin(_ON_MEANS)]
        self.found += hedged(shop, self.found[0], _ANY_FLEET, shop.scenario)

    @property
    def best(self) -> Candidate:
        def rank(candidate: Candidate) -> Rank:
            least = _LEAST_WORTH * self.shop.crews_cost
            worth = sum(
                count * self.owning_costs.get(vehicle, least)
                for (_, vehicle), count in fleet_of(self.shop.scenario, candidate.plan).items()
            )
            return candidate.rank._replace(cost=candidate.score.objective + worth)

        return min(self.found, key=rank)

    def with_owned(self, fleet: Fleet) -> Candidate | None:
        owned = hedged(self.shop, self.best, _OWNED_FLEET, with_fleet(self.shop.scenario, fleet))
        self.found += owned
        return best_of(*owned) if owned else None

    def trim(self) -> None:
        """Take vehicles away, those that do least first, while that does no harm."""
        tried: list[Fleet] = []
        while len(tried) < _MOST_TRIMS and not self.shop.stopped:
            best = self.best
            smaller = _smaller_fleets(self.shop.scenario, best)
            if not (fleet := next((it for it in smaller if it not in tried), None)):
                return
            tried.append(fleet)
            self._try(
                best, best.terms.charges.get(self.level, 0.0), with_fleet(self.shop.scenario, fleet)
            )

    def vary_the_charge(self) -> None:
        best = self.best
        charge = best.terms.charges.get(self.level) or first_charge(self.shop, self.level.allowed)
        for factor in _OTHER_CHARGES:
            if not self.shop.stopped:
                self._try(best, factor * charge, self.shop.scenario)

    def _try(self, like: Candidate, charge: float, scenario: Scenario) -> None:
        """A smaller fleet may need a higher charge to meet the level, so none is tried at none."""
        shop = self.shop
        if scenario is not shop.scenario:
            charge = max(charge, first_charge(shop, self.level.allowed))
        terms = Terms({self.level: charge})
        plan = shop.search(_TRY, shop.foresight(like, terms), like.plan, scenario)
        self.found.append(replace(shop.judged(plan, scenario), terms=terms))

    def curve(self) -> list[Candidate]:
        """From the least reliable to the most."""

        def measures(candidate: Candidate) -> tuple[float, float, float]:
            fleet = fleet_of(self.shop.scenario, candidate.plan)
            cost = candidate.score.objective + owning_cost(fleet, self.owning_costs)
            return candidate.score.failures[self.level].share, cost, sum(fleet.values())

        best = self.best
        fair = (it for it in self.found if it.usable and it.rank.spurned_kg <= best.rank.spurned_kg)
        points = {measures(it): it for it in (*fair, best)}
        return [
            candidate
            for point, candidate in sorted(points.items(), key=lambda it: (-it[0][0], it[0][1]))
            if candidate is best
            or not any(it != point and all(map(operator.le, it, point)) for it in points)
        ]


def owning_cost(fleet: Fleet, owning_costs: Mapping[str, float]) -> float:
    return sum(count * owning_costs.get(vehicle, 0.0) for (_, vehicle), count in fleet.items())


def _smaller_fleets(scenario: Scenario, candidate: Candidate) -> Iterator[Fleet]:
    fleet, work_min = fleet_of(scenario, candidate.plan), dict[tuple[str, str, int], float]()
    minutes = candidate.verdict.route_metrics[:-1, ledger.METRICS.index("crew_min")]
    for route, crew_min in zip(candidate.plan.routes, minutes, strict=True):
        work_min[route.vehicle_key] = work_min.get(route.vehicle_key, 0.0) + crew_min
    for depot, vehicle, _ in sorted(work_min, key=work_min.__getitem__):
        if (depot, vehicle) in fleet:
            yield fleet | {(depot, vehicle): fleet[depot, vehicle] - 1}
