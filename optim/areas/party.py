"""One material's search, with a surcharge on each pair of site and depot."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from wastetwin.optim.areas.choice import Round
from wastetwin.optim.areas.materials import Material
from wastetwin.optim.search import kernels
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain, Tour, stops_among
from wastetwin.optim.search.cooling import leg_cost
from wastetwin.optim.search.outcome import route_of
from wastetwin.optim.search.problem import build_problem
from wastetwin.optim.search.records import NONE
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.model.plan import Plan

Tours = Mapping[int, Tour]


class Party:
    """Costs and surcharges are for the horizon. Tables by depot and site cover every site.

    A surcharge is a toll on the legs at a stop, in a table of that depot's own, so the search
    needs no rule for it.
    """

    def __init__(
        self, number: int, material: Material, sites: Ints, rounds: Plan, seed: Sequence[int]
    ) -> None:
        """`sites` numbers the site of each stop of the whole scenario."""
        self.number = number
        self.repeats = material.repeats
        self.brief = Brief.whole(material.scenario)
        self.stops = material.stops[self.brief.stops]  # by task, as are the sites
        self.sites = sites[self.stops]
        depots = list(material.scenario.settings.depots)
        self.shape = len(depots), int(sites.max()) + 1
        self._depot_of = np.array([depots.index(team.depot) for team in self.brief.teams])
        self._plain = plain = build_problem(self.brief)
        crews = plain.crews.copy()
        self._tables = plain.crews["tolls"]
        crews["tolls"], tolls = np.arange(len(crews)), plain.tolls[self._tables]
        into = tolls if plain.tolls_into is plain.tolls else plain.tolls_into[self._tables]
        self.problem = replace(plain, crews=crews, tolls=tolls, tolls_into=into)
        self.chain = Chain(self.problem, self.brief, (*seed, number))
        self.crew_counts = {(number, k): it for k, it in enumerate(crews["route_count"].tolist())}
        self._surcharges = np.zeros(self.shape)
        kernels.price_solos(self.problem, self.chain.state)
        self._solo_costs = self.problem.solos["cost"].copy()
        self.chain.adopt(self.brief.nodes_by_row(rounds.routes))
        self.leg_cost = self.repeats * leg_cost(self.chain)
        self._trip_stops = len(self.sites) / max(1, len(rounds.routes))

    def charge(self, surcharges: Floats, tours: Tours | None = None) -> None:
        """By depot and site. It goes on from these tours, or else from its own."""
        problem, plain = self.problem, self._plain
        self._surcharges = surcharges = surcharges - surcharges.min(axis=0)
        halves = np.zeros(problem.tolls.shape[:2])
        by_pose = surcharges[self._depot_of][:, self.sites[problem.poses["stop"]]] / self.repeats
        halves[:, : len(problem.poses)] = by_pose / 2 / problem.crews["toll_scale"][:, None]
        for crew, half in enumerate(halves):
            np.add(plain.tolls[self._tables[crew]], half[:, None] + half, out=problem.tolls[crew])
            if problem.tolls_into is not problem.tolls:
                problem.tolls_into[crew] = problem.tolls[crew].T
        problem.solos["cost"] = self._solo_costs + by_pose.T
        self.chain.follow(self.chain.current() if tours is None else tours)

    def anneal(self, iterations: int, hot: float, cold: float) -> None:
        self.chain.anneal(iterations, hot / self.repeats, cold / self.repeats, self._trip_stops)

    def depots(self) -> Ints:
        """By task, or NONE."""
        rows = self.chain.state.stops["route"]
        return np.where(rows == NONE, NONE, self._depot_of[self.chain.state.routes["crew"][rows]])

    def votes(self) -> Floats:
        """By depot and site: how many of its stops it serves from there."""
        votes, depots = np.zeros(self.shape), self.depots()
        np.add.at(votes, (depots[depots != NONE], self.sites[depots != NONE]), 1)
        return votes

    def out_of_reach(self) -> Bools:
        """By depot and site: whether a stop could be served, but not from there."""
        reach = np.zeros((self.shape[0], len(self.sites)), bool)
        poses, crews = np.nonzero(np.isfinite(self.problem.solos["cost"]))
        reach[self._depot_of[crews], self.problem.poses["stop"][poses]] = True
        depots, tasks = np.nonzero(~reach & reach.any(axis=0))
        barred = np.zeros(self.shape, bool)
        barred[depots, self.sites[tasks]] = True
        return barred

    def cost(self) -> float:
        """Without the surcharges."""
        paid = (self.votes() * self._surcharges).sum()
        return float(self.repeats * self.chain.state.run["cost"][0] - paid)

    def offers(self) -> Iterator[tuple[Round, Tour]]:
        """Its present routes."""
        for tour in self.chain.current().values():
            tasks, crew = stops_among(self.problem, tour.nodes), int(tour.totals["crew"])
            depot = int(self._depot_of[crew])
            cost = (
                self.repeats * tour.totals["cost"]
                - self._surcharges[depot, self.sites[tasks]].sum()
            )
            stops = tuple(sorted(self.stops[tasks].tolist()))
            yield Round(float(cost), (self.number, crew), depot, stops), tour

    def rostered(self, tours: Iterable[Tour]) -> Tours:
        """Each on a vehicle of its crew."""
        rows = [count(first) for first in self.problem.crews["first_route"].tolist()]
        return {next(rows[tour.totals["crew"]]): tour for tour in tours}

    def plan(self, tours: Tours) -> Plan:
        routes = (route_of(self.brief, row, it.nodes, it.start_min) for row, it in tours.items())
        return Plan(routes=tuple(routes))
