"""Turns a scenario into the arrays of the first stage, or says which of its rules do not fit."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wastetwin.optim.genetic import records
from wastetwin.optim.genetic.records import NONE, Problem
from wastetwin.optim.scope import recycling_rules, timed_rules
from wastetwin.optim.streams import MOST_BITS, mask_of, stop_masks
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Records
from wastetwin.scenarios.faults import Fault, raise_if_any
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.objective import is_cost
from wastetwin.scenarios.stop_prices import stop_prices

MOST_STOPS = 2000  # it holds every leg, for each type of vehicle


class Crew(NamedTuple):
    shift: str
    depot: str
    vehicle: str
    number: int


def require_expressible(scenario: Scenario) -> None:
    """Raises InputError with every key that the algorithm has no way to respect."""
    faults = [
        Fault(str(scenario.file), key, f"the genetic method {lack}", "Use --method search.")
        for key, lack in (*_beyond_the_study(scenario), *_tradeoffs(scenario.settings))
    ]
    raise_if_any(faults)


def _beyond_the_study(scenario: Scenario) -> Iterator[tuple[str, str]]:
    settings = scenario.settings
    if len(scenario.stops) > MOST_STOPS:
        yield "stops", f"takes {MOST_STOPS:,} stops at most, not {len(scenario.stops):,}"
    if len(settings.streams) > MOST_BITS:
        yield "streams", f"takes {MOST_BITS} streams at most"
    for key, rule in (*recycling_rules(scenario), *timed_rules(scenario)):
        yield key, f"knows no {rule}"
    for name, site in settings.facilities.items():
        for key, clock in (("opens", site.opens), ("closes", site.closes)):
            if clock is not None:
                yield f"facilities.{name}.{key}", "knows no opening hours"


def _tradeoffs(settings: Settings) -> Iterator[tuple[str, str]]:
    if not is_cost(settings):
        yield "objective", "weighs nothing but the cost"
    for name, vehicle in settings.vehicles.items():
        may_slow = vehicle.min_speed_kmh not in (None, vehicle.speed_kmh)
        for key, stated, lack in (
            ("compartments_kg", vehicle.compartments_kg, "knows no compartments"),
            ("hired", vehicle.hired, "sends every vehicle from a depot"),
            ("min_speed_kmh", may_slow, "chooses no speeds"),
            ("fuel.price_per_l", vehicle.fuel and vehicle.fuel.price_per_l, "prices no fuel"),
        ):
            if stated:
                yield f"vehicles.{name}.{key}", lack
    for name in settings.candidates:
        table = "depots" if name in settings.depots else "facilities"
        yield f"{table}.{name}.candidate", "chooses no sites"
    for name, depot in settings.depots.items():
        for key in ("max_vehicles", "capacity_kg"):
            if getattr(depot, key) is not None:
                yield f"depots.{name}.{key}", "knows no limits on a depot"


def crews_of(scenario: Scenario) -> list[Crew]:
    return [
        Crew(shift, depot, vehicle, number + 1)
        for shift, depot, vehicle, count in scenario.crews()
        for number in range(min(count, len(scenario.stops)))
    ]


def problem_of(scenario: Scenario, crews: list[Crew], rng: np.random.Generator) -> Problem:
    settings, count = scenario.settings, len(scenario.stops)
    places = np.arange(len(scenario.places))
    legs = [scenario.travel.posed_table(it, places, 0) for it in settings.vehicles.values()]
    allowed = [
        [scenario.open_to(it, shift) for it in settings.vehicles] for shift in settings.shifts
    ]
    loading_min_per_kg = np.array([scenario.loading_min_per_kg(it) for it in settings.vehicles])
    return Problem(
        km=np.array([table.km for table in legs]),
        minutes=np.array([table.minutes for table in legs]),
        allowed=np.array(allowed),
        windows=np.array([scenario.stops.windows_min(it) for it in settings.shifts.values()]),
        loading_min=loading_min_per_kg * scenario.stops.kg,
        stops=_stops(scenario),
        tips=_tips(scenario),
        crews=_crews(scenario, crews),
        chance=np.array([(rng.integers(2**63),)], records.CHANCE),
        walks=np.zeros(2, records.WALK),
        trail=np.zeros(2 * count + 3, np.int64),
        home_min=np.zeros(len(crews)),
        before=np.zeros(count, np.int64),
        crew_of=np.zeros(count, np.int64),
        edges=np.zeros((count, 4), np.int64),
    )


def _stops(scenario: Scenario) -> Records:
    stops, prices = scenario.stops, stop_prices(scenario)
    table = np.zeros(len(stops), records.STOP)
    table["streams"] = stop_masks(scenario)
    table["kg"], table["m3"] = stops.kg, stops.kg * m3_per_kg(scenario.settings, stops)
    table["service_min"] = stops.service_min
    table["early_per_min"], table["late_per_min"] = prices.early_per_min, prices.late_per_min
    table["served_cost"] = stops.kg * prices.processing_per_kg
    table["unserved_cost"] = stops.kg * prices.unserved_per_kg
    return table


def _tips(scenario: Scenario) -> Records:
    streams = [mask_of(np.flatnonzero(takes).tolist()) for takes in scenario.accepts]
    unload_min = [site.unload_min for site in scenario.settings.facilities.values()]
    rows = zip(unload_min, scenario.places.facilities, streams, strict=True)
    return np.array(list(rows), records.TIP)


def _crews(scenario: Scenario, crews: list[Crew]) -> Records:
    table = np.zeros(len(crews), records.CREW)
    latest: dict[tuple[str, str, int], int] = {}
    for number, crew in enumerate(crews):
        row, earlier = table[number], latest.get(crew[1:], NONE)
        latest[crew[1:]] = number
        row["first"], row["earlier"], row["later"] = number, earlier, NONE
        if earlier != NONE:
            row["first"], table[earlier]["later"] = table[earlier]["first"], number
        for column, value in _terms(scenario, crew).items():
            row[column] = value
    return table


def _terms(scenario: Scenario, crew: Crew) -> dict[str, float]:
    settings = scenario.settings
    vehicle, shift = settings.vehicles[crew.vehicle], settings.shifts[crew.shift]
    prices = ledger.rates(vehicle)[:, ledger.METRICS.index("cost")]
    return {
        "vehicle": list(settings.vehicles).index(crew.vehicle),
        "shift": list(settings.shifts).index(crew.shift),
        "depot": scenario.places.index[crew.depot],
        "waits": settings.rules.windows == "hard",
        "start_min": shift.start,
        "end_min": shift.end_min,
        "deadline_min": min(shift.deadline_min, shift.start + (vehicle.max_route_min or math.inf)),
        "capacity_kg": vehicle.capacity_kg,
        "room_m3": vehicle.room_m3,
        "most_km": vehicle.max_route_km or math.inf,
        "most_kg": vehicle.max_route_kg or math.inf,
        "most_stops": vehicle.max_route_stops or math.inf,
        "per_route": prices[tallying.RUNS],
        "per_km": prices[tallying.KM],
        "per_min": prices[tallying.REGULAR_MIN],
        "per_wait_min": prices[tallying.WAIT_MIN],
        "per_overtime_min": prices[tallying.OVERTIME_MIN],
    }
