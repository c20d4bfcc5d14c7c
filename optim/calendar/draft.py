"""A calendar in the making, and the first one: by a sweep, or from a plan that exists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.scenarios.areas import unit_numbers, with_areas_of
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.calendar.needs import Needs
from wastetwin.scenarios.calendar.patterns import Pattern
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario

_OUT_OF_REACH_MIN = 1e6


@dataclass(frozen=True)
class Draft:
    """Days count from 0. A route may lack some stops of its day, and have some of another."""

    patterns: Sequence[Pattern]  # per stop
    depots: Sequence[str]  # per stop; they bind only where areas are free
    routes: Mapping[int, Sequence[Route]] = field(default_factory=dict)


def has_free_areas(scenario: Scenario) -> bool:
    settings = scenario.settings
    return settings.rules.areas in ("by-stream", "by-depot") and len(settings.depots) > 1


def swept(scenario: Scenario, needs: Needs) -> Draft:
    """Each depot's stops are cut into sectors, which share its work evenly among the days."""
    depots = _nearest_depots(scenario)
    flat_km = np.nan_to_num(Brief.whole(scenario).flat_km) if len(depots) else np.zeros((0, 2))
    # A visit's work is a call, and the driving that its load brings about.
    loads_kg = needs.kg_per_day / needs.frequency
    work = 1 + loads_kg / (loads_kg.mean() if loads_kg.any() else 1)
    alike: dict[tuple[int, tuple[Pattern, ...], int], list[int]] = {}
    for stop, choices in enumerate(needs.patterns):
        alike.setdefault((depots[stop], choices, scenario.stops.stream[stop]), []).append(stop)
    patterns: list[Pattern] = [()] * len(scenario.stops)
    loads = np.zeros((len(scenario.settings.depots), needs.days))
    for (depot, choices, _), members in sorted(alike.items(), key=lambda it: len(it[0][1])):
        offsets_km = flat_km[members] - flat_km[np.flatnonzero(depots == depot)].mean(axis=0)
        stops = np.array(members)[np.argsort(np.arctan2(*offsets_km.T), kind="stable")]
        for stop, choice in zip(stops, _sectors(choices, work[stops], loads[depot]), strict=True):
            patterns[stop] = choices[choice]
    names = list(scenario.settings.depots)
    return Draft(patterns, [names[depot] for depot in depots])


def _sectors(choices: Sequence[Pattern], work: Floats, loads: Floats) -> Ints:
    """For stops in a row, which pattern each gets. Their work is added to the days' loads."""
    days, quotas = np.array(choices), np.zeros(len(choices))
    for amount in work:
        lightest = loads[days].sum(axis=1).argmin()
        loads[days[lightest]] += amount
        quotas[lightest] += amount
    return np.asarray(np.searchsorted(quotas.cumsum(), work.cumsum() - work / 2), np.int64)


def _nearest_depots(scenario: Scenario) -> Ints:
    """For each stop, the depot whose crews reach all of its unit soonest."""
    settings, stops = scenario.settings, np.arange(len(scenario.stops))
    minutes = np.full((len(stops), len(settings.depots)), _OUT_OF_REACH_MIN)
    for shift, depot, vehicle, _ in scenario.crews() if len(settings.depots) > 1 else ():
        home = np.array([scenario.places.index[depot]])
        _, away_min = scenario.travel.table(settings.vehicles[vehicle], home, stops)
        column = minutes[:, list(settings.depots).index(depot)]
        able = scenario.open_to(vehicle, shift) & scenario.served_from(depot)
        np.minimum(column, away_min[0], out=column, where=able)
    units, summed = unit_numbers(scenario), np.zeros_like(minutes)
    np.add.at(summed, units, minutes)
    return np.asarray(summed.argmin(axis=1)[units], np.int64)


def following(scenario: Scenario, needs: Needs, plan: Plan, fallback: Draft) -> Draft:
    """As near to a plan as the rules allow. Stops that it does not name keep the fallback's."""
    routes: dict[int, list[Route]] = {}
    named: dict[str, set[int]] = {name: set() for name in scenario.places.ids}
    for route in plan.routes:
        routes.setdefault(route.day - 1, []).append(route)
        for name in route.visits:
            named[name].add(route.day - 1)
    for left in plan.unserved:
        named[left.id].add(left.day - 1)
    patterns = [
        max((usual, *choices), key=lambda pattern: len(days.intersection(pattern)))
        for usual, choices, days in zip(
            fallback.patterns, needs.patterns, named.values(), strict=False
        )
    ]
    used = with_areas_of(scenario, plan).stops.depots
    depots = [one or other for one, other in zip(used, fallback.depots, strict=True)]
    return Draft(patterns, depots, routes)
