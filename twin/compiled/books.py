"""Prices each day with the ledgers' rates, and keeps what `ManyDays` holds."""

import math
from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Floats, Ints, Records, record
from wastetwin.scenarios.bundle import Bundle
from wastetwin.scenarios.jit import inlined
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.compiled.records import Town
from wastetwin.twin.many_days import MISHAP_COLUMNS, MISHAP_LIMITS

_TERM = record(floats="rate", bits="quantity metric")


def nonzero_terms(rates: Floats) -> tuple[Records, Ints]:
    """The ledger's rates are nearly all zero. Returns the others, and where each route's begin."""
    routes, *where = found = np.nonzero(rates)
    terms = np.zeros(len(routes), _TERM)
    terms["rate"], terms["quantity"], terms["metric"] = rates[found], *where
    return terms, np.searchsorted(routes, np.arange(len(rates) + 1))


@dataclass(frozen=True, eq=False)
class Books(Bundle):
    """The day's metrics begin with `ledger.METRICS`, and go on with those of the haul."""

    terms: Records  # see `nonzero_terms`
    first_terms: Ints  # per row of the tally, and one more
    standing: Floats  # per metric: what the plan's sites come to on any day
    haul_rates: Floats  # (entries, the day's metrics)
    priced: Floats  # working space for one route's metrics
    daily: Floats  # (days, the day's metrics)
    route_sums: Floats  # (routes + 1, ledger.METRICS)
    mishap_days: Ints
    route_mishap_days: Ints
    stop_left_days: Ints


@inlined
def enter_day(books: Books, town: Town, haul_tally: Floats, row: int) -> None:
    """This leaves the tallies blank for the next day."""
    totals, priced, mishaps = books.daily[row], books.priced, 0
    spread_min = _spread_min(town.tally)
    for route in range(len(town.tally)):
        _price_route(books, town.tally[route], route)
        if route < len(books.route_mishap_days):
            mishaps |= _count_mishaps(books, route)
        else:
            for metric in range(len(priced)):
                priced[metric] += books.standing[metric]
            priced[ledger.HOURS_SPREAD] = spread_min
        sums = books.route_sums[route]
        for metric in range(len(priced)):
            totals[metric] += priced[metric]
            sums[metric] += priced[metric]
            priced[metric] = 0.0
    _price(haul_tally, books.haul_rates, totals)
    for kind in range(len(MISHAP_COLUMNS)):
        books.mishap_days[kind] += mishaps >> kind & 1
    for stop in range(len(books.stop_left_days)):
        books.stop_left_days[stop] += town.piles[stop].kg > SLACK_KG


@inlined
def _spread_min(tally: Floats) -> float:
    longest_min, shortest_min = 0.0, math.inf
    for route in range(len(tally)):
        if tally[route, tallying.RUNS]:
            paid_min = tally[route, tallying.REGULAR_MIN] + tally[route, tallying.OVERTIME_MIN]
            longest_min, shortest_min = max(longest_min, paid_min), min(shortest_min, paid_min)
    return max(0.0, longest_min - shortest_min)


@inlined
def _price_route(books: Books, tally: Floats, route: int) -> None:
    for row in range(books.first_terms[route], books.first_terms[route + 1]):
        term = books.terms[row]
        books.priced[term.metric] += tally[term.quantity] * term.rate
    for quantity in range(len(tally)):
        tally[quantity] = 0.0


@inlined
def _price(tally: Floats, rates: Floats, metrics: Floats) -> None:
    for quantity in range(len(tally)):
        amount = tally[quantity]
        if amount:
            tally[quantity] = 0.0
            for metric in range(len(metrics)):
                metrics[metric] += amount * rates[quantity, metric]


@inlined
def _count_mishaps(books: Books, route: int) -> int:
    """Returns a mask of the kinds that this route had."""
    mishaps = 0
    for kind in range(len(MISHAP_COLUMNS)):
        if books.priced[MISHAP_COLUMNS[kind]] > MISHAP_LIMITS[kind]:
            books.route_mishap_days[route, kind] += 1
            mishaps |= 1 << kind
    books.route_mishap_days[route, len(MISHAP_COLUMNS)] += mishaps != 0
    return mishaps
