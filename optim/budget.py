"""How long a search may run, and on what."""

import time
from dataclasses import dataclass

from wastetwin.twin.workers import available_cores

_FEW_STOPS = 100  # a search of so few is never short of time, unless it was meant to be


@dataclass(frozen=True, slots=True)
class Budget:
    """Give `seconds` or `iterations`; only the latter repeats exactly, on any number of workers."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None

    def __post_init__(self) -> None:
        if (self.seconds is None) == (self.iterations is None):
            raise ValueError("give either seconds or iterations")

    @property
    def threads(self) -> int:
        return self.workers or available_cores()

    def spent(self, began_s: float, iterations: float) -> float:
        """The share of it, by `time.perf_counter` or by the iterations made. It may pass 1."""
        if self.seconds:
            return (time.perf_counter() - began_s) / self.seconds
        return iterations / (self.iterations or 1)

    def starved(self, iterations: int, stop_count: int) -> bool:
        """Whether the clock left a search less than an iteration for each stop."""
        return self.seconds is not None and stop_count > max(iterations, _FEW_STOPS)
