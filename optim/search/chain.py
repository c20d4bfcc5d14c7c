"""One line of search: a plan, its random numbers, and the best plan that it has met."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search import kernels
from wastetwin.optim.search.blanks import blank_state
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.harvest import Harvest
from wastetwin.optim.search.records import NONE, Problem
from wastetwin.scenarios.arrays import Bools, Ints


class Tour(NamedTuple):
    """A route in use."""

    nodes: Ints  # without its depot
    totals: np.void  # its ROUTE record

    @property
    def start_min(self) -> float:
        return float(self.totals["start_min"])


def stops_among(problem: Problem, nodes: Ints) -> Ints:
    stop_of = problem.poses["stop"]
    return np.asarray(stop_of[nodes[nodes < len(stop_of)]])


def hopeful_stops(problem: Problem) -> Bools:
    """By stop: whether some crew could serve it alone, and leaving it costs anything."""
    able = np.zeros(len(problem.neighbours), bool)
    able[problem.poses["stop"][np.isfinite(problem.solos["cost"]).any(axis=1)]] = True
    return np.asarray(able & (problem.sites["leave_cost"][0, : len(able)] > 0))


class Chain:
    recombines = True  # whether any routes that serve each stop once make a plan

    def __init__(
        self, problem: Problem, brief: Brief, seed: Sequence[int], gauges: Sequence[Problem] = ()
    ) -> None:
        self.problem = problem
        first, second, third, *_ = *gauges, problem, problem, problem
        self._gauges = first, second, third
        self.random = np.random.default_rng(seed)
        self.route_count = int(problem.rules["route_count"][0])
        self._first_best_row = 2 * self.route_count + 1
        self.state = blank_state(problem, brief, len(gauges))
        self.state.run["random"] = self.random.integers(2**63)
        self.harvest: Harvest | None = None  # where to keep the routes that it meets
        self._write({})

    @property
    def best_cost(self) -> float:
        return float(self.state.run["best_cost"][0])

    def best(self) -> dict[int, Tour]:
        """The best plan's routes in use, by their rows."""
        return self._tours(first_row=self._first_best_row)

    def current(self) -> dict[int, Tour]:
        return self._tours(first_row=0)

    def _tours(self, first_row: int) -> dict[int, Tour]:
        rows = slice(first_row, first_row + self.route_count)
        routes, nodes = self.state.routes[rows].copy(), self.state.visits["node"][rows]
        return {
            row: Tour(nodes[row, 1 : routes["size"][row] - 1].copy(), routes[row])
            for row in np.flatnonzero(routes["size"] > 2).tolist()
        }

    def adopt(self, routes: Mapping[int, Ints]) -> None:
        """Go on from these routes, and forget the best plan."""
        self._write(routes)
        self.state.stops["hopeful"] = hopeful_stops(self.problem)
        kernels.adopt(self.problem, self.state)
        self._survey()

    def _survey(self) -> None:
        if len(self.state.dials):
            kernels.survey(self.problem, self._gauges, self.state)

    def _write(self, routes: Mapping[int, Ints]) -> None:
        state, crews = self.state, self.problem.crews
        nodes, crew_of = state.visits["node"], state.routes["crew"][: self.route_count]
        state.routes["size"], state.stops["route"] = 2, NONE
        nodes[: self.route_count, 0] = nodes[: self.route_count, 1] = crews["depot"][crew_of]
        for row, given in routes.items():
            crew, visits = crew_of[row], self._usable(given, crew_of[row])
            nodes[row, 1 : len(visits) + 2] = [*visits, crews["depot"][crew]]
            state.routes["size"][row] = len(visits) + 2
            state.stops["route"][stops_among(self.problem, visits)] = row
            reach = row + 1 - crews["first_route"][crew]
            state.fleets["reach"][crew] = max(state.fleets["reach"][crew], reach)

    def _usable(self, nodes: Ints, crew: int) -> Ints:
        """Without the stops that a crew may not serve, or that no feasible route has room for."""
        is_stop, width = nodes < len(self.problem.poses), self.state.visits.shape[1]
        nodes = nodes[~is_stop | self.problem.solos["allowed"][nodes * is_stop, crew]]
        most_stops = (width - 4) // (2 if self.problem.rules["tip_count"][0] else 1)
        kept: Ints = nodes[np.cumsum(nodes < len(self.problem.poses)) <= most_stops]
        return kept[: width - 4]

    def follow(self, tours: Mapping[int, Tour]) -> None:
        self.adopt({row: tour.nodes for row, tour in tours.items()})

    def construct(self, least_kg: float = 0.0) -> None:
        """Serve all that can be served, beginning with the stops that few crews may serve.

        Vehicles that hold less than `least_kg` get only what the others cannot take.
        """
        state, capacity_kg = self.state, self.problem.crews["capacity_kg"]
        for shunned_below_kg in dict.fromkeys((least_kg, 0.0)):
            state.fleets["shunned"] = capacity_kg < shunned_below_kg
            stops = self.random.permutation(state.absent[: state.run["absent_count"][0]])
            crew_counts = self.problem.solos["allowed"][stops].sum(axis=1)
            stops = stops[crew_counts.argsort(kind="stable")]
            kernels.fill(self.problem, state, stops, insistent=True)
        self._survey()

    def start_afresh(self, least_kg: float) -> None:
        self.adopt({})
        self.construct(least_kg)

    def anneal(self, iterations: int, hot: float, cold: float, trip_stops: float) -> None:
        heat = hot, cold, float(trip_stops)
        kernels.anneal(self.problem, self._gauges, self.state, iterations, heat)

    def gather(self, best: bool) -> None:
        """Keep the routes of the best plan or the present one, if any are being kept."""
        if self.harvest:
            first_row, cost = (self._first_best_row, "best_cost") if best else (0, "cost")
            self.harvest.gather(self.state, first_row, self.route_count, self.state.run[cost][0])

    def finish(self, from_best: bool = True) -> None:
        """Try every place for each stop that the best plan, or else the present one, leaves."""
        self.follow(self.best() if from_best else self.current())
        self.state.run["thorough"] = True
        leave_costs = self.problem.sites["leave_cost"][0]
        while True:
            left = np.flatnonzero(self.state.stops["route"] == NONE)
            dearest_first = left[np.argsort(-leave_costs[left], kind="stable")]
            if not kernels.fill(self.problem, self.state, dearest_first, insistent=False):
                break
        self.state.run["thorough"] = False
