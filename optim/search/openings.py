"""Tries first plans with different mixes of vehicles.

A large vehicle pays only when it is nearly full, so no small change leads from a plan of small
vehicles to one of large ones.
"""

import math
import time
from collections.abc import Mapping, Sequence

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain, Tour
from wastetwin.optim.search.cooling import Cooling
from wastetwin.optim.search.stint import Stint

_MOST_OPENINGS = 3


def first_plans(
    chains: Sequence[Chain], brief: Brief, stint: Stint, share: float
) -> tuple[Stint, int]:
    """Give each chain a whole plan. Returns what is left of the stint, and the iterations made."""
    began_s, sizes_kg = time.perf_counter(), least_capacities_kg(chains[0])
    if len(sizes_kg) == 1 or chains[0].current():
        for chain in chains:
            chain.construct()
        iterations, share = 0, 0.0
    else:
        iterations = _try_each(chains, brief, stint.part(0, share), sizes_kg)
    return stint.rest(share, began_s), iterations


def least_capacities_kg(chain: Chain) -> list[float]:
    """Each opening uses no vehicle smaller than one of these, while it has others."""
    sizes_kg = np.unique(chain.problem.crews["capacity_kg"])
    picks = np.linspace(0, len(sizes_kg) - 1, min(_MOST_OPENINGS, len(sizes_kg)))
    return [float(sizes_kg[math.ceil(pick)]) for pick in picks]


def _try_each(chains: Sequence[Chain], brief: Brief, stint: Stint, sizes_kg: list[float]) -> int:
    """Cool each opening briefly, and leave the chains at the best."""
    iterations, least = 0, math.inf
    best: Mapping[int, Tour] = {}
    for number, least_kg in enumerate(sizes_kg):
        for chain in chains:
            chain.start_afresh(least_kg)
        part = stint.part(number / len(sizes_kg), (number + 1) / len(sizes_kg))
        cooling = Cooling(chains, brief, part, (0.0, 1.0))
        leader = cooling.run()
        iterations += cooling.iterations
        tours = leader.best()
        # The weights of likes and dislikes follow the plan at hand, so they do not compare.
        cost = leader.best_cost - sum(tour.totals["dislike"] for tour in tours.values())
        if cost < least:
            least, best = cost, tours
    for chain in chains:
        chain.follow(best)
    return iterations
