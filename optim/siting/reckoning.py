"""Guesses what each team would spend on each stop under a layout, without planning any route.

A stop pays for its hop from a neighbour, for its share of a trip to the facilities and back, and
for its share of a route from the depot (after Daganzo's continuous approximation).
"""

import math
from dataclasses import dataclass

from wastetwin.scenarios.arrays import Floats, Ints, Record, Records, record
from wastetwin.scenarios.bundle import Bundle
from wastetwin.scenarios.jit import inlined, kernel
from wastetwin.scenarios.model.scenario import SLACK_MIN

_HINT = 1e-3  # of a stop's leaving, for each stream that has no centre: finding one must pay

STOP = record(floats="kg leaving least", ints="streams")

# A stop as one type meets it. It is a share of a vehicle's `load`, and of a route by `limits`.
# The rest is for the layout at hand: where it is emptied last, and its share of the `routes`.
TASK = record(
    floats="load limits work_min hop_min hop_price tip_price tip_min routes price",
    ints="last",
    flags="allowed",
)
TYPE = record(floats="span_min fixed_price min_price route_kg", flags="divided")
TEAM = record(floats="routes shifts room_kg", ints="type depot yard", flags="working")
YARD = record(floats="most_kg most_vehicles room_kg fleet_kg", flags="standing is_open")

# A candidate, or a facility that stands. A depot has a `yard`; for the others that is -1.
OPTION = record(floats="charge home_km unload_min", ints="node streams yard")


@dataclass(frozen=True, eq=False)
class Slate(Bundle):
    """The nodes are a sample of the stops, the depots and the facilities."""

    stops: Records
    tasks: Records  # (types, stops)
    types: Records
    teams: Records
    yards: Records
    options: Records
    prices: Floats  # (types, from, to)
    minutes: Floats
    surcharges: Floats  # (teams, stops): what goes by the depot; infinite outside its area
    offers: Floats  # (teams, stops), of the working teams; infinite where one cannot serve


@kernel
def reckon(slate: Slate, layout: Ints, has_tips: bool, per_home_km: float) -> tuple[float, float]:
    """What the sites add, and the least that the stops do. Only the sum of the limits counts."""
    charges, home_km, taken = 0.0, math.inf, 0 if has_tips else -1
    for yard in slate.yards:
        yard.is_open, yard.room_kg, yard.fleet_kg = yard.standing, 0.0, 0.0
    for number in layout:
        option = slate.options[number]
        charges, home_km = charges + option.charge, min(home_km, option.home_km)
        taken |= option.streams
        if option.yard >= 0:
            slate.yards[option.yard].is_open = True
    for stop in slate.stops:
        stop.least, lacking = stop.leaving, stop.streams & ~taken
        while lacking:
            charges, lacking = charges + _HINT * max(0.0, stop.leaving), lacking & (lacking - 1)
    for kind in range(len(slate.types)):
        _price_tasks(slate, kind, layout, has_tips)
    for number in range(len(slate.teams)):
        _make_offers(slate, number)
    return charges + (per_home_km * home_km if home_km < math.inf else 0.0), _least(slate)


@inlined
def _price_tasks(slate: Slate, kind: int, layout: Ints, has_tips: bool) -> None:
    """All but the depot's part."""
    vehicle, tasks, prices = slate.types[kind], slate.tasks[kind], slate.prices[kind]
    by_time, by_limits, kg = 0.0, 0.0, 0.0
    for stop in range(len(tasks)):
        task = tasks[stop]
        _unload(slate, kind, stop, slate.stops[stop].streams * has_tips, layout)
        trip_min = task.tip_min + slate.minutes[kind, task.last, stop]
        task.routes = (task.work_min + task.hop_min + task.load * trip_min) / vehicle.span_min
        if task.allowed and task.tip_min < vehicle.span_min:
            by_time, by_limits = by_time + task.routes, by_limits + task.limits
            kg += slate.stops[stop].kg
    count = max(by_time, by_limits, 1e-9)
    vehicle.route_kg = kg / count
    for stop in range(len(tasks)):
        task = tasks[stop]
        task.routes = (task.routes if by_time > by_limits else task.limits) / min(count, 1.0)
        trips = max(task.load * has_tips, task.routes)
        task.price = task.hop_price + vehicle.min_price * task.work_min + trips * task.tip_price
        task.price += (trips - task.routes) * prices[task.last, stop]


@inlined
def _unload(slate: Slate, kind: int, stop: int, aboard: int, layout: Ints) -> None:
    """To the nearest facility that is of use, and on until the vehicle is empty."""
    task, vehicle, minutes = slate.tasks[kind, stop], slate.types[kind], slate.minutes[kind]
    task.last, task.tip_price, task.tip_min = stop, 0.0, 0.0
    while aboard:
        nearest, least_min = -1, math.inf
        for number in layout:
            option = slate.options[number]
            suits = option.streams & aboard if vehicle.divided else not aboard & ~option.streams
            if suits and minutes[task.last, option.node] < least_min:
                nearest, least_min = number, minutes[task.last, option.node]
        if nearest < 0:
            task.tip_min = math.inf
            return
        tip = slate.options[nearest]
        task.tip_min += least_min + tip.unload_min
        task.tip_price += (
            slate.prices[kind, task.last, tip.node] + vehicle.min_price * tip.unload_min
        )
        task.last, aboard = tip.node, aboard & ~tip.streams


@inlined
def _make_offers(slate: Slate, number: int) -> None:
    team: Record = slate.teams[number]
    yard, vehicle, depot = slate.yards[team.yard], slate.types[team.type], team.depot
    team.working, team.room_kg = yard.is_open, team.routes * vehicle.route_kg
    if not team.working:
        return
    yard.fleet_kg += team.room_kg
    by_vehicles_kg = yard.most_vehicles * team.shifts * vehicle.route_kg
    yard.room_kg = min(yard.most_kg, max(yard.room_kg, by_vehicles_kg))
    prices, minutes = slate.prices[team.type], slate.minutes[team.type]
    for stop in range(len(slate.stops)):
        task, price = slate.tasks[team.type, stop], math.inf
        alone_min = minutes[depot, stop] + task.tip_min + minutes[task.last, depot]
        if task.allowed and alone_min <= vehicle.span_min + SLACK_MIN:
            outing = vehicle.fixed_price + prices[depot, stop] + prices[task.last, depot]
            price = task.price + task.routes * outing + slate.surcharges[number, stop]
        slate.offers[number, stop] = price
        slate.stops[stop].least = min(slate.stops[stop].least, price)


@inlined
def _least(slate: Slate) -> float:
    total, short_kg, per_kg = 0.0, 0.0, math.inf
    for stop in slate.stops:
        total += stop.least
        if stop.least < stop.leaving and stop.kg > 0:
            short_kg, per_kg = (
                short_kg + stop.kg,
                min(per_kg, (stop.leaving - stop.least) / stop.kg),
            )
    for yard in slate.yards:
        short_kg -= min(yard.room_kg, yard.fleet_kg)
    return total + (short_kg * per_kg if short_kg > 0 else 0.0)
