"""A chromosome of the first stage: a permutation of a depot's stops, cut into its crews' routes.

It is held as a linked list. There is a gene for each stop and, after those, one for each crew.
A gene names the stop that comes next, or holds NONE at a route's end or UNSERVED on no route.
"""

import numpy as np

from wastetwin.optim.genetic.records import FEASIBLE, NONE, UNSERVED, Problem
from wastetwin.optim.genetic.walk import advance, depart, finish
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import inlined, subkernel


@inlined
def head(problem: Problem, crew: int) -> int:
    """The gene that names a crew's first stop."""
    return len(problem.stops) + crew


@subkernel
def drive_route(problem: Problem, genes: Ints, crew: int) -> float:
    """Its cost, or infinity. The vehicle's earlier routes must have been driven just before."""
    walk = problem.walks[0]
    depart(problem, walk, crew)
    stop = genes[head(problem, crew)]
    while stop != NONE and walk.fault == FEASIBLE:
        advance(problem, walk, stop)
        stop = genes[stop]
    finish(problem, walk)
    return walk.cost if walk.fault == FEASIBLE else np.inf


@subkernel
def vehicle_cost(problem: Problem, genes: Ints, crew: int) -> float:
    """Of all the shifts of this crew's vehicle, since overtime in one delays the next."""
    cost, crew = 0.0, problem.crews[crew].first
    while crew != NONE and cost < np.inf:
        cost += drive_route(problem, genes, crew)
        crew = problem.crews[crew].later
    return cost


@subkernel
def total_cost(problem: Problem, genes: Ints, stops: Ints, crews: Ints) -> float:
    cost = 0.0
    for crew in crews:
        cost += drive_route(problem, genes, crew)
    for stop in stops:
        waste = problem.stops[stop]
        cost += waste.unserved_cost if genes[stop] == UNSERVED else waste.served_cost
    return cost


@subkernel
def index_routes(problem: Problem, genes: Ints, crews: Ints) -> None:
    """Note, for each stop on a route, its crew and the gene that leads to it."""
    for crew in crews:
        gene = head(problem, crew)
        while genes[gene] != NONE:
            problem.before[genes[gene]], problem.crew_of[genes[gene]] = gene, crew
            gene = genes[gene]


@inlined
def share_a_window(problem: Problem, shift: int, one: int, other: int) -> bool:
    windows = problem.windows
    opens_in_time = windows[shift, 0, one] <= windows[shift, 1, other]
    return bool(opens_in_time and windows[shift, 0, other] <= windows[shift, 1, one])
