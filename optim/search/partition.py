"""Divides a city's routes, waiting tasks and idle vehicles into districts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search.brief import Brief, Quota, VehicleKey
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.plan import Route

_SPARE_VEHICLES = 8  # of each kind, beyond one for each waiting task
_SERVED_WEIGHT = 1e-3  # a district with no task waiting may still want another vehicle


class District(NamedTuple):
    vehicles: list[VehicleKey]
    routes: list[Route]
    tasks: list[int]  # by place


def divide(
    brief: Brief,
    routes: Sequence[Route],
    waiting: Sequence[int],
    size: int,
    random: np.random.Generator,
) -> list[District]:
    by_vehicle: dict[VehicleKey, list[Route]] = {}
    for route in routes:
        by_vehicle.setdefault(route.vehicle_key, []).append(route)
    units = [
        District([key], own, [task for route in own for task in brief.tasks_of(route)])
        for key, own in by_vehicle.items()
    ] + [District([], [], [task]) for task in waiting]
    centres = np.array([brief.flat_km[unit.tasks].mean(axis=0) for unit in units])
    sizes = np.array([len(unit.tasks) for unit in units])
    count = 2 * math.ceil(sizes.sum() / size / 2)  # an even number keeps two cores busy
    districts = [
        _joined([units[k] for k in group])
        for group in _bisect(np.arange(len(units)), count, centres, sizes, random)
    ]
    _deal_idle_vehicles(brief, districts, set(by_vehicle), set(waiting), random)
    return districts


def briefs_of(brief: Brief, districts: Sequence[District], turn: int) -> list[Brief]:
    """Each keeps what it uses of a depot, and gets an equal share of the rest."""
    routes, count = [route for it in districts for route in it.routes], len(districts)
    spare, briefs = brief.beside(routes).quotas, []
    for number, district in enumerate(districts):
        quotas = {}
        for name, (kg, vehicles) in spare.items():
            used = brief.use_of(name, district.routes)
            dealt = np.floor((vehicles + (number + turn) % count) / count)
            quotas[name] = Quota(used.kg + kg / count, used.vehicles + float(dealt))
        briefs.append(replace(brief.part(district.tasks, district.vehicles), quotas=quotas))
    return briefs


def _joined(units: Sequence[District]) -> District:
    return District(
        [key for unit in units for key in unit.vehicles],
        [route for unit in units for route in unit.routes],
        [task for unit in units for task in unit.tasks],
    )


def _bisect(
    units: Ints, count: int, centres: Floats, sizes: Ints, random: np.random.Generator
) -> Iterator[Ints]:
    """Cut across the longer of two random directions, so that districts differ but stay round."""
    if count == 1 or len(units) == 1:
        yield units
        return
    angles = random.uniform(0, np.pi) + np.array([0, np.pi / 2])
    along = centres[units] @ np.array([np.cos(angles), np.sin(angles)])
    ordered = units[np.argsort(along[:, along.std(axis=0).argmax()], kind="stable")]
    filled = np.cumsum(sizes[ordered])
    cut = np.clip(np.searchsorted(filled, filled[-1] * (count // 2) / count), 1, len(units) - 1)
    yield from _bisect(ordered[:cut], count // 2, centres, sizes, random)
    yield from _bisect(ordered[cut:], count - count // 2, centres, sizes, random)


def _deal_idle_vehicles(
    brief: Brief,
    districts: list[District],
    busy: set[VehicleKey],
    waiting: set[int],
    random: np.random.Generator,
) -> None:
    """In proportion to the waiting work, above all that which few other types can do."""
    idle: dict[tuple[str, str], list[VehicleKey]] = {}
    for key in brief.vehicles:
        if key not in busy:
            idle.setdefault(key[:2], []).append(key)
    by_type, points = _need_by_type(brief, waiting), len(brief.scenario.settings.premises)
    for (depot, vehicle), keys in idle.items():
        need = by_type[vehicle] * np.append(brief.scenario.served_from(depot), np.ones(points))
        shares = np.cumsum([need[district.tasks].sum() + 1e-9 for district in districts])
        ends = (shares / shares[-1] * len(keys) + random.uniform()).astype(int).tolist()
        for district, begin, end in zip(districts, [0, *ends], ends, strict=False):
            most = _SPARE_VEHICLES + len(waiting.intersection(district.tasks))
            district.vehicles.extend(keys[begin:end][:most])


def _need_by_type(brief: Brief, waiting: set[int]) -> dict[str, Floats]:
    """By place."""
    scenario, stop_count = brief.scenario, len(brief.scenario.stops)
    can_serve = {name: np.zeros(len(scenario.places), bool) for name in scenario.settings.vehicles}
    for team in brief.teams:
        can_serve[team.vehicle][:stop_count] |= scenario.open_to(team.vehicle, team.shift)
        can_serve[team.vehicle][stop_count:] = not scenario.settings.vehicles[team.vehicle].on_foot
    work = np.full(len(scenario.places), _SERVED_WEIGHT)
    work[list(waiting)] = 1.0
    work[:stop_count] *= 1 + scenario.stops.kg / (scenario.stops.kg.mean() or 1.0)
    rivals = np.maximum(1, sum(can_serve.values()))
    return {name: work * able / rivals**3 for name, able in can_serve.items()}
