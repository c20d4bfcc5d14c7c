"""What a kilogram of each stream takes up and costs, for stops whose mix of streams varies."""

import numpy as np

from wastetwin.scenarios.arrays import Bools
from wastetwin.scenarios.model.demand import stream_m3_per_kg
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.stop_prices import stream_loads_per_kg, stream_prices
from wastetwin.twin.collection.layout import Streams


def prepare_streams(scenario: Scenario, unpriced: Bools) -> Streams:
    """`unpriced` marks the stops that must be served."""
    settings = scenario.settings
    processing_per_t, unserved_per_t = stream_prices(settings)
    per_kg = stream_m3_per_kg(settings), processing_per_t / 1000, unserved_per_t / 1000
    return Streams(
        names=tuple(settings.streams),
        per_kg=np.nan_to_num(np.column_stack([*per_kg, stream_loads_per_kg(settings)])),
        own_penalty=unpriced | ~np.isnan(scenario.stops.unserved_cost_per_t),
        shares=scenario.shares.copy(),  # writable, as after pickling
    )
