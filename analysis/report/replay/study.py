"""One replayed day beside the plan's promise, and the remarks that are made about it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.numbers import duration, mass, percent
from wastetwin.analysis.report.parts.day_timeline import event_rows
from wastetwin.analysis.report.study import difference
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.events import Event
from wastetwin.twin.replay import Replay

NOTABLE_MIN = 1.0  # a smaller difference from the plan is not remarked on
NOTABLE_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class DayStudy:
    scenario: Scenario
    plan: Plan
    verdict: Verdict
    replay: Replay
    days: dict[int, "DayStudy"] = field(default_factory=dict)  # of a calendar, which it sums

    @cached_property
    def events(self) -> list[Event]:
        return event_rows(self.replay)

    @cached_property
    def by_route(self) -> dict[int, list[Event]]:
        """Those of the haul are under NO_ROUTE."""
        found = defaultdict(list)
        for event in self.events:
            found[event.route].append(event)
        return found

    @property
    def excess_cost(self) -> float:
        return difference(self.replay.metrics["cost"], self.verdict.metrics["cost"])

    @property
    def dearest_day(self) -> int:
        """Of a calendar: the furthest above its promise, among the days with routes if any."""
        return max(
            self.days, key=lambda k: (bool(self.days[k].plan.routes), self.days[k].excess_cost)
        )

    @property
    def money(self) -> Measure:
        return measure("cost", self.scenario.settings.currency)


class Remark(NamedTuple):
    """A sentence, and the moment at which the replay shows it, if there is one."""

    text: str
    time_min: float | None = None
    route: int | None = None  # position in the plan


def of_kind(events: Iterable[Event], *kinds: str) -> list[Event]:
    return [event for event in events if event.kind in kinds]


def minutes_of(events: Iterable[Event]) -> float:
    return sum(event.end_min - event.start_min for event in events)


def later(minutes: float) -> str:
    return f"{duration(abs(minutes))} {'later' if minutes > 0 else 'earlier'} than planned"


def mass_against_plan(kg: float, planned_kg: float) -> str:
    """Such as "1.5 t, 67% more than the 900 kg planned"."""
    if not planned_kg:
        return f"{mass(kg)}, where the plan has nothing"
    change = f"{percent(abs(kg / planned_kg - 1))} {'more' if kg > planned_kg else 'less'}"
    return f"{mass(kg)}, {change} than the {mass(planned_kg)} planned"
