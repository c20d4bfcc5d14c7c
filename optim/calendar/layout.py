"""Turns a calendar's needs into the arrays of its search."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wastetwin.optim.calendar import records
from wastetwin.optim.calendar.draft import has_free_areas
from wastetwin.optim.search import kernels
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain
from wastetwin.optim.search.crews import compartments_of
from wastetwin.optim.search.problem import build_problem
from wastetwin.optim.search.records import NONE, Problem
from wastetwin.optim.search.sites import sheets_of
from wastetwin.optim.speeds.cruise import cruise_speeds
from wastetwin.optim.transfers import transfer_terms
from wastetwin.scenarios.areas import unit_numbers
from wastetwin.scenarios.arrays import Floats, Ints, Records
from wastetwin.scenarios.calendar.days import scenario_of
from wastetwin.scenarios.calendar.needs import Needs, calendar_of
from wastetwin.scenarios.calendar.patterns import Pattern, gaps
from wastetwin.scenarios.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Layout:
    """Read only, and shared by all chains. Stops are in the order of the brief."""

    brief: Brief  # of one day on which all stops are due, each after its shortest gap
    variants: Sequence[Problem]
    days: Ints  # the calendar's number, from 0, of each day of the search
    patterns: Sequence[Pattern]  # in the calendar's days
    dates: Records
    clients: Records
    balance: float

    @property
    def is_uniform(self) -> bool:
        """Whether a stop is the same on every day, so that all can share one problem."""
        return len(self.variants) == 1 and bool((self.clients["mate"] == NONE).all())


def day_brief(scenario: Scenario, needs: Needs, gap_days: Ints) -> Brief:
    """All stops, each after so many days."""
    day = scenario_of(scenario, np.arange(len(gap_days)), needs.kg_per_day * gap_days)
    terms = transfer_terms(day)
    return replace(Brief.whole(day), transfers=terms, cruise_kmh=cruise_speeds(day.settings))


def lay_out(scenario: Scenario, needs: Needs) -> Layout:
    kinds = {it: _gaps_of(it, needs.days) for it in dict.fromkeys(needs.patterns)}
    patterns = [pattern for choices in kinds for pattern in choices]
    days = np.unique(np.concatenate(patterns))
    gap_days = [
        np.array([kinds[it][min(variant, len(kinds[it]) - 1)] for it in needs.patterns])
        for variant in range(max(map(len, kinds.values())))
    ]
    brief = day_brief(scenario, needs, gap_days[0])
    clients = np.zeros(len(brief.stops), records.CLIENT)
    firsts = dict(zip(kinds, np.cumsum([0, *map(len, kinds)]).tolist(), strict=False))
    clients["first_pattern"] = [firsts[needs.patterns[stop]] for stop in brief.stops]
    clients["pattern_count"] = [len(needs.patterns[stop]) for stop in brief.stops]
    clients["pattern"] = clients["first_pattern"]
    clients["frequency"] = needs.frequency[brief.stops]
    clients["mate"] = _mates(scenario, brief.stops, clients["frequency"])
    clients["depot"] = NONE
    variants = [first := build_problem(brief)]
    for longer in gap_days[1:]:
        growth = (longer / gap_days[0])[brief.stops]
        variants.append(_variant(first, day_brief(scenario, needs, longer), growth))
    idle = Chain(first, brief, (0,)).state
    for problem in variants:
        kernels.price_solos(problem, idle)
    balance = calendar_of(scenario).balance
    return Layout(
        brief, variants, days, patterns, _dates(kinds, days, needs.days), clients, balance
    )


def _gaps_of(choices: Sequence[Pattern], days: int) -> list[int]:
    return sorted({gap for pattern in choices for gap in gaps(pattern, days)})


def _dates(kinds: dict[tuple[Pattern, ...], list[int]], days: Ints, horizon: int) -> Records:
    pairs = [(pattern, lengths) for choices, lengths in kinds.items() for pattern in choices]
    dates = np.zeros((len(pairs), max(len(pattern) for pattern, _ in pairs)), records.DATE)
    for row, (pattern, lengths) in zip(dates, pairs, strict=True):
        row["day"][: len(pattern)] = days.searchsorted(pattern)
        row["variant"][: len(pattern)] = np.searchsorted(lengths, gaps(pattern, horizon))
    return dates


def _mates(scenario: Scenario, stops: Ints, frequency: Ints) -> Ints:
    """A lone visit has the same depot as itself, whichever that is."""
    mates = np.full(len(stops), NONE)
    rings: dict[int, list[int]] = {}
    for stop, unit in enumerate(unit_numbers(scenario)[stops].tolist()):
        rings.setdefault(unit, []).append(stop)
    for ring in rings.values() if has_free_areas(scenario) else ():
        if frequency[ring].sum() > 1:
            mates[ring] = np.roll(ring, -1)
    return mates


def _variant(first: Problem, brief: Brief, growth: Floats) -> Problem:
    """The first problem with this brief's amounts, which are `growth` times its own."""
    (entries, _, count), sites, calls = brief.nodes, first.sites.copy(), first.calls.copy()
    own_sites, own_calls, own_sheets = sheets_of(brief)
    for sheet, own in dict(zip(first.crews["sheet"].tolist(), own_sheets, strict=True)).items():
        calls[sheet] = own_calls[own, entries]
        for field in ("kg", "m3", "service_min"):
            sites[field][sheet] = own_sites[field][own, entries]
    sites["leave_cost"][:, :count] *= growth[entries[:count]]
    parts_kg = compartments_of(brief)[0][entries[:count]]
    return replace(first, sites=sites, calls=calls, parts_kg=parts_kg, solos=first.solos.copy())
