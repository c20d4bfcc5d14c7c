"""One line of search: a plan, its random numbers, and the best plan that it has met."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search import passes, records
from wastetwin.optim.search.anneal import anneal
from wastetwin.optim.search.problem import Team, next_crews
from wastetwin.optim.search.records import NONE, Problem, State
from wastetwin.scenarios.arrays import Ints, Records
from wastetwin.scenarios.model.scenario import SLACK_KG

_DEFERRED_OFFERS = 64


class Tour(NamedTuple):
    """A route in use."""

    nodes: Ints  # without its depot
    totals: np.void  # its ROUTE record


class Chain:
    def __init__(self, problem: Problem, teams: Sequence[Team], seed: Sequence[int]) -> None:
        self.problem = problem
        self.random = np.random.default_rng(seed)
        self.route_count = int(problem.rules["route_count"][0])
        self.state = _blank_state(problem, teams)
        self.state.run["random"] = self.random.integers(2**63)
        self.adopt({})

    @property
    def best_cost(self) -> float:
        return float(self.state.run["best_cost"][0])

    def best(self) -> dict[int, Tour]:
        """The best plan's routes in use, by their rows."""
        return self._tours(first_row=2 * self.route_count + 1)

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
        state, crews = self.state, self.problem.crews
        nodes, crew_of = state.visits["node"], state.routes["crew"][: self.route_count]
        state.routes["size"], state.stops["route"] = 2, NONE
        nodes[: self.route_count, 0] = nodes[: self.route_count, 1] = crews["depot"][crew_of]
        for row, visits in routes.items():
            crew = crew_of[row]
            nodes[row, 1 : len(visits) + 2] = [*visits, crews["depot"][crew]]
            state.routes["size"][row] = len(visits) + 2
            state.stops["route"][visits[visits < len(state.stops)]] = row
            reach = row + 1 - crews["first_route"][crew]
            state.fleets["reach"][crew] = max(state.fleets["reach"][crew], reach)
        state.stops["hopeful"] = np.isfinite(self.problem.solos["cost"]).any(axis=1)
        state.stops["hopeful"] &= self.problem.sites["leave_cost"][0, : len(state.stops)] > 0
        passes.adopt(self.problem, state)

    def follow(self, tours: Mapping[int, Tour]) -> None:
        self.adopt({row: tour.nodes for row, tour in tours.items()})

    def construct(self) -> None:
        """Serve all that can be served: those with few crews or a narrow window first."""
        stops = self.random.permutation(self.state.absent[: self.state.run["absent_count"][0]])
        crew_counts = self.problem.solos["allowed"][stops].sum(axis=1)
        passes.fill(self.problem, self.state, stops[crew_counts.argsort(kind="stable")], True)

    def anneal(self, iterations: int, hot: float, cold: float, trip_stops: float) -> None:
        anneal(self.problem, self.state, iterations, hot, cold, trip_stops)

    def finish(self) -> None:
        """Return to the best plan, and try every place for each stop that it leaves."""
        self.follow(self.best())
        self.state.run["thorough"] = True
        leave_costs = self.problem.sites["leave_cost"][0]
        while True:
            left = np.flatnonzero(self.state.stops["route"] == NONE)
            dearest_first = left[np.argsort(-leave_costs[left], kind="stable")]
            if not passes.fill(self.problem, self.state, dearest_first, False):
                break
        self.state.run["thorough"] = False


def _blank_state(problem: Problem, teams: Sequence[Team]) -> State:
    stop_count, route_count = problem.rules[["stop_count", "route_count"]][0].tolist()
    width = _most_visits(problem)
    routes = np.zeros(3 * route_count + 1, records.ROUTE)
    routes[:route_count] = _blank_routes(problem.crews, teams)
    return State(
        run=np.zeros(1, records.RUN),
        routes=routes,
        visits=np.zeros((len(routes), width), records.VISIT),
        marks=np.zeros((route_count + 1, width), records.MARK),
        stops=np.zeros(stop_count, records.STOP),
        fleets=np.zeros(len(teams), records.FLEET),
        offers=np.zeros(_DEFERRED_OFFERS + 1, records.OFFER),
        cuts=np.zeros(width, records.CUT),
        pool=np.zeros(stop_count, np.int64),
        touched=np.zeros(route_count, np.int64),
        absent=np.zeros(stop_count, np.int64),
    )


def _blank_routes(crews: Records, teams: Sequence[Team]) -> Records:
    routes = np.zeros(crews["route_count"].sum(), records.ROUTE)
    routes["crew"] = np.repeat(np.arange(len(crews)), crews["route_count"])
    routes["free_min"] = crews["start_min"][routes["crew"]]
    later = np.array(next_crews(teams, crews))[routes["crew"]]
    number = np.arange(len(routes)) - crews["first_route"][routes["crew"]]
    routes["next_route"] = np.where(later == NONE, NONE, crews["first_route"][later] + number)
    return routes


def _most_visits(problem: Problem) -> int:
    """Room for the longest feasible route, with a tip after each stop, and for a trial."""
    crews, stops = problem.crews, problem.sites[0, : len(problem.solos)]
    span_min = (crews["deadline_min"] - crews["start_min"]).max()
    count = np.count_nonzero(np.sort(stops["service_min"]).cumsum() <= span_min + 1)
    if problem.rules["tip_count"][0]:
        return int(2 * count + 6)
    capacity_kg = crews["capacity_kg"].max() + 2 * SLACK_KG
    return int(min(count, np.count_nonzero(np.sort(stops["kg"]).cumsum() <= capacity_kg)) + 6)
