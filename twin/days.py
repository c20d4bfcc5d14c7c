"""A day: the waste at each stop, and how much longer or shorter than its mean each task takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios.arrays import Floats, frozen
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.draws.keys import draw_key, draw_keys
from wastetwin.twin.draws.laws import demand_law, factor_law, lognormal_sigma


def _mean_time(key: int, repeat: int) -> float:
    return 1.0


@dataclass(frozen=True, eq=False)
class Day:
    """A time factor is asked for by a `draw_key`, and a repeat number if the task recurs:

    minutes *= day.travel_factor(draw_key("haul", link_name), trip_number)
    """

    label: str
    kg: Floats  # per stop
    travel_factor: Callable[[int, int], float] = _mean_time
    service_factor: Callable[[int, int], float] = _mean_time
    source: "RandomDays | None" = None  # of a random day, for the compiled engine to draw it again
    number: int = 0


def calm_day(scenario: Scenario) -> Day:
    """Mean amounts and mean times."""
    return Day("a calm day", scenario.stops.kg)


def recorded_day(scenario: Scenario, kg: Floats) -> Day:
    """These amounts, one per stop in the scenario's order, and mean times."""
    amounts = np.array(kg, dtype=float)
    if amounts.shape != scenario.stops.kg.shape:
        problem = f"there are {amounts.size:,} amounts for {len(scenario.stops):,} stops"
        raise refusal("", "kg", problem, "Give one for each stop, in the scenario's order.")
    if len(unusable := np.flatnonzero(~((amounts >= 0) & (amounts <= LARGEST)))):
        where, problem = scenario.stops.ids[unusable[0]], f"{amounts[unusable[0]]} is no amount"
        raise refusal("", f"kg of {where}", problem, "Give a number of kilograms, zero or more.")
    return Day("a recorded day", frozen(amounts))


def random_day(scenario: Scenario, seed: int, number: int) -> Day:
    """Day `number` of this seed. A stress test of N days meets days 1 to N."""
    if not 0 <= number <= LARGEST:
        raise refusal("", "day", f"there is no day {number}", "Give a day's number, such as 1.")
    return RandomDays(scenario, seed).day(number)


class RandomDays:
    """All the days of one seed. It holds plain numbers only, so it is cheap to send to a worker."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        uncertainty = scenario.settings.uncertainty
        self.seed = seed
        self.seed_key = draw_key("seed", str(seed))
        self.mean_kg = scenario.stops.kg.copy()  # writable, as after pickling: one compiled version
        self.amount_keys = draw_keys("amount", scenario.stops.ids)
        self.day_law = factor_law("gamma", uncertainty.day_cv)
        self.stop_law = demand_law(uncertainty)
        self.travel_sigma = lognormal_sigma(uncertainty.travel_cv)
        self.service_sigma = lognormal_sigma(uncertainty.service_cv)

    def day(self, number: int) -> Day:
        from wastetwin.twin.draws.kernels import draw_amounts, key_of_day, time_factor

        day_key = key_of_day(self.seed_key, number)

        def factors(sigma: float) -> Callable[[int, int], float]:
            if not sigma:
                return _mean_time
            return lambda key, repeat: time_factor(day_key, key, repeat, sigma)

        kg = np.empty(len(self.mean_kg))
        draw_amounts(day_key, self.day_law, self.stop_law, self.amount_keys, self.mean_kg, kg)
        label = f"day {number} of seed {self.seed}"
        times = factors(self.travel_sigma), factors(self.service_sigma)
        return Day(label, frozen(kg), *times, source=self, number=number)
