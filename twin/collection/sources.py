"""Where a plan's crews load: the stops, and the transfer points as the plan fills them."""

from collections.abc import Sequence
from itertools import compress, count

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.checker.load import Drop, Heap
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.checker.verdict import schedule_plan
from wastetwin.scenarios.model.demand import SITE_DRIVE, m3_per_kg, site_drives
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stop_prices


class Sources:
    """Its arrays have an entry for each place."""

    def __init__(self, scenario: Scenario, plan: Plan, holds: Bools) -> None:
        """`holds` says of each stop and stream whether there can be any waste."""
        self.scenario, stops, settings = scenario, scenario.stops, scenario.settings
        self.prices = stop_prices(scenario)
        self.m3_per_kg = m3_per_kg(settings, stops)
        self.kg, self.m3 = self.per_place(stops.kg), self.per_place(stops.kg * self.m3_per_kg)
        self.service_min = self.per_place(stops.service_min)
        self.sites = np.zeros(len(scenario.places), SITE_DRIVE)
        self.sites[: len(stops)] = site_drives(settings.bins, stops)
        self.streams = [frozenset(compress(count(), row)) for row in holds.tolist()]
        self.streams += [frozenset()] * (len(scenario.places) - len(stops))
        self.rates = {name: ledger.rates(vehicle) for name, vehicle in settings.vehicles.items()}
        self.heaps: dict[int, Heap] = {}  # of the points that are open, and that the plan empties
        self._drops: dict[int, list[Drop]] = {}
        if settings.transfer_points:
            self._add_points(plan)

    def per_place(self, per_stop: Floats, elsewhere: float = 0.0) -> Floats:
        sites = len(self.scenario.places) - len(per_stop)
        return np.append(per_stop, np.full(sites, elsewhere))

    def loads_at(self, route: Route, place: int) -> bool:
        settings, places = self.scenario.settings, self.scenario.places
        if places.is_stop(place):
            return True
        site, vehicle = settings.facilities[places.ids[place]], settings.vehicles[route.vehicle]
        return site.transfer and not vehicle.on_foot

    def drops_of(self, route: int, stops: Sequence[int]) -> list[Drop]:
        """What the plan has this route tip at points in use, after any of these stops."""
        drops = self._drops.get(route, ())
        return [drop for drop in drops if drop.point in self.heaps and drop.stop in stops]

    def _add_points(self, plan: Plan) -> None:
        settings, index = self.scenario.settings, self.scenario.places.index
        schedules, heaps = schedule_plan(Scheduler(self.scenario), plan)
        self._drops = {route: schedule.drops for route, schedule in schedules.items()}
        trucks = [route for route in plan.routes if not settings.vehicles[route.vehicle].on_foot]
        emptied = {name for route in trucks for name in route.visits}
        for name in settings.transfer_points:
            if name in emptied and name not in settings.disruptions.closed:
                point = index[name]
                self.heaps[point] = heap = heaps.get(point, Heap())
                self.kg[point], self.m3[point], self.streams[point] = heap.load
                self.service_min[point] = settings.facilities[name].service_min
