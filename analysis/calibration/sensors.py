"""Turns the readings of fill sensors into daily rises."""

import numpy as np

from wastetwin.analysis.calibration.panel import Panel, cells_of
from wastetwin.analysis.numbers import counted, number
from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.read.history import History

_EMPTYING = 0.2  # of the way from empty to full: a smaller fall is the waste settling, or noise
_LONGEST_GAP_MIN = 36 * 60
_STUCK_SHARE = 0.002  # of the readings
_APART = 1.1


def rises(history: History, steps: list[str]) -> Panel:
    """As shares of a full container."""
    usable = ~np.isnan(history.values) & ~history.repeats
    if unread := int((~usable).sum()):
        steps.append(
            f"{counted(unread, 'row')} with no reading, or that repeat another, were left out."
        )
    usable &= ~_error_codes(history, usable, steps)
    order = np.flatnonzero(usable)
    order = order[np.lexsort((history.times[order], history.series[order]))]
    series, minutes = history.series[order], history.times[order].astype(np.int64)
    fills = _fills(history.values[order], history.measure, steps)
    change, follows = np.diff(fills), np.diff(series) == 0
    emptied, late = follows & (change <= -_EMPTYING), np.diff(minutes) > _LONGEST_GAP_MIN
    brimming = (fills[1:] >= 1) & (history.measure == "fill")
    cell, firsts = cells_of(series[1:], minutes[1:] // 1440)
    totals = np.bincount(cell, change, len(firsts))
    whole = np.bincount(cell, ~follows | emptied | late | brimming, len(firsts)) == 0
    steps.append(
        f"A fall of {_EMPTYING:.0%} of a container or more is an emptying: there are "
        f"{emptied.sum():,}. Their days are left out, as are those after a gap or with a full "
        f"container. {counted(int((totals[whole] < 0).sum()), 'smaller fall')} count as no rise."
    )
    days = minutes[1:][firsts] // 1440
    return Panel(len(history.names), series[1:][firsts], days, totals.clip(0)).only(whole)


def _error_codes(history: History, usable: Bools, steps: list[str]) -> Bools:
    """A sensor that hears no echo gives one figure, well beyond the real ones."""
    values = history.values[usable]
    top = values.max(initial=0)
    codes, others = history.values == top, values[values < top]
    often = (values == top).sum() >= max(3, _STUCK_SHARE * len(values))
    is_full = history.measure == "fill" and top in (1, 100)
    if is_full or not (often and len(others) and top > _APART * np.percentile(others, 99)):
        return np.zeros(len(codes), bool)
    steps.append(
        f"{counted(int(codes.sum()), 'reading')} of exactly {top:,g} were left out as errors."
    )
    return np.asarray(codes)


def _fills(readings: Floats, measure: str, steps: list[str]) -> Floats:
    if not len(readings):
        return readings
    if measure == "fill":
        return readings / (100 if readings.max() > 2 else 1)
    full, empty = np.percentile(readings, (1, 95) if measure == "distance" else (99, 5))
    steps.append(
        f"A {measure} of {number(empty)} was taken as empty, and of {number(full)} as full."
    )
    return np.asarray((empty - readings) / ((empty - full) or 1))
