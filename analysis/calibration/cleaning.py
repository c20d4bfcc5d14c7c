"""Turns a history's rows into daily amounts, and says what it did to them."""

from typing import Literal

import numpy as np
from scipy.special import ndtr

from wastetwin.analysis.calibration.panel import Panel, cells_of, means_by
from wastetwin.analysis.numbers import counted, listed, percent
from wastetwin.scenarios.arrays import Bools, Ints
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.scenarios.read.history import History
from wastetwin.twin.draws.laws import NORMAL, factor_law

Zeros = Literal["auto", "missing", "real"]

_EXPLAINED = 0.75  # of the zeros: if a law gives this many, they are taken to be real
_RARE_DAY = 0.1  # of what is collected on the busiest weekday
_FAR = 3.5  # times as far from the median as the 90th percentile: about 4.5 standard deviations


def weighings(history: History, zeros: Zeros, keep_repeats: bool, steps: list[str]) -> Panel:
    days = history.times.astype("datetime64[D]").astype(np.int64)
    standing = ~_cancelled(history, days, steps)
    kept = standing if keep_repeats else standing & ~history.repeats
    if repeats := int((standing & history.repeats).sum()):
        fate = "were kept" if keep_repeats else "were left out (--keep-repeats)"
        steps.append(f"{counted(repeats, 'row')} that repeat another in every column {fate}.")
    rows = Panel(len(history.names), history.series, days, history.values).only(kept)
    if empty := int(np.isnan(rows.values).sum()):
        steps.append(f"{counted(empty, 'row')} with no weight count as not weighed.")
    weighed = ~np.isnan(rows.values)
    if count := int((rows.values == 0).sum()):
        real = zeros == "real" or (
            zeros == "auto" and history.subject == "stop" and _has_real_zeros(rows.only(weighed))
        )
        fate = (
            "were taken as real (--zeros missing)"
            if real
            else "count as not weighed (--zeros real)"
        )
        steps.append(f"{counted(count, 'zero')}, {percent(count / len(rows))} of the rows, {fate}.")
        weighed &= real | (rows.values != 0)
    panel = _by_day(rows, weighed, steps)
    return _per_day_of_month(panel, steps) if history.monthly else _on_usual_days(panel, steps)


def _cancelled(history: History, days: Ints, steps: list[str]) -> Bools:
    """The rows below zero, and for each the last of the same series, date and weight."""
    gone = history.values < 0
    if reversals := int(gone.sum()):
        keys = zip(history.series.tolist(), days.tolist(), history.values.tolist(), strict=True)
        rows: dict[tuple[int, int, float], list[int]] = {}
        for row, key in enumerate(keys):
            rows.setdefault(key, []).append(row)
        for (series, day, kg), own in rows.items():
            gone[rows.get((series, day, -kg), [])[-len(own) :] if kg < 0 else []] = True
        steps.append(
            f"{counted(reversals, 'weight')} below zero were left out, with the "
            f"{gone.sum() - reversals:,} that they cancel."
        )
    return gone


def _has_real_zeros(rows: Panel) -> bool:
    """Whether one of the twin's laws would give about as many."""
    rows = rows.only(~outliers(rows))
    means = means_by(rows.series, rows.values, rows.series_count)[rows.series]
    if not means.any():
        return False
    share, ratios = (rows.values == 0).mean(), rows.values[means > 0] / means[means > 0]
    law = factor_law("normal", min(float(ratios.std()), 5))
    expected = ndtr(-law.centre / law.spread) if law.kind == NORMAL else 0.0
    if (rows.values % 1 == 0).all():
        expected = max(expected, np.exp(-means).mean())
    return bool(expected >= _EXPLAINED * share)


def _by_day(rows: Panel, weighed: Bools, steps: list[str]) -> Panel:
    """A load that was not weighed is taken to be like the others of its day."""
    cell, firsts = cells_of(rows.series, rows.day)
    loads = np.bincount(cell, minlength=len(firsts))
    if several := int((loads > 1).sum()):
        steps.append(
            f"Where a series has several rows on one date ({several:,} times), they were added up."
        )
    if filled := int((~weighed & (np.bincount(cell, weighed)[cell] > 0)).sum()):
        steps.append(f"{counted(filled, 'load')} not weighed got the mean of the others that day.")
    totals = loads * means_by(cell[weighed], rows.values[weighed], len(firsts))
    panel = Panel(rows.series_count, rows.series[firsts], rows.day[firsts], totals)
    return panel.only(~np.isnan(totals))


def _on_usual_days(panel: Panel, steps: list[str]) -> Panel:
    """A few stray loads on a day off are no sample of a collection day."""
    levels = means_by(panel.series, panel.values, panel.series_count)[panel.series]
    mass = np.bincount(panel.weekday, panel.values / np.where(levels > 0, levels, 1), 7)
    rare = (mass < _RARE_DAY * mass.max())[panel.weekday]
    if not rare.any():
        return panel
    names = listed([WEEKDAYS[it] for it in np.unique(panel.weekday[rare])])
    steps.append(
        f"Hardly anything is collected on {names}, which is left out ({rare.sum():,} values)."
    )
    return panel.only(~rare)


def _per_day_of_month(panel: Panel, steps: list[str]) -> Panel:
    months = panel.day.astype("datetime64[D]").astype("datetime64[M]")
    lengths = ((months + 1).astype("datetime64[D]") - months).astype(np.int64)
    steps.append("The figures are for months, and were divided by their days.")
    return Panel(panel.series_count, panel.series, panel.day, panel.values / lengths)


def outliers(panel: Panel) -> Bools:
    """Far beyond even a lognormal's tail, such as a slip of the decimal mark."""
    if not len(panel):
        return np.zeros(0, bool)
    order = np.lexsort((panel.values, panel.series))
    counts = panel.counts
    upper = panel.values[order][np.minimum(counts.cumsum() - (counts + 3) // 4, len(panel) - 1)]
    scale = upper[panel.series]  # the upper quartile is above zero even where most days are empty
    ratios = np.where(scale > 0, panel.values / np.where(scale > 0, scale, 1), 0)
    if not ratios.any():
        return np.zeros(len(panel), bool)
    low, middle, high = np.percentile(ratios[ratios > 0], (10, 50, 90))
    if high <= middle * 1.01:  # a history of round figures shows no spread to go by
        return np.array(ratios > 10 * middle)
    too_low = ratios < middle - _FAR * max(middle - low, high - middle)
    return np.array((ratios > middle * (high / middle) ** _FAR) | too_low & (ratios > 0))
