"""How long a search may run, and on what."""

from dataclasses import dataclass

from wastetwin.twin.workers import available_cores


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
