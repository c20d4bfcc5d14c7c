"""One line of search through calendars."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wastetwin.optim.calendar import kernels, records
from wastetwin.optim.calendar.draft import Draft
from wastetwin.optim.calendar.layout import Layout
from wastetwin.optim.calendar.records import Board, Horizon, address_of
from wastetwin.optim.search.chain import Chain, Tour, hopeful_stops, stops_among
from wastetwin.optim.search.outcome import route_of
from wastetwin.optim.search.records import NONE, Problem
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.model.plan import Route


class _Tours(dict[int, Tour]):
    """Routes alone do not tell when a visit that is left was due."""

    patterns: Ints
    depots: Ints


class CalendarChain(Chain):
    """A chain for each day, whose rows it numbers through. Its own state stays idle."""

    recombines = False

    def __init__(self, layout: Layout, seed: Sequence[int]) -> None:
        super().__init__(layout.variants[0], layout.brief, seed)
        self.layout = layout
        self.days = [
            Chain(
                self.problem if layout.is_uniform else _copy(self.problem),
                layout.brief,
                (*seed, day),
            )
            for day in range(len(layout.days))
        ]
        self.horizon = _blank_horizon(layout, self.days)
        self.horizon.course["random"] = self.random.integers(2**63)
        self._board = Board(self.problem, self.state, self.horizon)
        self._hopeful = hopeful_stops(self.problem)

    @property
    def best_cost(self) -> float:
        return float(self.horizon.course["best_cost"][0])

    def best(self) -> dict[int, Tour]:
        return self._numbered([day.best() for day in self.days], "best_pattern", "best_depot")

    def current(self) -> dict[int, Tour]:
        return self._numbered([day.current() for day in self.days], "pattern", "depot")

    def _numbered(self, days: Sequence[Mapping[int, Tour]], pattern: str, depot: str) -> _Tours:
        tours, clients = _Tours(), self.horizon.clients
        tours.patterns, tours.depots = clients[pattern].copy(), clients[depot].copy()
        for day, own in enumerate(days):
            tours.update({day * self.route_count + row: tour for row, tour in own.items()})
        return tours

    def take_up(self, draft: Draft) -> None:
        layout, clients, brief = self.layout, self.horizon.clients, self.layout.brief
        depots = list(brief.scenario.settings.depots)
        patterns = [
            layout.patterns.index(draft.patterns[stop], first)
            for stop, first in zip(brief.stops, clients["first_pattern"], strict=True)
        ]
        nodes = [brief.nodes.pose_count + depots.index(draft.depots[stop]) for stop in brief.stops]
        clients["depot"] = np.where(clients["mate"] == NONE, NONE, nodes)
        routes: dict[int, Ints] = {}
        for day, number in enumerate(layout.days.tolist()):
            own = brief.crewed(draft.routes.get(number, ()))
            routes |= {day * self.route_count + k: it for k, it in brief.nodes_by_row(own).items()}
        kernels.assign(self._board, np.array(patterns))
        self.adopt(routes)

    def follow(self, tours: Mapping[int, Tour]) -> None:
        if isinstance(tours, _Tours):
            self.horizon.clients["depot"] = tours.depots
            kernels.assign(self._board, tours.patterns)
        super().follow(tours)

    def adopt(self, routes: Mapping[int, Ints]) -> None:
        """Without the stops that are not due on a route's day."""
        by_day: list[dict[int, Ints]] = [{} for _ in self.days]
        wanted = np.ones((len(self.days), self.problem.sites.shape[1]), bool)
        wanted[:, : len(self.problem.poses)] = self.horizon.guises["due"][
            :, self.problem.poses["stop"]
        ]
        for key, nodes in routes.items():
            day, row = divmod(key, self.route_count)
            by_day[day][row] = nodes[wanted[day, nodes]]
        for chain, own in zip(self.days, by_day, strict=True):
            chain.adopt(own)
            chain.state.stops["hopeful"] = self._hopeful
        kernels.recount(self._board)

    def construct(self, least_kg: float = 0.0, choosing: bool = False) -> None:
        """Serve all that can be served, beginning with the stops that have the least choice."""
        clients, capacity_kg = self.horizon.clients, self.problem.crews["capacity_kg"]
        for shunned_below_kg in dict.fromkeys((least_kg, 0.0)):
            for day in self.days:
                day.state.fleets["shunned"] = capacity_kg < shunned_below_kg
            left = np.any([day.state.stops["absent"] for day in self.days], axis=0)
            stops = self.random.permutation(np.flatnonzero(left & self._hopeful))
            crew_counts = self.problem.solos["allowed"][stops].sum(axis=1)
            stops = stops[np.lexsort((crew_counts, clients["pattern_count"][stops]))]
            kernels.fill(self._board, stops, choosing=choosing)

    def start_afresh(self, least_kg: float) -> None:
        self.adopt({})
        self.construct(least_kg, choosing=True)

    def anneal(self, iterations: int, hot: float, cold: float, trip_stops: float) -> None:
        kernels.anneal(self._board, iterations, (hot, cold, float(trip_stops)))

    def draft(self) -> Draft:
        """Of the present plan."""
        layout, brief = self.layout, self.layout.brief
        names, order = list(brief.scenario.settings.depots), brief.stops.argsort()
        depots = np.maximum(0, self.horizon.clients["depot"] - brief.nodes.pose_count)
        routes: dict[int, list[Route]] = {}
        for key, tour in self.current().items():
            day, row = divmod(key, self.route_count)
            route = route_of(brief, row, tour.nodes, tour.start_min)
            routes.setdefault(int(layout.days[day]), []).append(route)
            depots[stops_among(self.problem, tour.nodes)] = names.index(route.depot)
        patterns = [layout.patterns[it] for it in self.horizon.clients["pattern"][order]]
        return Draft(patterns, [names[depot] for depot in depots[order]], routes)


def _copy(problem: Problem) -> Problem:
    """With its own description of the stops, and the same tables."""
    names = ("sites", "calls", "solos", "parts_kg")
    return replace(problem, **{name: getattr(problem, name).copy() for name in names})


def _blank_horizon(layout: Layout, chains: Sequence[Chain]) -> Horizon:
    course, days = np.zeros(1, records.COURSE), np.zeros(len(chains), records.DAY)
    course["balance"] = layout.balance
    days["problem"] = [address_of(chain.problem) for chain in chains]
    days["state"] = [address_of(chain.state) for chain in chains]
    guises = np.zeros((len(days), len(layout.clients)), records.GUISE)
    guises["depot"] = NONE
    return Horizon(
        course=course,
        days=days,
        clients=layout.clients.copy(),
        dates=layout.dates,
        variants=np.array([address_of(it) for it in layout.variants], np.int64),
        guises=guises,
        quotes=np.zeros((len(days), len(layout.variants)), records.QUOTE),
        seeds=np.repeat(np.arange(len(layout.clients)), layout.clients["frequency"]),
        opened=np.zeros(len(days), np.int64),
        listed=np.zeros(len(layout.clients), np.int64),
    )
