"""Turns a scenario into the arrays of the search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search import records
from wastetwin.optim.search.records import FAR, NONE, Problem
from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Shift, Vehicle

_NEIGHBOURS = 100
# A vehicle that costs nothing to drive should still not wander.
TOKEN_TOLL_SCALE = 1e-6
# Leaving an unpriced stop of mean weight counts as this many of the dearest routes.
_MUST_SERVE = 1e4


class Team(NamedTuple):
    """Some vehicles of one type at one depot, in one shift."""

    shift: str
    depot: str
    vehicle: str
    numbers: tuple[int, ...]


def all_teams(scenario: Scenario) -> list[Team]:
    """A vehicle can be of no use if there are more of its kind than stops."""
    most = len(scenario.stops)
    return [
        Team(shift, depot, vehicle, tuple(range(1, min(count, most) + 1)))
        for shift, depot, vehicle, count in scenario.crews()
    ]


def places_of(scenario: Scenario, stops: Ints) -> Ints:
    """The place of each node."""
    return np.concatenate([stops, scenario.places.depots, scenario.places.facilities])


def build_problem(scenario: Scenario, stops: Ints, teams: Sequence[Team]) -> Problem:
    """The problem of serving these stops with these teams. Its solos are not yet priced."""
    tables = _Tables(scenario, places_of(scenario, stops))
    crews = _crews(scenario, len(stops), teams, tables)
    tolls, minutes = np.stack(tables.tolls), np.stack(tables.minutes)
    solos = np.zeros((len(stops), len(teams)), records.SOLO)
    solos["cost"], solos["fault"] = np.inf, records.BARRED
    for number, team in enumerate(teams):
        solos["allowed"][:, number] = scenario.open_to(team.vehicle, team.shift)[stops]
    sites = np.stack(
        [_sites(scenario, stops, shift) for shift in scenario.settings.shifts.values()]
    )
    quickest_min = minutes.min(axis=0)
    sites["remoteness"] = quickest_min[np.unique(crews["depot"])].min(axis=0)
    sites["leave_cost"][:, : len(stops)] = _leave_costs(scenario, stops, crews, tolls)
    into = tolls.transpose(0, 2, 1)
    return Problem(
        rules=_rules(scenario, len(stops), crews, sites),
        sites=sites,
        crews=crews,
        solos=solos,
        tolls=tolls,
        tolls_into=tolls if np.array_equal(tolls, into) else into.copy(),
        minutes=minutes,
        neighbours=_neighbours(quickest_min[: len(stops), : len(stops)], solos["allowed"]),
    )


class _Tables:
    """The tolls and minutes of the vehicle types, with one table for all that share it."""

    def __init__(self, scenario: Scenario, places: Ints) -> None:
        self.scenario, self.places = scenario, places
        self.tolls: list[Floats] = []
        self.minutes: list[Floats] = []
        self.known: dict[str, tuple[int, int, float]] = {}

    def of(self, name: str) -> tuple[int, int, float]:
        """The numbers of a type's two tables, and its toll scale."""
        if name not in self.known:
            vehicle = self.scenario.settings.vehicles[name]
            km, minutes = self.scenario.travel.table(vehicle, self.places, self.places)
            cost = _cost_rates(vehicle)
            per_km, per_min = cost[ledger.KM], cost[ledger.REGULAR_MIN]
            scale = per_km + per_min
            km_share = per_km / scale if scale else 0.0
            with np.errstate(invalid="ignore"):
                tolls = np.where(
                    np.isfinite(minutes), km_share * km + (1 - km_share) * minutes, FAR
                )
            self.known[name] = (
                _number_in(self.tolls, self._with_any_tip(tolls)),
                _number_in(self.minutes, np.minimum(minutes, FAR)),
                scale or TOKEN_TOLL_SCALE,
            )
        return self.known[name]

    def _with_any_tip(self, tolls: Floats) -> Floats:
        tips = self.places >= len(self.scenario.places) - len(self.scenario.settings.facilities)
        wider = np.zeros((len(tolls) + 1, len(tolls) + 1))
        wider[:-1, :-1] = tolls
        wider[:-1, -1] = tolls[:, tips].min(axis=1, initial=FAR)
        wider[-1, :-1] = tolls[tips].min(axis=0, initial=FAR)
        return wider


def _number_in(tables: list[Floats], table: Floats) -> int:
    for number, known in enumerate(tables):
        if np.array_equal(known[0], table[0]) and np.array_equal(known, table):
            return number
    tables.append(table)
    return len(tables) - 1


def _cost_rates(vehicle: Vehicle) -> Floats:
    return ledger.rates(vehicle)[:, ledger.METRICS.index("cost")]


