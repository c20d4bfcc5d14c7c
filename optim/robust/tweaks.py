"""Small changes to a plan that may spare its crews a queue or a missed window.

Each comes with a rough guess of its gain, so that the twin tries the likely ones first.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.steering import path_of, travel_of

_SHIFTS_MIN = (-60, -30, -15, -5, 5, 10, 15, 20, 30, 45, 60, 90)
_LEAST_SPREAD_MIN = 2.0
_SPREAD = 0.05  # of the time since the start: how far an arrival strays from the plan
_WINDOW_GAIN = 0.1  # of what a route pays for windows and overtime beyond its promise


class Tweak(NamedTuple):
    gain: float
    number: int  # of the route in the plan
    route: Route


class _Tips:
    """The plan's visits to facilities that have a limit on their bays."""

    def __init__(self, scenario: Scenario, verdict: Verdict) -> None:
        self.sites = dict(
            zip(
                scenario.places.facilities.tolist(),
                scenario.settings.facilities.values(),
                strict=True,
            )
        )
        rows = [
            (number, call.place, call.arrive_min, call.arrive_min - schedule.calls[0].leave_min)
            for number, schedule in verdict.schedules.items()
            for call in schedule.calls[:-1]  # a depot has no queue
            if call.kg < 0 and self.sites[call.place].bays
        ]
        self.route, self.place, self.arrive_min, out_min = np.array(rows).reshape(-1, 4).T
        self.spread_min = _LEAST_SPREAD_MIN + _SPREAD * out_min

    def clash(self, visit: int, place: int, later_min: float = 0.0) -> float:
        """The minutes for which a visit and those of other routes want a bay at once."""
        site = self.sites[place]
        if not site.bays:
            return 0.0
        others = (self.place == place) & (self.route != self.route[visit])
        apart_min = self.arrive_min[others] - self.arrive_min[visit] - later_min
        variance = (
            self.spread_min[others] ** 2 + self.spread_min[visit] ** 2 + site.unload_min**2 / 6
        )
        density = np.exp(-(apart_min**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        return float(site.unload_min**2 * density.sum() / site.bays**2)

    def clashes(self, visits: Ints, later_min: float = 0.0) -> float:
        return sum(self.clash(it, int(self.place[it]), later_min) for it in visits)


def tweaks(scenario: Scenario, plan: Plan, verdict: Verdict, route_means: Floats) -> list[Tweak]:
    """`route_means` are the twin's, for each route and each of the ledger's metrics."""
    tips, found = _Tips(scenario, verdict), []
    queue_min = route_means[:, ledger.METRICS.index("queue_min")].sum()
    realism = 2 * queue_min / (tips.clashes(np.arange(len(tips.route))) or 1.0)
    timed = [ledger.METRICS.index(name) for name in ("cost_windows", "cost_overtime")]
    excess = (route_means - verdict.route_metrics[:-1])[:, timed].clip(0).sum(axis=1)
    in_use = {load.facility for load in verdict.deliveries.loads}
    for number in verdict.schedules:
        route = plan.routes[number]
        per_min = realism * scenario.settings.vehicles[route.vehicle].cost_per_hour / 60
        visits = np.flatnonzero(tips.route == number)
        for later_min, moved in _other_starts(scenario, route):
            gain = per_min * (tips.clashes(visits) - tips.clashes(visits, later_min))
            gain += _WINDOW_GAIN * excess[number] * (later_min < 0 or abs(later_min) <= 10)
            found.append(Tweak(gain, number, moved))
        for visit, place, extra_cost, moved in _other_tips(scenario, route, tips, visits):
            if scenario.settings.haul and scenario.places.ids[place] not in in_use:
                continue  # it would need container trucks
            spared = tips.clash(visit, int(tips.place[visit])) - tips.clash(visit, place)
            found.append(Tweak(per_min * spared - extra_cost, number, moved))
    return sorted(found, key=lambda tweak: -tweak.gain)


def _other_starts(scenario: Scenario, route: Route) -> Iterator[tuple[float, Route]]:
    shift = scenario.settings.shifts[route.shift]
    start_min = route.scheduled_start_min(shift)
    for new_min in dict.fromkeys(max(shift.start, round(start_min) + it) for it in _SHIFTS_MIN):
        if new_min != start_min and new_min < shift.end_min:
            start = float(new_min) if new_min > shift.start else None
            yield new_min - start_min, route.model_copy(update={"start": start})


def _other_tips(
    scenario: Scenario, route: Route, tips: _Tips, visits: Ints
) -> Iterator[tuple[int, int, float, Route]]:
    """Each visit at each other facility, with the cost of the longer way."""
    places, vehicle = scenario.places, scenario.settings.vehicles[route.vehicle]
    path, travel = path_of(scenario, route).tolist(), travel_of(scenario, route)
    positions = [k for k, it in enumerate(path) if it in tips.sites and tips.sites[it].bays]
    if [path[k] for k in positions] != tips.place[visits].tolist():
        return  # it also shuttles from a heavy stop, or empties a transfer point
    facilities, unload_min = places.facilities, [it.unload_min for it in tips.sites.values()]
    for visit, position in zip(visits.tolist(), positions, strict=True):
        there = travel.legs(vehicle, np.array([path[position - 1]]), facilities)
        onward = travel.legs(vehicle, facilities, np.array([path[position + 1]]))
        minutes = there.minutes + unload_min + onward.minutes
        with np.errstate(invalid="ignore"):  # no way, at no cost per kilometre
            costs = (
                vehicle.cost_per_km * (there.km + onward.km) + vehicle.cost_per_hour * minutes / 60
            )
        for place, cost in zip(facilities.tolist(), costs, strict=True):
            if place != path[position] and np.isfinite(cost) and not tips.sites[place].transfer:
                ids = (*route.visits[: position - 1], places.ids[place], *route.visits[position:])
                extra_cost = cost - costs[path[position] - facilities[0]]
                yield visit, place, extra_cost, route.model_copy(update={"visits": ids})
