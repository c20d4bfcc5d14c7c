"""Prices that differ from stop to stop.

The ledger cannot apply them afterwards, so engines sum them into the tally as charges.
"""

from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.model.demand import per_stop
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings


class StopPrices(NamedTuple):
    """Per stop, with the scenario's defaults filled in."""

    processing_per_kg: Floats
    unserved_per_kg: Floats
    unpriced: Bools  # no penalty is set, so the stop must be served if it can be
    early_per_min: Floats
    late_per_min: Floats
    early_weight: Floats  # what a minute adds to INCONVENIENCE_MIN
    late_weight: Floats
    loads_per_kg: Floats  # what a kilogram adds to OUTBOUND_LOADS


def stream_prices(settings: Settings) -> tuple[Floats, Floats]:
    """Per tonne of each stream: for processing it, and for leaving it (NaN if that is not set)."""
    streams = settings.streams.values()
    processing_per_t = np.array([stream.processing_cost_per_t for stream in streams])
    return processing_per_t, np.array([it.unserved_cost_per_t for it in streams], dtype=float)


def stream_loads_per_kg(settings: Settings) -> Floats:
    outbound = settings.outbound
    return np.array([outbound.loads_per_kg(name) if outbound else 0.0 for name in settings.streams])


def stop_prices(scenario: Scenario) -> StopPrices:
    stops, rules = scenario.stops, scenario.settings.rules
    processing_per_t, by_stream = stream_prices(scenario.settings)
    unserved_per_t = _filled(stops.unserved_cost_per_t, per_stop(stops, by_stream))
    demand_shares = stops.kg / (stops.kg.sum() or 1.0)
    return StopPrices(
        processing_per_kg=per_stop(stops, processing_per_t) / 1000,
        unserved_per_kg=_filled(unserved_per_t, 0.0) / 1000,
        unpriced=np.isnan(unserved_per_t),
        early_per_min=_filled(stops.early_cost_per_min, rules.early_cost_per_min),
        late_per_min=_filled(stops.late_cost_per_min, rules.late_cost_per_min),
        early_weight=demand_shares * rules.early_weight,
        late_weight=demand_shares * rules.late_weight,
        loads_per_kg=per_stop(stops, stream_loads_per_kg(scenario.settings)),
    )


def _filled(values: Floats, default: Floats | float) -> Floats:
    return np.where(np.isnan(values), default, values)
