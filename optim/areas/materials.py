"""Splits a calendar into materials, whose rounds are planned once and repeated."""

from dataclasses import dataclass, replace

import numpy as np

from wastetwin.scenarios.areas import area_units
from wastetwin.scenarios.arrays import Bools, Ints
from wastetwin.scenarios.calendar.days import scenario_of
from wastetwin.scenarios.calendar.needs import Needs, needs_of
from wastetwin.scenarios.calendar.patterns import Pattern, gaps
from wastetwin.scenarios.model.calendar import Calendar
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Depot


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


def site_numbers(scenario: Scenario) -> Ints:
    """For each stop. Those with one number must have one depot."""
    numbers: dict[tuple[str, str], int] = {}
    return np.array([numbers.setdefault(it, len(numbers)) for it in area_units(scenario)], np.int64)


def materials_of(scenario: Scenario) -> list[Material] | None:
    """None where repeated rounds would give something up, or sites are yet to be chosen.

    They do if one vehicle could serve stops of different rhythms, or if gaps and so loads differ.
    """
    settings, needs = scenario.settings, needs_of(scenario)
    if settings.candidates or settings.transfer_points:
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
    types = {name for name in visit.settings.vehicles if visit.carried_by(name).any()}
    depots = {name: _over(turns, it, types) for name, it in visit.settings.depots.items()}
    settings = visit.settings.model_copy(update={"depots": depots})
    return Material(stops, patterns, replace(visit, settings=settings))


def _over(turns: int, depot: Depot, types: set[str]) -> Depot:
    """What it can do on so many days together."""
    limits = {"max_vehicles": depot.max_vehicles, "capacity_kg": depot.capacity_kg}
    fleet = {name: count * turns for name, count in depot.fleet.items() if name in types}
    return depot.model_copy(
        update={k: it and it * turns for k, it in limits.items()} | {"fleet": fleet}
    )