def _crews(scenario: Scenario, stop_count: int, teams: Sequence[Team], tables: _Tables) -> Records:
    settings = scenario.settings
    crews = np.zeros(len(teams), records.CREW)
    for crew, team in zip(crews, teams, strict=True):
        shift, vehicle = settings.shifts[team.shift], settings.vehicles[team.vehicle]
        cost = _cost_rates(vehicle)
        crew["shift"] = list(settings.shifts).index(team.shift)
        crew["depot"] = stop_count + list(settings.depots).index(team.depot)
        crew["tolls"], crew["minutes"], crew["toll_scale"] = tables.of(team.vehicle)
        crew["capacity_kg"], crew["route_count"] = vehicle.capacity_kg, len(team.numbers)
        crew["fixed_cost"], crew["cost_per_min"] = cost[ledger.RUNS], cost[ledger.REGULAR_MIN]
        crew["overtime_extra_per_min"] = cost[ledger.OVERTIME_MIN] - cost[ledger.REGULAR_MIN]
        crew["start_min"], crew["end_min"] = shift.start, shift.end_min
        crew["deadline_min"] = shift.deadline_min
    crews["first_route"] = np.cumsum(crews["route_count"]) - crews["route_count"]
    crews["handover_min"] = np.inf
    for number, later in enumerate(next_crews(teams, crews)):
        if later != NONE:
            crews["handover_min"][number] = crews["start_min"][later]
    return crews


def next_crews(teams: Sequence[Team], crews: Records) -> list[int]:
    """Who takes each team's vehicles over, where one of their shifts can hold up another.

    Teams come in the order of their shifts, and a vehicle is in every team that could use it.
    """
    following = [NONE] * len(teams)
    for kind in {(team.depot, team.vehicle) for team in teams}:
        line = [n for n, team in enumerate(teams) if (team.depot, team.vehicle) == kind]
        back_min = np.maximum.accumulate(crews["deadline_min"][line])
        for step, later in enumerate(line[1:]):
            if back_min[step] > crews["start_min"][later]:
                following[line[step]] = later
    return following


def _sites(scenario: Scenario, stops: Ints, shift: Shift) -> Records:
    settings, prices = scenario.settings, ledger.stop_prices(scenario)
    sites = np.zeros(len(places_of(scenario, stops)), records.SITE)
    sites["opens_min"] = sites["early_min"] = -FAR
    sites["closes_min"] = sites["late_min"] = FAR
    at_stops, depots, tips = np.split(sites, [len(stops), len(stops) + len(settings.depots)])
    at_stops["kg"] = scenario.stops.kg[stops]
    at_stops["service_min"] = scenario.stops.service_min[stops]
    earliest, latest = (
        np.clip(times[stops], -FAR, FAR) for times in scenario.stops.windows_min(shift)
    )
    if settings.rules.windows == "hard":
        at_stops["opens_min"], at_stops["closes_min"] = earliest, latest
    else:
        at_stops["early_per_min"] = prices.early_per_min[stops]
        at_stops["late_per_min"] = prices.late_per_min[stops]
        at_stops["early_min"] = np.where(at_stops["early_per_min"] > 0, earliest, -FAR)
        at_stops["late_min"] = np.where(at_stops["late_per_min"] > 0, latest, FAR)
    depots["closes_min"] = shift.deadline_min
    tips["service_min"] = [site.unload_min for site in settings.facilities.values()]
    stream_masks, tips["streams"] = _masks(scenario.accepts)
    at_stops["streams"] = stream_masks[scenario.stops.stream[stops]] * (at_stops["kg"] > 0)
    depots["streams"] = 0 if len(tips) else -1
    return sites


def _masks(accepts: Bools) -> tuple[Ints, Ints]:
    """Of each stream and each facility. Streams that go to the same facilities share a bit."""
    if not len(accepts):
        return np.ones(accepts.shape[1], np.int64), np.zeros(0, np.int64)
    kinds, kind_of_stream = np.unique(accepts, axis=1, return_inverse=True)
    bits = 1 << np.arange(kinds.shape[1], dtype=np.int64)
    return bits[kind_of_stream.ravel()], kinds @ bits


def _leave_costs(scenario: Scenario, stops: Ints, crews: Records, tolls: Floats) -> Floats:
    """A stop's penalty, less the processing that leaving it saves."""
    prices, kg = ledger.stop_prices(scenario), scenario.stops.kg[stops]
    longest = tolls.max(where=tolls < FAR, initial=0.0)
    hours = (crews["deadline_min"] - crews["start_min"]) * crews["cost_per_min"]
    dearest = (crews["fixed_cost"] + hours + 10 * longest * crews["toll_scale"]).max()
    dearest += (prices.unserved_per_kg[stops] * kg).max() + 1e-3
    weight = kg / (kg.mean() or 1.0) + 0.01  # an empty bin is to be visited too
    priced = kg * (prices.unserved_per_kg[stops] - prices.processing_per_kg[stops])
    return np.where(prices.unpriced[stops], _MUST_SERVE * dearest * weight, priced)


def _rules(scenario: Scenario, stop_count: int, crews: Records, sites: Records) -> Records:
    rules, stops = np.zeros(1, records.RULES), sites[:, :stop_count]
    rules["stop_count"], rules["route_count"] = stop_count, crews["route_count"].sum()
    rules["first_tip"] = stop_count + len(scenario.settings.depots)
    rules["tip_count"] = len(scenario.settings.facilities)
    limits = (stops[name] for name in ("opens_min", "closes_min", "early_min", "late_min"))
    rules["windowed"] = any((abs(times) < FAR).any() for times in limits)
    hands_over = np.isfinite(crews["handover_min"]).any()
    rules["simple"] = not (rules["windowed"][0] or rules["tip_count"][0] or hands_over)
    return rules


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
