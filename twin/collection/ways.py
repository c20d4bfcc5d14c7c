"""The legs that one crew might drive, and which tip it takes from each of its stops."""

import numpy as np

from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.steering import travel_of
from wastetwin.twin.collection.layout import DETOUR, LEG, NO_FALLBACK
from wastetwin.twin.collection.sources import Sources
from wastetwin.twin.collection.trips import Trip, takers

_NO_WAY_COST = 1e6  # finite, so that costs can be subtracted
_ALWAYS_OPEN: tuple[Floats, Floats] = np.array([-np.inf]), np.array([np.inf])


def _open_tips(scenario: Scenario) -> Bools:
    """A candidate that the plan leaves closed accepts nothing."""
    settings = scenario.settings
    if not settings.facilities:
        return np.ones(1, bool)
    in_service = [name not in settings.disruptions.closed for name in settings.facilities]
    return np.asarray(scenario.accepts.any(axis=1) & np.array(in_service))


def _running_costs(rates: Floats) -> tuple[float, float]:
    """Of a kilometre and a minute, empty and at normal pay. A free vehicle saves time instead."""
    cost = rates[:, ledger.METRICS.index("cost")].tolist()
    per_km, per_min = cost[tallying.KM], cost[tallying.REGULAR_MIN] + cost[tallying.DRIVE_MIN]
    return (per_km, per_min) if per_km or per_min else (0.0, 1.0)


class Ways:
    """Tables have a row for each stop of the route, and a column for each tip."""

    def __init__(self, sources: Sources, number: int, route: Route, trips: list[Trip]) -> None:
        scenario, settings = sources.scenario, sources.scenario.settings
        self.travel, self.vehicle = travel_of(scenario, route), settings.vehicles[route.vehicle]
        self.stops = np.array([stop for trip in trips for stop in trip.stops])
        depot = np.array([scenario.places.index[route.depot]])
        facilities = settings.facilities.values()
        self.tips = scenario.places.facilities if facilities else depot
        at_depot = [settings.depots[route.depot].unload_min]
        self.unload_min = np.array([site.unload_min for site in facilities] or at_depot)
        hours = hours_min(settings, settings.shifts[route.shift]) if facilities else _ALWAYS_OPEN
        self.opens_min, self.closes_min = hours
        self.is_open = _open_tips(scenario)
        self.per_km, self.per_min = _running_costs(sources.rates[route.vehicle])
        self.drops = sources.drops_of(number, self.stops.tolist())

        path = np.concatenate([depot, self.stops, depot])
        along = self.legs(path[:-1], path[1:])
        self.outward, self.onward = along[0], along[1:]
        self.stop_to_home = self.legs(self.stops, depot)
        self.to_tip = self.legs(self.stops[:, None], self.tips[None, :])
        self.tip_to_stop = self.legs(self.tips[:, None], self.stops[None, :]).T
        self.tip_to_home = self.legs(self.tips, depot)
        self.tip_to_next = np.vstack([self.tip_to_stop[1:], self.tip_to_home])

        whole = facilities and not self.vehicle.compartments_kg  # else one tip need not take all
        accepting = [self.is_open & (takers(scenario, t.streams) if whole else True) for t in trips]
        lengths = [len(trip.stops) for trip in trips]
        self.stays_empty: Bools = np.repeat([not trip.streams for trip in trips], lengths)
        self.usable: Bools = np.repeat(accepting, lengths, axis=0)
        self.usable &= np.isfinite(self.to_tip["minutes"] + self.tip_to_home["minutes"])
        for column, site in enumerate(facilities):
            if site.transfer:
                self.usable[:, column] &= self._may_feed(sources, self.tips.item(column), trips)

    def _may_feed(self, sources: Sources, point: int, trips: list[Trip]) -> Bools:
        """A cart uses a point while the truck waits for it, for streams that the truck expects."""
        planned = np.isin(self.stops, [drop.stop for drop in self.drops if drop.point == point])
        awaited = np.logical_or.accumulate(planned[::-1])[::-1]
        expected = [trip.streams <= sources.streams[point] for trip in trips for _ in trip.stops]
        return np.asarray(planned | (awaited & expected))

    def legs(self, origins: Ints, targets: Ints) -> Records:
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
        cost, passable = np.full(km.shape, _NO_WAY_COST), np.isfinite(minutes)
        cost[passable] = km[passable] * self.per_km + minutes[passable] * self.per_min
        return cost

    def quickest(self, from_tip: Records) -> Ints:
        return self._ranked(self.minutes_via(from_tip))

    def cheapest(self, from_tip: Records) -> Ints:
        passable = np.isfinite(self.minutes_via(from_tip))
        return self._ranked(np.where(passable, self.cost_via(from_tip), np.inf))

    def _ranked(self, measure: Floats) -> Ints:
        """Each stop's tips, the best first. Those that do not lead on go by their way home."""
        homeward_min = np.where(np.isfinite(measure), 0.0, self.minutes_via(self.tip_to_home))
        return np.asarray(np.lexsort((homeward_min, measure)))

    def detours(
        self, ranking: Ints, from_tip: Records, fallbacks: list[Records], keep_all: bool = False
    ) -> Records:
        """Each stop's first choice. The others join `fallbacks`, up to one that never closes."""
        rows = np.arange(len(self.stops))[:, None]
        detours = np.zeros(ranking.shape, DETOUR)
        detours["tip"], detours["there"] = self.tips[ranking], self.to_tip[rows, ranking]
        detours["onward"] = np.broadcast_to(from_tip, self.to_tip.shape)[rows, ranking]
        detours["home"], detours["unload_min"] = self.tip_to_home[ranking], self.unload_min[ranking]
        detours["opens_min"] = self.opens_min[ranking]
        detours["closes_min"] = self.closes_min[ranking]
        may_fail = np.isfinite(detours["closes_min"][:, :-1]) | keep_all
        kept = np.logical_and.accumulate(may_fail, axis=1) & self.usable[rows, ranking[:, 1:]]
        detours["fallback"] = NO_FALLBACK
        detours["fallback"][:, :-1][kept] = sum(map(len, fallbacks)) + np.arange(kept.sum())
        fallbacks.append(detours[:, 1:][kept])
        return detours[:, 0]

    def empty_home(self, exits: Records) -> Records:
        """The way home with no load. A matrix may have none but the one past the tip."""
        legs: Records = self.stop_to_home.copy()
        blocked = np.isinf(legs["minutes"])
        for field in ("km", "minutes"):
            legs[field][blocked] = (exits["there"][field] + exits["home"][field])[blocked]
        return legs
