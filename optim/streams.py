"""Sets of streams as the bits of a word, for kernels."""

from collections.abc import Iterable

import numpy as np

from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.model.scenario import Scenario

MOST_BITS = 63  # further streams share these


def mask_of(streams: Iterable[int]) -> int:
    return sum({1 << stream % MOST_BITS for stream in streams})


def stop_masks(scenario: Scenario) -> Ints:
    """What lies at each stop. An empty one holds no stream."""
    held = scenario.holds & (scenario.stops.kg[:, None] > 0)
    return np.asarray(np.bitwise_or.reduce(held << np.arange(held.shape[1]) % MOST_BITS, axis=1))
