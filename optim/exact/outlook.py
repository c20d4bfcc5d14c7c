"""What still lies ahead of labels, which decides when one is as good as another."""

import math
from typing import NamedTuple

import numpy as np

from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.labels import Labels, as_set, summed
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Bools, Floats, Ints


class Handover(NamedTuple):
    """When a vehicle's other shifts can matter to a route. By default they never do."""

    busy_until_min: float = -math.inf
    needed_from_min: float = math.inf


class Outlook(NamedTuple):
    """The first four are by label."""

    earliness_per_min: Floats  # by measure too: the most it can lose by being ahead of another
    roomy: Bools  # whether a heavier load would do no harm
    same_load: Bools  # whether a lighter load may turn out worse
    same_clock: Bools  # whether being sooner may change the way taken, or miss a window
    per_spread_min: Floats  # by measure: the most that a minute more or less of a route can add
    any_start_min: float  # all starts from this one on are as good as each other
    any_clock_min: float  # and so are all clock times up to this one


def under_way(crew: Crew, labels: Labels, handover: Handover) -> Outlook:
    times, tariff, count = crew.times, crew.tariff, len(crew.waste.kg)
    ahead, now_min = ~labels["stops"] & as_set(crew.servable), labels["now_min"][:, 0]
    early = ahead & _still_to_come(times.early_min[:count], now_min)
    # Rule 4 makes a heavy stop's round trips depend on the load, and on which tips are open.
    heavy = ahead & as_set(np.flatnonzero(crew.heavy).tolist()) != 0
    tips_close = (times.closes_min[crew.tips] < crew.deadline_min).any()
    may_miss = (early != 0) & tariff.per(tallying.MISSED_WINDOWS).any()
    limited = crew.longest_min < crew.deadline_min - crew.start_min
    return Outlook(
        earliness_per_min=_idling_per_min(crew, ahead, now_min)
        + summed(early, tariff.early_per_min),
        roomy=_holds_all(crew, labels, ahead) & (not tariff.per(tallying.KG_KM).any()) & ~heavy,
        same_load=heavy,
        same_clock=heavy & tips_close | may_miss,
        per_spread_min=tariff.per_spread_min,
        any_start_min=math.inf if limited else handover.busy_until_min,
        any_clock_min=-math.inf,
    )


def at_home(count: int, per_spread_min: Floats, handover: Handover) -> Outlook:
    never, nothing = np.zeros(count, bool), np.zeros((count, len(per_spread_min)))
    return Outlook(nothing, never, never, never, per_spread_min, *handover)


def _holds_all(crew: Crew, labels: Labels, ahead: Ints) -> Bools:
    waste, compartments = crew.waste, crew.compartments
    fits = crew.holds(
        labels["kg"] + summed(ahead, waste.kg), labels["m3"] + summed(ahead, waste.m3)
    )
    return fits & compartments.hold(labels["parts_kg"] + summed(ahead, compartments.kg))


def _idling_per_min(crew: Crew, ahead: Ints, now_min: Floats) -> Floats:
    """A label that is ahead may have to wait, or else miss overtime that is cheaper."""
    times, tariff = crew.times, crew.tariff
    may_wait = ahead & _still_to_come(times.opens_min[: len(crew.waste.kg)], now_min) != 0
    may_wait |= now_min < times.opens_min[crew.tips].max(initial=-math.inf)
    waiting = crew.wage_per_min + tariff.per(tallying.WAIT_MIN) + tariff.per_spread_min
    return np.where(may_wait[:, None], waiting, np.maximum(0.0, -crew.overtime_extra_per_min))


def _still_to_come(by_stop_min: Floats, now_min: Floats) -> Ints:
    """For each moment, the set of stops whose time is after it."""
    latest_first = np.argsort(-by_stop_min)
    sets = np.append(0, np.cumsum(1 << latest_first))
    return sets[np.searchsorted(-by_stop_min[latest_first], -now_min)]
