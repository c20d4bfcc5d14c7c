"""Splits a calendar into materials, whose rounds are planned once and repeated."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wastetwin.scenarios.areas import with_form
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.calendar.days import scenario_of
from wastetwin.scenarios.calendar.needs import Needs, needs_of
from wastetwin.scenarios.calendar.patterns import Pattern, gaps
from wastetwin.scenarios.model.calendar import Calendar
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Depot

_PUSHED = 0.03  # of its rounds


@dataclass(frozen=True, eq=False)
class Material:
    """Stops that have the same choice of days, and that share no vehicle type with others."""

    stops: Ints  # their numbers in the whole scenario
    patterns: tuple[Pattern, ...]  # no two share a day
    scenario: Scenario  # of one visit to each stop; a vehicle here is a real one on one pattern

    @property
    def repeats(self) -> int:
        return len(self.patterns[0])


def as_calendar(scenario: Scenario) -> Scenario:
    """A scenario of one day is a calendar of that day, and has the same plans."""
    if scenario.settings.calendar:
        return scenario
    settings = scenario.settings.model_copy(update={"calendar": Calendar(days=1)})
    unsited = scenario.unsited and as_calendar(scenario.unsited)
    return replace(scenario, settings=settings, unsited=unsited)


def materials_of(scenario: Scenario) -> list[Material] | None:
    """None where repeated rounds would give something up, or sites are yet to be chosen.

    They do if one vehicle could serve stops of different rhythms, or if gaps and so loads differ.
    """
    settings, needs = scenario.settings, needs_of(scenario)
    weighs_all_routes = settings.preferences.balance or settings.objective.get("hours_spread_min")
    if settings.candidates or settings.transfer_points or weighs_all_routes:
        return None
    groups = _sharing_vehicles(scenario)
    if any(len({needs.patterns[stop] for stop in stops}) > 1 for stops in groups):
        return None
    if any(len(set(gaps(it, needs.days))) > 1 for own in set(needs.patterns) for it in own):
        return None
    return [_material(scenario, needs, stops) for stops in groups]


def _sharing_vehicles(scenario: Scenario) -> list[Ints]:
    groups: list[Bools] = []
    for vehicle in dict.fromkeys(vehicle for _, _, vehicle, _ in scenario.crews()):
        carried = scenario.carried_by(vehicle)
        met = [it for it in groups if (it & carried).any()]
        groups = [it for it in groups if not (it & carried).any()]
        groups.append(np.any([carried, *met], axis=0))
    stranded = ~np.any([np.zeros(len(scenario.stops), bool), *groups], axis=0)
    return [np.flatnonzero(it) for it in (*groups, stranded) if it.any()]


def _material(scenario: Scenario, needs: Needs, stops: Ints) -> Material:
    patterns = needs.patterns[stops[0]]
    gap, turns = needs.days // len(patterns[0]), len(patterns)
    visit = scenario_of(scenario, stops, needs.kg_per_day[stops] * gap)
    visit = visit if visit.settings.rules.areas == "today" else with_form(visit, "any")
    types = {name for name in visit.settings.vehicles if visit.carried_by(name).any()}
    depots = {name: _over(turns, it, types) for name, it in visit.settings.depots.items()}
    return Material(stops, patterns, _with_depots(visit, depots))


def _over(turns: int, depot: Depot, types: set[str]) -> Depot:
    """What it can do on so many days together."""
    limits = {"max_vehicles": depot.max_vehicles, "capacity_kg": depot.capacity_kg}
    fleet = {name: count * turns for name, count in depot.fleet.items() if name in types}
    return depot.model_copy(
        update={k: it and it * turns for k, it in limits.items()} | {"fleet": fleet}
    )


def rationed(
    scenario: Scenario, materials: Sequence[Material], rounds: Sequence[Plan]
) -> list[Material]:
    """Each with its own part of every depot's `max_vehicles`, by what these rounds ask of it."""
    repeats = np.array([it.repeats for it in materials])
    used = [Counter(key[0] for key in {it.vehicle_key for it in plan.routes}) for plan in rounds]
    days = len({day for it in materials for pattern in it.patterns for day in pattern})
    apart = scenario.settings.rules.areas != "by-depot"
    depots = [dict(it.scenario.settings.depots) for it in materials]
    for name, depot in scenario.settings.depots.items():
        if depot.max_vehicles is None:
            continue
        # Any may be pushed here from another depot. In a common area, all go together.
        asked = np.array([it[name] * apart + _PUSHED * it.total() for it in used])
        shares = _dealt(depot.max_vehicles * days, asked, repeats)
        for own, share in zip(depots, shares.tolist(), strict=True):
            most = min(share, own[name].max_vehicles or 0)
            own[name] = own[name].model_copy(update={"max_vehicles": most})
    return [
        replace(it, scenario=_with_depots(it.scenario, own))
        for it, own in zip(materials, depots, strict=True)
    ]


def _dealt(vehicle_days: int, asked: Floats, repeats: Ints) -> Ints:
    """Rounds, one at a time, each to the material that has had the least of what it asked."""
    rounds = np.zeros(len(asked), np.int64)
    while (able := (repeats <= vehicle_days - rounds @ repeats) & (asked > 0)).any():
        rounds[np.argmax(able * asked / (rounds + 0.5))] += 1
    return rounds


def _with_depots(scenario: Scenario, depots: dict[str, Depot]) -> Scenario:
    return replace(scenario, settings=scenario.settings.model_copy(update={"depots": depots}))
