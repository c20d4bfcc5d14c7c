"""What lies at the stops, and what leaving it comes to."""

from dataclasses import dataclass

import numpy as np

from wastetwin.optim.exact.goal import Goal
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import may_leave_stops
from wastetwin.scenarios.stop_prices import stop_prices

_EMPTY_STOP_KG = 0.001  # an unpriced stop must be served even if it holds nothing


@dataclass(frozen=True, eq=False)
class Waste:
    """By stop."""

    kg: Floats
    m3: Floats
    penalty: Floats  # (stops, measures)
    owed_kg: Floats  # what leaving it adds to the waste left that no penalty makes up for

    @classmethod
    def of(cls, scenario: Scenario, goal: Goal) -> "Waste":
        stops, prices = scenario.stops, stop_prices(scenario)
        rates = goal.rates(ledger.NO_VEHICLE)
        per_kg = np.outer(prices.unserved_per_kg, rates[tallying.UNSERVED_CHARGE])
        per_kg += rates[tallying.UNSERVED_KG]
        owed = prices.unpriced | (not may_leave_stops(scenario.settings))
        return cls(
            kg=stops.kg,
            m3=stops.kg * m3_per_kg(scenario.settings, stops),
            penalty=stops.kg[:, None] * per_kg + rates[tallying.UNSERVED_STOPS],
            owed_kg=np.maximum(stops.kg, _EMPTY_STOP_KG) * owed,
        )
