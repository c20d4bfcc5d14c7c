"""What Python calls of the first stage. There are few, because each one compiles all it uses."""

import numpy as np

from wastetwin.optim.genetic.altering import drop_vehicle, exchange, mutate
from wastetwin.optim.genetic.building import build, note_edges
from wastetwin.optim.genetic.genes import index_routes, total_cost
from wastetwin.optim.genetic.records import FEASIBLE, Problem
from wastetwin.optim.genetic.walk import depart, end_trip, go_home, serve
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import inlined, kernel

FOUND, CROSS, MUTATE, EXCHANGE, DROP_VEHICLE, COPY = range(6)


@kernel
def bear(
    problem: Problem,
    operator: int,
    mother: Ints,
    father: Ints,
    child: Ints,
    stops: Ints,
    crews: Ints,
) -> float:
    """Turn `child`, a copy of `mother`, into their offspring. A failure costs infinity."""
    index_routes(problem, mother, crews)
    if operator <= CROSS:
        note_edges(problem, mother, stops, 0)
        note_edges(problem, father, stops, 2)
        build(problem, child, stops, crews, operator == CROSS)
    elif operator == MUTATE:
        mutate(problem, mother, child, stops)
    elif operator == EXCHANGE:
        exchange(problem, mother, child, stops)
    elif operator == DROP_VEHICLE and not drop_vehicle(problem, child, crews):
        return np.inf
    return total_cost(problem, child, stops, crews)


@kernel
def drive_visits(problem: Problem, crew: int, visits: Ints) -> float:
    """As `genes.drive_route`, but for a route whose visits list its facilities too."""
    walk = problem.walks[0]
    depart(problem, walk, crew)
    for position in range(len(visits)):
        if visits[position] < len(problem.stops):
            if walk.streams == 0:
                walk.streams = _trip_streams(problem, visits, position)
            serve(problem, walk, visits[position])
        elif walk.kg > 0:
            end_trip(problem, walk, visits[position] - problem.tips[0].place)
    go_home(problem, walk)
    return walk.cost if walk.fault == FEASIBLE else np.inf


@inlined
def _trip_streams(problem: Problem, visits: Ints, position: int) -> int:
    streams = 0
    while position < len(visits) and visits[position] < len(problem.stops):
        streams |= problem.stops[visits[position]].streams
        position += 1
    return streams
