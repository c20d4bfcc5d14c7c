"""What every format is read into: a routing problem in kilometres, minutes and kilograms."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.imports.source import Line, Source
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.read.stops_table import require_within_limit

LAST_MIN = 99_999 * DAY_MIN  # the latest day that a clock time can name
MOST_VEHICLES = 100_000  # of one type at one depot


class Node(NamedTuple):
    """A stop, depot or facility. Its window bounds the start of service."""

    id: str
    line: Line
    x: float = math.nan
    y: float = math.nan
    kg: float = 0.0
    service_min: float = 0.0
    earliest_min: float = 0.0
    latest_min: float = math.inf
    frequency: int | None = None


class VehicleType(NamedTuple):
    """By the keys of `[vehicles.NAME]`."""

    capacity_kg: float
    speed_kmh: float = 60.0  # so that a leg's time equals its length
    cost_per_km: float = 1.0
    fixed_cost: float | None = None
    max_route_min: float | None = None
    max_route_kg: float | None = None
    max_route_stops: int | None = None
    cost_per_hour: float | None = None
    min_speed_kmh: float | None = None


Fleet = Counter[tuple[str, VehicleType]]  # by depot and type


@dataclass(frozen=True)
class Instance:
    name: str
    objective: str  # what `cost` is, in words
    stops: Sequence[Node]
    depots: Sequence[Node]
    fleet: Fleet
    facilities: Sequence[Node] = ()
    travel: Mapping[str, Any] = field(default_factory=dict)  # keys of [travel], on a plane
    matrix_km: Floats | None = None  # in place of those: between `nodes`
    candidates: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # keys, by depot
    fuel: Mapping[str, Any] = field(default_factory=dict)  # keys of every type's `fuel`
    breaks: Sequence[Mapping[str, Any]] = ()
    random_demand: bool = False  # Poisson, under optimal restocking
    geographic: bool = False  # x and y are lon and lat
    days: int | None = None  # of a calendar
    units: str = "A unit of distance is a km and takes a minute, and a unit of demand is a kg."

    @property
    def nodes(self) -> list[Node]:
        return [*self.stops, *self.depots, *self.facilities]

    @property
    def vehicle_types(self) -> list[VehicleType]:
        return list(dict.fromkeys(kind for _, kind in self.fleet))


def require_sound(source: Source, instance: Instance) -> None:
    """Refuse what no plan could meet, and what a scenario could not express."""
    source.raise_faults()
    if not instance.stops or not instance.depots:
        raise source.refusal(None, f"it has no {'depot' if instance.stops else 'customer'}")
    require_within_limit(source.path, len(instance.stops))
    _check_ids(source, instance.nodes)
    _check_depots(source, instance.depots)
    _check_windows(source, instance)
    _check_fleet(source, instance)
    source.raise_faults()


def _check_ids(source: Source, nodes: Sequence[Node]) -> None:
    first: dict[str, Node] = {}
    for node in nodes:
        if (other := first.setdefault(node.id, node)) is not node:
            problem = f"the id {node.id} is also on line {other.line.number}"
            source.fault(node.line, problem, "Give each place its own id.")


def _check_depots(source: Source, depots: Sequence[Node]) -> None:
    for depot in depots:
        if depot.kg or depot.service_min:
            problem = f"depot {depot.id} has a demand or a service time"
            source.fault(depot.line, problem, "A depot can have neither: set them to 0.")
        if (depot.earliest_min, depot.latest_min) != (depots[0].earliest_min, depots[0].latest_min):
            problem = f"depot {depot.id} keeps other hours than depot {depots[0].id}"
            source.fault(depot.line, problem, "Only depots with the same hours can be imported.")


def _check_windows(source: Source, instance: Instance) -> None:
    start_min, end_min = instance.depots[0].earliest_min, instance.depots[0].latest_min
    end_min = min(end_min, LAST_MIN)
    if end_min <= start_min:
        raise source.refusal(instance.depots[0].line, "the depot is never open", "Mend its window.")
    for node in (*instance.stops, *instance.facilities):
        if node.latest_min < node.earliest_min:
            source.fault(node.line, f"the window of {node.id} ends before it begins", "Mend it.")
        elif node.latest_min < start_min or node.earliest_min > end_min:
            problem = f"the window of {node.id} lies outside the depot's hours"
            source.fault(node.line, problem, "No route could meet it: mend one of the two.")


def _check_fleet(source: Source, instance: Instance) -> None:
    capacities = [kind.capacity_kg for kind in instance.vehicle_types]
    if not min(capacities):
        raise source.refusal(None, "a vehicle's capacity is 0", "Give a capacity above 0.")
    if max(instance.fleet.values()) > MOST_VEHICLES:
        source.fault(None, f"a depot has over {MOST_VEHICLES:,} vehicles of a type", "Give fewer.")
    for stop in instance.stops:
        if stop.kg > max(capacities):
            problem = f"the demand of {stop.id}, {stop.kg:g}, fits no vehicle"
            source.fault(stop.line, problem, f"The largest holds {max(capacities):g}.")


def unlimited(stops: Sequence[Node]) -> int:
    """A fleet that no plan can use up."""
    return min(len(stops), MOST_VEHICLES)


def node_id(number: float) -> str:
    return f"{number:.15g}"
