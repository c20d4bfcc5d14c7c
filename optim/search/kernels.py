"""The compiled search as Python calls it.

It has one entry, because each would be optimised together with its own copy of all that it calls.
"""

import numpy as np

from wastetwin.optim.search import annealing, passes
from wastetwin.optim.search.records import Problem, State
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import kernel

_PRICE_SOLOS, _ADOPT, _FILL, _FILL_INSISTENTLY, _ANNEAL = range(5)
_NO_STOPS = np.zeros(0, np.int64)
_NO_HEAT = (1.0, 1.0, 1.0)


@kernel
def _perform(
    job: int,
    problem: Problem,
    state: State,
    stops: Ints,
    count: int,
    heat: tuple[float, float, float],
) -> int:
    if job == _PRICE_SOLOS:
        passes.price_solos(problem, state)
    elif job == _ADOPT:
        passes.adopt(problem, state)
    elif job == _ANNEAL:
        annealing.anneal(problem, state, count, heat[0], heat[1], heat[2])
    else:
        return passes.fill(problem, state, stops, job == _FILL_INSISTENTLY)
    return 0


def price_solos(problem: Problem, state: State) -> None:
    _perform(_PRICE_SOLOS, problem, state, _NO_STOPS, 0, _NO_HEAT)


def adopt(problem: Problem, state: State) -> None:
    _perform(_ADOPT, problem, state, _NO_STOPS, 0, _NO_HEAT)


def fill(problem: Problem, state: State, stops: Ints, *, insistent: bool) -> int:
    return _perform(_FILL_INSISTENTLY if insistent else _FILL, problem, state, stops, 0, _NO_HEAT)


def anneal(
    problem: Problem, state: State, iterations: int, hot: float, cold: float, trip_stops: float
) -> None:
    _perform(_ANNEAL, problem, state, _NO_STOPS, iterations, (hot, cold, float(trip_stops)))
