"""Reads today's rounds from a table of route, order and stop. docs/rounds.md describes it."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path
from typing import TypeVar

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import InputError, raise_if_any, refusal, some_of
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.rounds_columns import (
    days_in,
    find_columns,
    has_rounds,
    names_in,
    place_spellings,
    tell_rows,
)
from wastetwin.scenarios.read.rounds_crews import with_vehicles
from wastetwin.scenarios.read.spellings import Spellings
from wastetwin.scenarios.read.tables import is_json, read_table
from wastetwin.scenarios.read.text import WORKBOOK_MARKS, read_bytes, read_text

MOST_ROUNDS = 2000
_Value = TypeVar("_Value")


def is_rounds_table(path: Path) -> bool:
    """Of a file that is no sound plan: whether it was meant as a table, or as a plan after all."""
    try:
        if path.suffix.lower() == ".json":
            return has_rounds(read_table(path))
        if read_bytes(path).startswith(WORKBOOK_MARKS) or not is_json(read_text(path)):
            return True
        return has_rounds(read_table(path))
    except InputError:
        return False


def read_rounds(path: Path, scenario: Scenario, reading: Reading) -> tuple[list[Round], list[str]]:
    """The rounds in the order of their first rows, and warnings. Raises InputError."""
    spellings = place_spellings(scenario)
    cells = find_columns(read_table(path, reading), reading.columns, scenario, spellings)
    _skip_repeated_headers(cells)
    routes = _route_names(cells)
    places = names_in(cells, "stop", spellings, list(routes))
    groups = _grouped(cells, scenario, routes)
    if len(groups) > MOST_ROUNDS:
        problem = f"it has {len(groups):,} rounds, and the limit is {MOST_ROUNDS:,}"
        raise refusal(path, "", problem, "Check the column of routes: --column route=HEADER.")
    rows = _in_order(cells, scenario, list(groups.values()), places)
    rounds = _with_visits(cells, scenario, list(groups), rows, places)
    rounds = with_vehicles(cells, scenario.settings, rounds, list(groups.values()))
    raise_if_any(cells.faults)
    _tell_duplicates(cells, scenario, rounds)
    return _working(cells, scenario, rounds), cells.warnings


def _skip_repeated_headers(cells: Cells) -> None:
    """As where the rounds were pasted one under another. The rows stay, but empty."""
    headers = cells.header("route"), cells.header("stop")
    pairs = zip(cells.texts("route"), cells.texts("stop"), strict=True)
    repeats = [row for row, pair in enumerate(pairs) if pair == headers]
    tell_rows(cells, repeats, "the header again, so skipped")
    for column in cells.table.cells:
        for row in repeats:
            column[row] = ""


def _route_names(cells: Cells) -> dict[int, str]:
    """By row, without those that belong to no round."""
    texts, stops, orders = (cells.texts(role) for role in ("route", "stop", "order"))
    keys = [" ".join(text.casefold().split()) for text in texts]
    spelt = dict(zip(reversed(keys), reversed(texts), strict=True))
    if others := sorted({f"'{it:.40}'" for it in texts} - {f"'{it:.40}'" for it in spelt.values()}):
        said = "differ from earlier routes only in capitals or spaces, and were joined to them"
        cells.warnings.append(f"{cells.table.file}: these {said}: {some_of(others)}.")
    counts = Counter(filter(None, keys))
    headings = 2 * sum(count > 1 for count in counts.values()) < len(counts)
    names, above, inherited, idle = {}, "", [], []
    for row, key in enumerate(keys):
        above = spelt[key] if key else above
        if key:
            names[row] = above
        elif stops[row] and above and headings:
            names[row] = above
            inherited.append(row)
        elif stops[row] and cells.has("order") and not orders[row]:
            idle.append(row)
        elif stops[row]:
            cells.fault(row, "the route is empty", "Fill it in, or remove the row.")
    tell_rows(cells, inherited, "no route is named, so the one above was taken")
    tell_rows(cells, idle, "no route and no order, so on no round")
    stopless = [row for row, stop in enumerate(stops) if not stop and (keys[row] or orders[row])]
    tell_rows(cells, stopless, "no stop, so nothing is visited")
    return names


def _grouped(cells: Cells, scenario: Scenario, routes: dict[int, str]) -> dict[Round, list[int]]:
    """Each round's rows. Shifts, depots and days may each have their own route of one name."""
    settings = scenario.settings
    shifts, depots = (
        _spread(routes, names_in(cells, role, Spellings(known), list(routes)))
        for role, known in (("shift", settings.shifts), ("depot", settings.depots))
    )
    days = _days(cells, scenario, routes)
    groups: dict[tuple[str, str | None, str | None, tuple[int, ...]], list[int]] = {}
    for row, name in routes.items():
        groups.setdefault((name, shifts[row], depots[row], days[row] or (1,)), []).append(row)
    counts = Counter(name for name, _, _ in dict.fromkeys(key[:3] for key in groups))
    if shared := [f"{name:.40}" for name, count in counts.items() if count > 1]:
        said = "stand under several shifts or depots, and are a round in each"
        cells.warnings.append(f"{cells.table.file}: these routes {said}: {some_of(shared)}.")
    rounds = {}
    for (name, shift, depot, own_days), rows in groups.items():
        apart = f" ({', '.join(filter(None, (shift, depot)))})" if counts[name] > 1 else ""
        rounds[Round(name + apart, (), shift, depot, days=own_days)] = rows
    return rounds


