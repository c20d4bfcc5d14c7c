"""One crew's day. The rule numbers are those of docs/model.md."""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import simpy

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats, Record
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG, SLACK_MIN
from wastetwin.twin.collection.bays import Bays
from wastetwin.twin.collection.layout import PreparedPlan
from wastetwin.twin.days import Day
from wastetwin.twin.events import Event, EventLog

Steps: TypeAlias = Generator[simpy.Event, None, None]


@dataclass(frozen=True)
class Town:
    """What the crews of one day share."""

    env: simpy.Environment
    plan: PreparedPlan
    day: Day
    log: EventLog
    left_kg: Floats  # what still lies at each stop
    bays: Mapping[int, Bays]  # by place
    deliver: Callable[[str, float], None] | None  # told of each load tipped at a facility


class Crew:
    """`round_`, `visits` and the legs and detours in them are rows of `layout`'s arrays."""

    def __init__(self, town: Town, round_: Record, visits: Sequence[Record]) -> None:
        self.town, self.env, self.day = town, town.env, town.day
        self.round, self.visits = round_, visits
        self.tally = [0.0] * ledger.QUANTITY_COUNT
        self.load_kg = 0.0
        self.here: int = round_.depot
        self.onward: Record = round_.outward  # from here to the stop it wants next
        self.homeward: Record = None  # from here to the depot, once it has left
        self.last_visit: Record = None
        self.last_call = 0  # the number of the latest call there, from 0

    def work(self, handover: simpy.Process | None) -> Steps:
        yield from self._start(handover)
        for position, visit in enumerate(self.visits):
            if obstacle := (yield from self._serve(visit)):
                self._give_up(self.visits[position:], obstacle)
                break
            if self.load_kg > visit.tip_above_kg:  # rule 5
                yield from self._unload(visit.between, "")
        if self.load_kg > 0:  # rule 7
            yield from self._unload(self.last_visit.exit, "after giving up")
        if self.last_visit:
            factor = self.day.travel_factor(self.last_visit.home_key, 0)
            yield from self._drive(self.round.depot, self.homeward, factor)
        self._clock_off()

    def _start(self, handover: simpy.Process | None) -> Steps:
        """Rule 1."""
        yield self.env.timeout(self.round.start_min)
        if handover is not None and handover.is_alive:
            yield handover
            self._record_delay("handover", self.round.start_min, self.env.now)

    def _serve(self, visit: Record) -> Generator[simpy.Event, None, str]:
        """Call until the stop is empty (rules 2 to 4). Returns what prevents that, if anything."""
        for call in range(MOST_LOADS_PER_STOP + 1):
            if obstacle := self._obstacle(visit):
                return obstacle
            factor = self.day.travel_factor(visit.approach_key, call)
            yield from self._drive(visit.stop, self.onward, factor)
            remark = (yield from self._meet_window(visit)) if call == 0 else "called again"
            yield from self._collect(visit, call, remark)
            if not (rest_kg := self.town.left_kg[visit.stop]):
                return ""
            self.tally[ledger.FORCED_UNLOADS] += 1
            self._record("overflow", self.env.now, kg=rest_kg)
            yield from self._unload(visit.forced, "forced")
        return f"the stop holds more than {MOST_LOADS_PER_STOP:,} loads"

    def _obstacle(self, visit: Record) -> str:
        """Rule 2: why the crew will not drive to this stop. Empty if it will."""
        begin_min = self.env.now + self.onward.minutes
        if self.town.plan.hard_windows:
            begin_min = max(begin_min, visit.earliest_min)
        home_min = begin_min + visit.service_min + visit.exit_min
        if home_min <= self.round.deadline_min + SLACK_MIN:
            return ""
        stop = self.town.plan.place_ids[visit.stop]
        if home_min == float("inf"):
            return f"there is no way to serve {stop}, unload and get home"
        limit = show_clock(self.round.deadline_min)
        return f"serving {stop} would bring it home at {show_clock(home_min)}, past {limit}"

    def _meet_window(self, visit: Record) -> Generator[simpy.Event, None, str]:
        """Rule 3. Returns a remark on the arrival, if it misses the window."""
        arrive_min = self.env.now
        if visit.earliest_min <= arrive_min <= visit.latest_min:
            return ""
        early_min = max(0.0, visit.earliest_min - arrive_min)
        late_min = max(0.0, arrive_min - visit.latest_min)
        if early_min and self.town.plan.hard_windows:
            yield self.env.timeout(early_min)
            self.tally[ledger.WAIT_MIN] += early_min
            self._record_delay("wait", arrive_min, self.env.now)
            return ""
        self.tally[ledger.EARLY_MIN] += early_min
        self.tally[ledger.LATE_MIN] += late_min
        charge = early_min * visit.early_per_min + late_min * visit.late_per_min
        self.tally[ledger.WINDOW_CHARGE] += charge
        if early_min + late_min <= SLACK_MIN:
            return ""
        self.tally[ledger.MISSED_WINDOWS] += 1
        return f"{early_min + late_min:.1f} min {'early' if early_min else 'late'}"

    def _collect(self, visit: Record, call: int, remark: str) -> Steps:
        begin_min = self.env.now
        yield self.env.timeout(visit.service_min * self.day.service_factor(visit.call_key, call))
        found_kg = self.town.left_kg.item(visit.stop)
        room_kg = self.round.capacity_kg - self.load_kg
        kg = found_kg if found_kg <= room_kg + SLACK_KG else max(0.0, room_kg)
        self.town.left_kg[visit.stop] = found_kg - kg
        self.load_kg += kg
        self.tally[ledger.COLLECTED_KG] += kg
        self.tally[ledger.PROCESSING_CHARGE] += kg * visit.processing_per_kg
        self.last_visit, self.last_call = visit, call
        self.onward, self.homeward = visit.onward, visit.home
        self._record("collect", begin_min, kg=kg, note=remark)

    def _unload(self, detour: Record, why: str) -> Steps:
        plan, tip = self.town.plan, detour.tip
        factor = self.day.travel_factor(self.last_visit.tip_key, self.last_call)
        yield from self._drive(tip, detour.there, factor)
        arrive_min = self.env.now
        unloading = self.town.bays[tip].unload(self.round.route, plan.unload_min.item(tip))
        begin_min = yield from unloading
        self.tally[ledger.QUEUE_MIN] += self._record_delay("queue", arrive_min, begin_min)
        kg, self.load_kg = self.load_kg, 0.0
        self.onward, self.homeward = detour.onward, detour.home
        self._record("unload", begin_min, kg=kg, note=why)
        if self.town.deliver and tip >= plan.first_facility:
            self.town.deliver(plan.place_ids[tip], kg)

    def _drive(self, target: int, leg: Record, factor: float) -> Steps:
        if target == self.here:  # it has unloaded at its own depot
            return
        begin_min = self.env.now
        yield self.env.timeout(leg.minutes * factor)
        self.tally[ledger.KM] += leg.km
        self._record("drive", begin_min, target=target)
        self.here = target

    def _give_up(self, visits: Sequence[Record], obstacle: str) -> None:
        stops = [visit.stop for visit in visits]
        left_kg = self.town.left_kg[stops]
        self.tally[ledger.UNSERVED_KG] = left_kg.sum()
        self.tally[ledger.UNSERVED_STOPS] = len(stops)
        self.tally[ledger.UNSERVED_CHARGE] = float(left_kg @ self.town.plan.unserved_per_kg[stops])
        self._record("give_up", self.env.now, kg=left_kg.sum(), note=obstacle)
        for stop, kg in zip(stops, left_kg.tolist(), strict=True):
            self._record("left", self.env.now, target=stop, kg=kg)

    def _clock_off(self) -> None:
        """Rule 8."""
        overtime_min = max(0.0, self.env.now - self.round.overtime_from_min)
        self.tally[ledger.RUNS] = 1
        self.tally[ledger.OVERTIME_MIN] = overtime_min
        self.tally[ledger.REGULAR_MIN] = self.env.now - self.round.start_min - overtime_min
        note = f"{overtime_min:.1f} min of overtime" if overtime_min > SLACK_MIN else ""
        self._record("home", self.env.now, note=note)

    def _record_delay(self, kind: str, start_min: float, end_min: float) -> float:
        """Returns its length. What rounding alone makes is no delay."""
        if end_min - start_min <= SLACK_MIN:
            return 0.0
        self._record(kind, start_min, end_min=end_min)
        return end_min - start_min

    def _record(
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
