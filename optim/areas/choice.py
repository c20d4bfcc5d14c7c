"""Chooses among rounds so that each stop is served once, and each site from one depot."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.exact.solving import new_solver, solve_integer
from wastetwin.scenarios.arrays import Ints


class Round(NamedTuple):
    cost: float  # over the horizon
    crew: Hashable
    depot: Hashable
    stops: tuple[int, ...]  # by their numbers in the whole scenario


class Terms(NamedTuple):
    sites: Ints  # by stop: those with one number must have one depot
    crew_counts: Mapping[Any, int]
    leave_costs: Mapping[int, float]  # of the stops that may be left


class Partition:
    """A variable for each round, and one for each pair of a shared site and a depot."""

    def __init__(self, rounds: Sequence[Round], terms: Terms) -> None:
        self.solver = new_solver(integer=True)
        self.solver.Objective().SetMinimization()
        self.taken = [self._choice(it.cost) for it in rounds]
        by_crew = defaultdict[Hashable, list[Any]](list)
        serving: list[dict[Hashable, list[Any]]] = [defaultdict(list) for _ in terms.sites]
        for taken, it in zip(self.taken, rounds, strict=True):
            by_crew[it.crew].append(taken)
            for stop in it.stops:
                serving[stop][it.depot].append(taken)
        for crew, own in by_crew.items():
            self._row(own, 0, terms.crew_counts[crew])
        by_site = defaultdict[int, list[dict[Hashable, list[Any]]]](list)
        for stop, by_depot in enumerate(serving):
            ways = [taken for own in by_depot.values() for taken in own]
            if stop in terms.leave_costs:
                ways.append(self._choice(terms.leave_costs[stop]))
            self._row(ways, 1, 1)
            by_site[terms.sites[stop]].append(by_depot)
        for stops in by_site.values():
            if stops[1:]:
                self._tie(stops)

    def _choice(self, cost: float) -> Any:
        taken = self.solver.BoolVar("")
        self.solver.Objective().SetCoefficient(taken, cost)
        return taken

    def _row(self, terms: Sequence[Any], least: float, most: float) -> Any:
        row = self.solver.Constraint(least, most)
        for term in terms:
            row.SetCoefficient(term, 1)
        return row

    def _tie(self, stops: Sequence[Mapping[Hashable, Sequence[Any]]]) -> None:
        areas = defaultdict[Hashable, Any](lambda: self._choice(0.0))
        for by_depot in stops:
            for depot, own in by_depot.items():
                area = areas[depot]
                self._row(own, -1, 0).SetCoefficient(area, -1)
                area.SetBranchingPriority(1)
        self._row(list(areas.values()), 0, 1)

    def solve(self, allowance: Allowance) -> tuple[list[int] | None, float]:
        """The numbers of the best rounds found, if any, and the bound."""
        value, bound = solve_integer(self.solver, allowance)
        if math.isinf(value):
            return None, bound
        return [k for k, it in enumerate(self.taken) if it.solution_value() > 0.5], bound
