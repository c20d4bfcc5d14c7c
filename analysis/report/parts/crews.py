"""What matters to the crews: overlap, spread, and the stops that have changed hands."""

from collections import defaultdict
from collections.abc import Mapping

from wastetwin.analysis.numbers import (
    MISSING,
    counted,
    duration,
    number,
    percent,
    with_unit,
)
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.territories import Territories
from wastetwin.optim.replan.changes import Changes

_MEANINGS = {
    "Overlap": "Stops inside the outline of another route of the same shift, vehicle and stream",
    "Spread of territories": "Typical distance from a stop to the centre of its route",
    "Spread of hours": "Typical gap between a route’s hours and the mean of its shift",
    "Longest less shortest": "Among the routes of the most uneven shift",
}


def territory_table(by_plan: Mapping[str, Territories]) -> Table:
    figures = zip(*map(_figures, by_plan.values()), strict=True)
    return Table(
        "Overlap and spread, on mean values",
        [words("Measure"), *map(Column, by_plan), Column("Meaning", numeric=False, wide=True)],
        [
            Row([name, *cells, meaning])
            for (name, meaning), cells in zip(_MEANINGS.items(), figures, strict=True)
        ],
    )


def _figures(it: Territories) -> tuple[str, ...]:
    return (
        MISSING if it.overlap_share is None else percent(it.overlap_share),
        MISSING if it.spread_km is None else with_unit(number(it.spread_km, 2), "km"),
        duration(it.hours_sd_min),
        duration(it.hours_range_min),
    )


def move_table(changes: Changes) -> Table:
    """One row for each pair of routes between which stops have moved."""
    ids = defaultdict(list)
    for move in (*changes.moved, *changes.added):
        ids[move.origin or "No route", move.target or "No route"].append(move.id)
    return Table(
        f"{counted(len(changes.moved), 'stop')} moved and {len(changes.added):,} added",
        [words("From"), words("To"), Column("Stops", numeric=False, wide=True)],
        [Row([*routes, ", ".join(names)]) for routes, names in ids.items()],
    )
