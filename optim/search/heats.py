"""Cools a small problem several times over, and recombines the routes met on the way.

Past some length, a slower cooling gains less than a second try from the top.
"""

import math
from collections.abc import Mapping, Sequence

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain, Tour
from wastetwin.optim.search.cooling import Cooling
from wastetwin.optim.search.harvest import Column, Harvest
from wastetwin.optim.search.openings import least_capacities_kg
from wastetwin.optim.search.recombine import recombine
from wastetwin.optim.search.stint import Stages, Stint

_HEAT_ITERATIONS = 2  # times the square of the number of stops
_SHORTEST_HEAT = 20_000
_MOST_HEATS = 40
_LONGEST_RECOMBINED = 30  # stops to a route; longer routes seldom fit together anew

# Shares of the budget.
_PROBE = 0.02  # tells how many iterations the time will allow
_RECOMBINING = 0.1
_LAST_HEAT = 0.08

# Of the way from hot to cold.
_REHEAT_FROM = 0.15
_LAST_FROM = 0.5


class Heats:
    def __init__(self, chains: Sequence[Chain], brief: Brief, stint: Stint) -> None:
        self.chains, self.brief, self.stint = chains, brief, stint
        self.best_cost = math.inf
        self.best: Mapping[int, Tour] = {}
        self.iterations = 0
        self.stages = Stages(stint)

    def run(self) -> Chain:
        """A chain that holds the best plan met."""
        self._cool(_PROBE, (0.0, _PROBE))
        expected = self.iterations / len(self.chains) / _PROBE
        count = int(expected / max(_SHORTEST_HEAT, _HEAT_ITERATIONS * len(self.brief.tasks) ** 2))
        if count:
            self._cool_often(min(count, _MOST_HEATS))
        else:
            self._cool(1.0, (_PROBE, 1.0))
        self.chains[0].follow(self.best)
        return self.chains[0]

    def _cool_often(self, count: int) -> None:
        recombining = len(self.brief.tasks) <= _LONGEST_RECOMBINED * len(self.best)
        recombining = recombining and self.chains[0].recombines
        for chain in self.chains if recombining else ():
            chain.harvest = Harvest(self.brief.nodes.entries, len(self.brief.tasks))
        share = 1 - _PROBE - _LAST_HEAT - _RECOMBINING * recombining
        for number in range(count):
            self._cool(self.stages.done + share / count, (self._ready(number), 1.0))
        if recombining and not self.stint.stopped.is_set():
            self._recombine()
        for chain in self.chains:
            chain.follow(self.best)
        self._cool(1.0, (_LAST_FROM, 1.0))

    def _ready(self, number: int) -> float:
        """Set the chains up for a heat, and tell how far from hot it begins.

        No heat melts a mix of vehicles, so every other one takes an opening, the largest first.
        """
        sizes_kg = least_capacities_kg(self.chains[0])[::-1]
        if len(sizes_kg) == 1 or number == 0:
            return _REHEAT_FROM if number else _PROBE
        for chain in self.chains:
            if number % 2:
                chain.start_afresh(sizes_kg[number // 2 % len(sizes_kg)])
            else:
                chain.follow(self.best)
        return 0.0 if number % 2 else _REHEAT_FROM

    def _cool(self, end: float, span: tuple[float, float]) -> None:
        if self.best and self.stint.stopped.is_set():
            return
        cooling = Cooling(self.chains, self.brief, self.stages.until(end), span)
        self._note(cooling.run())
        self.iterations += cooling.iterations
        for chain in self.chains:
            chain.follow(chain.current())  # so that each heat has a best plan of its own

    def _note(self, chain: Chain) -> None:
        if chain.best_cost < self.best_cost:
            self.best_cost, self.best = chain.best_cost, chain.best()

    def _recombine(self) -> None:
        met = Harvest(self.brief.nodes.entries, len(self.brief.tasks))
        for chain in self.chains:
            for key, column in chain.harvest.columns.items() if chain.harvest else ():
                met.add(key, column)
            chain.harvest = None
        plan = [
            Column(float(tour.totals["cost"]), int(tour.totals["crew"]), tour.nodes, self.best_cost)
            for tour in self.best.values()
        ]
        seconds, chain = self.stages.next(_RECOMBINING).budget.seconds, self.chains[0]
        # The model is blind to late handovers and max_vehicles, so its plan is priced again.
        chain.adopt(recombine(chain.problem, plan, list(met.columns.values()), seconds))
        self._note(chain)
