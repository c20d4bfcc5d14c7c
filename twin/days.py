"""A day: the waste at each stop, and how much longer or shorter than its mean each task takes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats, frozen
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.demand import neighbourhoods
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.draws.calendar import Calendar
from wastetwin.twin.draws.keys import draw_key, draw_keys
from wastetwin.twin.draws.laws import (
    FIXED,
    POISSON,
    Law,
    Mixing,
    Neighbourhoods,
    demand_law,
    factor_law,
    lognormal_sigma,
)

_MOST_KEPT = 4_000_000  # amounts of the user's own law: 32 MB
_MOST_KEPT_DAYS = 20_000
_Factor = Callable[[int, int], float]


def _mean_time(key: int, repeat: int) -> float:
    return 1.0


class Incident(NamedTuple):
    """The draws for one breakdown or accident."""

    gap: float  # since the one before, as a multiple of the mean distance; exponential
    kind: float  # uniform: an accident if below the accidents' share
    severity: float  # uniform: it stops the vehicle if below the share that do
    delay: float  # as a multiple of the mean delay; exponential


def _no_incident(key: int, repeat: int) -> Incident:
    return Incident(np.inf, 0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Day:
    """A time factor is asked for by a `draw_key`, and a repeat number if the task recurs:

    minutes *= day.travel_factor(draw_key("haul", link_name), trip_number)
    """

    label: str
    kg: Floats  # per stop
    travel_factor: _Factor = _mean_time
    service_factor: _Factor = _mean_time
    incident: Callable[[int, int], Incident] = _no_incident
    source: "RandomDays | None" = None  # of a random day, for the compiled engine to draw it again
    number: int = 0
    shares: Floats | None = None  # (stops, streams), unless every stop has its mean mix
    timing: "RandomDays | None" = None  # of a day with given amounts, whose times alone are drawn

    @property
    def found_kg(self) -> Floats:
        """Per stop, and per stream too if the day has a mix of its own."""
        return self.kg if self.shares is None else self.kg[:, None] * self.shares


def calm_day(scenario: Scenario) -> Day:
    """Mean amounts and mean times."""
    return Day("a calm day", scenario.stops.kg)


def recorded_day(scenario: Scenario, kg: Floats) -> Day:
    """These amounts, and mean times. Each stop, in the scenario's order, has one amount, or a row
    with one for each stream."""
    amounts = np.array(kg, dtype=float)
    if amounts.shape not in (scenario.stops.kg.shape, scenario.shares.shape):
        problem = f"there are {amounts.size:,} amounts for {len(scenario.stops):,} stops"
        raise refusal("", "kg", problem, "Give one for each stop, in the scenario's order.")
    if len(unusable := np.argwhere(~((amounts >= 0) & (amounts <= LARGEST)))):
        where, problem = (
            scenario.stops.ids[unusable[0, 0]],
            f"{amounts[tuple(unusable[0])]} is no amount",
        )
        raise refusal("", f"kg of {where}", problem, "Give a number of kilograms, zero or more.")
    if amounts.ndim == 1:
        return Day("a recorded day", frozen(amounts))
    totals = amounts.sum(axis=1, keepdims=True)
    shares = np.divide(amounts, totals, out=scenario.shares.copy(), where=totals > 0)
    return Day("a recorded day", frozen(totals.ravel()), shares=frozen(shares))


def random_day(scenario: Scenario, seed: int, number: int) -> Day:
    """Day `number` of this seed. A stress test of N days meets days 1 to N."""
    if not 0 <= number <= LARGEST:
        raise refusal("", "day", f"there is no day {number}", "Give a day's number, such as 1.")
    return RandomDays(scenario, seed).day(number)


class _Kept(dict[int, Floats]):
    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Kept, ()  # a worker starts afresh


class RandomDays:
    """All the days of one seed. It holds no map, so it is cheap to send to a worker."""

    def __init__(self, scenario: Scenario, seed: int, purpose: str = "seed") -> None:
        """Days with another `purpose` are none of those that any seed reports on."""
        uncertainty = scenario.settings.uncertainty
        self.seed = seed
        self.seed_key = draw_key(purpose, str(seed))
        self.mean_kg = scenario.stops.kg.copy()  # writable, as after pickling: one compiled version
        recorded = scenario.stops.recorded
        self.recorded = np.zeros((0, 0)) if recorded is None else recorded.copy()
        self.amount_keys = draw_keys("amount", scenario.stops.ids)
        self.day_law = factor_law("gamma", uncertainty.day_cv)
        self.own_law = scenario.stops.law  # it draws from the means that the other factors leave
        self.stop_law = Law(FIXED) if self.own_law else demand_law(uncertainty)
        self.travel_sigma = lognormal_sigma(uncertainty.travel_cv)
        self.service_sigma = lognormal_sigma(uncertainty.service_cv)
        self.neighbourhoods = _neighbourhoods(scenario)
        self.mixing = _mixing(scenario)
        self._mean_shares = scenario.stops.shares
        self.calendar = Calendar(uncertainty)
        self.run_days = uncertainty.run_days
        self._kept = _Kept()

    def earlier_in_run(self, number: int) -> range:
        """The days whose leftovers this one inherits. Days 1 to `run_days` are the first run."""
        return range(number - max(0, number - 1) % self.run_days, number)

    def amounts(self, numbers: range) -> Floats:
        """(days, stops)"""
        from wastetwin.twin.draws.kernels import draw_amounts, draw_means, draw_recorded, key_of_day

        amounts = np.empty((len(numbers), len(self.mean_kg)))
        space, seasons = np.empty(len(self.neighbourhoods.keys)), self.calendar.factors(numbers)
        for number, season, kg in zip(numbers, seasons.tolist(), amounts, strict=True):
            day_key = key_of_day(self.seed_key, number)
            draw_means(day_key, season, self.neighbourhoods, space, self.mean_kg, kg)
            draw_amounts(day_key, self.day_law, self.stop_law, self.amount_keys, kg, kg)
            draw_recorded(day_key, self.recorded, self.mean_kg, kg)
            if self.own_law:
                kg[:] = self.own_law.draw(kg, day_key)
        return amounts

    def kept_amounts(self, number: int) -> Floats:
        """One day's. The user's own law may be slow, and many plans meet the same first days."""
        if (kg := self._kept.get(number)) is None:
            kg = frozen(self.amounts(range(number, number + 1))[0])
            if len(self._kept) < min(_MOST_KEPT // max(len(kg), 1), _MOST_KEPT_DAYS):
                self._kept[number] = kg
        return kg

    def shares(self, number: int) -> Floats | None:
        """(stops, streams), if some stop holds several."""
        from wastetwin.twin.draws.kernels import draw_shares, key_of_day

        if self._mean_shares is None:
            return None
        shares, drawn = self._mean_shares.copy(), np.empty_like(self.mixing.shares)
        draw_shares(key_of_day(self.seed_key, number), self.mixing, drawn)
        shares[self.mixing.stops] = drawn
        return frozen(shares)

    def day(self, number: int) -> Day:
        date, label = range(number, number + 1), f"day {number} of seed {self.seed}"
        [kg] = self.amounts(date)
        if self.calendar.matters:
            label += f", {self.calendar.dates(date)[0]}"
        return Day(label, frozen(kg), *self._times(number), self, number, self.shares(number))

    def day_finding(self, number: int, kg: Floats) -> Day:
        """That day's times and incidents, with these amounts. They may be those of a few stops."""
        label = f"the times of day {number} of seed {self.seed}"
        return Day(label, kg, *self._times(number), number=number, timing=self)

    def _times(self, number: int) -> tuple[_Factor, _Factor, Callable[[int, int], Incident]]:
        from wastetwin.twin.draws.kernels import incident_draws, key_of_day, time_factor

        day_key = key_of_day(self.seed_key, number)

        def factors(sigma: float) -> _Factor:
            if not sigma:
                return _mean_time
            return lambda key, repeat: time_factor(day_key, key, repeat, sigma)

        def incident(key: int, repeat: int) -> Incident:
            return Incident(*incident_draws(day_key, key, repeat))

        return factors(self.travel_sigma), factors(self.service_sigma), incident


