"""What a search knows of chance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from wastetwin.optim.search.risk import records
from wastetwin.optim.search.risk.records import LANES
from wastetwin.scenarios.arrays import Floats, Records
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.days import RandomDays

NEIGHBOURHOOD_SHARED = 0.5  # of its variance: a trip keeps to a few neighbourhoods, seldom to one


@dataclass(frozen=True, eq=False)
class SampledDays:
    draws: Records  # (blocks, stops)
    processing_costs: Floats  # per day, if all were collected

    @classmethod
    def of(cls, scenario: Scenario, source: RandomDays, count: int) -> "SampledDays":
        """The amounts of the source's first days, in whole blocks. Times are drawn here."""
        blocks = math.ceil(count / LANES)
        kg = source.amounts(range(1, blocks * LANES + 1))
        draws = np.zeros((blocks, len(scenario.stops)), records.DRAWS)
        draws["kg"] = kg.reshape(blocks, LANES, -1).transpose(0, 2, 1)
        random = np.random.default_rng(source.seed_key % 2**64)
        for name in ("approach", "call", "tip", "home"):
            sigma = source.service_sigma if name == "call" else source.travel_sigma
            normal = random.standard_normal(draws[name].shape, np.float32)
            draws[name] = np.exp(sigma * (normal - sigma / 2))
        return cls(draws, kg @ stop_prices(scenario).processing_per_kg)


@dataclass(frozen=True, eq=False)
class Foresight:
    """With no `days`, the search goes by the guide alone."""

    loss_per_kg: Floats  # per stop, if it is left on the day
    variance_kg2: Floats  # per stop, apart from what stops share
    queue_min: float = 0.0  # at each visit to a facility that has a limit on its bays
    tail_weight: float = 0.0
    charges: Mapping[str, float] = field(default_factory=dict)  # by the names of `MISHAPS`
    gate_costs: Mapping[str, float] = field(default_factory=dict)  # for a visit, by facility
    serve_all: bool = False  # even a stop that is cheaper to leave
    days: SampledDays | None = None

    @classmethod
    def of(cls, scenario: Scenario) -> "Foresight":
        """For a scenario in which all waste has a price."""
        uncertainty = scenario.settings.uncertainty
        kg = scenario.stops.kg
        prices = stop_prices(scenario)
        own = kg if uncertainty.demand == "poisson" else (uncertainty.demand_cv * kg) ** 2
        local = (1 - NEIGHBOURHOOD_SHARED) * (uncertainty.neighbourhood_cv * kg) ** 2
        return cls(prices.unserved_per_kg - prices.processing_per_kg, own + local)
