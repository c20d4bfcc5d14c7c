"""Turns a brief into the arrays of the search."""

import numpy as np

from wastetwin.optim.search import records
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.crews import compartments_of, crews_of, is_metered, yards_of
from wastetwin.optim.search.records import FAR, NONE, Problem
from wastetwin.optim.search.risk import arrays as risk
from wastetwin.optim.search.sites import masks_of, price_leaving, sheets_of
from wastetwin.optim.search.tables import Tables
from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records
from wastetwin.scenarios.model.settings import MOST_COMPARTMENTS, Settings
from wastetwin.scenarios.model.traffic import speed_profile
from wastetwin.scenarios.objective import weights_of

_NEIGHBOURS = 100


def build_problem(brief: Brief, gauge: bool = False) -> Problem:
    """Its solos are not yet priced. A gauge prices the routes of another problem."""
    settings, (entries, _, count) = brief.scenario.settings, brief.nodes
    tables = Tables(brief, with_km=is_metered(brief))
    crews = crews_of(brief, tables)
    solos = _solos(brief)
    parts_kg, rooms_kg = compartments_of(brief)
    tolls, minutes = np.stack(tables.tolls), np.stack(tables.minutes)
    into, quickest_min = tolls.transpose(0, 2, 1), minutes.min(axis=0)
    sites, calls, crews["sheet"] = sheets_of(brief)
    price_leaving(brief, sites, _dearest_route(crews, tolls, calls))
    service_cost = sites["service_min"] * crews["cost_per_min"].min() + calls["first_cost"]
    sites["least_cost"] = np.minimum(service_cost.min(axis=0), sites["leave_cost"])
    amount_chances, exposures = risk.amount_chances(brief, sites, crews), risk.exposures_of(brief)
    sites = sites.take(entries, axis=1)
    sites["remoteness"] = quickest_min[np.unique(crews["depot"])].min(axis=0)
    rules = _rules(brief, crews, sites, tables.with_km, gauge)
    if rules["simple"][0]:  # such a route starts with its shift
        crews["deadline_min"] = np.minimum(
            crews["deadline_min"], crews["start_min"] + crews["most_min"]
        )
    tasks = entries[:count]
    between_min = _between_tasks(quickest_min[:count, :count], tasks)
    draws, processing_costs = risk.draws_of(brief)
    return Problem(
        rules=rules,
        sites=sites,
        calls=calls.take(entries, axis=1),
        crews=crews,
        breaks=_breaks(settings),
        traffic=_traffic(settings),
        poses=_poses(tasks),
        solos=solos[tasks],
        tolls=tolls,
        tolls_into=tolls if np.array_equal(tolls, into) else into.copy(),
        minutes=minutes,
        km=np.stack(tables.km),
        circuits=_circuits(brief),
        parts_kg=parts_kg[tasks],
        rooms_kg=rooms_kg,
        stream_masks=masks_of(brief)[0],
        yards=yards_of(brief),
        neighbours=_neighbours(between_min, solos["allowed"]),
        hedge=risk.hedge_of(brief),
        exposures=exposures[entries] if len(exposures) else exposures,
        draws=_by_pose(draws, tasks),
        processing_costs=processing_costs,
        amount_chances=_by_pose(amount_chances, tasks),
    )


def _by_pose(by_task: Records, tasks: Ints) -> Records:
    """Along the second axis. Without foresight, the array is empty."""
    return by_task.take(tasks, axis=1) if len(by_task) else by_task


def _poses(tasks: Ints) -> Records:
    poses, order = np.zeros(len(tasks), records.POSE), np.argsort(tasks, kind="stable")
    following = np.roll(order, -1)
    poses["stop"] = tasks
    poses["next"][order] = np.where(tasks[following] == tasks[order], following, tasks[order])
    return poses


def _circuits(brief: Brief) -> Ints:
    circuits = np.full((len(brief.nodes.entries), MOST_COMPARTMENTS), NONE, np.int64)
    for row, tips in zip(
        circuits[len(circuits) - len(brief.circuits) :], brief.circuit_tips, strict=True
    ):
        row[: len(tips)] = np.add(tips, brief.first_tip)
    return circuits


def _solos(brief: Brief) -> Records:
    scenario, streams = brief.scenario, list(brief.scenario.settings.streams)
    solos = np.zeros((len(brief.tasks), len(brief.teams)), records.SOLO)
    solos["cost"], solos["fault"] = np.inf, records.BARRED
    for allowed, team in zip(solos["allowed"].T, brief.teams, strict=True):
        vehicle = scenario.settings.vehicles[team.vehicle]
        within_reach = scenario.open_to(team.vehicle, team.shift) & scenario.served_from(team.depot)
        allowed[: len(brief.stops)] = within_reach[brief.stops]
        allowed[len(brief.stops) :] = [
            not vehicle.on_foot and all(vehicle.carries(streams[k]) for k in pickup.streams)
            for pickup in brief.pickups
        ]
    return solos


