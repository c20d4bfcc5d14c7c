"""Writes an instance as a scenario, with no rule or cost that the instance does not have."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from wastetwin.scenarios.imports.instance import LAST_MIN, Instance, Node, VehicleType
from wastetwin.scenarios.model.clock import DAY_MIN, format_clock
from wastetwin.scenarios.write.files import StopRow, heading, scenario_files
from wastetwin.scenarios.write.toml_text import Noted, Section

MATRIX_FILE = "matrix.csv"
_MOST_LEGS_PER_STOP = 5  # one to reach it, and two round trips if its amount is random


def instance_files(instance: Instance, about: str) -> dict[str, bytes]:
    writer = _Writer(instance)
    top = heading(instance.name, about).changed(currency="")
    files = scenario_files([top, *writer.sections()], writer.stop_rows)
    if instance.matrix_km is not None:
        ids = [node.id for node in instance.nodes]
        rows = zip(ids, instance.matrix_km.tolist(), strict=True)
        lines = [["id", *ids], *([name, *(f"{km:.15g}" for km in row)] for name, row in rows)]
        files[MATRIX_FILE] = "".join(",".join(line) + "\n" for line in lines).encode()
    return files


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.start_min = instance.depots[0].earliest_min
        self.end_min, self.end_note = _shift_end(instance)
        kinds = instance.vehicle_types
        self.names = {
            kind: f"type{number}" if len(kinds) > 1 else "vehicle"
            for number, kind in enumerate(kinds, start=1)
        }
        self.axes = ("lon", "lat") if instance.geographic else ("x", "y")
        self.stop_rows = [self._stop(stop) for stop in instance.stops]

    def sections(self) -> Iterator[Section]:
        instance = self.instance
        matrix = {} if instance.matrix_km is None else {"kind": "matrix", "file": MATRIX_FILE}
        yield Section(("travel",), matrix or {"kind": "plane", **instance.travel})
        if rules := self._rules():
            yield Section(("rules",), rules)
        if instance.days:
            balance = Noted(0, "only the cost counts")
            yield Section(("calendar",), {"days": instance.days, "balance": balance})
        yield Section(("streams", "mixed"), {}, "Leaving a stop has no price, so all are served.")
        yield self._shift()
        yield from map(self._vehicle, self.names)
        yield from map(self._depot, instance.depots)
        yield from map(self._facility, instance.facilities)
        if instance.random_demand:
            yield Section(("uncertainty",), {"demand": Noted("poisson", "with kg as its mean")})

    def _rules(self) -> dict[str, Noted]:
        rules = {}
        if any(row.keys() & {"earliest", "latest"} for row in self.stop_rows):
            rules["windows"] = Noted("hard", "a crew may wait, but not be late")
        if self.instance.random_demand:
            rules["unloading"] = Noted("best", 'optimal restocking; "planned" waits to overflow')
        return rules

    def _shift(self) -> Section:
        entries: dict[str, Any] = {
            "start": format_clock(self.start_min),
            "end": Noted(format_clock(self.end_min), self.end_note),
        }
        if self.instance.breaks:
            entries["breaks"] = self.instance.breaks
        return Section(("shifts", "day"), entries, 'A clock time with "+2" is two days later.')

    def _vehicle(self, kind: VehicleType) -> Section:
        limits = {  # and what a route could reach without each
            "max_route_min": self.end_min - self.start_min,
            "max_route_kg": sum(stop.kg for stop in self.instance.stops),
            "max_route_stops": len(self.instance.stops),
        }
        entries = {
            key: _plain(value)
            for key, value in kind._asdict().items()
            if value and value < limits.get(key, math.inf)
        }
        fuel = {"fuel": self.instance.fuel} if self.instance.fuel else {}
        return Section(("vehicles", self.names[kind]), entries | fuel)

    def _stop(self, stop: Node) -> StopRow:
        row: StopRow = {"id": stop.id, **self._position(stop), "kg": stop.kg}
        window = self._window(stop, "earliest", "latest")
        visits = {"service_min": stop.service_min or None, "frequency": stop.frequency}
        return {**row, **visits, **window}

    def _depot(self, depot: Node) -> Section:
        owned = self.instance.fleet.items()
        fleet = {self.names[kind]: count for (home, kind), count in owned if home == depot.id}
        ample = fleet and min(fleet.values()) >= len(self.instance.stops)
        entry = Noted(fleet, "as many as there are stops, so no limit") if ample else fleet
        terms = {key: _plain(it) for key, it in self.instance.candidates.get(depot.id, {}).items()}
        siting = {"candidate": True, **terms} if terms else {}
        return Section(("depots", depot.id), self._position(depot) | siting | {"fleet": entry})

    def _facility(self, site: Node) -> Section:
        entries = self._position(site) | {"unload_min": _plain(site.service_min)}
        return Section(("facilities", site.id), entries | self._window(site, "opens", "closes"))

    def _position(self, node: Node) -> dict[str, Any]:
        east, north = self.axes
        return {} if math.isnan(node.x) else {east: _plain(node.x), north: _plain(node.y)}

    def _window(self, node: Node, first_key: str, last_key: str) -> dict[str, Any]:
        """Only the ends that lie within the shift."""
        window = {}
        if node.earliest_min > self.start_min:
            window[first_key] = format_clock(node.earliest_min)
        if node.latest_min < self.end_min:
            window[last_key] = format_clock(node.latest_min)
        return window


def _shift_end(instance: Instance) -> tuple[float, str]:
    """When the one shift ends, and why then."""
    depot = instance.depots[0]
    if depot.latest_min < math.inf:
        return min(depot.latest_min, LAST_MIN), "when the depot closes"
    # With nothing to wait for, all routes may start at once, and the shift can be their limit.
    limits = [kind.max_route_min or math.inf for kind in instance.vehicle_types]
    if max(limits) < math.inf and not any(node.earliest_min for node in instance.nodes):
        return min(max(limits), LAST_MIN), "the longest that a route may take"
    days = math.floor(_longest_route_min(instance) / DAY_MIN) + 1
    return min(days * DAY_MIN, LAST_MIN), "later than any route can end: time is no limit"


def _longest_route_min(instance: Instance) -> float:
    nodes = instance.nodes
    if instance.matrix_km is None:
        leg_km = np.ptp([(node.x, node.y) for node in nodes], axis=0).sum() + 1  # 1 for rounding
    else:
        leg_km = instance.matrix_km.max()
    leg_min = leg_km * 60 / min(kind.speed_kmh for kind in instance.vehicle_types)
    driving_min = float(leg_min) * _MOST_LEGS_PER_STOP * len(nodes)
    waiting_min = max(node.earliest_min for node in nodes)
    return driving_min + waiting_min + sum(node.service_min for node in nodes)


def _plain(number: float) -> float:
    """As a person would write it: 200 for 200.0, and no noise in the last digits."""
    return int(number) if number == int(number) else float(f"{number:.15g}")
