"""The generations of the algorithm, with the study's settings. Both stages share them."""

from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

POPULATION = 100
GENERATIONS = 400
_CROSSOVER_SHARE = 0.7
_MUTATION_SHARE = 0.4
_IMPROVEMENT_SHARE = 0.2  # for each of the two heuristics; the study gives no figure
_SELECTION_PRESSURE = 9

_Genes = TypeVar("_Genes")


class Chromosome(NamedTuple, Generic[_Genes]):
    cost: float
    genes: _Genes


class Breeder(Protocol[_Genes]):
    """The operators of one stage. None of them changes a parent."""

    def found(self) -> Chromosome[_Genes]: ...
    def cross(self, mother: _Genes, father: _Genes) -> Chromosome[_Genes]: ...
    def mutate(self, parent: _Genes) -> Chromosome[_Genes]: ...
    def exchange(self, parent: _Genes) -> Chromosome[_Genes]: ...
    def drop_vehicle(self, parent: _Genes) -> Chromosome[_Genes]: ...


def roulette_chances(costs: list[float]) -> list[float]:
    """In proportion to exp(-9 cost / worst cost)."""
    weights = np.exp(-_SELECTION_PRESSURE * np.array(costs) / (max(costs) or 1.0))
    chances: list[float] = (weights / weights.sum()).tolist()
    return chances


class Population(Generic[_Genes]):
    def __init__(self, breeder: Breeder[_Genes], rng: np.random.Generator) -> None:
        self.breeder, self.rng = breeder, rng
        self.members: list[Chromosome[_Genes]] = []  # the cheapest first

    @property
    def best(self) -> Chromosome[_Genes]:
        return self.members[0]

    def add_founder(self) -> None:
        self._admit([self.breeder.found()])

    def breed(self) -> None:
        """One generation: the cheapest of the parents and all their children survive."""
        breeder, chances = self.breeder, roulette_chances([it.cost for it in self.members])

        def parents(share: float) -> list[_Genes]:
            picks = self.rng.choice(len(chances), round(share * POPULATION), p=chances)
            return [self.members[pick].genes for pick in picks.tolist()]

        self._admit(
            [
                *map(breeder.cross, parents(_CROSSOVER_SHARE), parents(_CROSSOVER_SHARE)),
                *map(breeder.mutate, parents(_MUTATION_SHARE)),
                *map(breeder.exchange, parents(_IMPROVEMENT_SHARE)),
                *map(breeder.drop_vehicle, parents(_IMPROVEMENT_SHARE)),
            ]
        )

    def _admit(self, newcomers: list[Chromosome[_Genes]]) -> None:
        self.members = sorted(self.members + newcomers, key=lambda it: it.cost)[:POPULATION]
