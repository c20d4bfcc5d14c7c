"""The exact method's budget: seconds, or an amount of work that repeats exactly."""

import threading
import time

from wastetwin.optim.budget import Budget
from wastetwin.optim.interrupt import goes_on
from wastetwin.scenarios.progress import Progress

_LABELS_PER_ITERATION = 1000


class SpentError(Exception):
    """Time, work or memory has run out, or Ctrl-C was pressed."""


class Allowance:
    def __init__(self, budget: Budget, progress: Progress, pressed: threading.Event) -> None:
        self.budget, self.progress, self.pressed = budget, progress, pressed
        self.began = time.monotonic()
        self.stage = ""
        self.labels = 0

    @property
    def seconds_left(self) -> float | None:
        seconds = self.budget.seconds
        return None if seconds is None else max(0.0, self.began + seconds - time.monotonic())

    def report(self) -> bool:
        """Whether to go on."""
        return goes_on(self.progress, self.stage, None, self.pressed) and self.seconds_left != 0

    def spend(self, labels: int = 0) -> None:
        self.labels += labels
        iterations = self.budget.iterations
        worked_out = iterations is not None and self.labels > iterations * _LABELS_PER_ITERATION
        if not self.report() or worked_out:
            raise SpentError
