"""Where to unload along a fixed order of stops: a shortest path over the cut points.

A node is a stop after which the crew unloads, and the facility, or the row of them. Its clock knows
windows and opening hours, but no breaks or traffic, so the checker has the last word.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search.circuits import Circuit
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.checker.load import Heap, Load
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG, SLACK_MIN
from wastetwin.scenarios.steering import travel_of

_FAULT = 1e9  # the charge for breaking a rule: above any cost, but there is always an answer
_TIE = 1e-6  # for each unload and minute, so that where all is free the crew still hurries
_KM, _MIN = range(2)


class _Node(NamedTuple):
    """The best way found to each cut (rows) and facility (columns)."""

    cost: Floats
    leave_min: Floats
    cut: Ints  # of the node before
    tip: Ints


class Cutter:
    """Places the unloads among the visits of a route from position `first` on."""

    def __init__(
        self,
        scheduler: Scheduler,
        route: Route,
        first: int,
        tips: Sequence[Circuit],
        heaps: Mapping[int, Heap],
    ) -> None:
        self.scenario = scenario = scheduler.scenario
        settings, index = scenario.settings, scenario.places.index
        self.vehicle, self.shift = settings.vehicles[route.vehicle], settings.shifts[route.shift]
        self.rates = ledger.rates(self.vehicle)[:, 0]
        self.hard = settings.rules.windows == "hard"
        self.tips = tips
        self.places = np.array([index[name] for name in route.visits[first:]])
        self.loads = [_load_at(scheduler, place, heaps) for place in self.places.tolist()]
        self.loaded = np.array([it.kg > 0 for it in self.loads])
        inner = np.array([self._as_one_facility(scheduler, route, row) for row in tips])
        self.unload_km, self.unload_min, *self.hours_min = inner.T
        first_tip = scenario.places.facilities[0]
        accepts = np.array(
            [scenario.accepts[np.array(row) - first_tip].any(axis=0) for row in tips]
        )
        self.refuses = np.array([~accepts[:, sorted(it.streams)].all(axis=1) for it in self.loads])
        self._look_up_legs(route, index[route.visits[first - 1] if first else route.depot])
        self._look_up_calls(scheduler, route, heaps)

    def _as_one_facility(self, scheduler: Scheduler, route: Route, row: Circuit) -> list[float]:
        """Its km and minutes, and between which times a crew that arrives finds all of it open."""
        scenario, places = self.scenario, np.array(row)
        km, minutes = travel_of(scenario, route).legs(self.vehicle, places[:-1], places[1:])
        unload_min = [
            scenario.settings.facilities[scenario.places.ids[it]].unload_min for it in row
        ]
        if not np.isfinite(minutes).all():
            return [_FAULT, 0.0, -np.inf, np.inf]
        after_min = np.append(0.0, np.cumsum(minutes + unload_min[:-1]))
        opens_min, closes_min = scheduler.windows[route.shift][:, places] - after_min
        return [km.sum(), after_min[-1] + unload_min[-1], opens_min.max(), closes_min.min()]

    def _look_up_legs(self, route: Route, origin: int) -> None:
        """Each array begins with an axis of km and minutes."""
        travel, places = travel_of(self.scenario, route), self.places
        firsts, lasts = np.array([(row[0], row[-1]) for row in self.tips]).T
        depot = np.array([self.scenario.places.index[route.depot]])

        def legs(origins: Ints, targets: Ints) -> Floats:
            km, minutes = travel.legs(self.vehicle, origins, targets)
            # As in the checker, a leg with no way takes no time.
            return np.where(np.isfinite(minutes), [km, minutes], [[[_FAULT]], [[0.0]]])

        self.along = legs(np.append(origin, places[:-1])[:, None], places[:, None])[..., 0]
        self.out = legs(places[:, None], firsts[None])
        self.back = legs(lasts[None], places[:, None])
        self.out[_KM] += self.unload_km
        self.home = legs(np.append(lasts, places[-1])[None], depot[None])[:, 0]
        trips = self.out + self.back
        trips[_MIN] += self.unload_min
        quickest = (trips[_MIN] + _FAULT * self.refuses + (trips[_KM] >= _FAULT) * _FAULT).argmin(1)
        self.shuttle = trips[:, np.arange(len(places)), quickest]

    def _look_up_calls(self, scheduler: Scheduler, route: Route, heaps: Mapping[int, Heap]) -> None:
        scenario, prices, rows = self.scenario, scheduler.prices, []
        for place in self.places.tolist():
            if scenario.places.is_stop(place):
                opens_min, closes_min = scheduler.windows[route.shift][:, place]
                fines = prices.early_per_min[place], prices.late_per_min[place]
                wait_min = opens_min if self.hard else -np.inf
                service_min = scenario.stops.service_min[place]
                loading_min = scheduler.loading_min[route.vehicle][place]
                rows.append((service_min, loading_min, wait_min, opens_min, closes_min, *fines))
            else:
                service_min = scenario.settings.facilities[scenario.places.ids[place]].service_min
                rows.append((service_min, 0, heaps.get(place, Heap()).ready_min, 0, np.inf, 0, 0))
        self.calls = np.array(rows, dtype=float).T

    def unloads(self, leave_min: float, haste_per_min: float = 0.0) -> dict[int, Circuit]:
        """The facilities to call at after so many of these visits."""
        shape = len(self.places) + 1, len(self.tips)
        nodes = _Node(np.full(shape, np.inf), np.zeros(shape), *np.zeros((2, *shape), np.int64))
        nodes.cost[0, 0], nodes.leave_min[0, 0] = 0.0, leave_min
        per_min = self.rates[tallying.REGULAR_MIN] + haste_per_min + _TIE
        for cut in range(len(self.places)):
            self._extend(nodes, cut, per_min)
        cut, tip, chosen = len(self.places), int(nodes.cost[-1].argmin()), {}
        while cut:
            chosen[cut] = self.tips[tip]
            cut, tip = int(nodes.cut[cut, tip]), int(nodes.tip[cut, tip])
        return chosen

    def _extend(self, nodes: _Node, cut: int, per_min: float) -> None:
        """Try every trip that begins here. The axes are its origin, last stop and facility."""
        shuttles = np.fromiter(self._shuttles(cut), float)
        span, ends = slice(cut, cut + len(shuttles)), slice(cut + 1, cut + 1 + len(shuttles))
        km, done_min, fines = self._collect(nodes.leave_min[cut], span, shuttles)
        km, leave_min, faults = self._unload(km, done_min, span)
        cost = (
            (nodes.cost[cut, :, None] + fines + _TIE)[..., None]
            + (self.rates[tallying.KM] + _TIE) * km
            + per_min * (leave_min - nodes.leave_min[cut, :, None, None])
            + _FAULT * (faults + (km >= _FAULT))
        )
        if span.stop == len(self.places):
            home = self.home[:, :-1] if self.loaded[span].any() else self.home[:, -1:]
            cost[:, -1] += self._way_home(leave_min[:, -1], home, per_min)
        origins = cost.argmin(axis=0)
        least, then_min = (np.take_along_axis(it, origins[None], 0)[0] for it in (cost, leave_min))
        better = least < nodes.cost[ends]
        for column, values in zip(nodes, (least, then_min, cut, origins), strict=True):
            np.copyto(column[ends], values, where=better)

    def _collect(self, leave_min: Floats, span: slice, shuttles: Floats) -> tuple[Floats, ...]:
        """(origins, stops): the km, the clock and the charges for windows, after each stop."""
        service_min, loading_min, wait_min, opens_min, closes_min, early, late = self.calls[:, span]
        legs = np.repeat(self.along[:, None, span], len(self.tips), axis=1)
        if span.start:
            legs[:, :, 0] = self.back[:, span.start]
        work_min = service_min + loading_min + shuttles * (self.shuttle[_MIN, span] + service_min)
        arrive_min = leave_min[:, None] + (legs[_MIN] + work_min).cumsum(axis=1) - work_min
        arrive_min += np.maximum.accumulate(np.maximum(wait_min - arrive_min, 0), axis=1)
        late_min = np.maximum(arrive_min - closes_min, 0)
        fines = early * np.maximum(opens_min - arrive_min, 0) + late * late_min
        fines += _FAULT * self.hard * (late_min > SLACK_MIN)
        km = (legs[_KM] + shuttles * self.shuttle[_KM, span]).cumsum(axis=1)
        return km, arrive_min + work_min, fines.cumsum(axis=1)

    def _unload(self, km: Floats, done_min: Floats, span: slice) -> tuple[Floats, ...]:
        """(origins, stops, facilities): the km, the clock and the broken rules, on leaving."""
        calls = np.logical_or.accumulate(self.loaded[span])[:, None]  # an empty crew skips it
        gate_min = done_min[..., None] + self.out[_MIN, span]
        leave_min = np.maximum(gate_min, self.hours_min[0]) + self.unload_min
        faults = 1.0 * np.logical_or.accumulate(self.refuses[span])
        faults = faults + calls * (gate_min > self.hours_min[1] + SLACK_MIN)
        inner = len(self.places) - 1 - span.start
        faults[:, :inner] += 10 * ~calls[:inner]  # only the last trip may be empty
        km = km[..., None] + calls * self.out[_KM, span]
        return km, np.where(calls, leave_min, done_min[..., None]), faults

    def _way_home(self, leave_min: Floats, home: Floats, per_min: float) -> Floats:
        home_min, rates = leave_min + home[_MIN], self.rates
        premium = rates[tallying.OVERTIME_MIN] - rates[tallying.REGULAR_MIN]
        late = home_min > self.shift.deadline_min + SLACK_MIN
        cost: Floats = (
            (rates[tallying.KM] + _TIE) * home[_KM]
            + per_min * home[_MIN]
            + premium * np.maximum(home_min - self.shift.end_min, 0)
            + _FAULT * (0.5 * late + (home[_KM] >= _FAULT))  # rather late than at a shut gate
        )
        return cost

    def _shuttles(self, cut: int) -> Iterator[int]:
        """For each stop that a trip from this cut can reach, the unloads that it forces."""
        if self.vehicle.compartments_kg:
            yield from [0] * self._stops_that_fit(cut)
            return
        vehicle, kg, m3 = self.vehicle, 0.0, 0.0
        most_kg, most_m3 = vehicle.capacity_kg + SLACK_KG, vehicle.room_m3 + SLACK_KG
        for waste in self.loads[cut:]:
            if kg + waste.kg <= most_kg and m3 + waste.m3 <= most_m3:
                kg, m3 = kg + waste.kg, m3 + waste.m3
                yield 0
            elif waste.fits(vehicle):
                return
            else:  # rule 4
                rest_kg = waste.kg - Load(kg, m3).room_kg(vehicle, waste)
                full_kg = Load().room_kg(vehicle, waste)
                count = max(1, int(min(np.ceil(rest_kg / full_kg - 1e-9), MOST_LOADS_PER_STOP)))
                kg, m3, _ = waste.part(min(rest_kg - (count - 1) * full_kg, full_kg))
                yield count

    def _stops_that_fit(self, cut: int) -> int:
        """Into the compartments. One at least, since no repeated calls are planned for those."""
        scenario, stops, vehicle = self.scenario, self.places[cut:], self.vehicle
        held_kg = (scenario.stops.kg[stops, None] * scenario.shares[stops]).cumsum(axis=0)
        room_kg = [vehicle.compartments_kg.get(it, np.inf) for it in scenario.settings.streams]
        spare_kg = np.minimum(
            (room_kg - held_kg).min(axis=1), vehicle.capacity_kg - held_kg.sum(axis=1)
        )
        return max(1, int(np.count_nonzero(spare_kg >= -SLACK_KG)))


def _load_at(scheduler: Scheduler, place: int, heaps: Mapping[int, Heap]) -> Load:
    if scheduler.scenario.places.is_stop(place):
        return scheduler.waste_at(place)
    return heaps.get(place, Heap()).load
