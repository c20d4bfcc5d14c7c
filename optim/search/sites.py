"""What the search knows of each node: amounts, streams, hours and prices."""

import numpy as np

from wastetwin.optim.search import records
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.records import FAR, NONE
from wastetwin.optim.search.tables import call_prices
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records
from wastetwin.scenarios.model.demand import m3_per_kg, site_drives
from wastetwin.scenarios.model.settings import Shift
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.objective import (
    is_cost,
    may_leave_stops,
    objective_rates,
    outbound_scores,
    stop_scores,
)
from wastetwin.scenarios.stop_prices import StopPrices, stop_prices

# Leaving an unpriced stop of mean weight counts as this many of the dearest routes.
_MUST_SERVE = 1e4
_BINDING = 100  # a pick-up or a pin counts as this many unpriced stops
_NUDGE = 1e-7  # of a missed window's cost, for each minute: it shows a later start the way


def sheets_of(brief: Brief) -> tuple[Records, Records, list[int]]:
    """The sites and the calls, each (sheets, places), and the sheet of each team."""
    shifts, teams = brief.scenario.settings.shifts, brief.teams
    calls = _calls_by_base(brief)
    keys = [(team.shift, calls[team.depot, team.vehicle].tobytes()) for team in teams]
    sheets = dict(zip(keys, teams, strict=True))
    sites = np.stack([_sites_in(brief, shifts[team.shift]) for team in sheets.values()])
    stacked = np.stack([calls[team.depot, team.vehicle] for team in sheets.values()])
    sites["service_min"] += stacked["loading_min"]
    return sites, stacked, [list(sheets).index(key) for key in keys]


def _calls_by_base(brief: Brief) -> dict[tuple[str, str], Records]:
    """By depot and vehicle type. What is loaded has to go on from the depot to the station."""
    scenario, by_base = brief.scenario, {}
    by_type = {name: _calls_of(brief, name) for name in {team.vehicle for team in brief.teams}}
    onward = (outbound_scores(scenario) * scenario.stops.kg)[:, brief.stops]
    onward_costs = dict(zip(scenario.settings.depots, onward, strict=True))
    for team in brief.teams:
        by_base[team.depot, team.vehicle] = calls = by_type[team.vehicle].copy()
        calls["first_cost"][: len(brief.stops)] += onward_costs[team.depot]
    return by_base


def _calls_of(brief: Brief, name: str) -> Records:
    """Those at tips are in the tolls."""
    scenario, settings = brief.scenario, brief.scenario.settings
    calls, kg = np.zeros(len(brief.places), records.CALL), scenario.stops.kg[brief.stops]
    rates = objective_rates(settings, settings.vehicles[name])
    points = [settings.facilities[scenario.places.ids[it.place]] for it in brief.pickups]
    service_min = [*scenario.stops.service_min[brief.stops], *(it.service_min for it in points)]
    tasks, stops = calls[: len(brief.tasks)], calls[: len(brief.stops)]
    stops["loading_min"] = kg * scenario.loading_min_per_kg(name)[brief.stops]
    tasks["repeat_cost"] = call_prices(rates, np.array(service_min))
    tasks["first_cost"] = call_prices(rates, service_min + tasks["loading_min"])
    stops["first_cost"] += kg * (rates - objective_rates(settings))[tallying.COLLECTED_KG]
    drives = site_drives(settings.bins, scenario.stops)[brief.stops]
    stops["site_km"] = drives["km"]
    stops["first_cost"] += rates[tallying.KG_KM] * kg * drives["carried"] * drives["km"]
    return calls


def _sites_in(brief: Brief, shift: Shift) -> Records:
    sites = np.zeros(len(brief.places), records.SITE)
    sites["opens_min"] = sites["early_min"] = -FAR
    sites["closes_min"] = sites["late_min"] = FAR
    ends = np.cumsum([len(brief.stops), len(brief.pickups), brief.scenario.places.depot_count])
    stops, pickups, depots, tips = np.split(sites, ends)
    facilities, circuits = np.split(tips, [len(brief.facilities)])
    stream_masks, facilities["streams"] = masks_of(brief)
    sites["east_km"], sites["north_km"] = np.nan_to_num(brief.flat_km[brief.places].T)
    _describe_stops(brief, stream_masks, stops)
    _set_windows(brief, shift, stops)
    _describe_pickups(brief, stream_masks, pickups)
    _describe_tips(brief, shift, facilities)
    _describe_circuits(brief, facilities, circuits)
    depots["closes_min"], depots["streams"] = shift.deadline_min, 0 if len(tips) else -1
    return sites


def masks_of(brief: Brief) -> tuple[Ints, Ints]:
    """Of each stream and each facility. Streams that go to the same facilities share a bit."""
    accepts = brief.scenario.accepts[brief.facilities]
    if not len(accepts):
        return np.ones(accepts.shape[1], np.int64), np.zeros(0, np.int64)
    kinds, kind_of_stream = np.unique(accepts, axis=1, return_inverse=True)
    bits = 1 << np.arange(kinds.shape[1], dtype=np.int64)
    return bits[kind_of_stream.ravel()], kinds @ bits


def _describe_stops(brief: Brief, stream_masks: Ints, sites: Records) -> None:
    stops = brief.scenario.stops
    sites["kg"], sites["service_min"] = stops.kg[brief.stops], stops.service_min[brief.stops]
    sites["m3"] = sites["kg"] * m3_per_kg(brief.scenario.settings, stops)[brief.stops]
    held = brief.scenario.holds[brief.stops] * stream_masks
    sites["streams"] = np.bitwise_or.reduce(held, axis=1) * (sites["kg"] > 0)


