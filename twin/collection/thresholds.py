"""The `best` unloading rule: above which load to unload after each stop of a trip.

This is optimal restocking (Yee and Golden, 1980; Yang, Mathur and Ballou, 2000). Working back from
the last stop, the expected cost of the detours still to come is kept as a function of the load.
"""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.scenarios.model.settings import Uncertainty
from wastetwin.twin.collection.amounts import AmountLaw
from wastetwin.twin.draws.laws import FIXED, POISSON

_GRID_STEPS = 2000
_MOST_WHOLE_KG = 100_000
_MOST_LOADS = 16  # an amount beyond this many loads costs the same whatever was on board
_LEAST_SAVING = 1e-9


class _Outlook(NamedTuple):
    """The expected cost to come. Each entry holds for loads above the one before, up to its own."""

    load_kg: Floats  # rising, from empty to full
    cost: Floats


def thresholds_kg(
    uncertainty: Uncertainty,
    capacity_kg: float,
    mean_kg: Floats,
    overflow_cost: Floats,
    detour_cost: Floats,
) -> Floats:
    """One threshold for each stop but the last; infinite where unloading never pays.

    `overflow_cost` is that of one forced unload at a stop, and `detour_cost` what a tip adds to
    the way from a stop to the next.
    """
    amounts = AmountLaw(uncertainty)
    whole = amounts.law.kind == POISSON and capacity_kg % 1 == 0 and capacity_kg <= _MOST_WHOLE_KG
    steps = int(capacity_kg) if whole else _GRID_STEPS
    certain = amounts.law.kind == FIXED
    loads_kg = np.linspace(0, capacity_kg, 2 if certain else steps + 1)
    # An empty vehicle skips the last tip. On a coarser grid, though, "empty" may hide a small load.
    last_tip_cost = detour_cost[-1] if certain or whole else 0.0
    outlook = _Outlook(loads_kg, np.where(loads_kg > 0, last_tip_cost, 0.0))
    thresholds = np.empty(len(mean_kg) - 1)
    for stop in range(len(mean_kg) - 1, 0, -1):
        if certain:
            outlook = _before_known_amount(outlook, mean_kg[stop], overflow_cost[stop])
        else:
            chances = amounts.on_grid(mean_kg[stop], capacity_kg / steps, _MOST_LOADS * steps)
            outlook = _before_random_amount(outlook, chances, overflow_cost[stop])
        thresholds[stop - 1], outlook = _choose(outlook, detour_cost[stop - 1])
    return thresholds


def _choose(driving_on: _Outlook, detour_cost: float) -> tuple[float, _Outlook]:
    load_kg, cost = driving_on
    unloading_cost = detour_cost + cost[0]
    pays = (load_kg > 0) & (unloading_cost < cost - _LEAST_SAVING)
    if not pays.any():
        return np.inf, driving_on
    threshold_kg = float(load_kg[pays.argmax() - 1])
    chosen = _Outlook(load_kg, np.where(load_kg > threshold_kg, unloading_cost, cost))
    return threshold_kg + SLACK_KG, chosen


def _before_random_amount(after: _Outlook, chances: Floats, overflow_cost: float) -> _Outlook:
    steps = len(after.cost) - 1
    total = np.arange(steps + len(chances))  # the load plus the amount
    overflows = np.maximum(total - 1, 0) // steps
    cost = overflows * overflow_cost + after.cost[total - overflows * steps]
    size = 1 << len(total).bit_length()
    expected = np.fft.irfft(np.fft.rfft(cost, size) * np.fft.rfft(chances, size).conj(), size)
    return _Outlook(after.load_kg, expected[: steps + 1])


def _before_known_amount(after: _Outlook, kg: float, overflow_cost: float) -> _Outlook:
    """With no chance involved the outlook is a staircase, whose edges move down by the amount."""
    capacity_kg = after.load_kg[-1]
    load_kg = np.union1d((after.load_kg - kg) % capacity_kg, [0, capacity_kg])
    total_kg = load_kg + kg - SLACK_KG
    overflows = np.maximum(np.ceil(total_kg / capacity_kg) - 1, 0)
    stair = np.searchsorted(after.load_kg[:-1], total_kg - overflows * capacity_kg)
    return _Outlook(load_kg, overflows * overflow_cost + after.cost[stair])
