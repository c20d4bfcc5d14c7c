"""The optimum of a tiny town by brute force through the checker, and towns that suit it."""

import itertools
import math
import random
from functools import cache

import numpy as np

from tests.random_towns import town_data, town_from
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.stop_prices import stop_prices


def owed_kg(town, left):
    """The unpriced waste at these stops. An empty one counts as a gram."""
    unpriced = stop_prices(town).unpriced
    return round(sum(max(town.stops.kg[stop], 0.001) for stop in left if unpriced[stop]), 6)


def rank(town, plan):
    verdict = check_plan(town, plan)
    assert verdict.violations == ()
    return owed_kg(town, verdict.left), verdict.metrics["cost"]


def rounds(town, shift, vehicle):
    """Each order of each set of stops, with any row of open facilities after each."""
    stops = np.flatnonzero(town.open_to(vehicle, shift)).tolist()
    tips = list(itertools.compress(town.settings.facilities, town.accepts.any(axis=1)))
    longest = len(town.settings.vehicles[vehicle].compartments_kg) or 1
    rows = [row for size in range(longest + 1) for row in itertools.permutations(tips, size)]
    for count in range(1, len(stops) + 1):
        for order in itertools.permutations(stops, count):
            for unloads in itertools.product(rows, repeat=count):
                pairs = zip(order, unloads, strict=True)
                visits = [name for stop, row in pairs for name in (town.stops.ids[stop], *row)]
                yield frozenset(order), tuple(visits)


def _merge(into, served, cost, others):
    for more, extra in others.items():
        if not served & more:
            into[served | more] = min(into.get(served | more, math.inf), cost + extra)


def _vehicle_days(town, depot, vehicle, every_minute):
    """The least cost of one vehicle's day, for each set of stops."""
    scheduler, rates = LimitedScheduler(town), ledger.rates(town.settings.vehicles[vehicle])[:, 0]
    shifts = [crew[0] for crew in town.crews() if crew[1:3] == (depot, vehicle)]
    hopeless = set()

    @cache
    def routes(shift, start_min):
        found = []
        for served, visits in rounds(town, shift, vehicle):
            if (shift, visits) not in hopeless:
                crew = {"shift": shift, "depot": depot, "vehicle": vehicle}
                done = scheduler.schedule(
                    Route(**crew, visits=visits, start=format_clock(start_min))
                )
                rules = {violation.rule for violation in done.violations}
                if not rules:
                    found.append((served, done.home_min, done.tally @ rates))
                elif rules & {"capacity", "unload"}:
                    hopeless.add((shift, visits))
        return found

    @cache
    def rest_of_day(turn, free_min):
        if turn == len(shifts):
            return {frozenset(): 0.0}
        shift = town.settings.shifts[shifts[turn]]
        if free_min < shift.start:
            return rest_of_day(turn, shift.start)
        best = dict(rest_of_day(turn + 1, free_min))
        later = range(int(free_min) + 1, int(shift.deadline_min) + 1) if every_minute else ()
        for start_min in (free_min, *later):
            for served, home_min, cost in routes(shifts[turn], start_min):
                _merge(best, served, cost, rest_of_day(turn + 1, home_min))
        return best

    return rest_of_day(0, 0.0)


def enumerated_optimum(town, every_minute=False):
    """Unpriced waste left, and cost. Routes start as soon as they can, or at any whole minute."""
    best = {frozenset(): 0.0}
    for depot, site in town.settings.depots.items():
        for vehicle, count in site.fleet.items():
            days = _vehicle_days(town, depot, vehicle, every_minute) if count else {}
            for _ in range(count):
                for served, cost in list(best.items()):
                    _merge(best, served, cost, days)
    penalty = town.stops.kg * stop_prices(town).unserved_per_kg
    lefts = {tuple(set(range(len(town.stops))) - served): cost for served, cost in best.items()}
    return min(
        (owed_kg(town, left), cost + penalty[list(left)].sum()) for left, cost in lefts.items()
    )


def windowless_town(seed, most_stops=4):
    """A random town in which no route gains by starting later."""
    document, stops = town_data(seed, most_stops, operations=["volume"][: seed % 2])
    return town_from(document, [stop | {"earliest": ""} for stop in stops])


def _maybe(rng, chance, **keys):
    return keys if rng.random() < chance else {}


def _clock(minute):
    return format_clock(480 + minute)


def _corner(rng):
    return {"x": rng.randint(0, 2), "y": rng.randint(0, 2)}


def _minute_vehicle(rng):
    return {
        "capacity_kg": rng.choice([50, 100]),
        "speed_kmh": 60,
        "fixed_cost": rng.choice([0, 3]),
        "cost_per_km": rng.choice([0.1, 1]),
        "cost_per_hour": rng.choice([0, 30, 60]),
        "overtime_cost_per_hour": rng.choice([15, 60, 120]),
        **_maybe(rng, 0.3, max_route_min=rng.randint(8, 16)),
        **_maybe(rng, 0.15, max_route_kg=110),
        **_maybe(rng, 0.25, max_route_stops=rng.choice([1, 2])),
        **_maybe(rng, 0.2, capacity_m3=0.5),
    }


def _minute_stop(rng, name):
    opens = rng.randint(2, 24)
    return {
        "id": name,
        **_corner(rng),
        "kg": rng.choice([0, 20, 30, 40, 45, 70, 120]),
        "stream": rng.choice(["mixed", "glass"]),
        "service_min": rng.randint(0, 2),
        **_maybe(rng, 0.4, shift=rng.choice(["early", "late"])),
        **_maybe(rng, 0.6, earliest=_clock(opens)),
        **_maybe(rng, 0.5, latest=_clock(opens + rng.randint(0, 6))),
        **_maybe(rng, 0.3, unserved_cost_per_t=rng.choice([100, 600])),
    }


def minute_town_data(seed, stop_count=3):
    """Every time is a whole minute, and so is a best start. Its short shifts share a vehicle."""
    rng = random.Random(seed)
    tips = {
        f"tip{number}": _corner(rng)
        | {"unload_min": rng.randint(0, 2), "accepts": accepts}
        | _maybe(rng, 0.3, opens=_clock(rng.randint(3, 10)))
        | _maybe(rng, 0.3, closes=_clock(rng.randint(11, 26)))
        for number, accepts in enumerate(
            [["mixed", "glass"], ["mixed"]][: rng.choice([0, 1, 2, 2])]
        )
    }
    document = {
        "travel": {"kind": "plane", "metric": "manhattan"},
        "rules": {
            "windows": rng.choice(["soft", "hard"]),
            "early_cost_per_min": rng.choice([0, 0.4, 2]),
            "late_cost_per_min": rng.choice([0.3, 2]),
        },
        "streams": {"mixed": {"density_kg_per_m3": 100}, "glass": {"density_kg_per_m3": 300}},
        "shifts": {
            "early": {
                "start": _clock(0),
                "end": _clock(12),
                "max_overtime_min": rng.choice([0, 9]),
            },
            "late": {
                "start": _clock(12),
                "end": _clock(26),
                "max_overtime_min": rng.choice([0, 4]),
            },
        },
        "vehicles": {"truck": _minute_vehicle(rng)},
        "depots": {"yard": _corner(rng) | {"fleet": {"truck": rng.choice([1, 1, 1, 2])}}},
        "facilities": tips,
    }
    return document, [_minute_stop(rng, f"s{k}") for k in range(stop_count)]