def _dearest_route(crews: Records, tolls: Floats, calls: Records) -> float:
    """Roughly."""
    driving = 10 * tolls.max(where=tolls < FAR, initial=0.0) * crews["toll_scale"]
    per_min = crews["cost_per_min"] + crews["wait_cost"]
    hours = (crews["deadline_min"] - crews["start_min"]) * per_min
    return float((crews["fixed_cost"] + driving + hours).max() + calls["first_cost"].max())


def _breaks(settings: Settings) -> Records:
    shifts = settings.shifts.values()
    breaks = np.zeros((len(shifts), 1 + max(len(it.breaks) for it in shifts)), records.BREAK)
    for row, shift in zip(breaks, shifts, strict=True):
        row[: len(shift.breaks)] = [tuple(due) for due in shift.due_breaks]
    return breaks


def _traffic(settings: Settings) -> Records:
    starts_min, factors = speed_profile(settings)
    periods = np.zeros(len(factors), records.PERIOD)
    periods["end_min"], periods["speed"] = [*starts_min[1:], np.inf], factors / factors.max()
    return periods


def _rules(brief: Brief, crews: Records, sites: Records, metered: bool, gauge: bool) -> Records:
    rules, count = np.zeros(1, records.RULES), brief.nodes.pose_count
    first_tip, settings = brief.first_tip, brief.scenario.settings
    rules["first_circuit"] = first_tip + len(brief.facilities)
    rules["stop_count"], rules["route_count"] = count, len(brief.slots)
    rules["first_tip"], rules["tip_count"] = first_tip, sites.shape[1] - first_tip
    visited = np.delete(sites, np.s_[count:first_tip], axis=1)
    limits = (visited[name] for name in ("opens_min", "closes_min", "early_min", "late_min"))
    rules["windowed"] = windowed = any((abs(times) < FAR).any() for times in limits)
    tips = sites[:, first_tip:]
    rules["gated"] = (tips["opens_min"] > -FAR).any() or (tips["closes_min"] < FAR).any()
    coupled = np.isfinite(crews["handover_min"]) | np.isfinite(crews["capacity_m3"])
    stepwise = crews["in_traffic"] | (crews["break_count"] > 0)
    limited = np.isfinite(crews["most_kg"]) | (crews["most_stops"] < FAR)
    limited |= crews["divided"] | (sites["service_min"] != sites["service_min"][0]).any()
    limited |= (crews["unload_min"] > 0) & (sites["kg"][0, :count] == 0).any()
    weights, evening = settings.preferences, "hours_spread_min" in weights_of(settings)
    rules["choosy"] = choosy = not gauge and bool(
        weights.compactness or weights.balance or evening or brief.ties or brief.pinned
    )
    rules["hedging"] = hedging = brief.foresight is not None
    rules["metered"], rules["gauge"] = metered, gauge
    special = windowed or choosy or hedging or metered or gauge
    special = special or (coupled | stepwise | limited).any()
    rules["simple"] = not (special or rules["tip_count"][0])
    rules["refitting"] = rules["simple"][0] and len(np.unique(crews["depot"])) < len(crews)
    return rules


def _between_tasks(minutes: Floats, tasks: Ints) -> Floats:
    """From the table between poses: by the best pose of each."""
    count = tasks.max() + 1
    for _ in range(2 if len(tasks) > count else 0):
        least = minutes[:count].copy()
        for task, row in zip(tasks[count:], minutes[count:], strict=True):
            np.minimum(least[task], row, out=least[task])
        minutes = np.ascontiguousarray(least.T)
    return minutes


def _neighbours(minutes: Floats, allowed: Bools) -> Ints:
    """Stops that no one crew may serve are not neighbours, however near they lie."""
    apart = np.minimum(minutes, minutes.T)
    if not allowed.all():
        apart[allowed.astype(np.float32) @ allowed.T.astype(np.float32) == 0] += FAR
    np.fill_diagonal(apart, -1)
    count = min(_NEIGHBOURS, len(apart))
    nearest = np.sort(np.argpartition(apart, count - 1, axis=1)[:, :count], axis=1)
    order = np.take_along_axis(apart, nearest, axis=1).argsort(axis=1, kind="stable")
    return np.take_along_axis(nearest, order, axis=1).astype(np.int64)
