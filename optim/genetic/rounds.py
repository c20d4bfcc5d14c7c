"""The routes of all depots together, and what becomes of the stops that evolution has left."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wastetwin.optim.genetic.kernels import drive_visits
from wastetwin.optim.genetic.records import (
    BARRED,
    FEASIBLE,
    LATE,
    NONE,
    OVERLOADED,
    OVERLONG,
    Problem,
)
from wastetwin.optim.search import outcome
from wastetwin.scenarios.arrays import Bools, Floats, Ints

# By how near any crew comes to serving the stop alone.
_REASONS = {
    FEASIBLE: outcome.FLEET_FULL,
    LATE: outcome.OUT_OF_WINDOW,
    OVERLONG: outcome.SHIFT_TOO_SHORT,
    OVERLOADED: outcome.TOO_HEAVY,
    BARRED: outcome.NO_ACCESS,
}
_NO_VISITS = np.zeros(0, np.int64)


class Solos(NamedTuple):
    """How one crew of each kind would fare with each stop alone."""

    crews: Ints
    costs: Floats  # (crews, stops)
    faults: Ints

    @classmethod
    def of(cls, problem: Problem) -> "Solos":
        _, crews = np.unique(problem.crews[["shift", "depot", "vehicle"]], return_index=True)
        costs = np.full((len(crews), len(problem.stops)), np.inf)
        faults = np.full(costs.shape, BARRED)
        problem.home_min[:] = 0.0
        for row, crew in enumerate(crews.tolist()):
            for stop in np.flatnonzero(_open_to(problem, crew)).tolist():
                costs[row, stop], faults[row, stop] = _alone(problem, crew, stop)
            problem.home_min[crew] = 0.0
        return cls(crews, costs, faults)

    def reason(self, stop: int) -> str:
        return _REASONS[self.faults[:, stop].max(initial=BARRED)]


def _open_to(problem: Problem, crew: int) -> Bools:
    allowed: Bools = problem.allowed[problem.crews["shift"][crew], problem.crews["vehicle"][crew]]
    return allowed


def _alone(problem: Problem, crew: int, stop: int) -> tuple[float, int]:
    streams, tips = problem.stops["streams"][stop], problem.tips
    takers = tips["place"][tips["streams"] & streams == streams].tolist()
    trips = [[stop, tip] for tip in takers] or [[stop]]
    tried = [
        (drive_visits(problem, crew, np.array(trip)), int(problem.walks["fault"][0]))
        for trip in trips
    ]
    return min(cost for cost, _ in tried), max(fault for _, fault in tried)


class Rounds:
    """Each crew's visits, with its facilities."""

    def __init__(self, problem: Problem, visits: dict[int, Ints]) -> None:
        self.problem = problem
        self.visits = [visits.get(crew, _NO_VISITS) for crew in range(len(problem.crews))]
        self.days = [self._day(crew) for crew in range(len(problem.crews))]

    def cost(self) -> float:
        """Of the crews and vehicles."""
        return sum(drive_visits(self.problem, *route) for route in enumerate(self.visits))

    def take_in(self, solos: Solos) -> dict[int, str]:
        """Serve each stop that is left wherever that is cheaper. Returns the rest, with reasons.

        One depot may have room for what another has left, and the checker insists that it is used.
        """
        waste = self.problem.stops
        saving = waste["unserved_cost"] - waste["served_cost"]
        unvisited = np.setdiff1d(np.arange(len(waste)), np.concatenate([_NO_VISITS, *self.visits]))
        left = dict.fromkeys(sorted(unvisited.tolist(), key=lambda stop: -saving[stop]), "")
        count = NONE
        while count != (count := len(left)):
            for stop in list(left):
                offers = self._offers(stop)
                added, crew, visits = min(
                    offers, key=lambda it: it[0], default=(np.inf, NONE, None)
                )
                if visits is not None and added < saving[stop]:
                    self.visits[crew] = visits
                    del left[stop]
                else:
                    left[stop] = outcome.CHEAPER_TO_LEAVE if added < np.inf else solos.reason(stop)
        return left

    def _offers(self, stop: int) -> Iterator[tuple[float, int, Ints]]:
        """What the stop adds at each place in each route, also with a facility after it."""
        crews, tips = self.problem.crews, self.problem.tips["place"].tolist()
        allowed = self.problem.allowed[crews["shift"], crews["vehicle"], stop]
        for crew in np.flatnonzero(allowed).tolist():
            visits = self.visits[crew]
            cost = self._vehicle_cost(crew, visits)
            for gap in range(len(visits) + 1):
                between_trips = gap == 0 or visits[gap - 1] >= len(self.problem.stops)
                for added in ([stop], *([stop, tip] for tip in tips if between_trips)):
                    trial = np.concatenate([visits[:gap], added, visits[gap:]])
                    yield self._vehicle_cost(crew, trial) - cost, crew, trial

    def _vehicle_cost(self, crew: int, visits: Ints) -> float:
        """Of all the shifts of this crew's vehicle, if the crew had these visits."""
        return sum(
            drive_visits(self.problem, other, visits if other == crew else self.visits[other])
            for other in self.days[crew]
        )

    def _day(self, crew: int) -> list[int]:
        firsts = self.problem.crews["first"]
        day: list[int] = np.flatnonzero(firsts == firsts[crew]).tolist()
        return day
