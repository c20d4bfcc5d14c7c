"""What the search knows of each crew: its shift, its vehicle and its depot's limits."""

from collections.abc import Sequence

import numpy as np

from wastetwin.optim.search import records
from wastetwin.optim.search.brief import Brief, Team
from wastetwin.optim.search.records import FAR, NONE
from wastetwin.optim.search.tables import Tables, call_prices
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Ints, Records
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.traffic import speed_profile
from wastetwin.scenarios.objective import objective_rates, outbound_scores

_RATES = {
    "fixed_cost": tallying.RUNS,
    "cost_per_min": tallying.REGULAR_MIN,
    "drive_cost": tallying.DRIVE_MIN,
    "drag_cost": tallying.KM_KMH2,
    "slow_cost": tallying.SLOW_KM,
    "middling_cost": tallying.MIDDLING_KM,
    "fast_cost": tallying.FAST_KM,
    "kg_km_cost": tallying.KG_KM,
    "wait_cost": tallying.WAIT_MIN,
    "break_cost": tallying.BREAK_MIN,
    "shuttle_cost": tallying.FORCED_UNLOADS,
}


def is_metered(brief: Brief) -> bool:
    settings = brief.scenario.settings
    followed = [tallying.KG_KM, tallying.CALLS, tallying.WORK_MIN]
    if len(speed_profile(settings)[1]) > 1:  # traffic changes what a leg costs to drive
        followed += [tallying.DRIVE_MIN, *range(tallying.KM_KMH2, tallying.FAST_KM + 1)]
    vehicles = [settings.vehicles[name] for name in {team.vehicle for team in brief.teams}]
    return bool(outbound_scores(brief.scenario).any()) or any(
        it.max_route_km
        or (objective_rates(settings, it)[[*followed, tallying.COLLECTED_KG]] > 0).any()
        for it in vehicles
    )


def crews_of(brief: Brief, tables: Tables) -> Records:
    settings, crews = brief.scenario.settings, np.zeros(len(brief.teams), records.CREW)
    vehicles = {key: number for number, key in enumerate(sorted(brief.vehicles))}
    for crew, team in zip(crews, brief.teams, strict=True):
        depot = list(settings.depots).index(team.depot)
        hired = settings.vehicles[team.vehicle].hired
        crew["depot"], crew["route_count"] = brief.nodes.pose_count + depot, len(team.numbers)
        crew["yard"] = len(settings.depots) if hired else depot
        crew["unload_min"] = settings.depots[team.depot].unload_min
        crew["first_vehicle"] = vehicles[team.depot, team.vehicle, team.numbers[0]]
        _set_shift(crew, settings, team.shift)
        _set_vehicle(crew, settings, team.vehicle, tables)
    crews["first_route"] = np.cumsum(crews["route_count"]) - crews["route_count"]
    later = next_crews(brief.teams, crews)
    crews["handover_min"] = np.where(later == NONE, np.inf, crews["start_min"][later])
    return crews


def _set_shift(crew: np.void, settings: Settings, name: str) -> None:
    shift = settings.shifts[name]
    crew["shift"], crew["break_count"] = list(settings.shifts).index(name), len(shift.breaks)
    crew["start_min"], crew["end_min"] = shift.start, shift.end_min
    crew["deadline_min"] = shift.deadline_min


def _set_vehicle(crew: np.void, settings: Settings, name: str, tables: Tables) -> None:
    vehicle, factors = settings.vehicles[name], speed_profile(settings)[1]
    crew["in_traffic"] = len(factors) > 1 and not vehicle.on_foot
    crew["top_speed_factor"] = 1.0 if vehicle.on_foot else factors.max()
    for field, value in tables.of(name, crew["top_speed_factor"])._asdict().items():
        crew[field] = value
    crew["capacity_kg"], crew["capacity_m3"] = vehicle.capacity_kg, vehicle.room_m3
    crew["divided"] = bool(vehicle.compartments_kg)
    crew["most_min"], crew["most_kg"] = vehicle.max_route_min or FAR, vehicle.max_route_kg or np.inf
    crew["most_stops"] = vehicle.max_route_stops or FAR
    crew["most_km"] = vehicle.max_route_km or np.inf
    rates = objective_rates(settings, vehicle)
    for field, quantity in _RATES.items():
        crew[field] = rates[quantity]
    crew["unload_cost"] = call_prices(rates, crew["unload_min"])
    crew["overtime_extra_per_min"] = rates[tallying.OVERTIME_MIN] - rates[tallying.REGULAR_MIN]


def next_crews(teams: Sequence[Team], crews: Records) -> Ints:
    """Who takes each team's vehicles over, where one of their shifts can hold up another."""
    following = np.full(len(teams), NONE)
    for kind in {(team.depot, team.vehicle) for team in teams}:
        line = [n for n, team in enumerate(teams) if (team.depot, team.vehicle) == kind]
        back_min = np.maximum.accumulate(crews["deadline_min"][line])
        for step, later in enumerate(line[1:]):
            if back_min[step] > crews["start_min"][later]:
                following[line[step]] = later
    return following


def compartments_of(brief: Brief) -> tuple[Floats, Floats]:
    """What each task holds of each stream that has a compartment, and each crew's room for it."""
    scenario, settings = brief.scenario, brief.scenario.settings
    bodies = [settings.vehicles[team.vehicle].compartments_kg for team in brief.teams]
    names = list(settings.streams) if any(bodies) else []
    parts_kg = np.zeros((len(brief.tasks), len(names)))
    if names:
        parts_kg[: len(brief.stops)] = (scenario.stops.kg[:, None] * scenario.shares)[brief.stops]
    return parts_kg, np.array([[body.get(name, np.inf) for name in names] for body in bodies])


def yards_of(brief: Brief) -> Records:
    depots = brief.scenario.settings.depots
    yards = np.zeros(len(depots) + 1 if brief.quotas else 0, records.YARD)
    yards["spare_kg"], yards["spare_vehicles"] = np.inf, FAR
    for name, quota in brief.quotas.items():
        yards[list(depots).index(name)] = quota.kg, min(quota.vehicles, FAR)
    return yards
