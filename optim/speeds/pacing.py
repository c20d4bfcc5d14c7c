"""Hurries where a window or the shift's end presses, and dawdles where the crew would wait.

A route's legs are taken in order, keeping the cheapest way to leave each call at each time. Breaks
and traffic count as they fell before, so the checker's scheduler has the last word.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search.sites import window_prices
from wastetwin.optim.search.tables import leg_prices
from wastetwin.optim.speeds.cruise import at_speeds, cruise_speeds, within_range
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.load import Heap
from wastetwin.scenarios.checker.schedule import Schedule, Scheduler
from wastetwin.scenarios.checker.verdict import schedule_plan
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import SLACK_MIN, Scenario
from wastetwin.scenarios.model.traffic import speed_profile
from wastetwin.scenarios.objective import objective_rates
from wastetwin.scenarios.steering import travel_of

_TIMES_KEPT = 120
_STEPS = np.linspace(-1, 1, 13)  # the choices around the present one, as shares of the reach
_REACHES = (1.0, 1 / 6, 1 / 36, 1 / 216)  # of the whole range, in each pass
_WORTH_A_CHANGE = 1e-9  # of the route's price


def paced(scenario: Scenario, plan: Plan) -> Plan:
    """No route becomes dearer, or holds up its vehicle's next one."""
    scheduler, routes = LimitedScheduler(scenario), list(plan.routes)
    schedules, heaps = schedule_plan(scheduler, plan)
    order, free_min = list(schedules), dict[object, float]()
    for rank, number in enumerate(order):
        route, key = routes[number], routes[number].vehicle_key
        later = [schedules[it] for it in order[rank + 1 :] if routes[it].vehicle_key == key]
        due_min = later[0].calls[0].leave_min if later else math.inf
        if scenario.settings.vehicles[route.vehicle].min_speed_kmh and not schedules[number].drops:
            span_min = free_min.get(key, 0.0), due_min
            routes[number], schedules[number] = _best_paced(scheduler, route, span_min, heaps)
        free_min[key] = schedules[number].home_min
    return plan.model_copy(update={"routes": tuple(routes)})


def _best_paced(
    scheduler: Scheduler, route: Route, span_min: tuple[float, float], heaps: Mapping[int, Heap]
) -> tuple[Route, Schedule]:
    settings = scheduler.scenario.settings
    rates = objective_rates(settings, settings.vehicles[route.vehicle])
    schedule = scheduler.schedule(route, span_min[0], heaps)
    for reach in () if _is_at_ease(scheduler, route, schedule) else _REACHES:
        if trial := _Pacer(scheduler, route, schedule, span_min).best(reach):
            found = scheduler.schedule(trial, span_min[0], heaps)
            price = schedule.tally @ rates
            cheaper = found.tally @ rates < price - _WORTH_A_CHANGE * abs(price)
            if cheaper and not found.violations and found.home_min <= span_min[1] + SLACK_MIN:
                route, schedule = trial, found
    return route, schedule


def _is_at_ease(scheduler: Scheduler, route: Route, schedule: Schedule) -> bool:
    """It cruises throughout, and no clock has a bearing on its price."""
    settings, tally = scheduler.scenario.settings, schedule.tally
    cruise_kmh = cruise_speeds(settings).get(route.vehicle)
    vehicle = settings.vehicles[route.vehicle]
    cruises = {kmh for *_, kmh in route.speeds_kmh} == ({cruise_kmh} if cruise_kmh else set())
    legs = set(pairwise(call.place for call in schedule.calls))
    cruises &= not cruise_kmh or len(route.speeds_kmh) == len(legs)
    pressed = tally[[tallying.OVERTIME_MIN, tallying.WAIT_MIN, tallying.MISSED_WINDOWS]].any()
    return cruises and not pressed and (vehicle.on_foot or len(speed_profile(settings)[1]) == 1)


class _Labels(NamedTuple):
    """Ways to have driven the route so far."""

    start_min: Floats
    now_min: Floats
    price: Floats
    source: Ints  # the label before the last leg, times the number of speeds, plus the speed


