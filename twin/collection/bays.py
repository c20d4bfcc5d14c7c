"""The queue at a facility (rule 6)."""

from collections.abc import Generator
from contextlib import suppress

import simpy

from wastetwin.twin.collection.layout import UNLIMITED

# Arrivals within one tick are a tie. A power of two keeps round times clear of a tick's edges.
TICKS_PER_MIN = 2**20
_TICKS_AT_MOST = 2**64
_RANKS_PER_TICK = 2**32


class Bays:
    def __init__(self, env: simpy.Environment, count: int) -> None:
        self.env = env
        self.bays = None if count == UNLIMITED else simpy.PreemptiveResource(env, count)

    def unload(
        self, rank: int, minutes: float, arrive_min: float
    ) -> Generator[simpy.Event, None, float]:
        """Wait for a bay and hold it. Returns when the unloading began.

        Those that join the queue together, as at opening, go by their arrival, and then by `rank`.
        """
        joined, arrived = round(self.env.now * TICKS_PER_MIN), round(arrive_min * TICKS_PER_MIN)
        turn = (joined * _TICKS_AT_MOST + arrived) * _RANKS_PER_TICK + rank
        while self.bays:
            # Of two that tie, SimPy may bring either first. The rightful one then takes the bay
            # over in the same instant, and the other asks again.
            with self.bays.request(priority=turn) as bay, suppress(simpy.Interrupt):
                yield bay
                return (yield from self._hold(minutes))
        return (yield from self._hold(minutes))

    def _hold(self, minutes: float) -> Generator[simpy.Event, None, float]:
        began_min = self.env.now
        yield self.env.timeout(minutes)
        return began_min
