"""What each thing that a crew does adds to the measures, which are on every array's last axis."""

from dataclasses import dataclass

import numpy as np

from wastetwin.optim.exact.goal import Goal
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.demand import site_drives
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.scenarios.travel.base import Legs


@dataclass(frozen=True, eq=False)
class Tariff:
    """Of one vehicle type."""

    rates: Floats  # by quantity of the ledger
    per_spread_min: Floats
    # (places, places): driven empty, and without wages; zero where there is no way. A leg into a
    # stop goes on between its bins.
    legs: Floats
    serving: Floats  # by stop
    early_per_min: Floats  # by stop
    late_per_min: Floats

    @classmethod
    def of(cls, scenario: Scenario, goal: Goal, vehicle: Vehicle, legs: Legs) -> "Tariff":
        rates, prices = goal.rates(vehicle), stop_prices(scenario)
        per_kg = np.outer(prices.processing_per_kg, rates[tallying.PROCESSING_CHARGE])

        drives, driving = site_drives(scenario.settings.bins, scenario.stops), _leg_tallies(legs)
        for stop in np.flatnonzero(drives["km"]):
            within = np.zeros(tallying.QUANTITY_COUNT)
            tallying.count_site(within, drives["km"][stop], drives["minutes"][stop], 0.0)
            driving[np.isfinite(legs.minutes[:, stop]), stop] += within
        per_kg += np.outer(drives["carried"] * drives["km"], rates[tallying.KG_KM])

        def off_window(quantity: int, charge: Floats, weight: Floats) -> Floats:
            charged = np.outer(charge, rates[tallying.WINDOW_CHARGE])
            felt = np.outer(weight, rates[tallying.INCONVENIENCE_MIN])
            return np.asarray(rates[quantity] + charged + felt)

        return cls(
            rates=rates,
            per_spread_min=goal.per_spread_min,
            legs=driving @ rates,
            serving=scenario.stops.kg[:, None] * (per_kg + rates[tallying.COLLECTED_KG]),
            early_per_min=off_window(tallying.EARLY_MIN, prices.early_per_min, prices.early_weight),
            late_per_min=off_window(tallying.LATE_MIN, prices.late_per_min, prices.late_weight),
        )

    def per(self, quantity: int) -> Floats:
        return np.asarray(self.rates[quantity])

    def call(self, work_min: Floats | float) -> Floats:
        """A halt with this much work, without wages."""
        working = np.multiply.outer(work_min, self.per(tallying.WORK_MIN))
        return np.asarray(self.per(tallying.CALLS) + working)


def _leg_tallies(legs: Legs) -> Floats:
    tallies = np.zeros((*legs.km.shape, tallying.QUANTITY_COUNT))
    for ends in map(tuple, np.argwhere(np.isfinite(legs.minutes))):
        tallying.count_leg(tallies[ends], legs.km.item(ends), legs.minutes.item(ends), 0.0)
    return tallies
