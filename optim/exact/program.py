"""The set-partitioning model: each stop is on one chosen route, or is left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from ortools.math_opt.python import mathopt

from wastetwin.optim.exact.crews import Crew, Fleet, Waste
from wastetwin.optim.exact.labels import Labels, members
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
    chosen: mathopt.Variable
    share: mathopt.Variable | float  # of the way along its span; as a variable, 0 unless chosen


class Program:
    """A model over some of the menu's routes. The linear relaxation has no handovers."""

    def __init__(self, menu: Menu, aim: Aim, routes: Ints, integer: bool) -> None:
        self.menu, self.aim, self.integer = menu, aim, integer
        self.model = model = mathopt.Model()
        self.stop_rows = [model.add_linear_constraint(lb=1, ub=1) for _ in aim.leaving]
        self.crew_rows = [model.add_linear_constraint(ub=crew.count) for crew in menu.crews]
        self.owed_row = model.add_linear_constraint(ub=aim.most_owed_kg)
        for row, cost, kg in zip(self.stop_rows, aim.leaving, menu.waste.owed_kg, strict=True):
            left = model.add_variable(lb=0, is_integer=integer)
            row.set_coefficient(left, 1)
            self.owed_row.set_coefficient(left, kg)
            model.objective.set_linear_coefficient(left, cost)
        self.columns = [
            self._add_column(route, number)
            for route in routes.tolist()
            for number in self._numbers(menu.crews[menu.crew_of[route]])
        ]
        self._add_vehicle_days()

    def picks(self, result: mathopt.SolveResult) -> list[Pick]:
        values = result.variable_values()
        picks = []
        for column in self.columns:
            if values[column.chosen] > 1 / 2:
                start_min = mathopt.evaluate_expression(self._along(column, "start_min"), values)
                picks.append(Pick(column.route, start_min / values[column.chosen], column.number))
        return picks

    def _numbers(self, crew: Crew) -> Sequence[int | None]:
        tracked = self.integer and crew.fleet in self.menu.tracked
        return range(1, crew.count + 1) if tracked else [None]

    def _add_column(self, route: int, number: int | None) -> _Column:
        model, label = self.model, self.menu.routes[route]
        chosen = model.add_variable(lb=0, ub=1 if self.integer else np.inf, is_integer=self.integer)
        for stop in members(int(label["stops"])):
            self.stop_rows[stop].set_coefficient(chosen, 1)
        self.crew_rows[self.menu.crew_of[route]].set_coefficient(chosen, 1)
        first, last = (self.aim.route_weight * label["cost"]).tolist()
        if number is None or label["start_min"][0] == label["start_min"][1]:
            model.objective.set_linear_coefficient(chosen, min(first, last))
            return _Column(route, number, chosen, float(cheaper_end(label)))
        share = model.add_variable(lb=0)
        model.add_linear_constraint(share <= chosen)
        model.objective.set_linear_coefficient(chosen, first)
        model.objective.set_linear_coefficient(share, last - first)
        return _Column(route, number, chosen, share)

    def _along(self, column: _Column, clock: str, since_min: float = 0.0) -> mathopt.LinearBase:
        """A route's start or return, or zero if it is not chosen."""
        first, last = self.menu.routes[column.route][clock].tolist()
        share = column.share * column.chosen if isinstance(column.share, float) else column.share
        along: mathopt.LinearBase = (first - since_min) * column.chosen + (last - first) * share
        return along

    def _add_vehicle_days(self) -> None:
        days: dict[tuple[Fleet, int], dict[int, list[_Column]]] = {}
        for column in self.columns:
            if column.number is not None:
                crew = int(self.menu.crew_of[column.route])
                day = days.setdefault((self.menu.crews[crew].fleet, column.number), {})
                day.setdefault(crew, []).append(column)
        for day in days.values():
            for columns in day.values():
                self.model.add_linear_constraint(mathopt.fast_sum(c.chosen for c in columns) <= 1)
            for one, other in combinations(sorted(day), 2):
                self._add_handover(day[one], day[other], one, other)

    def _add_handover(self, ins: list[_Column], outs: list[_Column], one: int, other: int) -> None:
        """What the earlier route and the later one use of their shifts' overlap must fit in it."""
        from_min, until_min = self.menu.crews[other].start_min, self.menu.crews[one].deadline_min
        if until_min > from_min:
            first = mathopt.fast_sum(self._along(column, "now_min", from_min) for column in ins)
            second = mathopt.fast_sum(-self._along(c, "start_min", until_min) for c in outs)
            self.model.add_linear_constraint(first + second <= until_min - from_min)


def cheaper_end(route: np.void) -> int:
    """The earlier, unless the later saves more than rounding."""
    first, last = route["cost"]
    return int(last < first and not math.isclose(first, last, rel_tol=1e-11, abs_tol=1e-9))