def _set_windows(brief: Brief, shift: Shift, sites: Records) -> None:
    scenario, stops = brief.scenario, brief.stops
    earliest, latest = (np.clip(it[stops], -FAR, FAR) for it in scenario.stops.windows_min(shift))
    rates, hard = objective_rates(scenario.settings), scenario.settings.rules.windows == "hard"
    early_per_min, late_per_min = window_prices(stop_prices(scenario), rates)
    sites["miss_cost"] = rates[tallying.MISSED_WINDOWS]
    if hard:
        sites["opens_min"], sites["closes_min"] = earliest, latest
    else:
        sites["early_per_min"] = early_per_min[stops]
    if brief.foresight or not hard:  # on the day, a crew can be late for a hard window too
        sites["late_per_min"] = late_per_min[stops]
    sites["early_min"] = np.where(sites["early_per_min"] > 0, earliest, -FAR)
    sites["late_min"] = np.where(sites["late_per_min"] > 0, latest, FAR)


def window_prices(prices: StopPrices, rates: Floats) -> tuple[Floats, Floats]:
    """Of an early minute at each stop, and of a late one."""
    charge, bother = rates[tallying.WINDOW_CHARGE], rates[tallying.INCONVENIENCE_MIN]
    early, late = (
        rates[[tallying.EARLY_MIN, tallying.LATE_MIN]] + _NUDGE * rates[tallying.MISSED_WINDOWS]
    )
    return (
        early + charge * prices.early_per_min + bother * prices.early_weight,
        late + charge * prices.late_per_min + bother * prices.late_weight,
    )


def _describe_pickups(brief: Brief, stream_masks: Ints, sites: Records) -> None:
    scenario = brief.scenario
    for site, pickup in zip(sites, brief.pickups, strict=True):
        point = scenario.settings.facilities[scenario.places.ids[pickup.place]]
        site["kg"], site["m3"], site["opens_min"] = pickup.kg, pickup.m3, pickup.ready_min
        site["service_min"] = point.service_min
        site["streams"] = np.bitwise_or.reduce(stream_masks[list(pickup.streams)])


def _describe_tips(brief: Brief, shift: Shift, sites: Records) -> None:
    settings = brief.scenario.settings
    hours = np.clip(hours_min(settings, shift), -FAR, FAR)
    sites["opens_min"], sites["gate_min"] = hours[:, brief.facilities]
    for site, (place, *_) in zip(sites, brief.tips, strict=False):
        facility = settings.facilities[brief.scenario.places.ids[place]]
        site["service_min"], site["closes_min"] = facility.unload_min, site["gate_min"]
        if facility.transfer:
            terms = brief.transfers.get(place)
            site["closes_min"] = min(site["gate_min"], terms.closes_min) if terms else -FAR


def _describe_circuits(brief: Brief, facilities: Records, sites: Records) -> None:
    """Their hours are only bounds. A route meets the real ones step by step."""
    for site, tips in zip(sites, brief.circuit_tips, strict=True):
        parts = facilities[tips]
        site["streams"] = np.bitwise_or.reduce(parts["streams"])
        site["service_min"] = parts["service_min"].sum()
        site["closes_min"] = site["gate_min"] = parts["closes_min"][-1]


def price_leaving(brief: Brief, sites: Records, dearest_route: float) -> None:
    """A task's penalty, less the processing that leaving it saves."""
    scenario, stops = brief.scenario, brief.stops
    all_kg, kg, (taken, left) = scenario.stops.kg, scenario.stops.kg[stops], stop_scores(scenario)
    dearest_route += _dearest_window(brief, sites)
    must_serve = _MUST_SERVE * (dearest_route + left.max() - min(0, taken.min()) + 1e-3)
    mean_kg = all_kg.mean() or 1.0
    weight = kg / mean_kg + 0.01  # an empty bin is to be visited too
    fetched = [_BINDING * must_serve * (1 + pickup.kg / mean_kg) for pickup in brief.pickups]
    own = np.where(binding_stops(brief), must_serve * weight, (left - taken)[stops])
    leave_costs = np.append(own, fetched)
    sites["leave_cost"][:, : len(leave_costs)] = leave_costs
    _tie_stops(brief, sites, _BINDING * must_serve)


def _dearest_window(brief: Brief, sites: Records) -> float:
    """Where the objective weighs little but windows, they set the scale."""
    if is_cost(brief.scenario.settings):
        return 0.0
    return float((sites["miss_cost"] + 60 * (sites["early_per_min"] + sites["late_per_min"])).max())


def binding_stops(brief: Brief) -> Bools:
    """Which of its stops are served whatever that costs."""
    scenario, foresight = brief.scenario, brief.foresight
    always = brief.serve_all or bool(foresight and foresight.serve_all)
    always = always or not may_leave_stops(scenario.settings)
    return np.asarray(stop_prices(scenario).unpriced[brief.stops] | always)


def _tie_stops(brief: Brief, sites: Records, pin_cost: float) -> None:
    """Leaving a stop unserved moves it too."""
    rows = {slot: row for row, slot in enumerate(brief.slots)}
    sites["home_route"] = NONE
    for node, place in enumerate(brief.stops.tolist()):
        if tie := brief.ties.get(place):
            sites["home_route"][:, node] = rows.get(tie.slot, NONE)
            sites["move_cost"][:, node] = min(tie.move_cost, pin_cost)
    sites["leave_cost"] += sites["move_cost"]
