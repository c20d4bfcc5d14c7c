"""Swap mutation (step 5) and the two improvement heuristics (step 6).

Each alters `child`, a copy of `parent` whose routes are indexed, and leaves it feasible.
"""

import numpy as np

from wastetwin.optim.genetic.genes import head, share_a_window, vehicle_cost
from wastetwin.optim.genetic.records import NONE, UNSERVED, Problem
from wastetwin.optim.search.chance import below
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import inlined, subkernel

_MUTATION_TRIES = 10


@subkernel
def _swap(problem: Problem, child: Ints, one: int, other: int) -> None:
    before_one, before_other = problem.before[one], problem.before[other]
    child[before_one], child[before_other] = other, one
    child[one], child[other] = child[other], child[one]


@subkernel
def _can_swap(problem: Problem, parent: Ints, child: Ints, one: int, other: int) -> bool:
    _swap(problem, child, one, other)
    cost = vehicle_cost(problem, child, problem.crew_of[one])
    if cost < np.inf and problem.crew_of[other] != problem.crew_of[one]:
        cost = vehicle_cost(problem, child, problem.crew_of[other])
    for gene in (one, other, problem.before[one], problem.before[other]):
        child[gene] = parent[gene]
    return cost < np.inf


@subkernel
def _length(problem: Problem, genes: Ints, crew: int) -> int:
    count, stop = 0, genes[head(problem, crew)]
    while stop != NONE:
        count, stop = count + 1, genes[stop]
    return count


@subkernel
def mutate(problem: Problem, parent: Ints, child: Ints, stops: Ints) -> None:
    """Swap two random stops of one route."""
    for _ in range(_MUTATION_TRIES):
        one = stops[below(problem.chance[0], len(stops))]
        if parent[one] == UNSERVED:
            continue
        other = head(problem, problem.crew_of[one])
        for _ in range(
            1 + below(problem.chance[0], _length(problem, parent, problem.crew_of[one]))
        ):
            other = parent[other]
        if other != one and _can_swap(problem, parent, child, one, other):
            _swap(problem, child, one, other)
            return


@subkernel
def exchange(problem: Problem, parent: Ints, child: Ints, stops: Ints) -> None:
    """Swap a random stop with the nearest on another route whose window overlaps its own."""
    one = stops[below(problem.chance[0], len(stops))]
    if parent[one] == UNSERVED:
        return
    crew = problem.crews[problem.crew_of[one]]
    best, best_km = NONE, np.inf
    for other in stops:
        km = problem.km[crew.vehicle, one, other]
        if (
            km < best_km
            and parent[other] != UNSERVED
            and problem.crew_of[other] != problem.crew_of[one]
            and problem.allowed[crew.shift, crew.vehicle, other]
            and share_a_window(problem, crew.shift, one, other)
            and _can_swap(problem, parent, child, one, other)
        ):
            best, best_km = other, km
    if best != NONE:
        _swap(problem, child, one, best)


@subkernel
def drop_vehicle(problem: Problem, child: Ints, crews: Ints) -> bool:
    """Move the stops of a shift's smallest route into the others. Whether they all went."""
    shift = problem.crews[crews[below(problem.chance[0], len(crews))]].shift
    last, fewest = NONE, len(child)
    for crew in crews:
        count = _length(problem, child, crew)
        if problem.crews[crew].shift == shift and 0 < count < fewest:
            last, fewest = crew, count
    if last == NONE:
        return False
    stop, child[head(problem, last)] = child[head(problem, last)], NONE
    while stop != NONE:
        following, gene = child[stop], _cheapest_place(problem, child, crews, stop)
        if gene == NONE:
            return False
        child[stop], child[gene] = child[gene], stop
        stop = following
    return True


@inlined
def _cheapest_place(problem: Problem, child: Ints, crews: Ints, stop: int) -> int:
    """The gene, on a working route, after which the stop adds least."""
    best, least = NONE, np.inf
    for crew in crews:
        terms, gene = problem.crews[crew], head(problem, crew)
        if child[gene] == NONE or not problem.allowed[terms.shift, terms.vehicle, stop]:
            continue
        cost = vehicle_cost(problem, child, crew)
        while gene != NONE:
            child[stop], child[gene] = child[gene], stop
            added = vehicle_cost(problem, child, crew) - cost
            if added < least:
                best, least = gene, added
            child[gene] = child[stop]
            gene = child[gene]
    return best