def _days(
    cells: Cells, scenario: Scenario, routes: dict[int, str]
) -> dict[int, tuple[int, ...] | None]:
    if not (calendar := scenario.settings.calendar):
        return dict.fromkeys(routes)
    days = _spread(routes, days_in(cells, calendar, list(routes)))
    for row in {routes[row]: row for row in reversed(routes) if days[row] is None}.values():
        cells.fault(row, f"the round '{routes[row]:.60}' has no day", "Fill it in.")
    return days


def _spread(routes: dict[int, str], values: dict[int, _Value]) -> dict[int, _Value | None]:
    """An empty cell takes the value above it in its route, or else that route's first."""
    latest = {routes[row]: values[row] for row in sorted(values, reverse=True)}
    spread = {}
    for row, name in routes.items():
        if row in values:
            latest[name] = values[row]
        spread[row] = latest.get(name)
    return spread


def _in_order(
    cells: Cells, scenario: Scenario, groups: list[list[int]], places: dict[int, str]
) -> list[list[int]]:
    """Of each round, the rows that name a place."""
    groups = [[row for row in rows if row in places] for rows in groups]
    if not cells.has("order"):
        said = "there is no column of order, so the stops are visited in the order of the rows"
        cells.warnings.append(f"{cells.table.file}: {said}.")
        return groups
    orders, ordered, blank, tied = cells.numbers("order"), [], [], []
    for rows in groups:
        calls = [row for row in rows if places[row] not in scenario.settings.depots]
        _refuse_a_restart(cells, [row for row in calls if not math.isnan(orders[row])], orders)
        counts = Counter(orders[calls].tolist())
        blank += [row for row in calls if math.isnan(orders[row])]
        tied += [row for row in calls if counts[orders[row]] > 1]
        ranks, above = {}, -math.inf
        for row in rows:
            ranks[row] = above = above if math.isnan(orders[row]) else orders[row]
        ordered.append(sorted(rows, key=ranks.__getitem__))
    tell_rows(cells, blank, "no order, so visited after the row above")
    tell_rows(cells, tied, "the same order within a round, so visited in the order of the rows")
    return ordered


def _refuse_a_restart(cells: Cells, rows: list[int], orders: Floats) -> None:
    """Sorting would shuffle two days, trips or rounds into each other."""
    steps = [(orders[one], orders[other], one) for one, other in pairwise(rows)]
    again = [row for *step, row in steps[1:] if step[0] < step[1] and step == [*steps[0][:2]]]
    if again:
        remedy = (
            "Keep one day's rows, and give each round its own name. "
            "For further trips of one round, --column order= keeps the order of the rows."
        )
        cells.fault(again[0], "the order starts again within the round", remedy)


def _with_visits(
    cells: Cells,
    scenario: Scenario,
    rounds: list[Round],
    groups: list[list[int]],
    places: dict[int, str],
) -> list[Round]:
    """A depot at either end is the round's own. A route has no other call at one."""
    depots, result, passed, repeated = scenario.settings.depots, [], [], list[int]()
    for round_, rows in zip(rounds, groups, strict=True):
        ends = [row for row in (*rows[:1], *rows[-1:]) if places[row] in depots]
        home = round_.depot or (places[ends[0]] if ends else None)
        calls = [row for row in rows if places[row] not in depots]
        passed += [
            row
            for row in rows
            if places[row] in depots and (row not in ends or places[row] != home)
        ]
        again = {row for before, row in pairwise(calls) if places[before] == places[row]}
        repeated += again
        visits = tuple(places[row] for row in calls if row not in again)
        result.append(replace(round_, depot=home, visits=visits))
    said = "this call at a depot is left out, as a round leaves its own once and returns to it"
    tell_rows(cells, passed, said)
    tell_rows(cells, repeated, "the same place as just before, so visited once")
    return result


def _tell_duplicates(cells: Cells, scenario: Scenario, rounds: list[Round]) -> None:
    """They are kept, since only the planner knows which call is the right one."""
    hosts: dict[tuple[str, int], list[str]] = {}
    for round_ in rounds:
        for visit in product(round_.visits, round_.days):
            hosts.setdefault(visit, []).append(f"{round_.name:.40}")
    if twice := dict.fromkeys(
        f"{name} (on {some_of(names, 3)})"
        for (name, _), names in hosts.items()
        if len(names) > 1 and name not in scenario.settings.facilities
    ):
        cells.warnings.append(
            f"{cells.table.file}: a stop is emptied once a day, but these are listed more often: "
            f"{some_of([*twice])}. Keep one row of each, and only one day's rounds."
        )


def _working(cells: Cells, scenario: Scenario, rounds: list[Round]) -> list[Round]:
    """Those with something to collect."""
    tips = {name for name, site in scenario.settings.facilities.items() if not site.transfer}
    file, working = cells.table.file, [it for it in rounds if not tips.issuperset(it.visits)]
    if not working:
        raise refusal(file, "", "it lists no stops", "Add a row of route and stop for each.")
    if empty := [f"{it.name:.40}" for it in rounds if tips.issuperset(it.visits)]:
        cells.warnings.append(f"{file}: these have no stops, so are no rounds: {some_of(empty)}.")
    return working
