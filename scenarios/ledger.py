"""The ledger: the one place where what crews did becomes money, CO2 and accidents.

The checker and the twin fill a tally: a row of quantities for each route of the plan, and a last
row for the stops on no route. Every metric is linear in the tally, but for the three that belong
to the whole plan: see `Ledger`. Prices that differ from stop to stop cannot be applied
afterwards, so engines sum them as charges, from `stop_prices`.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, frozen
from wastetwin.scenarios.model.demand import per_stop
from wastetwin.scenarios.model.emissions import CURVE_KMH, POLLUTANTS, Pollutant, class_g_per_km
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.recycling import Outbound
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings, Vehicle
from wastetwin.scenarios.sites import site_distance_km, sited, sites_cost
from wastetwin.scenarios.travel.base import Legs, Travel

# The columns of a tally.
RUNS = 0  # 1 if the route has visits
KM = 1
REGULAR_MIN = 2  # paid, before the shift's end
OVERTIME_MIN = 3
QUEUE_MIN = 4
WAIT_MIN = 5  # for a window, an opening, a break's earliest start, or carts
EARLY_MIN = 6
LATE_MIN = 7
MISSED_WINDOWS = 8  # stops served outside their window
FORCED_UNLOADS = 9
COLLECTED_KG = 10
UNSERVED_KG = 11
UNSERVED_STOPS = 12  # left wholly or in part
WINDOW_CHARGE = 13
PROCESSING_CHARGE = 14
UNSERVED_CHARGE = 15
BREAK_MIN = 16
STRANDED_KG = 17  # of the unserved: picked up, but never tipped at a real facility
CARRIED_IN_KG = 18  # of the collected and unserved: left over from the day before
BREAKDOWNS = 19
ACCIDENT_EVENTS = 20
DOWN_MIN = 21  # held up by either
DRIVE_MIN = 22
KG_KM = 23  # the load on board, times the distance
KM_KMH2 = 24  # each leg's length, times the square of its mean speed
SLOW_KM = 25  # these three share out KM among CURVE_KMH, by each leg's speed
MIDDLING_KM = 26
FAST_KM = 27
CALLS = 28  # at stops and facilities
WORK_MIN = 29  # serving, loading and unloading
INCONVENIENCE_MIN = 30
OUTBOUND_LOADS = 31  # how many of the outbound trucks the collected waste fills
QUANTITY_COUNT = 32

_KJ_PER_KWH = 3600
Terms = dict[int, float]  # what one unit of each quantity adds to a metric
_SLOW_PACE, _MIDDLING_PACE, _FAST_PACE = (60 / kmh for kmh in CURVE_KMH)  # minutes per km


def speed_terms(km: float, minutes: float) -> tuple[float, float, float, float]:
    """A leg's KM_KMH2, SLOW_KM, MIDDLING_KM and FAST_KM. Kernels compile this too.

    Grams per kilometre are nearly linear in the pace, so that is what is interpolated.
    """
    if km <= 0 or minutes <= 0:
        return 0.0, 0.0, 0.0, km
    pace = minutes / km
    slow = min(1.0, max(0.0, (pace - _MIDDLING_PACE) / (_SLOW_PACE - _MIDDLING_PACE)))
    fast = min(1.0, max(0.0, (_MIDDLING_PACE - pace) / (_MIDDLING_PACE - _FAST_PACE)))
    return km * (60 / pace) ** 2, km * slow, km * (1 - slow - fast), km * fast


def count_leg(row: Floats | list[float], km: float, minutes: float, load_kg: float) -> None:
    """`minutes` are those really driven."""
    row[KM] += km
    row[DRIVE_MIN] += minutes
    row[KG_KM] += load_kg * km
    for quantity, term in enumerate(speed_terms(km, minutes), KM_KMH2):
        row[quantity] += term


def count_site(row: Floats | list[float], km: float, minutes: float, load_kg: float) -> None:
    """The drive between a stop's bins, with its mean load. Its call has counted it as work."""
    count_leg(row, km, minutes, load_kg)
    row[WORK_MIN] -= minutes


class StopPrices(NamedTuple):
    """Per stop, with the scenario's defaults filled in."""

    processing_per_kg: Floats
    unserved_per_kg: Floats
    unpriced: Bools  # no penalty is set, so the stop must be served if it can be
    early_per_min: Floats
    late_per_min: Floats
    early_weight: Floats  # what a minute adds to INCONVENIENCE_MIN
    late_weight: Floats
    loads_per_kg: Floats  # what a kilogram adds to OUTBOUND_LOADS


def stream_prices(settings: Settings) -> tuple[Floats, Floats]:
    """Per tonne of each stream: for processing it, and for leaving it (NaN if that is not set)."""
    streams = settings.streams.values()
    processing_per_t = np.array([stream.processing_cost_per_t for stream in streams])
    return processing_per_t, np.array([it.unserved_cost_per_t for it in streams], dtype=float)


def stream_loads_per_kg(settings: Settings) -> Floats:
    outbound = settings.outbound
    return np.array([outbound.loads_per_kg(name) if outbound else 0.0 for name in settings.streams])


def stop_prices(scenario: Scenario) -> StopPrices:
    stops, rules = scenario.stops, scenario.settings.rules
    processing_per_t, by_stream = stream_prices(scenario.settings)
    unserved_per_t = _filled(stops.unserved_cost_per_t, per_stop(stops, by_stream))
    demand_shares = stops.kg / (stops.kg.sum() or 1.0)
    return StopPrices(
        processing_per_kg=per_stop(stops, processing_per_t) / 1000,
        unserved_per_kg=_filled(unserved_per_t, 0.0) / 1000,
        unpriced=np.isnan(unserved_per_t),
        early_per_min=_filled(stops.early_cost_per_min, rules.early_cost_per_min),
        late_per_min=_filled(stops.late_cost_per_min, rules.late_cost_per_min),
        early_weight=demand_shares * rules.early_weight,
        late_weight=demand_shares * rules.late_weight,
        loads_per_kg=per_stop(stops, stream_loads_per_kg(scenario.settings)),
    )


def _filled(values: Floats, default: Floats | float) -> Floats:
    return np.where(np.isnan(values), default, values)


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
