"""What one search is asked to plan: the whole of a scenario, or a part."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np

from wastetwin.optim.search.circuits import Circuit, circuits_of
from wastetwin.optim.search.risk.foresight import Foresight
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.steering import ranks_of
from wastetwin.scenarios.travel.direct import EARTH_RADIUS_KM

VehicleKey: TypeAlias = tuple[str, str, int]  # depot, type and number
Slot: TypeAlias = tuple[str, str, str, int]  # a shift and a vehicle


class Team(NamedTuple):
    """Some vehicles of one type at one depot, in one shift."""

    shift: str
    depot: str
    vehicle: str
    numbers: tuple[int, ...]


class Pickup(NamedTuple):
    """What handcarts bring to a transfer point, for a truck to fetch."""

    place: int
    kg: float
    m3: float
    streams: tuple[int, ...]
    ready_min: float


class Transfer(NamedTuple):
    """The terms on which handcarts may tip at a transfer point."""

    closes_min: float  # later, no truck could fetch the load
    onward_cost_per_kg: float


class Nodes(NamedTuple):
    entries: Ints  # each node's position in `Brief.places`
    ranks: Ints  # which pose of its task it is
    pose_count: int  # the nodes before the depots


class Tie(NamedTuple):
    """The route that a stop has had. Moving a pinned stop costs infinitely much."""

    slot: Slot
    move_cost: float


class Quota(NamedTuple):
    """Of one depot: what its routes may load, or do, and how many vehicles they take."""

    kg: float
    vehicles: float


def slot_of(route: Route) -> Slot:
    return route.shift, *route.vehicle_key


def _z_order(positions: Floats) -> Ints:
    """Near places get near numbers, so that the legs that a scan reads share cache lines."""
    ranks = positions.argsort(axis=0, kind="stable").argsort(axis=0)
    bits = [axis >> bit & 1 for bit in range(len(ranks).bit_length() + 1) for axis in ranks.T]
    return np.asarray(np.lexsort(bits), np.int64)


@dataclass(frozen=True, eq=False)
class Brief:
    """Its tasks are its stops and then its pick-ups. A vehicle comes with all of its shifts."""

    scenario: Scenario
    stops: Ints
    vehicles: tuple[VehicleKey, ...]
    pickups: tuple[Pickup, ...] = ()
    transfers: Mapping[int, Transfer] = field(default_factory=dict)  # by place
    ties: Mapping[int, Tie] = field(default_factory=dict)  # by place
    pinned: frozenset[Slot] = frozenset()  # routes whose visits stay as they are
    foresight: Foresight | None = None  # without it, the search plans on mean values
    circuits: tuple[Circuit, ...] = ()
    quotas: Mapping[str, Quota] = field(default_factory=dict)  # of the depots that have limits
    cruise_kmh: Mapping[str, float] = field(default_factory=dict)  # by type; else the top speed
    serve_all: bool = False  # even a stop that is cheaper to leave

    @classmethod
    def whole(cls, scenario: Scenario) -> "Brief":
        most = len(scenario.stops) + len(scenario.settings.facilities)  # more could not be used
        vehicles = dict.fromkeys(
            (depot, vehicle, number)
            for _, depot, vehicle, count in scenario.crews()
            for number in range(1, min(count, most) + 1)
        )
        stops = _z_order(scenario.places.positions[: len(scenario.stops)])
        quotas = {
            name: Quota(*(math.inf if it is None else it for it in limits))
            for name, depot in scenario.settings.depots.items()
            if (limits := (depot.capacity_kg, depot.max_vehicles)) != (None, None)
        }
        circuits = () if scenario.settings.candidates else circuits_of(scenario)
        return cls(scenario, stops, tuple(vehicles), circuits=circuits, quotas=quotas)

    def under(self, scenario: Scenario) -> "Brief":
        """The same stops, where other sites are open."""
        whole = Brief.whole(scenario)
        return replace(whole, stops=self.stops, foresight=self.foresight, serve_all=self.serve_all)

    def part(self, tasks: Iterable[int], vehicles: Iterable[VehicleKey]) -> "Brief":
        """The same terms, for the tasks at some places."""
        wanted = set(tasks)
        stops = self.stops[np.isin(self.stops, list(wanted))]
        pickups = tuple(pickup for pickup in self.pickups if pickup.place in wanted)
        return replace(self, stops=stops, pickups=pickups, vehicles=tuple(vehicles))

    def use_of(self, depot: str, routes: Iterable[Route]) -> Quota:
        types, kg = self.scenario.settings.vehicles, self.scenario.stops.kg
        own = [it for it in routes if it.depot == depot and not types[it.vehicle].hired]
        fetched = {pickup.place: pickup.kg for pickup in self.pickups}
        tasks = (task for route in own for task in self.tasks_of(route))
        loaded_kg = sum(fetched[task] if task in fetched else kg[task] for task in tasks)
        return Quota(float(loaded_kg), len({route.vehicle_key for route in own}))

    def beside(self, routes: Sequence[Route]) -> "Brief":
        """With what these routes, which are planned elsewhere, leave of the depots."""
        quotas = {
            name: Quota(*np.maximum(0, np.subtract(quota, self.use_of(name, routes))).tolist())
            for name, quota in self.quotas.items()
        }
        return replace(self, quotas=quotas)

    @cached_property
    def tasks(self) -> Ints:
        """The place of each task."""
        return np.array([*self.stops, *(pickup.place for pickup in self.pickups)], dtype=np.int64)

    @cached_property
    def facilities(self) -> Ints:
        """The numbers of those that take waste. If none does, one still bars unloading at home."""
        taking = np.asarray(self.scenario.accepts.any(axis=1))
        return np.flatnonzero(taking) if taking.any() else np.arange(len(taking))[:1]

    @cached_property
    def tips(self) -> list[Circuit]:
        """The places of each: the facilities alone, and then the circuits."""
        places = self.scenario.places.facilities[self.facilities].tolist()
        return [*((place,) for place in places), *self.circuits]

    @cached_property
    def circuit_tips(self) -> list[list[int]]:
        """The circuits, by their facilities' numbers among the tips."""
        return [[self.tips.index((place,)) for place in circuit] for circuit in self.circuits]

    @cached_property
    def places(self) -> Ints:
        """Those of the tasks, the depots and the tips. A circuit has the one where it ends."""
        ends = np.array([tip[-1] for tip in self.tips], np.int64)
        return np.concatenate([self.tasks, self.scenario.places.depots, ends])

    @property
    def first_tip(self) -> int:
        return len(self.nodes.entries) - len(self.tips)

    @cached_property
    def pose_counts(self) -> Ints:
        """For each task, the most that any type of vehicle has."""
        counts, scenario = np.ones(len(self.tasks), np.int64), self.scenario
        for name in {vehicle for _, vehicle, _ in self.vehicles}:
            headings = scenario.travel.headings(scenario.settings.vehicles[name])[self.tasks]
            counts = np.maximum(counts, np.count_nonzero(~np.isnan(headings), axis=1))
        return counts

    @cached_property
    def nodes(self) -> Nodes:
        ranks, tasks = np.nonzero(np.arange(self.pose_counts.max())[:, None] < self.pose_counts)
        sites = np.arange(len(self.tasks), len(self.places))
        return Nodes(np.append(tasks, sites), np.append(ranks, 0 * sites), len(tasks))

    @cached_property
    def teams(self) -> list[Team]:
        """Early shifts first."""
        numbers: dict[tuple[str, str], list[int]] = {}
        for depot, vehicle, number in sorted(self.vehicles):
            numbers.setdefault((depot, vehicle), []).append(number)
        return [
            Team(shift, depot, vehicle, tuple(numbers[depot, vehicle]))
            for shift, depot, vehicle, _ in self.scenario.crews()
            if (depot, vehicle) in numbers
        ]

    @cached_property
    def slots(self) -> list[Slot]:
        """The routes that the search may use."""
        return [(*team[:3], number) for team in self.teams for number in team.numbers]

    def crewed(self, routes: Iterable[Route]) -> list[Route]:
        """Those of these routes whose crews it has."""
        slots = set(self.slots)
        return [route for route in routes if slot_of(route) in slots]

    @cached_property
    def flat_km(self) -> Floats:
        """Every place's position, east and north of the tasks' centre. NaN where it has none."""
        places = self.scenario.places
        centre = places.positions[self.tasks].mean(axis=0)
        if not places.geographic:
            return np.asarray(places.positions - centre)
        east = np.cos(np.radians(centre[1]))
        return np.asarray(np.radians(places.positions - centre) * [east, 1.0] * EARTH_RADIUS_KM)

    def tasks_of(self, route: Route) -> list[int]:
        """Their places. To a handcart, a transfer point is a tip and no task."""
        scenario, index = self.scenario, self.scenario.places.index
        on_foot = scenario.settings.vehicles[route.vehicle].on_foot
        fetched = () if on_foot else {pickup.place for pickup in self.pickups}
        places = (index[name] for name in route.visits)
        return [place for place in places if scenario.places.is_stop(place) or place in fetched]

    def places_at(self, nodes: Ints) -> list[int]:
        """With each circuit's facilities in its stead."""
        places, first = self.places[self.nodes.entries[nodes]].tolist(), self.first_tip
        pairs = zip(nodes.tolist(), places, strict=True)
        groups = (self.tips[node - first] if node >= first else (place,) for node, place in pairs)
        return [place for group in groups for place in group]

    def nodes_by_row(self, routes: Sequence[Route]) -> dict[int, Ints]:
        rows = {slot: row for row, slot in enumerate(self.slots)}
        return {rows[slot_of(it)]: np.fromiter(self._nodes_of(it), np.int64) for it in routes}

    @cached_property
    def _pose_nodes(self) -> dict[tuple[int, int], int]:
        entries, ranks, count = self.nodes
        keys = zip(self.places[entries[:count]].tolist(), ranks[:count].tolist(), strict=True)
        return {key: node for node, key in enumerate(keys)}

    def _nodes_of(self, route: Route) -> Iterator[int]:
        """Facilities that are closed are left out."""
        scenario, tasks, poses = self.scenario, set(self.tasks_of(route)), self._pose_nodes
        places = [scenario.places.index[name] for name in route.visits]
        ranks = dict(zip(places, ranks_of(scenario, route).tolist()[1:], strict=False))
        tips = {tip: node for node, tip in enumerate(self.tips, self.first_tip)}
        divided = bool(scenario.settings.vehicles[route.vehicle].compartments_kg)
        for loading, group in groupby(places, tasks.__contains__):
            row = tuple(group)
            if loading:
                yield from (poses.get((place, ranks[place]), poses[place, 0]) for place in row)
            elif divided and row in tips:
                yield tips[row]
            else:
                yield from (tips[place,] for place in row if (place,) in tips)
