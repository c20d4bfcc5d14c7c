"""Shares a search's budget out among its stages, and tells how far it has come."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from wastetwin.optim.budget import Budget
from wastetwin.optim.interrupt import goes_on, interruption
from wastetwin.scenarios.progress import Progress, silent

_STAGE = "Searching for routes"


@dataclass
class _Meter:
    progress: Progress
    turn: threading.Lock = field(default_factory=threading.Lock)
    furthest: float = 0.0
    first_s: float = 0.0  # by the clock: when the first report came, and the latest
    last_s: float = 0.0


@dataclass(frozen=True)
class Stint:
    """A stretch of the whole budget. Any thread may report to it."""

    budget: Budget
    stopped: threading.Event
    meter: _Meter
    begin: float = 0.0
    end: float = 1.0

    @classmethod
    def of(
        cls, budget: Budget, progress: Progress = silent, stopped: threading.Event | None = None
    ) -> "Stint":
        return cls(budget, stopped or threading.Event(), _Meter(progress))

    def part(self, begin: float, end: float) -> "Stint":
        seconds, iterations = self.budget.seconds, self.budget.iterations
        budget = replace(
            self.budget,
            seconds=None if seconds is None else seconds * (end - begin),
            iterations=None if iterations is None else max(1, round(iterations * (end - begin))),
        )
        return replace(self, budget=budget, begin=self._overall(begin), end=self._overall(end))

    def by(self, deadline_s: float, least_s: float = 0.0) -> "Stint":
        """The same stretch, in the time that is left for it. A budget in iterations stays."""
        if self.budget.seconds is None:
            return self
        seconds = max(1e-6, least_s, deadline_s - time.perf_counter())
        return replace(self, budget=replace(self.budget, seconds=seconds))

    def rest(self, begin: float, began_s: float) -> "Stint":
        """Its last part. By the clock, that gets what the parts before it have left."""
        return self.part(begin, 1).by(began_s + (self.budget.seconds or 0.0))

    def on_one_thread(self) -> "Stint":
        return replace(self, budget=replace(self.budget, workers=1))

    def turn(self, number: int, count: int, began_s: float) -> "Stint":
        """For one of several searches that run in waves, one to a thread. Each wave has its end."""
        stint, threads = self.part(number / count, (number + 1) / count), self.budget.threads
        end = (number // threads + 1) / -(-count // threads)
        return stint.on_one_thread().by(began_s + end * (self.budget.seconds or 0.0))

    def report(self, done: float) -> bool:
        """Whether to go on."""
        with self.meter.turn:
            self.meter.last_s = time.perf_counter()
            self.meter.first_s = self.meter.first_s or self.meter.last_s
            self.meter.furthest = max(self.meter.furthest, self._overall(done))
            return goes_on(self.meter.progress, _STAGE, self.meter.furthest, self.stopped)

    def _overall(self, done: float) -> float:
        return self.begin + (self.end - self.begin) * done


@dataclass
class Stages:
    """Deals a stint out in order. By the clock, a stage gets what the ones before it have left."""

    stint: Stint
    began_s: float = field(default_factory=time.perf_counter)
    done: float = 0.0

    def until(self, end: float, least: float = 0.0) -> Stint:
        """However late it begins, it has the share `least` of its own time."""
        part, self.done = self.stint.part(self.done, end), end
        deadline_s = self.began_s + end * (self.stint.budget.seconds or 0.0)
        return part.by(deadline_s, least * (part.budget.seconds or 0.0))

    def next(self, share: float, least: float = 0.0) -> Stint:
        return self.until(self.done + share, least)


@contextmanager
def searching(budget: Budget, progress: Progress) -> Iterator[Stint]:
    """The whole budget of a planner. Ctrl-C stops the stint, and not the program."""
    progress("Working out travel times", None)
    with interruption() as pressed:
        yield Stint.of(budget, progress, pressed)
