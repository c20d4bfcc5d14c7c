"""How tangled a plan's territories are, and how uneven its crews' hours."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.travel.direct import apart_km

# A stop this near a territory's edge is not inside it: rounding must not decide. In km or degrees.
_EDGE = 1e-9


@dataclass(frozen=True)
class Territories:
    """The first two are None if no stop on a route has a position."""

    overlap_share: float | None  # of the stops, those inside the territory of a rival route
    spread_km: float | None  # root mean square, from each stop to the centre of its route's stops
    hours_sd_min: float  # root mean square, from each route's duration to the mean of its shift
    hours_range_min: float  # from the shortest route to the longest, in the most uneven shift


def measure_territories(scenario: Scenario, plan: Plan, verdict: Verdict) -> Territories:
    rounds = [(route, _placed_stops(scenario, route)) for route in plan.routes]
    rounds = [(route, stops) for route, stops in rounds if len(stops)]
    by_shift = _durations_min(scenario, plan, verdict)
    gaps_min = [minutes - minutes.mean() for minutes in by_shift]
    return Territories(
        overlap_share=_overlap_share(scenario, rounds) if rounds else None,
        spread_km=_rms([_from_centre_km(scenario, it) for _, it in rounds]) if rounds else None,
        hours_sd_min=_rms(gaps_min) if gaps_min else 0.0,
        hours_range_min=max((float(np.ptp(minutes)) for minutes in by_shift), default=0.0),
    )


def _rms(parts: list[Floats]) -> float:
    return float(np.sqrt(np.mean(np.concatenate(parts) ** 2)))


def _placed_stops(scenario: Scenario, route: Route) -> Ints:
    places = scenario.places
    visited = np.unique(np.array([places.index[name] for name in route.visits], dtype=np.int64))
    stops = visited[visited < places.stop_count]
    return stops[~np.isnan(places.positions[stops]).any(axis=1)]


def _from_centre_km(scenario: Scenario, stops: Ints) -> Floats:
    positions = scenario.places.positions[stops]
    return apart_km(positions, positions.mean(axis=0), scenario.places.geographic)


def _overlap_share(scenario: Scenario, rounds: list[tuple[Route, Ints]]) -> float:
    """Rivals have the same day, shift, vehicle type and stream: others must share streets."""
    rivals = defaultdict(list)
    for route, stops in rounds:
        holds = scenario.holds[stops]
        for stream in np.flatnonzero(holds.any(axis=0)):
            rivals[route.day, route.shift, route.vehicle, stream].append(stops[holds[:, stream]])
    groups = (group for group in rivals.values() if len(group) > 1)
    inside = {stop for group in groups for stop in _inside_another(scenario, group).tolist()}
    return len(inside) / sum(len(stops) for _, stops in rounds)


def _inside_another(scenario: Scenario, territories: list[Ints]) -> Ints:
    import shapely

    owner = np.repeat(np.arange(len(territories)), list(map(len, territories)))
    stops = np.concatenate(territories)
    points = shapely.points(scenario.places.positions[stops])
    hulls = shapely.buffer(shapely.convex_hull(shapely.multipoints(points, indices=owner)), -_EDGE)
    hull, point = shapely.STRtree(points).query(hulls, predicate="contains")
    return np.asarray(stops[point[owner[point] != hull]])


def _durations_min(scenario: Scenario, plan: Plan, verdict: Verdict) -> list[Floats]:
    """The paid minutes of each shift's routes, but for those with a leg that has no way."""
    by_shift = defaultdict(list)
    for number, schedule in verdict.schedules.items():
        route = plan.routes[number]
        start_min = route.scheduled_start_min(scenario.settings.shifts[route.shift])
        if np.isfinite(schedule.home_min):
            by_shift[route.day, route.shift].append(schedule.home_min - start_min)
    return [np.array(minutes) for minutes in by_shift.values()]
