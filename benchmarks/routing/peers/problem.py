"""A scenario of one shift in the whole numbers that the peers need, and their tours as a plan.

Nodes are the scenario's places. With facilities, each depot has one more node, its home: the leg
to it passes the facility that is cheapest on the way, so that every route ends empty.
"""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from benchmarks.routing.peers import InexpressibleError
from benchmarks.routing.starts import with_latest_start
from wastetwin import Plan, Scenario
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.stops import hours_min

_FINE_SCALE = 1000  # where legs are not rounded, as in PyVRP's own benchmarks
_ROWS_AT_ONCE = 500
_HAIR = 1e-6


class Tables(NamedTuple):
    distance: np.ndarray
    duration: np.ndarray
    last_tips: np.ndarray | None  # (depots, stops): the facility on the way home


class Crew(NamedTuple):
    """The vehicles of one type at one depot."""

    depot: str
    vehicle: str
    count: int
    start: int  # nodes
    end: int
    profile: int  # which of the problem's tables
    capacity: int
    fixed_cost: int
    distance_cost: int
    duration_cost: int
    max_duration: int | None
    max_load: int | None  # over all trips
    max_stops: int | None


class Tour(NamedTuple):
    crew: Crew
    nodes: list[int]  # stops and facilities


class Problem:
    """One scale serves km, minutes and kg. What uses a limit is rounded up, and the limit down."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, settings, places = scenario, scenario.settings, scenario.places
        if settings.candidates:
            raise InexpressibleError("it cannot choose depots")
        if settings.calendar:
            raise InexpressibleError("it cannot choose days")
        [(self.shift_name, shift)] = settings.shifts.items()
        rounded = settings.travel.rounding != "none"
        self.scale = round(1 / settings.travel.rounding_km) if rounded else _FINE_SCALE
        self.stop_count, self.facilities = places.stop_count, places.facilities.tolist()
        self.size = len(places) + (places.depot_count if self.facilities else 0)
        self.opens, self.closes = int(self._up(shift.start)), int(self._down(shift.end_min))
        self.breaks = [self._up(due).tolist() for due in shift.due_breaks]

        self.demand = self._up(self._by_node(scenario.stops.kg, 0, 0))
        unload_min = [site.unload_min for site in settings.facilities.values()]
        self.service = self._up(self._by_node(scenario.stops.service_min, unload_min, 0))
        windows, hours = scenario.stops.windows_min(shift), hours_min(settings, shift)
        earliest = self._by_node(windows[0], hours[0], shift.start)
        latest = self._by_node(windows[1], hours[1], shift.end_min)
        self.earliest = self._up(np.maximum(earliest, shift.start))
        self.latest = self._down(np.minimum(latest, shift.end_min))

        self.tables: list[Tables] = []
        self._profiles: dict[object, int] = {}
        self.crews = [self._crew(*crew[1:]) for crew in scenario.crews()]

    @property
    def has_windows(self) -> bool:
        return bool((self.earliest > self.opens).any() or (self.latest < self.closes).any())

    @cached_property
    def timed(self) -> bool:
        """Whether time can rule a route out. If not, the peers are spared the work of it."""
        longest_leg = max(int(tables.duration.max()) for tables in self.tables)
        longest = longest_leg * (self.stop_count + 1) + int(self.service.sum())
        limited = any(crew.max_duration for crew in self.crews) or self.breaks or self.facilities
        return bool(limited or self.has_windows or longest > self.closes - self.opens)

    def vehicles(self) -> list[Crew]:
        """One by one, for the peers that slow down with every idle vehicle."""
        return [crew for crew in self.crews for _ in range(min(crew.count, self._plenty(crew)))]

    def _plenty(self, crew: Crew) -> int:
        """Well over what any good plan uses. Where time counts, a stated fleet stays whole."""
        loads = self.demand.sum() / (crew.max_load or crew.capacity)
        if not self.timed:
            return math.ceil(1.5 * loads) + 2
        if crew.count < self.stop_count:
            return crew.count
        return math.ceil(3 * max(loads, self.service.sum() / (self.closes - self.opens))) + 5

    def arc_costs(self, crew: Crew) -> np.ndarray:
        """With the pay for the leg, and for the call before it. No set pays for waiting."""
        tables = self.tables[crew.profile]
        costs = tables.distance * crew.distance_cost
        if crew.duration_cost:
            costs += (tables.duration + self.service[:, None]) * crew.duration_cost
        return costs

    def plan(self, tours: Iterable[Tour]) -> Plan:
        places, used, routes = self.scenario.places, Counter(), []
        for crew, nodes in (tour for tour in tours if tour.nodes):
            last_tip = []
            if self.facilities and places.is_stop(nodes[-1]):
                tips = self.tables[crew.profile].last_tips
                last_tip = [tips[crew.start - self.stop_count, nodes[-1]]]
            used[crew] += 1
            route = Route(
                shift=self.shift_name,
                depot=crew.depot,
                vehicle=crew.vehicle,
                number=used[crew],
                visits=[places.ids[node] for node in (*nodes, *last_tip)],
            )
            routes.append(with_latest_start(self.scenario, route))
        return Plan(routes=routes)

    def _crew(self, depot: str, name: str, count: int) -> Crew:
        settings, places = self.scenario.settings, self.scenario.places
        vehicle, start = settings.vehicles[name], places.index[depot]
        money = _money_scale(settings.vehicles.values())
        return Crew(
            depot,
            name,
            count,
            start,
            end=len(places) + start - self.stop_count if self.facilities else start,
            profile=self._profile(vehicle),
            capacity=int(self._down(vehicle.capacity_kg)),
            fixed_cost=round(vehicle.fixed_cost * money * self.scale),
            distance_cost=round(vehicle.cost_per_km * money),
            duration_cost=round(vehicle.cost_per_hour / 60 * money),
            max_duration=vehicle.max_route_min and int(self._down(vehicle.max_route_min)),
            max_load=vehicle.max_route_kg and int(self._down(vehicle.max_route_kg)),
            max_stops=vehicle.max_route_stops,
        )

    def _profile(self, vehicle) -> int:
        """On a plane, the types of one speed share their tables."""
        shared = self.scenario.settings.travel.kind == "plane" and not self.facilities
        key = vehicle.speed_kmh if shared else vehicle
        if key not in self._profiles:
            self._profiles[key] = len(self.tables)
            self.tables.append(self._tables(vehicle))
        return self._profiles[key]

    def _tables(self, vehicle) -> Tables:
        places = np.arange(len(self.scenario.places))
        distance, duration = np.zeros((2, self.size, self.size), dtype=np.int64)
        for rows in np.array_split(places, math.ceil(len(places) / _ROWS_AT_ONCE)):
            km, minutes = self.scenario.travel.table(vehicle, rows, places)
            distance[rows, : len(places)] = np.rint(km * self.scale)
            duration[rows, : len(places)] = self._up(minutes)
        tips = self._add_ways_home(vehicle, distance, duration) if self.facilities else None
        return Tables(distance, duration, tips)

    def _add_ways_home(self, vehicle, distance: np.ndarray, duration: np.ndarray) -> np.ndarray:
        places, tips = self.scenario.places, np.array(self.facilities)
        stops, chosen = np.arange(self.stop_count), []
        for home, depot in enumerate(places.depots, start=len(places)):
            far = distance[np.ix_(stops, tips)] + distance[tips, depot]
            long = duration[np.ix_(stops, tips)] + self.service[tips] + duration[tips, depot]
            best = (far * vehicle.cost_per_km + long * vehicle.cost_per_hour / 60).argmin(axis=1)
            for table, by_tip in ((distance, far), (duration, long)):
                table[:, home] = table[:, depot]
                table[stops, home] = by_tip[stops, best]
            chosen.append(tips[best])
        return np.array(chosen)

    def _by_node(self, of_stops, of_facilities, otherwise: float) -> np.ndarray:
        values = np.full(self.size, float(otherwise))
        values[: self.stop_count], values[self.facilities] = of_stops, of_facilities
        return values

    def _up(self, values) -> np.ndarray:
        return np.ceil(np.multiply(values, self.scale) - _HAIR).astype(np.int64)

    def _down(self, values) -> np.ndarray:
        return np.floor(np.multiply(values, self.scale) + _HAIR).astype(np.int64)


def _money_scale(vehicles) -> float:
    """What makes the rates per km and per minute small whole numbers, or else nearly whole."""
    rates = np.array([(it.cost_per_km, it.cost_per_hour / 60) for it in vehicles])
    if len(distinct := np.unique(rates[rates > 0])) == 1:
        return 1 / distinct.item()
    return next((s for s in (1, 10, 100) if np.allclose(rates * s, np.rint(rates * s))), 1000)
