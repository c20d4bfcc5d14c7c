"""The ledger: the one place where a tally of what crews did becomes money, CO2 and accidents.

Every metric is linear in the tally, but for the three that belong to the whole plan: see `Ledger`.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from wastetwin.scenarios.arrays import Floats, frozen
from wastetwin.scenarios.model.emissions import POLLUTANTS, Pollutant, class_g_per_km
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.recycling import Outbound
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.sites import site_distance_km, sited, sites_cost
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.scenarios.tallying import (
    ACCIDENT_EVENTS,
    BREAK_MIN,
    BREAKDOWNS,
    CALLS,
    CARRIED_IN_KG,
    COLLECTED_KG,
    DOWN_MIN,
    DRIVE_MIN,
    EARLY_MIN,
    FAST_KM,
    FORCED_UNLOADS,
    INCONVENIENCE_MIN,
    KG_KM,
    KM,
    KM_KMH2,
    LATE_MIN,
    MIDDLING_KM,
    MISSED_WINDOWS,
    OUTBOUND_LOADS,
    OVERTIME_MIN,
    PROCESSING_CHARGE,
    QUANTITY_COUNT,
    QUEUE_MIN,
    REGULAR_MIN,
    RUNS,
    SLOW_KM,
    STRANDED_KG,
    UNSERVED_CHARGE,
    UNSERVED_KG,
    UNSERVED_STOPS,
    WAIT_MIN,
    WINDOW_CHARGE,
    WORK_MIN,
    count_leg,
)
from wastetwin.scenarios.travel.base import Legs, Travel

_KJ_PER_KWH = 3600
Terms = dict[int, float]  # what one unit of each quantity adds to a metric


def _sum(*scaled: tuple[float, Terms]) -> Terms:
    quantities = {quantity for _, terms in scaled for quantity in terms}
    return {it: sum(scale * terms.get(it, 0.0) for scale, terms in scaled) for it in quantities}


def _fuel_coefficients(vehicle: Vehicle) -> dict[str, Terms]:
    if not (fuel := vehicle.fuel):
        return {"fuel_l": {}, "energy_kwh": {}}
    work_kj = {
        KM: fuel.rolling_kj_per_kg_km * fuel.kerb_kg,
        KG_KM: fuel.rolling_kj_per_kg_km,
        KM_KMH2: fuel.drag_kj_per_km_kmh2,
        CALLS: fuel.stopping_kj(vehicle.capacity_kg / 2),
        COLLECTED_KG: fuel.lifting_kj_per_kg,
    }
    engine_min = {DRIVE_MIN: 1.0, WORK_MIN: float(fuel.idles), QUEUE_MIN: float(fuel.idles)}
    return {
        "fuel_l": _sum((fuel.l_per_work_kj, work_kj), (fuel.l_per_engine_min, engine_min)),
        "energy_kwh": _sum((1 / _KJ_PER_KWH, work_kj)),
    }


def _pollutant_terms(vehicle: Vehicle, pollutant: Pollutant) -> Terms:
    by_class = class_g_per_km(vehicle.euro_class, pollutant) if vehicle.euro_class else 0.0
    by_time = {DRIVE_MIN: vehicle.pollutants_g_per_hour.get(pollutant, 0.0) / 60}
    g_per_km = vehicle.pollutants_g_per_km.get(pollutant, by_class)
    if isinstance(g_per_km, tuple):
        return by_time | dict(zip((SLOW_KM, MIDDLING_KM, FAST_KM), g_per_km, strict=True))
    return by_time | {KM: g_per_km}


# Each with the truck's own metric that it is.
OUTBOUND_METRICS = {
    "cost_outbound": "cost",
    "outbound_km": "km",
    "outbound_min": "crew_min",
    "outbound_co2_kg": "co2_kg",
    "outbound_fuel_kwh": "fuel_kwh",
}
# As with the haul, these are of both stages together, while `km` and `crew_min` are the rounds'.
_INBOUND_AND_OUTBOUND = ("cost", "co2_kg", "fuel_l", "fuel_kwh", "energy_kwh")


def _coefficients(vehicle: Vehicle) -> dict[str, Terms]:
    burnt, fuel = _fuel_coefficients(vehicle), vehicle.fuel
    by_use = {KM: vehicle.co2_kg_per_km, DRIVE_MIN: vehicle.co2_kg_per_hour / 60}
    overtime_per_hour = vehicle.overtime_cost_per_hour
    if overtime_per_hour is None:
        overtime_per_hour = vehicle.cost_per_hour
    return {
        "cost_fixed": {RUNS: vehicle.fixed_cost},
        "cost_travel": {KM: vehicle.cost_per_km},
        "cost_labour": {RUNS: vehicle.crew_cost, REGULAR_MIN: vehicle.cost_per_hour / 60},
        "cost_overtime": {OVERTIME_MIN: overtime_per_hour / 60},
        "cost_processing": {PROCESSING_CHARGE: 1},
        "cost_windows": {WINDOW_CHARGE: 1},
        "cost_unserved": {UNSERVED_CHARGE: 1},
        "km": {KM: 1},
        "co2_kg": _sum((1, by_use), (fuel.co2_kg_per_l if fuel else 0, burnt["fuel_l"])),
        "accidents": {KM: vehicle.accidents_per_million_km / 1e6},
        "generated_kg": {COLLECTED_KG: 1, UNSERVED_KG: 1, CARRIED_IN_KG: -1},
        "collected_kg": {COLLECTED_KG: 1},
        "unserved_kg": {UNSERVED_KG: 1},
        "unserved_stops": {UNSERVED_STOPS: 1},
        "routes": {RUNS: 1},
        "crew_min": {REGULAR_MIN: 1, OVERTIME_MIN: 1},
        "forced_unloads": {FORCED_UNLOADS: 1},
        "queue_min": {QUEUE_MIN: 1},
        "wait_min": {WAIT_MIN: 1},
        "overtime_min": {OVERTIME_MIN: 1},
        "early_min": {EARLY_MIN: 1},
        "late_min": {LATE_MIN: 1},
        "missed_windows": {MISSED_WINDOWS: 1},
        "break_min": {BREAK_MIN: 1},
        "stranded_kg": {STRANDED_KG: 1},
        "carried_in_kg": {CARRIED_IN_KG: 1},
        "breakdowns": {BREAKDOWNS: 1},
        "accident_events": {ACCIDENT_EVENTS: 1},
        "down_min": {DOWN_MIN: 1},
        "cost_fuel": _sum((fuel.price_per_l if fuel else 0, burnt["fuel_l"])),
        "cost_waiting": dict.fromkeys((WAIT_MIN, QUEUE_MIN), vehicle.wait_cost_per_hour / 60),
        **burnt,
        **{f"{name}_g": _pollutant_terms(vehicle, name) for name in POLLUTANTS},
        "drive_min": {DRIVE_MIN: 1},
        "inconvenience_min": {INCONVENIENCE_MIN: 1},
        "cost_sites": {},
        "site_distance_km": {},
        "hours_spread_min": {},
        "fuel_kwh": _sum((fuel.kj_per_l / _KJ_PER_KWH if fuel else 0, burnt["fuel_l"])),
        **{name: {} for name in OUTBOUND_METRICS},  # these go by depot: see `outbound_rates`
    }


NO_VEHICLE = Vehicle(capacity_kg=1, speed_kmh=1)  # prices the row of the stops on no route
METRICS = ("cost", *_coefficients(NO_VEHICLE))
HOURS_SPREAD = METRICS.index("hours_spread_min")


@lru_cache(maxsize=256)
def rates(vehicle: Vehicle) -> Floats:
    """(quantities, metrics): what a unit of each quantity adds to each of METRICS."""
    matrix = np.zeros((QUANTITY_COUNT, len(METRICS)))
    for metric, coefficients in _coefficients(vehicle).items():
        for quantity, coefficient in coefficients.items():
            matrix[quantity, METRICS.index(metric)] = coefficient
    matrix[:, 0] = matrix[:, [name.startswith("cost_") for name in METRICS]].sum(axis=1)
    return frozen(matrix)


def _truck(outbound: Outbound) -> Vehicle:
    terms = {key: value for key, value in outbound if key in Vehicle.model_fields}
    return Vehicle.model_validate(terms | {"capacity_kg": outbound.most_kg, "network": "road"})


def outbound_legs(outbound: Outbound, travel: Travel) -> tuple[Legs, Legs]:
    """From each depot to the station, and back."""
    truck, depots = _truck(outbound), travel.places.depots
    station = np.full(len(depots), travel.places.index[outbound.station])
    return travel.legs(truck, depots, station), travel.legs(truck, station, depots)


def outbound_rates(scenario: Scenario) -> Floats:
    """(depots, quantities, metrics): what a route's depot adds to the `rates` of its vehicle.

    Trips count pro rata, since a depot keeps a part load until a truck is full.
    """
    depots, outbound = scenario.settings.depots, scenario.settings.outbound
    matrix = np.zeros((len(depots), QUANTITY_COUNT, len(METRICS)))
    if not outbound:
        return matrix
    there, back = outbound_legs(outbound, scenario.travel)
    work = np.zeros((len(depots), QUANTITY_COUNT, QUANTITY_COUNT))  # the truck's, for each unit
    for depot in np.flatnonzero([name != outbound.station for name in depots]):
        trip = work[depot, OUTBOUND_LOADS]
        for legs in (there, back):
            count_leg(trip, legs.km[depot], legs.minutes[depot], 0.0)
        trip[WORK_MIN] = outbound.handling_min
        trip[REGULAR_MIN] = trip[DRIVE_MIN] + outbound.handling_min
        work[depot, COLLECTED_KG, KG_KM] = there.km[depot]
    priced = work @ rates(_truck(outbound))
    for metric, own in (OUTBOUND_METRICS | {it: it for it in _INBOUND_AND_OUTBOUND}).items():
        matrix[..., METRICS.index(metric)] = priced[..., METRICS.index(own)]
    return matrix


def outbound_per_kg(scenario: Scenario) -> Floats:
    """(depots, stops, metrics): what it takes to bring a kilogram on from the depot."""
    by_depot = outbound_rates(scenario)[:, None]
    loads_per_kg = stop_prices(scenario).loads_per_kg[:, None]
    return np.asarray(by_depot[:, :, COLLECTED_KG] + loads_per_kg * by_depot[:, :, OUTBOUND_LOADS])


class Ledger:
    """Prices the tallies of one plan. Leading axes, such as days, are kept.

    What belongs to no route stands in the last row: the `standing` metrics of the plan's sites,
    and the spread of its hours.
    """

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        by_type = {name: rates(vehicle) for name, vehicle in scenario.settings.vehicles.items()}
        rows = [by_type[route.vehicle] for route in plan.routes]
        self.rates = np.stack([*rows, rates(NO_VEHICLE)])
        if scenario.settings.outbound:
            depots = [list(scenario.settings.depots).index(route.depot) for route in plan.routes]
            self.rates[:-1] += outbound_rates(scenario)[depots]
        settled = sited(scenario, plan)
        standing = dict.fromkeys(("cost", "cost_sites"), sites_cost(settled))
        standing["site_distance_km"] = site_distance_km(settled)
        self.standing = np.array([standing.get(name, 0.0) for name in METRICS])

    def blank_tally(self) -> Floats:
        return np.zeros(self.rates.shape[:2])

    def by_route(self, tally: Floats) -> Floats:
        """(..., routes + 1, quantities) to (..., routes + 1, metrics)."""
        priced: Floats = np.einsum("...rq,rqm->...rm", tally, self.rates)
        priced[..., -1, :] += self.standing
        priced[..., -1, HOURS_SPREAD] = _spread_min(tally)
        return priced

    def totals(self, tally: Floats) -> Floats:
        """(..., routes + 1, quantities) to (..., metrics)."""
        priced: Floats = np.tensordot(tally, self.rates, axes=2) + self.standing
        priced[..., HOURS_SPREAD] = _spread_min(tally)
        return priced


def _spread_min(tally: Floats) -> Floats:
    """The paid minutes of the longest route that runs, less those of the shortest."""
    paid_min, runs = tally[..., REGULAR_MIN] + tally[..., OVERTIME_MIN], tally[..., RUNS] > 0
    longest = paid_min.max(axis=-1, where=runs, initial=0.0)
    return np.asarray(np.maximum(0.0, longest - paid_min.min(axis=-1, where=runs, initial=np.inf)))


def named(values: Floats) -> dict[str, float]:
    return dict(zip(METRICS, values.tolist(), strict=True))


CREW_COSTS = ("cost_fixed", "cost_travel", "cost_labour", "cost_overtime", "cost_fuel")


def crews_cost(metrics: Mapping[str, float]) -> float:
    return sum(metrics[name] for name in CREW_COSTS)


NOT_ADDITIVE = ("hours_spread_min", "site_distance_km")


def over_days(days: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """The metrics of a horizon: sums, but for the two where the worst day counts."""
    distances_km = filter(None, (day["site_distance_km"] for day in days))
    return combined(*days) | {
        "hours_spread_min": max(day["hours_spread_min"] for day in days),
        "site_distance_km": min(distances_km, default=0.0),
    }


def combined(*stages: Mapping[str, float]) -> dict[str, float]:
    """The metrics of the whole day: stages add up in those that they share, such as `cost`."""
    names = dict.fromkeys(name for stage in stages for name in stage)
    return {name: sum(stage.get(name, 0.0) for stage in stages) for name in names}
