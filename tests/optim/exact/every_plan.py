"""Every plan of a tiny town, with its metrics. It shares nothing with the exact method.

It ranges over each choice of sites and technologies, each way to deal the stops among vehicles and
shifts, each order, and each row of facilities after each stop. A route starts as soon as its
vehicle is free, or with `every_minute` at any later whole minute too.
"""

import itertools
from functools import cache

import numpy as np

from tests.optim.exact.enumeration import rounds
from wastetwin.optim.front.archive import weighs_waste_left
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.siting import siting_violations
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.plan import OpenSite, Plan, Route
from wastetwin.scenarios.objective import may_leave_stops, sign, weights_of, with_objective
from wastetwin.scenarios.sites import with_sites
from wastetwin.scenarios.stop_prices import stop_prices


def _choices_of_sites(town):
    def options(name):
        kinds = getattr(town.settings.premises[name], "technologies", None) or [None]
        return [(), *((OpenSite(id=name, technology=kind),) for kind in kinds)]

    for choice in itertools.product(*map(options, town.settings.candidates)):
        if not any(siting_violations(with_sites(town, sites := sum(choice, ())))):
            yield sites


def _route_finder(town):
    """For a crew and a start: by set of stops, each feasible route with its return and metrics."""
    scheduler, hopeless = LimitedScheduler(town), set()
    rates = {name: ledger.rates(vehicle) for name, vehicle in town.settings.vehicles.items()}
    onward = dict(zip(town.settings.depots, ledger.outbound_rates(town), strict=True))

    @cache
    def routes(shift, depot, vehicle, start_min):
        found, crew = {}, {"shift": shift, "depot": depot, "vehicle": vehicle}
        for served, visits in rounds(town, shift, vehicle):
            if (vehicle, visits) not in hopeless:
                route = Route(**crew, visits=visits, start=format_clock(start_min))
                done = scheduler.schedule(route)
                rules = {violation.rule for violation in done.violations}
                if not rules:  # a visit that is skipped makes no other route
                    called = tuple(call.place for call in done.calls)
                    row = route, done.home_min, done.tally @ (rates[vehicle] + onward[depot])
                    found.setdefault(served, {}).setdefault((called, done.home_min), row)
                elif rules & {"capacity", "unload"}:
                    hopeless.add((vehicle, visits))
        return found

    return routes


def _crews_days(town, every_minute):
    """Each way to use the vehicles: the routes, each with its metrics, and the stops served."""
    routes = _route_finder(town)
    most = {name: it.max_vehicles or len(town.stops) for name, it in town.settings.depots.items()}
    slots = sorted(
        (depot, vehicle, number, town.settings.shifts[shift].start, shift)
        for shift, depot, vehicle, count in town.crews()
        for number in range(1, count + 1)
        if number <= most[depot] or town.settings.vehicles[vehicle].hired
    )

    def days(turn, served, free):
        yield (), served
        for index in range(turn, len(slots) * (len(served) < len(town.stops))):
            depot, vehicle, number, start_min, shift = slots[index]
            if number > 1 and (depot, vehicle, number - 1) not in free:
                continue  # the same plan under other numbers
            first_min = max(start_min, free.get((depot, vehicle, number), 0))
            last_min = town.settings.shifts[shift].deadline_min * every_minute
            for leave_min in (first_min, *range(int(first_min) + 1, int(last_min) + 1)):
                for more, rows in routes(shift, depot, vehicle, leave_min).items():
                    for route, home_min, metrics in () if served & more else rows.values():
                        then = free | {(depot, vehicle, number): home_min}
                        for rest, in_all in days(index + 1, served | more, then):
                            yield ((route, number, metrics), *rest), in_all

    return days(0, frozenset(), {})


class EveryPlan:
    """The checker has passed each route. It judges a whole plan when that is in the running."""

    def __init__(self, town, every_minute=False):
        self.town, self.plans, rows, left = town, [], [], []
        paid = ledger.METRICS.index("crew_min")
        for sites in _choices_of_sites(town):
            unrouted = cache(lambda served, sites=sites: self._unrouted(sites, served))
            for routes, served in _crews_days(with_sites(town, sites), every_minute):
                rows.append(unrouted(served) + sum(metrics for *_, metrics in routes))
                paid_min = [metrics[paid] for *_, metrics in routes] or [0]
                rows[-1][ledger.HOURS_SPREAD] = max(paid_min) - min(paid_min)
                self.plans.append((sites, routes))
                left.append([stop not in served for stop in range(len(town.stops))])
        self.metrics, self.left = np.array(rows), np.array(left)

    def _unrouted(self, sites, served):
        """The metrics of the sites, and of the stops that are left."""
        left = [stop for stop in range(len(self.town.stops)) if stop not in served]
        book, kg = ledger.Ledger(self.town, Plan(sites=sites, routes=())), self.town.stops.kg[left]
        tally = book.blank_tally()
        tally[0, tallying.UNSERVED_KG], tally[0, tallying.UNSERVED_STOPS] = kg.sum(), len(left)
        tally[0, tallying.UNSERVED_CHARGE] = kg @ stop_prices(self.town).unserved_per_kg[left]
        return book.totals(tally)

    def _passes(self, number):
        sites, routes = self.plans[number]
        numbered = (route.model_copy(update={"number": it}) for route, it, _ in routes)
        verdict = check_plan(self.town, Plan(sites=sites, routes=tuple(numbered)))
        assert np.allclose(list(verdict.metrics.values()), self.metrics[number], atol=1e-5)
        return verdict.feasible

    def _column(self, name):
        return self.metrics[:, ledger.METRICS.index(name)]

    def optimum(self, settings):
        """The least waste left that must be served, and then the least objective."""
        owed = owed_kg(self.town, settings, self.left)
        score = sum(weight * self._column(name) for name, weight in weights_of(settings).items())
        best = next(filter(self._passes, np.lexsort((score, owed))))
        return owed[best], score[best]

    def front(self, objectives, left):
        """The losses of the plans that no other beats. `left` is by the cheapest plan."""
        allowed = (self.left == left).all(axis=1)
        if weighs_waste_left(objectives):
            by_cost = with_objective(self.town, {}).settings
            allowed = owed_kg(self.town, by_cost, self.left) <= owed_kg(self.town, by_cost, left)
        losses = np.column_stack([sign(name) * self._column(name) for name in objectives])
        losses = losses.round(9)
        waiting, front = np.flatnonzero(allowed), []
        waiting = waiting[np.lexsort(losses[waiting].T[::-1])]
        while len(waiting):
            first, waiting = waiting[0], waiting[1:]
            if self._passes(first):
                front.append(losses[first])
                waiting = waiting[(losses[waiting] < losses[first] - 2e-9).any(axis=1)]
        return np.array(front)


def owed_kg(town, settings, left):
    """An empty stop counts as a gram."""
    owed = stop_prices(town).unpriced | (not may_leave_stops(settings))
    return np.round(left @ (np.maximum(town.stops.kg, 0.001) * owed), 6)
