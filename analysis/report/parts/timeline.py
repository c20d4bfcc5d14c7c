"""A day as lanes of bars, planned above replayed, which the `timeline` macro draws."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from wastetwin.scenarios.model.clock import DAY_MIN, show_clock

# Each has its look in timeline.css. Marks are moments, and bands lie behind a whole lane.
BARS = {
    "drive": "Driving",
    "collect": "Collecting",
    "handle": "Loading or unloading",
    "wait": "Waiting",
    "rest": "Break",
    "down": "Broken down or damaged",
    "rail": "Train under way",
}
MARKS = {
    "overflow": "Forced unload",
    "incident": "Breakdown or accident",
    "give-up": "Gives up",
    "absent": "Does not set out",
    "stranded": "Home with its load",
    "missed": "Missed train",
}
BANDS = {"open": "Shift or loading window", "grace": "Allowed overrun"}
_TICK_STEPS_MIN = (15, 30, 60, 120, 180, 240, 360, 720)
_MOST_TICKS = 10


class Span(NamedTuple):
    kind: str
    start_min: float
    end_min: float


@dataclass(frozen=True)
class Lane:
    label: str
    bands: list[Span] = field(default_factory=list)
    planned: list[Span] = field(default_factory=list)  # later spans lie on top
    replayed: list[Span] = field(default_factory=list)

    @property
    def ends(self) -> list[str]:
        """The clock time at which the planned and the replayed work end."""
        rows = (self.planned, self.replayed)
        ends_min = [[span.end_min for span in spans if span.kind in BARS] for spans in rows]
        return [show_clock(max(times)) if times else "–" for times in ends_min]


class Group(NamedTuple):
    title: str
    lanes: list[Lane]


@dataclass(frozen=True)
class Timeline:
    groups: list[Group]  # with at least one span among them

    @cached_property
    def ticks_min(self) -> range:
        """Round times, from before the first span until after the last."""
        first = min(span.start_min for span in self._spans())
        last = max(span.end_min for span in self._spans())
        least = (last - first) / _MOST_TICKS
        whole_days = math.ceil(least / DAY_MIN) * int(DAY_MIN)
        step = next((step for step in _TICK_STEPS_MIN if step >= least), whole_days)
        start = math.floor(first / step) * step
        return range(start, max(math.ceil(last / step) * step, start + step) + 1, step)

    @property
    def tick_labels(self) -> list[str]:
        return [show_clock(tick) for tick in self.ticks_min]

    @property
    def runs_past_midnight(self) -> bool:
        return self.ticks_min[-1] > DAY_MIN

    @property
    def legend(self) -> dict[str, str]:
        used = {span.kind for span in self._spans()}
        return {kind: label for kind, label in (BARS | MARKS | BANDS).items() if kind in used}

    def position(self, span: Span) -> str:
        """As CSS."""
        first, last = self.ticks_min[0], self.ticks_min[-1]
        left = f"left:{(span.start_min - first) / (last - first):.2%}"
        width = f"width:{(span.end_min - span.start_min) / (last - first):.2%}"
        return left if span.kind in MARKS else f"{left};{width}"

    def _spans(self) -> Iterator[Span]:
        for group in self.groups:
            for lane in group.lanes:
                yield from (*lane.bands, *lane.planned, *lane.replayed)


def joined(spans: Iterable[Span], kind: str) -> list[Span]:
    """Each unbroken run of spans of this kind becomes one span."""
    result: list[Span] = []
    for span in spans:
        if result and result[-1].kind == span.kind == kind:
            result[-1] = result[-1]._replace(end_min=span.end_min)
        else:
            result.append(span)
    return result
