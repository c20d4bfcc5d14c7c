"""How one route's day left its plan: what the crew met, and then what came of it, in order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from wastetwin.analysis.numbers import (
    counted,
    duration,
    listed,
    mass,
    number,
    some_listed,
)
from wastetwin.analysis.report.parts.crew_lanes import vehicle_label
from wastetwin.analysis.report.replay.study import (
    NOTABLE_MIN,
    NOTABLE_SHARE,
    DayStudy,
    Remark,
    later,
    mass_against_plan,
    minutes_of,
    of_kind,
)
from wastetwin.scenarios import ledger
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_MIN
from wastetwin.scenarios.model.traffic import Pace, speed_profile
from wastetwin.scenarios.steering import travel_of
from wastetwin.twin.events import Event

_NOTABLE_PACE_MIN = 5.0
_NOTABLE_KM = 0.5
_INCIDENTS = {"breakdown": "broke down", "accident": "had an accident"}
_Remarks = Iterator[Remark]


class CrewStory:
    """Each remark lacks its capital and its full stop, so that it can follow a shift's name."""

    def __init__(self, study: DayStudy, position: int) -> None:
        self.study, self.scenario, self.places = study, study.scenario, study.scenario.places
        self.events, self.route = study.by_route[position], study.plan.routes[position]
        self.vehicle = self.scenario.settings.vehicles[self.route.vehicle]
        self.schedule = study.verdict.schedules[position]
        self.real = ledger.named(study.replay.route_metrics[position])
        self.promised = ledger.named(study.verdict.route_metrics[position])
        min_per_kg = self.scenario.loading_min_per_kg(self.route.vehicle)
        self._loading_min = self.scenario.stops.kg * min_per_kg
        self.set_out = bool(of_kind(self.events, "drive", "collect"))

    def remarks(self) -> list[Remark]:
        if not self.set_out:
            return [*self._handover(), *self._giving_up(), *self._undelivered()]
        happenings = [
            *(*self._incidents(), *self._overflows(), *self._other_tips()),
            *(*self._waits(), *self._queues(), *self._windows("early"), *self._windows("late")),
            *(*self._giving_up(), *self._undelivered(), *self._home()),
        ]
        happenings.sort(key=lambda remark: remark.time_min or 0.0)
        return [*self._handover(), *self._amounts(), *self._pace(), *happenings]

    def _excess(self, metric: str) -> float:
        return self.real[metric] - self.promised[metric]

    def _foreseen(self, metric: str) -> str:
        minutes = self.promised[metric]
        return f" ({duration(minutes)} in the plan)" if minutes > SLACK_MIN else ""

    def _handover(self) -> _Remarks:
        for wait in of_kind(self.events, "handover"):
            if (late_min := wait.end_min - self.schedule.calls[0].leave_min) >= NOTABLE_MIN:
                start = f"{duration(late_min)} late, at {show_clock(wait.end_min)}"
                outcome = f"started {start}" if self.set_out else f"got it {start}"
                yield Remark(f"the crew had to wait for the vehicle, and {outcome}", wait.start_min)

    def _amounts(self) -> _Remarks:
        found: dict[int, float] = defaultdict(float)
        for event in of_kind(self.events, "collect", "left"):
            if self.places.is_stop(stop := self.places.index[event.to_place]):
                found[stop] += event.kg
        stops, found_kg = list(found), np.array(list(found.values()))
        planned_kg = self.scenario.stops.kg[stops]
        surplus_kg = found_kg - planned_kg
        if abs(surplus_kg.sum()) > NOTABLE_SHARE * planned_kg.sum() + SLACK_KG:
            yield Remark(f"its stops held {mass_against_plan(found_kg.sum(), planned_kg.sum())}")
        if (old_kg := (found_kg - self.study.replay.day.kg[stops]).sum()) > SLACK_KG:
            yield Remark(f"{mass(old_kg)} lay at its stops from the day before")
        if len(stops) > 1 and self._excess("forced_unloads") > 0 and surplus_kg.max() > SLACK_KG:
            most = int(surplus_kg.argmax())
            amounts = f"{mass(found_kg[most])} against {mass(planned_kg[most])}"
            yield Remark(f"the largest surplus was at {self.places.ids[stops[most]]}: {amounts}")

    def _pace(self) -> _Remarks:
        """Against the mean times of the very legs and calls that it made."""
        legs, calls = of_kind(self.events, "drive"), of_kind(self.events, "collect")
        excess_min = {
            "driving": minutes_of(legs) - self._mean_driving_min(legs),
            "loading": minutes_of(calls) - sum(map(self._mean_call_min, calls)),
        }
        if parts := [
            f"{work} took {duration(abs(minutes))} {'more' if minutes > 0 else 'less'}"
            for work, minutes in excess_min.items()
            if abs(minutes) >= _NOTABLE_PACE_MIN
        ]:
            yield Remark(f"{listed(parts)} than usual")

    def _mean_driving_min(self, legs: list[Event]) -> float:
        index = self.places.index
        ends = np.array([(index[it.from_place], index[it.to_place]) for it in legs], dtype=np.int64)
        free_min = (
            travel_of(self.scenario, self.route).legs(self.vehicle, *ends.reshape(-1, 2).T).minutes
        )
        pace = Pace() if self.vehicle.on_foot else Pace.of(*speed_profile(self.scenario.settings))
        return sum(map(pace.duration_min, (leg.start_min for leg in legs), free_min.tolist()))

    def _mean_call_min(self, call: Event) -> float:
        if not self.places.is_stop(stop := self.places.index[call.to_place]):
            return self.scenario.settings.facilities[call.to_place].service_min
        loading_min = 0.0 if call.note == "called again" else self._loading_min[stop]
        return float(self.scenario.stops.service_min[stop] + loading_min)

    def _incidents(self) -> _Remarks:
        for event in of_kind(self.events, *_INCIDENTS):
            lost_min = minutes_of([event])
            effects = [f"lost {duration(lost_min)}"] * (lost_min >= NOTABLE_MIN)
            effects += ["was out of action for the rest of the day"] * bool(event.note)
            if effects:
                what = f"it {_INCIDENTS[event.kind]} on the way to {event.to_place}"
                yield _at(event, listed([what, *effects]))

    def _overflows(self) -> _Remarks:
        if self._excess("forced_unloads") <= 0:
            return
        first, *_ = overflows = of_kind(self.events, "overflow")
        full = self._full(overflows)
        if len(overflows) == 1:
            text = f"it was {full} at {first.to_place}, with {mass(first.kg)} still to load"
            text = _at(first, text).text
        else:
            where = some_listed(list(dict.fromkeys(it.to_place for it in overflows)))
            planned = round(self.promised["forced_unloads"])
            text = f"it was {full} {_times(overflows)} with waste still to load, at {where}"
            text += f" ({planned:,} in the plan)" if planned else ""
        if detours_min := self._detours_min():
            text += f"; unloading and coming back for the rest took {duration(detours_min)}"
        yield Remark(text, first.start_min)

    def _full(self, overflows: list[Event]) -> str:
        if all(it.note for it in overflows):
            streams = dict.fromkeys(name for it in overflows for name in it.note.split(", "))
            return f"out of room for {' or '.join(streams)}"
        has_payload = all(it.load_kg < self.vehicle.capacity_kg - SLACK_KG for it in overflows)
        return "full by volume" if has_payload and self.vehicle.capacity_m3 else "full"

    def _detours_min(self) -> float:
        """From each overflow to the end of the next call, which is at the same stop."""
        total_min, full_min = 0.0, None
        for event in of_kind(self.events, "overflow", "collect"):
            if event.kind == "overflow":
                full_min = event.start_min
            elif full_min is not None:
                total_min, full_min = total_min + event.end_min - full_min, None
        return total_min

    def _other_tips(self) -> _Remarks:
        planned = {self.places.ids[call.place] for call in self.schedule.calls}
        unloads = of_kind(self.events, "unload")
        if others := [it for it in unloads if not it.note and it.to_place not in planned]:
            where = f"{others[0].to_place}, which is not on its planned route"
            yield _at(others[0], f"it unloaded at {where}")

    def _waits(self) -> _Remarks:
        if self._excess("wait_min") < NOTABLE_MIN:
            return
        by_reason = defaultdict(list)
        for wait in of_kind(self.events, "wait"):
            by_reason[wait.note].append(wait)
        parts = [
            f"{duration(minutes_of(waits))} {_reason_to_wait(waits)}"
            for waits in by_reason.values()
        ]
        first_min = min(waits[0].start_min for waits in by_reason.values())
        yield Remark(f"it waited {listed(parts)}{self._foreseen('wait_min')}", first_min)

    def _queues(self) -> _Remarks:
        queues = of_kind(self.events, "queue")
        if (total_min := minutes_of(queues)) < NOTABLE_MIN:
            return
        where = some_listed(list(dict.fromkeys(queue.to_place for queue in queues)))
        if len(queues) > 1:
            text = f"it queued {_times(queues)} at {where}, for {duration(total_min)} in all"
            yield Remark(text, queues[0].start_min)
        else:
            ahead = some_listed(self._ahead_in(queues[0]))
            yield _at(queues[0], f"it queued for {duration(total_min)} at {where}, behind {ahead}")

    def _ahead_in(self, queue: Event) -> list[str]:
        begun = takewhile(lambda it: it.start_min < queue.end_min - SLACK_MIN, self.study.events)
        names = (
            vehicle_label(self.study.plan.routes[unload.route])
            for unload in of_kind(begun, "unload")
            if unload.to_place == queue.to_place and unload.end_min > queue.start_min + SLACK_MIN
        )
        return list(dict.fromkeys(names))

    def _windows(self, side: str) -> _Remarks:
        metric = f"{side}_min"
        calls = [it for it in of_kind(self.events, "collect") if it.note.endswith(f" min {side}")]
        if self._excess(metric) < NOTABLE_MIN or not calls:
            return
        by = duration(self.real[metric])
        if len(calls) == 1:
            text = (
                f"it reached {calls[0].to_place} at {show_clock(calls[0].start_min)}, {by} {side}"
            )
        else:
            text = f"it was {side} at {some_listed([it.to_place for it in calls])}, by {by} in all"
        yield Remark(text + self._foreseen(metric), calls[0].start_min)

    def _giving_up(self) -> _Remarks:
        for event in of_kind(self.events, "give_up"):
            left = [it.to_place for it in of_kind(self.events, "left") if self._is_stop(it)]
            what = listed(left) if 0 < len(left) <= 3 else counted(len(left), "stop")
            if self.set_out:
                lost = f"{what} and left {mass(event.kg)} behind" if left else "its route"
                yield _at(event, f"it gave up {lost}: {event.note}")
            else:
                lost = f", and left {mass(event.kg)} at {what}" if left else ""
                yield Remark(f"it did not set out{lost}: {event.note}", event.start_min)

    def _is_stop(self, event: Event) -> bool:
        return self.places.is_stop(self.places.index[event.to_place])

    def _undelivered(self) -> _Remarks:
        for event in of_kind(self.events, "stranded"):
            text = f"it came home with {mass(event.kg)} on board, which count as left"
            yield Remark(f"{text}: {event.note}", event.start_min)
        for event in of_kind(self.events, "left"):
            if not self._is_stop(event):
                text = f"{mass(event.kg)} stayed at {event.to_place}, which it was to empty"
                yield Remark(text, event.start_min)

    def _home(self) -> _Remarks:
        (home,) = of_kind(self.events, "home")
        late_min, extra_km = home.end_min - self.schedule.home_min, self._excess("km")
        parts = [later(late_min)] if abs(late_min) >= NOTABLE_MIN else []
        if self._excess("overtime_min") >= NOTABLE_MIN:
            overtime = f"with {duration(self.real['overtime_min'])} of overtime"
            parts.append(overtime + self._foreseen("overtime_min"))
        if extra_km >= _NOTABLE_KM:
            parts.append(f"after {number(extra_km, 2)} km of extra travel")
        if parts:
            state = "done" if self.vehicle.hired else "home"
            text = f"it was {state} at {show_clock(home.end_min)}, {', '.join(parts)}"
            yield Remark(text, home.end_min)


def _at(event: Event, text: str) -> Remark:
    return Remark(f"at {show_clock(event.start_min)} {text}", event.start_min)


def _times(events: list[Event]) -> str:
    return "twice" if len(events) == 2 else f"{len(events):,} times"


def _reason_to_wait(waits: list[Event]) -> str:
    where = some_listed(list(dict.fromkeys(wait.to_place for wait in waits)))
    reasons = {
        "": f"for the window at {where}",
        "for opening": f"for {where} to open",
        "for its break": "before its break could begin",
        "for carts": f"for carts at {where}",
    }
    return reasons.get(waits[0].note, waits[0].note)
