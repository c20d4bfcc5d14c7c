"""The set-partitioning model: each stop is on one chosen route, or is left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from wastetwin.optim.exact.crews import Crew, Fleet, Waste
from wastetwin.optim.exact.labels import Labels, members
from wastetwin.optim.exact.solving import new_solver
from wastetwin.scenarios.arrays import Floats, Ints


@dataclass(frozen=True)
class Menu:
    """The routes to choose from."""

    waste: Waste
    crews: Sequence[Crew]
    routes: Labels
    crew_of: Ints  # by route
    tracked: frozenset[Fleet]  # whose vehicles are told apart, so that handovers bind


class Aim(NamedTuple):
    route_weight: float  # on the cost of the routes
    leaving: Floats  # by stop
    most_owed_kg: float = math.inf


class Pick(NamedTuple):
    route: int
    start_min: float
    number: int | None  # of its vehicle, in a tracked fleet


class _Column(NamedTuple):
    route: int
    number: int | None
    chosen: pywraplp.Variable
    share: pywraplp.Variable  # of the way along its span; zero unless it is chosen


class Program:
    """A model over some of the menu's routes. The linear relaxation has no handovers."""

    def __init__(self, menu: Menu, aim: Aim, integer: bool) -> None:
        self.menu, self.aim, self.integer = menu, aim, integer
        self.solver = solver = new_solver(integer)
        self.objective = solver.Objective()
        self.columns: list[_Column] = []
        self.stop_rows = [solver.Constraint(1, 1) for _ in aim.leaving]
        self.crew_rows = [solver.Constraint(-math.inf, crew.count) for crew in menu.crews]
        owed_row = solver.Constraint(-math.inf, aim.most_owed_kg)
        for row, cost, kg in zip(self.stop_rows, aim.leaving, menu.waste.owed_kg, strict=True):
            left = self._new_choice()
            row.SetCoefficient(left, 1)
            owed_row.SetCoefficient(left, kg)
            self.objective.SetCoefficient(left, cost)

    def add_routes(self, routes: Ints) -> None:
        for route in routes.tolist():
            crew = self.menu.crews[self.menu.crew_of[route]]
            tracked = self.integer and crew.fleet in self.menu.tracked
            numbers = range(1, crew.count + 1) if tracked else [None]
            self.columns += [self._column(route, number) for number in numbers]

    def picks(self) -> list[Pick]:
        def start_min(column: _Column) -> float:
            route = self.menu.routes[column.route]
            share = cheaper_end(route) if column.number is None else column.share.solution_value()
            return float(np.interp(share, (0, 1), route["start_min"]))

        chosen = (column for column in self.columns if column.chosen.solution_value() > 1 / 2)
        return [Pick(column.route, start_min(column), column.number) for column in chosen]

    def _new_choice(self) -> pywraplp.Variable:
        # With no upper bound in the relaxation, the prices of its rows tell the whole story.
        return self.solver.BoolVar("") if self.integer else self.solver.NumVar(0, math.inf, "")

    def _column(self, route: int, number: int | None) -> _Column:
        label, chosen = self.menu.routes[route], self._new_choice()
        for stop in members(int(label["stops"])):
            self.stop_rows[stop].SetCoefficient(chosen, 1)
        self.crew_rows[self.menu.crew_of[route]].SetCoefficient(chosen, 1)
        first, last = (self.aim.route_weight * label["cost"]).tolist()
        if number is None:
            self.objective.SetCoefficient(chosen, min(first, last))
            return _Column(route, number, chosen, None)
        share = self.solver.NumVar(0, 1, "")
        self.solver.Add(share <= chosen)
        self.objective.SetCoefficient(chosen, first)
        self.objective.SetCoefficient(share, last - first)
        return _Column(route, number, chosen, share)

    def _clock(self, columns: list[_Column], clock: str, since_min: float) -> pywraplp.LinearExpr:
        """The start or return of the one that is chosen, or zero if none is."""
        ends = self.menu.routes[clock][[column.route for column in columns]].tolist()
        return self.solver.Sum(
            (first - since_min) * column.chosen + (last - first) * column.share
            for column, (first, last) in zip(columns, ends, strict=True)
        )

    def link_shifts(self) -> None:
        """A tracked vehicle drives one route a shift, and one after another."""
        days: dict[tuple[Fleet, int], dict[int, list[_Column]]] = {}
        for column in self.columns:
            if column.number is not None:
                crew = int(self.menu.crew_of[column.route])
                day = days.setdefault((self.menu.crews[crew].fleet, column.number), {})
                day.setdefault(crew, []).append(column)
        for day in days.values():
            for columns in day.values():
                self.solver.Add(self.solver.Sum(column.chosen for column in columns) <= 1)
            for one, other in combinations(sorted(day), 2):
                self._add_handover(day[one], day[other], one, other)

    def _add_handover(self, ins: list[_Column], outs: list[_Column], one: int, other: int) -> None:
        """What the earlier route and the later one use of their shifts' overlap must fit in it."""
        from_min, until_min = self.menu.crews[other].start_min, self.menu.crews[one].deadline_min
        if until_min > from_min:
            first = self._clock(ins, "now_min", from_min)
            second = -self._clock(outs, "start_min", until_min)
            self.solver.Add(first + second <= until_min - from_min)


def cheaper_end(route: np.void) -> int:
    """The earlier, unless the later saves more than rounding."""
    first, last = route["cost"]
    return int(last < first and not math.isclose(first, last, rel_tol=1e-11, abs_tol=1e-9))
