"""A stop with no price for leaving it must be served if it can be. This finds those that can.

Whether some other plan has room is as hard as planning itself, so the test is whether this plan
has: on an idle vehicle, or at one of the shortest detours of a route. Nor may it leave a stop
for want of a depot or facility that it could have opened.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.checker.load import Heap
from wastetwin.scenarios.checker.schedule import Schedule, Scheduler, Violation
from wastetwin.scenarios.checker.siting import DepotUse, siting_violations
from wastetwin.scenarios.model.plan import OpenSite, Plan, Route
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_MIN, Scenario
from wastetwin.scenarios.sites import unsited, with_sites
from wastetwin.scenarios.steering import path_of, travel_of, with_every_heading

_DETOURS_TRIED = 8


def omissions(
    scheduler: Scheduler,
    plan: Plan,
    schedules: Mapping[int, Schedule],
    heaps: Mapping[int, Heap],
    left: Ints,
) -> Iterator[Violation]:
    waiting = left[scheduler.prices.unpriced[left]]
    if len(waiting) and scheduler.scenario.unsited:
        scheduler = type(scheduler)(with_more_sites(scheduler.scenario))
    scenario = scheduler.scenario
    use = DepotUse(scenario, plan, schedules)
    days: dict[tuple[str, str, int], list[tuple[Route, Schedule]]] = {}
    for number, schedule in schedules.items():
        days.setdefault(plan.routes[number].vehicle_key, []).append((plan.routes[number], schedule))
    for host in _hosts(scheduler, plan) if len(waiting) else ():
        room = _Room(scheduler, host, days.get(host.vehicle_key, []), heaps)
        within_reach = scenario.open_to(host.vehicle, host.shift) & scenario.served_from(host.depot)
        allowed = waiting[within_reach[waiting]]
        fitting = [
            stop
            for stop in allowed.tolist()
            if use.has_room(host, scenario.stops.kg[stop]) and room.has_place_for(stop)
        ]
        for stop in fitting:
            name = scenario.stops.ids[stop]
            message = f"{name} is left unserved with no penalty set, though {host.label} has room"
            yield Violation("unserved", message)
        waiting = np.setdiff1d(waiting, fitting).astype(np.int64)


def with_more_sites(settled: Scenario) -> Scenario:
    """With every other candidate that the rules allow beside those that are open."""
    settings = unsited(settled).settings
    for name in settings.candidates:
        choices = settings.facilities[name].technologies if name in settings.facilities else ()
        for technology in choices or [None]:
            if name not in {site.id for site in settled.sites}:
                more = with_sites(
                    settled, [*settled.sites, OpenSite(id=name, technology=technology)]
                )
                settled = settled if any(siting_violations(more)) else more
    return settled


def _hosts(scheduler: Scheduler, plan: Plan) -> Iterator[Route]:
    """The idle crews, one for each vehicle that could differ, and then the plan's routes."""
    working = [route for route in plan.routes if route.visits]
    busy, used = {route.label for route in working}, {route.vehicle_key for route in working}
    for shift, depot, vehicle, count in scheduler.scenario.crews():
        for number in range(1, count + 1):
            idle = Route(shift=shift, depot=depot, vehicle=vehicle, number=number, visits=())
            if idle.label not in busy:
                yield idle
            if idle.vehicle_key not in used:
                break
    yield from working


class _Room:
    """Tries stops in one route, with the rest of its vehicle's day."""

    def __init__(
        self,
        scheduler: Scheduler,
        host: Route,
        day: list[tuple[Route, Schedule]],
        heaps: Mapping[int, Heap],
    ) -> None:
        self.scheduler, self.scenario, self.heaps = scheduler, scheduler.scenario, heaps
        self.host = with_every_heading(self.scenario, host)
        sites = self.scenario.settings.facilities
        self.tips = [name for name, site in sites.items() if not site.transfer]
        shifts = self.scenario.settings.shifts
        shift = shifts[host.shift]
        others = [(route, schedule) for route, schedule in day if route is not host]
        earlier = [done for route, done in others if shifts[route.shift].start <= shift.start]
        self.later = [route for route, _ in others if shifts[route.shift].start > shift.start]
        self.free_min = max((done.home_min for done in earlier), default=0.0)
        self.vehicle = self.scenario.settings.vehicles[host.vehicle]
        self.path, self.travel = path_of(self.scenario, host), travel_of(self.scenario, host)
        self.leg_min = self.travel.legs(self.vehicle, self.path[:-1], self.path[1:]).minutes
        now = scheduler.schedule(host, self.free_min, heaps)
        self.feeds_a_truck = bool(now.drops)  # whose day would change with this one
        self.spare_min = (
            shift.deadline_min - now.home_min + now.tally[tallying.WAIT_MIN] + SLACK_MIN
        )
        self.spare_kg = self.vehicle.capacity_kg - now.tally[tallying.COLLECTED_KG] + SLACK_KG

    def has_place_for(self, stop: int) -> bool:
        return not self.feeds_a_truck and any(map(self._works, self._trials(stop)))

    def _trials(self, stop: int) -> Iterator[tuple[str, ...]]:
        scenario, visits = self.scenario, self.host.visits
        if not scenario.settings.facilities and scenario.stops.kg[stop] > self.spare_kg:
            return
        there = self.travel.legs(self.vehicle, self.path[:-1], np.array([stop])).minutes
        back = self.travel.legs(self.vehicle, np.array([stop]), self.path[1:]).minutes
        detour_min = there + back - self.leg_min + scenario.stops.service_min[stop]
        name = scenario.stops.ids[stop]
        for gap in np.argsort(detour_min, kind="stable")[:_DETOURS_TRIED].tolist():
            if detour_min[gap] <= self.spare_min:
                yield *visits[:gap], name, *visits[gap:]
        for gap in np.flatnonzero(self.path[:-1] >= scenario.places.stop_count).tolist():
            for tips in self._unloadings(stop) if detour_min[gap] <= self.spare_min else ():
                yield *visits[:gap], name, *tips, *visits[gap:]

    def _unloadings(self, stop: int) -> list[tuple[str, ...]]:
        """Each facility alone. A vehicle with compartments may need several in a row."""
        several = self.vehicle.compartments_kg and self.scenario.holds[stop].sum() > 1
        return [(tip,) for tip in self.tips] + ([tuple(self.tips)] if several else [])

    def _works(self, visits: tuple[str, ...]) -> bool:
        free_min = self.free_min
        for route in (self.host.model_copy(update={"visits": visits}), *self.later):
            schedule = self.scheduler.schedule(route, free_min, self.heaps)
            if schedule.violations or schedule.drops:
                return False
            free_min = schedule.home_min
        return True
