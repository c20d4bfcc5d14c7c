"""The legs that one crew might drive, and which tip it takes from each of its stops."""

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.collection.layout import DETOUR, LEG
from wastetwin.twin.collection.trips import Trip, takers

_NO_WAY_COST = 1e6  # finite, so that costs can be subtracted


class Ways:
    """Tables have a row for each stop of the route, and a column for each tip."""

    def __init__(self, scenario: Scenario, route: Route, trips: list[Trip]) -> None:
        self.travel, self.vehicle = scenario.travel, scenario.settings.vehicles[route.vehicle]
        self.stops = np.array([stop for trip in trips for stop in trip.stops])
        depot = np.array([scenario.places.index[route.depot]])
        facilities = scenario.settings.facilities.values()
        self.tips = scenario.places.facilities if facilities else depot
        self.unload_min = np.array([site.unload_min for site in facilities] or [0.0])

        path = np.concatenate([depot, self.stops, depot])
        along = self._legs(path[:-1], path[1:])
        self.outward, self.onward = along[0], along[1:]
        self.stop_to_home = self._legs(self.stops, depot)
        self.to_tip = self._legs(self.stops[:, None], self.tips[None, :])
        self.tip_to_stop = self._legs(self.tips[:, None], self.stops[None, :]).T
        self.tip_to_home = self._legs(self.tips, depot)
        self.tip_to_next = np.vstack([self.tip_to_stop[1:], self.tip_to_home])

        accepting = np.array([takers(scenario, t.streams) if facilities else [True] for t in trips])
        lengths = [len(trip.stops) for trip in trips]
        self.stays_empty: Bools = np.repeat([not trip.streams for trip in trips], lengths)
        self.usable: Bools = np.repeat(accepting, lengths, axis=0)
        self.usable &= np.isfinite(self.to_tip["minutes"] + self.tip_to_home["minutes"])

    def _legs(self, origins: Ints, targets: Ints) -> Records:
        km, minutes = self.travel.legs(self.vehicle, origins, targets)
        legs = np.zeros(km.shape, LEG)
        legs["km"], legs["minutes"] = km, minutes
        return legs

    def minutes_via(self, from_tip: Records) -> Floats:
        """To each tip, unloading, and on by these legs. Infinite where the tip cannot be used."""
        minutes = self.to_tip["minutes"] + self.unload_min + from_tip["minutes"]
        return np.where(self.usable, minutes, np.inf)

    def cost_via(self, from_tip: Records) -> Floats:
        return self.cost(self.to_tip["km"] + from_tip["km"], self.minutes_via(from_tip))

    def cost(self, km: Floats, minutes: Floats) -> Floats:
        """At the normal rates. A vehicle that costs nothing to run saves time instead."""
        per_km, per_min = self.vehicle.cost_per_km, self.vehicle.cost_per_hour / 60
        if not per_km and not per_min:
            per_min = 1.0
        cost, passable = np.full(km.shape, _NO_WAY_COST), np.isfinite(minutes)
        cost[passable] = km[passable] * per_km + minutes[passable] * per_min
        return cost

    def quickest(self, from_tip: Records) -> Ints:
        return self._least(self.minutes_via(from_tip))

    def cheapest(self, from_tip: Records) -> Ints:
        passable = np.isfinite(self.minutes_via(from_tip))
        return self._least(np.where(passable, self.cost_via(from_tip), np.inf))

    def _least(self, measure: Floats) -> Ints:
        """Each stop's best tip. Where none leads on, the one that is quickest on the way home."""
        leads_on = np.isfinite(measure).any(axis=1, keepdims=True)
        homeward_min = self.minutes_via(self.tip_to_home)
        return np.asarray(np.where(leads_on, measure, homeward_min).argmin(axis=1))

    def detours(self, columns: Ints, from_tip: Records) -> Records:
        rows = np.arange(len(self.stops))
        detours = np.zeros(len(rows), DETOUR)
        detours["tip"], detours["there"] = self.tips[columns], self.to_tip[rows, columns]
        detours["onward"] = np.broadcast_to(from_tip, self.to_tip.shape)[rows, columns]
        detours["home"] = self.tip_to_home[columns]
        return detours

    def empty_home(self, exits: Records) -> Records:
        """The way home with no load. A matrix may have none but the one past the tip."""
        legs: Records = self.stop_to_home.copy()
        blocked = np.isinf(legs["minutes"])
        for field in ("km", "minutes"):
            legs[field][blocked] = (exits["there"][field] + exits["home"][field])[blocked]
        return legs
