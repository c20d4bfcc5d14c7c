"""Turns a scenario into the arrays that the kernels read."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wastetwin.optim.front.archive import weighs_waste_left
from wastetwin.optim.front.evolution import records
from wastetwin.optim.front.evolution.records import Problem, Work
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Floats, Ints, Records
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.plan import OpenSite
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings, Vehicle
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.objective import sign
from wastetwin.scenarios.sites import nearest_home_km, sites_cost, with_sites
from wastetwin.scenarios.stop_prices import stop_prices

_SPEED_LEVELS = 15
_PLAN_FIGURES = {
    "cost": records.SITES_COST,
    "cost_sites": records.SITES_COST,
    "site_distance_km": records.SITE_DISTANCE_KM,
    "hours_spread_min": records.HOURS_SPREAD_MIN,
}


class Kind(NamedTuple):
    shift: str
    vehicle: str


class Plant(NamedTuple):
    """One way to open a candidate facility."""

    site: OpenSite
    tip: int
    cost: float
    accepts: list[bool]


class Choices(NamedTuple):
    """What the genes choose among, by their numbers."""

    kinds: list[Kind]
    plants: list[Plant]
    speed_levels: int

    @classmethod
    def of(cls, scenario: Scenario) -> "Choices":
        kinds = dict.fromkeys(Kind(shift, vehicle) for shift, _, vehicle, _ in scenario.crews())
        paced = any(it.min_speed_kmh for it in scenario.settings.vehicles.values())
        return cls(list(kinds), _plants(scenario), _SPEED_LEVELS if paced else 1)


def _plants(scenario: Scenario) -> list[Plant]:
    plants = []
    for tip, (name, site) in enumerate(scenario.settings.facilities.items()):
        for technology in (site.technologies or [None]) if site.candidate else ():
            opened = OpenSite(id=name, technology=technology)
            built = with_sites(scenario, [opened]).settings.facilities[name]
            accepts = [built.takes(stream) for stream in scenario.settings.streams]
            plants.append(Plant(opened, tip, built.running_cost, accepts))
    return plants


def standing_losses(scenario: Scenario, objectives: Sequence[str]) -> Floats:
    """What every plan pays for the sites that exist. The kernels leave it out."""
    return _plan_rates(objectives)[:, records.SITES_COST] * sites_cost(with_sites(scenario, ()))


def problem_of(
    scenario: Scenario, objectives: Sequence[str], choices: Choices, starts: Ints
) -> Problem:
    settings, places = scenario.settings, np.arange(len(scenario.places))
    vehicles, streams = settings.vehicles, len(settings.streams)
    legs = [scenario.travel.posed_table(it, places, 0) for it in vehicles.values()]
    metrics, signs = map(ledger.METRICS.index, objectives), np.c_[list(map(sign, objectives))]
    rates = np.array([ledger.rates(it).T for it in vehicles.values()])[:, list(metrics)] * signs
    allowed = [scenario.open_to(kind.vehicle, kind.shift) for kind in choices.kinds]
    loading_min = [scenario.stops.kg * scenario.loading_min_per_kg(it) for it in vehicles]
    return Problem(
        km=np.array([table.km for table in legs]),
        minutes=np.array([table.minutes for table in legs]),
        hours=np.array([_hours(scenario, shift) for shift in settings.shifts]),
        stops=_stops(scenario, weighs_waste_left(objectives)),
        stream_kg=np.ascontiguousarray(scenario.stops.kg[:, None] * scenario.shares),
        work_min=np.array(loading_min) + scenario.stops.service_min,
        kinds=_table(records.KIND, (_kind(settings, kind) for kind in choices.kinds)),
        allowed=np.array(allowed, dtype=bool).reshape(len(allowed), len(scenario.stops)),
        compartments_kg=np.array([_compartments_kg(settings, it) for it in vehicles.values()]),
        speeds_kmh=np.array([_speeds_kmh(it, choices.speed_levels) for it in vehicles.values()]),
        rates=np.ascontiguousarray(rates),
        plan_rates=_plan_rates(objectives),
        depots=_table(records.DEPOT, (_depot(scenario, name) for name in settings.depots)),
        fleet=np.array(
            [[scenario.fleet.get((d, v), 0) for v in vehicles] for d in settings.depots]
        ),
        tips=_tips(scenario),
        existing=np.array(with_sites(scenario, ()).accepts),
        plants=_table(records.PLANT, (plant._asdict() for plant in choices.plants)),
        plant_accepts=np.array([it.accepts for it in choices.plants], bool).reshape(-1, streams),
        centres_per_stream=np.array([settings.siting.centres_per_stream]),
        starts=starts,
    )


def work_for(problem: Problem) -> Work:
    (stops, streams), tips = problem.stream_kg.shape, len(problem.tips)
    walks = records.ENDING + 1
    return Work(
        walks=np.zeros(walks, records.WALK),
        tallies=np.zeros((walks, tallying.QUANTITY_COUNT)),
        loads_kg=np.zeros((walks + 1, streams)),
        accepts=np.zeros((tips, streams), bool),
        built=np.zeros(tips, np.int64),
        centres=np.zeros(streams, np.int64),
        open_tips=np.zeros(tips + 1, np.int64),
        visited=np.zeros(problem.km.shape[1], bool),
        sent=np.zeros((*problem.fleet.shape, len(problem.hours)), np.int64),
        depot_kg=np.zeros(len(problem.depots)),
        waiting=np.zeros(stops, np.int64),
        trail=np.zeros(stops * (1 + streams), np.int64),  # at worst, a tip for each stream of each
        routes=np.zeros(stops, records.WALK),
        route_count=np.zeros(1, np.int64),
        paid_min=np.zeros(2),
    )


def _table(dtype: np.dtype[np.void], rows: Iterable[Mapping[str, Any]]) -> Records:
    return np.array([tuple(row[name] for name in dtype.names or ()) for row in rows], dtype)


def _plan_rates(objectives: Sequence[str]) -> Floats:
    rates = np.zeros((len(objectives), len(set(_PLAN_FIGURES.values()))))
    for row, name in zip(rates, objectives, strict=True):
        if name in _PLAN_FIGURES:
            row[_PLAN_FIGURES[name]] = sign(name)
    return rates


def _hours(scenario: Scenario, name: str) -> Floats:
    shift = scenario.settings.shifts[name]
    hours = np.repeat([[-np.inf], [np.inf]], len(scenario.places), axis=1)
    hours[:, : len(scenario.stops)] = scenario.stops.windows_min(shift)
    hours[:, scenario.places.facilities] = hours_min(scenario.settings, shift)
    return hours


def _stops(scenario: Scenario, may_leave: bool) -> Records:
    kg, prices = scenario.stops.kg, stop_prices(scenario)
    stops = np.zeros(len(kg), records.STOP)
    stops["kg"], stops["m3"] = kg, kg * m3_per_kg(scenario.settings, scenario.stops)
    stops["processing_charge"] = kg * prices.processing_per_kg
    stops["unserved_charge"] = kg * prices.unserved_per_kg
    # The noise tells apart sets of equal weight, so that a front's plans all leave the same one.
    noise = 1e-3 * np.random.default_rng(0).random(len(kg))
    stops["missing"] = (1 + kg + noise) * (prices.unpriced | (not may_leave))
    for name in ("early_per_min", "late_per_min", "early_weight", "late_weight"):
        stops[name] = getattr(prices, name)
    return stops


def _kind(settings: Settings, kind: Kind) -> dict[str, Any]:
    vehicle, shift = settings.vehicles[kind.vehicle], settings.shifts[kind.shift]
    # An own vehicle is home before its next shift, so that no route depends on another.
    starts_min = [it.start for name, it in settings.shifts.items() if vehicle.works(name)]
    needed_min = [it for it in starts_min if it > shift.start and not vehicle.hired]
    longest_min = vehicle.max_route_min or np.inf
    return {
        "vehicle": list(settings.vehicles).index(kind.vehicle),
        "shift": list(settings.shifts).index(kind.shift),
        "start_min": shift.start,
        "end_min": shift.end_min,
        "deadline_min": min(shift.deadline_min, shift.start + longest_min, *needed_min),
        "capacity_kg": vehicle.capacity_kg,
        "room_m3": vehicle.room_m3,
        "most_km": vehicle.max_route_km or np.inf,
        "most_kg": vehicle.max_route_kg or np.inf,
        "most_stops": vehicle.max_route_stops or np.inf,
        "hired": vehicle.hired,
        "divided": bool(vehicle.compartments_kg),
        "waits": settings.rules.windows == "hard",
    }


def _compartments_kg(settings: Settings, vehicle: Vehicle) -> list[float]:
    return [vehicle.compartments_kg.get(stream, np.inf) for stream in settings.streams]


def _speeds_kmh(vehicle: Vehicle, levels: int) -> Floats:
    return np.linspace(vehicle.min_speed_kmh or vehicle.speed_kmh, vehicle.speed_kmh, levels)


def _depot(scenario: Scenario, name: str) -> dict[str, Any]:
    depot = with_sites(scenario, [OpenSite(id=name)]).settings.depots[name]
    return {
        "place": scenario.places.index[name],
        "cost": depot.running_cost * scenario.settings.depots[name].candidate,
        "most_vehicles": np.inf if depot.max_vehicles is None else depot.max_vehicles,
        "capacity_kg": np.inf if depot.capacity_kg is None else depot.capacity_kg,
    }


def _tips(scenario: Scenario) -> Records:
    sites = scenario.settings.facilities.values()
    tips = np.zeros(len(sites), records.TIP)
    tips["place"] = scenario.places.facilities
    tips["unload_min"] = [site.unload_min for site in sites]
    tips["candidate"] = [site.candidate for site in sites]
    tips["home_km"] = np.where(scenario.accepts.any(axis=1), nearest_home_km(scenario), np.inf)
    return tips