class _Pacer:
    def __init__(
        self, scheduler: Scheduler, route: Route, schedule: Schedule, span_min: tuple[float, float]
    ) -> None:
        self.scheduler, self.scenario, self.route = scheduler, scheduler.scenario, route
        self.schedule, settings = schedule, scheduler.scenario.settings
        self.vehicle, self.shift = settings.vehicles[route.vehicle], settings.shifts[route.shift]
        self.rates = objective_rates(settings, self.vehicle)
        self.window_prices = window_prices(scheduler.prices, self.rates)
        self.first_min = max(self.shift.start, span_min[0])
        self.last_min = min(self.shift.deadline_min, span_min[1])
        self.path = np.array([call.place for call in schedule.calls])
        travel = travel_of(self.scenario, route.model_copy(update={"speeds_kmh": ()}))
        self.km, self.top_min = travel.legs(self.vehicle, self.path[:-1], self.path[1:])

    def best(self, reach: float) -> Route | None:
        speeds_kmh, starts_min = self._speeds_kmh(reach), self._starts_min(reach)
        stages = [_Labels(starts_min, starts_min, 0 * starts_min, np.zeros(len(starts_min), int))]
        for leg, kmh in enumerate(speeds_kmh):
            stages.append(_thinned(self._called(self._driven(stages[-1], leg, kmh), leg + 1)))
            if not len(stages[-1].price):
                return None
        home = stages[-1]
        overtime_min = np.maximum(0, home.now_min - np.maximum(self.shift.end_min, home.start_min))
        extra = self.rates[tallying.OVERTIME_MIN] - self.rates[tallying.REGULAR_MIN]
        label, chosen = int((home.price + extra * overtime_min).argmin()), []
        for stage, kmh in zip(stages[:0:-1], speeds_kmh[::-1], strict=True):
            label, step = divmod(int(stage.source[label]), len(kmh))
            chosen.append(float(kmh[step]))
        start = float(starts_min[label]) if starts_min[label] > self.shift.start else None
        route = self.route.model_copy(update={"start": start})
        return at_speeds(self.scenario, route, self.path.tolist(), chosen[::-1])

    def _speeds_kmh(self, reach: float) -> Floats:
        """(legs, choices), the fastest first."""
        ids, top_kmh = self.scenario.places.ids, self.vehicle.speed_kmh
        stated = {(origin, target): kmh for origin, target, kmh in self.route.speeds_kmh}
        legs = zip(self.path[:-1], self.path[1:], strict=True)
        now_kmh = np.array([stated.get((ids[a], ids[b]), top_kmh) for a, b in legs])
        range_kmh = top_kmh - (self.vehicle.min_speed_kmh or top_kmh)
        return within_range(self.vehicle, now_kmh[:, None] - reach * range_kmh * _STEPS)

    def _starts_min(self, reach: float) -> Floats:
        """The present one first, so that it wins a tie."""
        now_min = max(self.route.scheduled_start_min(self.shift), self.first_min)
        if not np.isfinite(self.scheduler.windows[self.route.shift][0, self.path]).any():
            return np.array([now_min])
        others = np.round(now_min + reach * (self.last_min - self.first_min) / 2 * _STEPS)
        return np.append(now_min, others[(others >= self.first_min) & (others < self.last_min)])

    def _driven(self, labels: _Labels, leg: int, kmh: Floats) -> _Labels:
        before, after = self.schedule.calls[leg : leg + 2]
        minutes = np.maximum(self.top_min[leg], self.km[leg] * 60 / kmh)
        if not self.vehicle.on_foot and minutes[0]:
            minutes *= self.scheduler.pace.duration_min(before.leave_min, minutes[0]) / minutes[0]
        rest_min = sum(
            rest.end_min - rest.start_min + rest.idle_min
            for rest in self.schedule.rests
            if before.leave_min < rest.end_min <= after.begin_min + SLACK_MIN
        )
        prices = leg_prices(self.rates, np.full(len(kmh), self.km[leg]), minutes)
        return _Labels(
            labels.start_min.repeat(len(kmh)),
            (labels.now_min[:, None] + minutes + rest_min).ravel(),
            (labels.price[:, None] + prices).ravel(),
            np.arange(len(labels.price) * len(kmh)),
        )

    def _called(self, labels: _Labels, position: int) -> _Labels:
        """Those that come too late are dropped."""
        call, now_min, price = self.schedule.calls[position], labels.now_min, labels.price
        opens_min, closes_min = self.scheduler.windows[self.route.shift][:, call.place]
        if self.scenario.places.is_stop(call.place):
            first = call.place not in self.path[:position]
            soft = self.scenario.settings.rules.windows == "soft"
            if first and soft:
                early_price, late_price = (prices[call.place] for prices in self.window_prices)
                price = price + early_price * np.maximum(0, opens_min - now_min)
                price += late_price * np.maximum(0, now_min - closes_min)
            if soft or not first:
                opens_min, closes_min = -math.inf, math.inf
        wait_min = np.maximum(0, opens_min - now_min)
        price = price + wait_min * (
            self.rates[tallying.REGULAR_MIN] + self.rates[tallying.WAIT_MIN]
        )
        leave_min = now_min + wait_min + call.leave_min - call.begin_min
        by_min = np.minimum(
            self.last_min, labels.start_min + (self.vehicle.max_route_min or np.inf)
        )
        kept = np.maximum(now_min - closes_min, leave_min - by_min) <= SLACK_MIN / 2
        return _Labels(labels.start_min[kept], leave_min[kept], price[kept], labels.source[kept])


def _thinned(labels: _Labels) -> _Labels:
    """The cheapest in each short stretch of time, and the earliest of all."""
    if len(labels.price) <= _TIMES_KEPT:
        return labels
    since_min = labels.now_min - labels.now_min.min()
    stretches = np.ceil(since_min * _TIMES_KEPT / (since_min.max() or 1.0))
    by_price = labels.price.argsort(kind="stable")
    kept = np.sort(by_price[np.unique(stretches[by_price], return_index=True)[1]])
    return _Labels(
        labels.start_min[kept], labels.now_min[kept], labels.price[kept], labels.source[kept]
    )
