"""One crew's day. The rule numbers are those of docs/model.md."""

import math
from collections import deque
from collections.abc import Generator, Sequence
from typing import TypeAlias

import simpy

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_MIN
from wastetwin.twin.collection.compartments import Compartments
from wastetwin.twin.collection.hold import Hold
from wastetwin.twin.collection.layout import AFTER_THE_VISIT, BETWEEN, EXIT, FORCED, REPEATS_PER_HOP
from wastetwin.twin.collection.outing import Outing, Steps
from wastetwin.twin.collection.reckoning import earliest_home_min, first_open, quickest_exit
from wastetwin.twin.collection.town import Town

# Steps that return what made the crew give up, or else nothing.
_Attempt: TypeAlias = Generator[simpy.Event, None, str]

_ALL_CLOSED = "every facility for its load would be closed"
_STOPPED = "its vehicle is out of action"


class Crew:
    """`round_` and `visits` are rows of `layout`'s arrays, the latter from `visit_objects`."""

    def __init__(self, town: Town, round_: Record, visits: Sequence[Record]) -> None:
        self.town, self.env, self.day, self.plan = town, town.env, town.day, town.plan
        self.round, self.visits = round_, visits
        self.outing = Outing(town, round_)
        divided = round_.first_compartment < round_.end_compartment
        self.hold, self.tally = (Compartments if divided else Hold)(self.outing), self.outing.tally
        self._loading_min_per_kg = town.plan.loading_min_per_kg[round_.route].tolist()
        self.feeds = deque(town.plan.feeds[round_.first_feed : round_.end_feed].tolist())
        self.onward: Record = round_.outward  # from here to the stop it wants next
        self.homeward: Record = None  # from here to the depot, once it has left
        self.last_visit: Record = None
        self.last_call = 0  # the number of the latest call there, from 0
        self.served = 0  # visits done with
        self.home_min = 0.0

    def work(self, handover: simpy.Process | None) -> Generator[simpy.Event, None, bool]:
        """Returns whether the vehicle is out of action."""
        yield from self.outing.set_out(handover)
        if self.round.missing:
            self._give_up("its crew or vehicle is missing")
        else:
            if obstacle := (yield from self._make_visits()):
                self._give_up(obstacle)
            yield from self._go_home()
        self.home_min = self.env.now
        return self.outing.stopped

    def _make_visits(self) -> _Attempt:
        for position, visit in enumerate(self.visits):
            if obstacle := (yield from self._serve(visit)):
                return obstacle
            self.served += 1
            if self.hold.gauge_kg > visit.tip_above_kg:  # rule 5
                if not (detour := self._detour(BETWEEN)):
                    return _ALL_CLOSED
                yield from self._unload(detour, "")
                self._release_trucks(position, AFTER_THE_VISIT)
        return ""

    def _serve(self, visit: Record) -> _Attempt:
        """Call until the stop is empty (rules 2 to 4)."""
        for call in range(MOST_LOADS_PER_STOP + 1):
            if obstacle := self._obstacle(visit, call):
                return obstacle
            self._release_trucks(self.served, 0)
            factor = self.day.travel_factor(visit.approach_key, call)
            yield from self.outing.drive(visit.stop, self.onward, factor)
            self.last_visit, self.last_call = visit, call
            self.onward, self.homeward = visit.onward, visit.home
            if self.outing.stopped:
                return _STOPPED
            yield from self._collect(visit, call)
            if not (rest_kg := self.town.stock.at(visit.stop).kg):
                return ""
            self.tally[tallying.FORCED_UNLOADS] += 1
            self.outing.record(
                "overflow", self.env.now, kg=rest_kg, note=self.hold.overflowing(visit.stop)
            )
            if not (detour := self._detour(FORCED)):
                return _ALL_CLOSED
            yield from self._unload(detour, "forced")
            self._release_trucks(self.served, call + 1)
        return f"the stop holds more than {MOST_LOADS_PER_STOP:,} loads"

    def _detour(self, purpose: int) -> Record | None:
        """Its way to unload from the stop where it stands, unless all would be closed."""
        choose = quickest_exit if purpose == EXIT else first_open
        return choose(self.outing.watch(), self.hold.detours(self.last_visit, purpose))

    def _obstacle(self, visit: Record, call: int) -> str:
        """Rule 2: why the crew will not drive to this stop. Empty if it will."""
        stop, leg_min = self.plan.place_ids[visit.stop], self.onward.minutes
        if self.outing.stopped:
            return _STOPPED
        if math.isinf(leg_min + visit.exit_min):
            return f"there is no way to serve {stop}, unload and get home"
        waits = self.plan.hard_windows and visit.stop not in self.plan.emptiers
        opens_min = visit.earliest_min if waits else -math.inf
        trial = self.outing.watch()
        trial.drive(leg_min)
        trial.call(opens_min, visit.service_min + (0.0 if call else visit.loading_min))
        home_min = earliest_home_min(trial, visit, self.hold.exits_ahead(visit))
        if home_min <= self.round.deadline_min + SLACK_MIN:
            return ""
        if math.isinf(home_min):
            return f"after serving {stop}, {_ALL_CLOSED}"
        limit = show_clock(self.round.deadline_min)
        home = show_clock(math.ceil(home_min - SLACK_MIN))  # rounded down, it could equal the limit
        return f"serving {stop} would bring it home at {home}, past {limit}"

    def _collect(self, visit: Record, call: int) -> Steps:
        remark, work_min = "called again" if call else "", visit.service_min
        if call:
            yield from self.outing.rest_before_call(-math.inf, work_min)
        elif visit.stop in self.plan.emptiers:
            yield from self._await_carts(visit)
        else:
            if any(self._loading_min_per_kg):
                work_min += float(self.town.stock.streams_kg(visit.stop) @ self._loading_min_per_kg)
            remark = yield from self._meet_window(visit, work_min)
        begin_min = self.env.now
        factor = self.day.service_factor(visit.call_key, call)
        yield self.env.timeout(work_min * factor)
        self.outing.count_call(work_min * factor)
        before_kg, kg = self.outing.load_kg, self.hold.load(visit.stop)
        if (site := visit.site).km:
            mean_kg = before_kg + site.carried * kg
            tallying.count_site(self.tally, site.km, site.minutes * factor, mean_kg)
        self.outing.record("collect", begin_min, kg=kg, note=remark)

    def _meet_window(self, visit: Record, work_min: float) -> Generator[simpy.Event, None, str]:
        """Rule 3. Returns a remark on the arrival, if it misses the window."""
        opens_min = visit.earliest_min if self.plan.hard_windows else -math.inf
        yield from self.outing.rest_before_call(opens_min, work_min)
        arrive_min = self.env.now
        if arrive_min < opens_min:
            yield from self.outing.wait(opens_min, "")
            return ""
        early_min = max(0.0, visit.earliest_min - arrive_min)
        late_min = max(0.0, arrive_min - visit.latest_min)
        self.tally[tallying.EARLY_MIN] += early_min
        self.tally[tallying.LATE_MIN] += late_min
        charge = early_min * visit.early_per_min + late_min * visit.late_per_min
        self.tally[tallying.WINDOW_CHARGE] += charge
        weighted_min = early_min * visit.early_weight + late_min * visit.late_weight
        self.tally[tallying.INCONVENIENCE_MIN] += weighted_min
        if early_min + late_min <= SLACK_MIN:
            return ""
        self.tally[tallying.MISSED_WINDOWS] += 1
        return f"{early_min + late_min:.1f} min {'early' if early_min else 'late'}"

    def _await_carts(self, visit: Record) -> Steps:
        """It times its breaks by when the plan has the carts come."""
        yield from self.outing.rest_before_call(visit.earliest_min, visit.service_min)
        if self.town.carts_due[visit.stop]:
            until_min = self.plan.wait_until_min.item(visit.first_wait + len(self.outing.breaks))
            yield from self.outing.wait(until_min, "for carts", self.town.all_brought[visit.stop])

    def _release_trucks(self, position: int, overflows: int) -> None:
        """Trucks need wait no longer for the tips that the plan has it make up to here."""
        while self.feeds and self.feeds[0][1:] <= (position, overflows):
            self.town.cart_is_done_with(self.feeds.popleft()[0])

    def _unload(self, detour: Record, why: str) -> Steps:
        for position, hop in enumerate((detour, *detour.then)):
            yield from self._tip(hop, self.last_call + position * REPEATS_PER_HOP, why)
        self.onward, self.homeward = detour.onward, detour.home

    def _tip(self, hop: Record, repeat: int, why: str) -> Steps:
        outing, tip = self.outing, hop.tip
        factor = self.day.travel_factor(self.last_visit.tip_key, repeat)
        yield from outing.drive(tip, hop.there, factor)
        yield from outing.rest_before_call(hop.opens_min, hop.unload_min)
        arrive_min = self.env.now
        yield from outing.wait(hop.opens_min, "for opening")
        join_min = self.env.now
        begin_min = yield from self.town.bays[tip].unload(
            self.round.route, hop.unload_min, arrive_min
        )
        self.tally[tallying.QUEUE_MIN] += outing.record_delay("queue", join_min, begin_min)
        kg = self.hold.tip(hop)
        outing.record("unload", begin_min, kg=kg, note=why)
        if tip >= self.plan.first_facility:
            outing.count_call(hop.unload_min)
            if self.town.deliver and tip not in self.plan.emptiers:
                self.town.deliver(self.plan.place_ids[tip], kg)
        elif hop.unload_min:
            outing.count_call(hop.unload_min)

    def _give_up(self, obstacle: str) -> None:
        if not (places := [visit.stop for visit in self.visits[self.served :]]):
            return
        self.hold.leave(places)
        stops = [place for place in places if place not in self.plan.emptiers]
        left_kg = self.town.stock.kg[stops]
        self.outing.record("give_up", self.env.now, kg=left_kg.sum(), note=obstacle)
        for stop, kg in zip(stops, left_kg.tolist(), strict=True):
            self.outing.record("left", self.env.now, target=stop, kg=kg)

    def _go_home(self) -> Steps:
        """Rule 7."""
        outing = self.outing
        if outing.load_kg > 0 and (detour := self._detour(EXIT)):
            yield from self._unload(detour, "after giving up")
        self._release_trucks(len(self.visits), 0)
        if self.last_visit and not self.round.hired:
            factor = self.day.travel_factor(self.last_visit.home_key, 0)
            yield from outing.drive(self.round.depot, self.homeward, factor)
        if outing.load_kg > 0:
            outing.record("stranded", self.env.now, kg=self.hold.strand(), note=_ALL_CLOSED)
        outing.clock_off()