def _mixing(scenario: Scenario) -> Mixing:
    uncertainty, streams = scenario.settings.uncertainty, scenario.settings.streams
    stops, kind = np.flatnonzero(scenario.holds.sum(axis=1) > 1), demand_law(uncertainty).kind
    if kind == POISSON:  # a count's cv² is 1 over its mean
        concentrations = scenario.stops.kg[stops]
    else:
        concentrations = np.full(len(stops), 0.0 if kind == FIXED else uncertainty.demand_cv**-2)
    names = [f"{scenario.stops.ids[stop]}\0{stream}" for stop in stops for stream in streams]
    keys = draw_keys("share", names).reshape(-1, len(streams))
    return Mixing(stops, scenario.shares[stops], concentrations, keys)


def _neighbourhoods(scenario: Scenario) -> Neighbourhoods:
    """If they do not vary, the town is one."""
    uncertainty, stops = scenario.settings.uncertainty, scenario.stops
    law = factor_law("gamma", uncertainty.neighbourhood_cv)
    if not uncertainty.neighbourhood_cv:
        return Neighbourhoods(law, np.zeros(1, np.int64), np.zeros(len(stops.kg), np.int64))
    keys = draw_keys("neighbourhood", neighbourhoods(stops, uncertainty.neighbourhood_km))
    return Neighbourhoods(law, *np.unique(keys, return_inverse=True))
