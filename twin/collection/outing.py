"""A vehicle's time away from its depot: legs, breaks, waits, incidents, and the record of them."""

import math
from collections.abc import Generator
from typing import TypeAlias

import simpy

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.scenarios.model.settings import DueBreak
from wastetwin.scenarios.model.traffic import Pace
from wastetwin.scenarios.model.watch import Watch, breaks_ahead
from wastetwin.twin.collection.town import Town
from wastetwin.twin.events import Event

Steps: TypeAlias = Generator[simpy.Event, None, None]


class Outing:
    """`round_` and the legs are rows of `layout`'s arrays."""

    def __init__(self, town: Town, round_: Record) -> None:
        self.town, self.env, self.round = town, town.env, round_
        self.tally = [0.0] * tallying.QUANTITY_COUNT
        self.here: int = round_.origin
        self.load_kg = 0.0
        self.pace = Pace() if round_.on_foot else town.pace
        self.breaks: tuple[DueBreak, ...] = ()  # still to take
        self.stopped = False  # for the rest of the day, by an incident
        self._incidents, self._incident_km = 0, 0.0
        self._draw_incident()

    def set_out(self, handover: simpy.Process | None) -> Steps:
        """Rule 1. `handover` is the work of the crew before, and says if the vehicle is stopped."""
        round_ = self.round
        yield self.env.timeout(round_.start_min)
        if handover is not None:
            if handover.is_alive:
                yield handover
                self.record_delay("handover", round_.start_min)
            self.stopped = bool(handover.value)
        breaks = self.town.plan.breaks[round_.first_break : round_.end_break].tolist()
        self.breaks = breaks_ahead(map(DueBreak._make, breaks), self.env.now)

    def watch(self) -> Watch:
        return Watch(self.env.now, self.breaks, self.pace)

    def drive(self, target: int, leg: Record, factor: float) -> Steps:
        if target == self.here:  # it has unloaded at its own depot, or is hired and starts here
            return
        if self.breaks:
            (ahead := self.watch()).drive(leg.minutes)
            yield from self._take_breaks(ahead)
        begin_min = self.env.now
        minutes = self.pace.duration_min(begin_min, leg.minutes * factor)
        yield self.env.timeout(minutes)
        tallying.count_leg(self.tally, leg.km, minutes, self.load_kg)
        self.record("drive", begin_min, target=target)
        self.here = target
        while self.tally[tallying.KM] >= self._incident_km and not self.stopped:
            yield from self._suffer_incident()

    def rest_before_call(self, opens_min: float, minutes: float) -> Steps:
        if self.breaks:
            (ahead := self.watch()).call(opens_min, minutes)
            yield from self._take_breaks(ahead)

    def count_call(self, work_min: float) -> None:
        self.tally[tallying.CALLS] += 1
        self.tally[tallying.WORK_MIN] += work_min

    def wait(self, until_min: float, why: str, sooner: simpy.Event | None = None) -> Steps:
        if (begin_min := self.env.now) < until_min:
            timeout = self.env.timeout(until_min - begin_min)
            yield timeout if sooner is None else timeout | sooner
            self.tally[tallying.WAIT_MIN] += self.env.now - begin_min
            self.record_delay("wait", begin_min, note=why)

    def _take_breaks(self, ahead: Watch) -> Steps:
        """Those that the next step calls for on mean times."""
        for rest in ahead.rests:
            yield from self.wait(rest.start_min, "for its break")
            begin_min, minutes = self.env.now, self.breaks[0].duration_min
            yield self.env.timeout(minutes)
            self.tally[tallying.BREAK_MIN] += minutes
            self.breaks = self.breaks[1:]
            self.record("break", begin_min)

    def _draw_incident(self) -> None:
        """Incidents are a Poisson process along the way, so one draw covers any number of legs."""
        if not self.round.incidents_per_km:
            self._incident_km = math.inf
            return
        self._incident = self.town.day.incident(self.round.incident_key, self._incidents)
        self._incident_km += self._incident.gap / self.round.incidents_per_km
        self._incidents += 1

    def _suffer_incident(self) -> Steps:
        """It takes effect at the end of the leg on which it falls."""
        drawn, begin_min = self._incident, self.env.now
        kind = "accident" if drawn.kind < self.round.accident_share else "breakdown"
        effect = getattr(self.round, kind)
        yield self.env.timeout(effect.delay_min * drawn.delay)
        self.stopped = drawn.severity < effect.stop_share
        self.tally[tallying.ACCIDENT_EVENTS if kind == "accident" else tallying.BREAKDOWNS] += 1
        self.tally[tallying.DOWN_MIN] += self.env.now - begin_min
        self.record(kind, begin_min, note="out of action" if self.stopped else "")
        self._draw_incident()

    def clock_off(self) -> None:
        """Rule 8."""
        overtime_min = max(0.0, self.env.now - self.round.overtime_from_min)
        self.tally[tallying.RUNS] = 1
        self.tally[tallying.OVERTIME_MIN] = overtime_min
        self.tally[tallying.REGULAR_MIN] = self.env.now - self.round.start_min - overtime_min
        note = f"{overtime_min:.1f} min of overtime" if overtime_min > SLACK_MIN else ""
        self.record("home", self.env.now, note=note)

    def record_delay(
        self, kind: str, start_min: float, end_min: float | None = None, note: str = ""
    ) -> float:
        """Returns its length. What rounding alone makes is no delay."""
        minutes = (self.env.now if end_min is None else end_min) - start_min
        if minutes <= SLACK_MIN:
            return 0.0
        self.record(kind, start_min, end_min=end_min, note=note)
        return minutes

    def record(
        self,
        kind: str,
        start_min: float,
        *,
        end_min: float | None = None,
        target: int | None = None,
        kg: float = 0.0,
        note: str = "",
    ) -> None:
        """Log an event that, unless told otherwise, ends here and now."""
        if not self.town.log.enabled:
            return
        plan, route = self.town.plan, self.round.route
        times = start_min, self.env.now if end_min is None else end_min
        places = plan.place_ids[self.here], plan.place_ids[self.here if target is None else target]
        event = Event(
            plan.route_labels[route], route, kind, *times, *places, kg, self.load_kg, note
        )
        self.town.log.add(event)
