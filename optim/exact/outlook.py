"""What still lies ahead of labels, which decides when one is as good as another."""

import math
from typing import NamedTuple

import numpy as np

from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.labels import Labels, summed
from wastetwin.scenarios.arrays import Bools, Floats, Ints


class Handover(NamedTuple):
    """When a vehicle's other shifts can matter to a route. By default they never do."""

    busy_until_min: float = -math.inf
    needed_from_min: float = math.inf


class Outlook(NamedTuple):
    """For labels at one place. The arrays are by label."""

    earliness_per_min: Floats  # the most that it can lose by being a minute ahead of another
    roomy: Bools  # whether all the stops ahead would fit on board
    same_load: Bools  # whether a lighter load may turn out worse
    same_clock: Bools  # whether being sooner may change the way taken
    any_start_min: float  # all starts from this one on are as good as each other
    any_clock_min: float  # and so are all clock times up to this one


def under_way(crew: Crew, labels: Labels, handover: Handover) -> Outlook:
    waste, ahead = crew.waste, ~labels["stops"] & _as_set(crew.stops)
    roomy = crew.holds(
        labels["kg"] + summed(ahead, waste.kg), labels["m3"] + summed(ahead, waste.m3)
    )
    # Rule 4 makes a heavy stop's round trips depend on the load, and on which tips are open.
    heavy = ahead & _as_set(np.flatnonzero(crew.heavy).tolist()) != 0
    tips_close = (crew.sites.closes_min[crew.tips] < crew.deadline_min).any()
    limited = crew.longest_min < crew.deadline_min - crew.start_min
    any_start_min = math.inf if limited else handover.busy_until_min
    rate = _earliness_per_min(crew, ahead, labels["now_min"][:, 0])
    return Outlook(rate, roomy, heavy, heavy & tips_close, any_start_min, -math.inf)


def at_home(count: int, handover: Handover) -> Outlook:
    never = np.zeros(count, bool)
    return Outlook(np.zeros(count), never, never, never, *handover)


def _as_set(stops: list[int]) -> int:
    return sum(1 << stop for stop in stops)


def _earliness_per_min(crew: Crew, ahead: Ints, now_min: Floats) -> Floats:
    """It may come early to soft windows, be paid to wait, or miss overtime that is cheaper."""
    sites, count = crew.sites, len(crew.waste.kg)
    early = ahead & _still_to_come(sites.early_min[:count], now_min)
    may_wait = ahead & _still_to_come(sites.opens_min[:count], now_min) != 0
    may_wait |= now_min < sites.opens_min[crew.tips].max(initial=-math.inf)
    pay_per_min = np.where(may_wait, crew.wage_per_min, max(0.0, -crew.overtime_extra_per_min))
    return pay_per_min + summed(early, sites.early_per_min[:count])


def _still_to_come(by_stop_min: Floats, now_min: Floats) -> Ints:
    """For each moment, the set of stops whose time is after it."""
    latest_first = np.argsort(-by_stop_min)
    sets = np.append(0, np.cumsum(1 << latest_first))
    return sets[np.searchsorted(-by_stop_min[latest_first], -now_min)]
