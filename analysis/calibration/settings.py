"""Turns a fit into the keys of a scenario, and into levels for its stops."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from wastetwin.analysis.calibration.fit import Fit
from wastetwin.analysis.calibration.variation import Variation, beyond, combined
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.calendar import MONTHS, WEEKDAYS
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import Stops

_MOST_STOP_CV = 1.0  # single glass banks in St. Gallen vary this much from day to day


def for_stops(variation: Variation, stops_per_series: float) -> Variation:
    """A route's own variation is what is left of its stops' once they are added up. What single
    stops cannot account for is put down to their neighbourhood."""
    if stops_per_series <= 1 or variation.law == "poisson":
        return variation
    root = math.sqrt(stops_per_series)
    stop_cv = min(variation.own_cv * root, max(_MOST_STOP_CV, variation.own_cv))
    shared_cv = combined(variation.neighbourhood_cv, beyond(variation.own_cv, stop_cv / root))
    return Variation("gamma", stop_cv, variation.day_cv, shared_cv)  # a sum hides its parts' law


def over_days(variation: Variation, days: float) -> Variation:
    """For the sum of several days' waste, if they are independent."""
    cvs = (variation.own_cv, variation.day_cv, variation.neighbourhood_cv)
    return Variation(variation.law if days == 1 else "gamma", *(it / math.sqrt(days) for it in cvs))


def uncertainty_keys(
    fit: Fit, variation: Variation, by_weekday: bool, all_shared: bool
) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if not all_shared:
        own_cv = variation.own_cv * (variation.law != "poisson")
        keys = {"demand": variation.law, "demand_cv": round(own_cv, 3)}
    keys |= {"day_cv": round(variation.day_cv, 3)}
    keys |= {"neighbourhood_cv": round(variation.neighbourhood_cv, 3)}
    weekdays, months = fit.means.weekdays, fit.means.months
    keys["weekday_factors"] = (
        dict(_named(WEEKDAYS, weekdays.used, weekdays.seen))
        if by_weekday and weekdays.matter
        else {}
    )
    keys["month_factors"] = dict(_named(MONTHS, months.used, months.seen)) if months.matter else {}
    counts = np.bincount(fit.panel.weekday, minlength=7)
    if by_weekday and np.ptp(fit.panel.day) >= 13 and not (usual := counts > 0).all():
        keys["collection_days"] = [name for name, it in zip(WEEKDAYS, usual, strict=True) if it]
    return keys


def _named(names: Sequence[str], factors: Floats, seen: Floats) -> Iterator[tuple[str, float]]:
    for name, factor, is_seen in zip(names, factors.tolist(), ~np.isnan(seen), strict=True):
        if is_seen:
            yield name, round(factor, 3)


def shared_out(
    levels_kg: Mapping[str, float], members: Mapping[str, Sequence[int]], stops: Stops
) -> dict[str, float]:
    """Each series' level among its stops, in proportion to what they hold now."""
    by_stop: dict[str, float] = {}
    for name, own in members.items():
        weights = _weights(stops.listed_kg[list(own)])
        ids = (stops.ids[stop] for stop in own)
        by_stop |= dict(zip(ids, (levels_kg[name] * weights).tolist(), strict=True))
    return by_stop


def stops_by_stream(scenario: Scenario) -> dict[str, list[int]]:
    """Of the streams that have any."""
    columns = zip(scenario.settings.streams, scenario.holds.T, strict=True)
    return {name: np.flatnonzero(holds).tolist() for name, holds in columns if holds.any()}


def shared_out_by_stream(
    levels_kg: Mapping[str, float], scenario: Scenario, warnings: list[str]
) -> dict[str, float]:
    """As `shared_out`, where a stop may be in several series. A stream with no level stays."""
    stops, streams = scenario.stops, list(scenario.settings.streams)
    parts_kg, changed = stops.listed_kg[:, None] * scenario.shares, list[int]()
    for name, own in stops_by_stream(scenario).items():
        if name in levels_kg:
            column = parts_kg[:, streams.index(name)]
            column[own] = levels_kg[name] * _weights(column[own])
            changed += own
    if stops.shares is not None:
        warnings.append(
            "A stop with several streams gets one level for them all, and keeps the mix of its "
            "table. To change the mix, scale the streams' columns there."
        )
    return {stops.ids[stop]: float(parts_kg[stop].sum()) for stop in changed}


def stops_per_series(members: Mapping[str, Sequence[int]], stops: Stops) -> float:
    """How many equal stops would even out as much."""
    weights = (_weights(stops.listed_kg[list(own)]) for own in members.values())
    return float(1 / np.mean([(it**2).sum() for it in weights]))


def _weights(kg: Floats) -> Floats:
    return kg / kg.sum() if kg.any() else np.full(len(kg), 1 / len(kg))
