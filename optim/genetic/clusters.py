"""Shares the stops out among the depots (step 1), and breeds the routes of each."""

import numpy as np

from wastetwin.optim.genetic import kernels
from wastetwin.optim.genetic.evolution import Chromosome
from wastetwin.optim.genetic.records import FEASIBLE, NONE, Problem
from wastetwin.optim.genetic.rounds import Solos
from wastetwin.scenarios.arrays import Ints


class Cluster:
    """A depot's stops and crews, and the operators on their routes."""

    def __init__(
        self, problem: Problem, stops: Ints, crews: Ints, rng: np.random.Generator
    ) -> None:
        self.problem, self.stops, self.crews, self.rng = problem, stops, crews, rng
        self.heads = len(problem.stops) + crews
        self.shift_order = np.cumsum(np.diff(problem.crews["shift"][crews], prepend=NONE) != 0)

    def found(self) -> Chromosome[Ints]:
        blank = np.full(len(self.problem.stops) + len(self.problem.crews), NONE)
        return self._bear(kernels.FOUND, blank, blank, self._turns(blank))

    def cross(self, mother: Ints, father: Ints) -> Chromosome[Ints]:
        return self._bear(kernels.CROSS, mother, father, self._turns(mother))

    def mutate(self, parent: Ints) -> Chromosome[Ints]:
        return self._bear(kernels.MUTATE, parent, parent, self.crews)

    def exchange(self, parent: Ints) -> Chromosome[Ints]:
        return self._bear(kernels.EXCHANGE, parent, parent, self.crews)

    def drop_vehicle(self, parent: Ints) -> Chromosome[Ints]:
        return self._bear(kernels.DROP_VEHICLE, parent, parent, self.crews)

    def visits(self, genes: Ints) -> dict[int, Ints]:
        """Each crew's stops and facilities."""
        routes = {}
        for crew in self.crews.tolist():
            self._bear(kernels.COPY, genes, genes, np.array([crew]))
            routes[crew] = self.problem.trail[: self.problem.walks[0]["length"]].copy()
        return routes

    def _turns(self, mother: Ints) -> Ints:
        """The order in which crews set out: shift by shift, at random, the mother's first."""
        idle = mother[self.heads] == NONE
        return self.crews[np.argsort(2 * self.shift_order + idle + self.rng.random(len(idle)))]

    def _bear(self, operator: int, mother: Ints, father: Ints, crews: Ints) -> Chromosome[Ints]:
        child = mother.copy()
        cost = kernels.bear(self.problem, operator, mother, father, child, self.stops, crews)
        return Chromosome(cost, child)


def clusters_of(problem: Problem, solos: Solos, rng: np.random.Generator) -> list[Cluster]:
    """Each stop goes to the nearest depot with a crew that could serve it."""
    if not len(solos.crews):
        return []
    stops, kinds = np.arange(len(problem.stops)), problem.crews[solos.crews]
    km = problem.km[kinds["vehicle"][:, None], kinds["depot"][:, None], stops]
    able = solos.faults == FEASIBLE
    depots = np.where(able.any(axis=0), kinds["depot"][np.where(able, km, np.inf).argmin(0)], NONE)
    return [
        Cluster(
            problem, stops[depots == depot], np.flatnonzero(problem.crews["depot"] == depot), rng
        )
        for depot in np.unique(depots[depots != NONE])
    ]
