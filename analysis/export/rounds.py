"""Each route as its crew meets it, halt by halt. Every format is written from this."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Literal, TypeAlias

import numpy as np

from wastetwin.analysis.calendar import dated_label
from wastetwin.analysis.report.parts.numbers import counted
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.checker.schedule import Call, Schedule
from wastetwin.scenarios.model.clock import DAY_MIN, show_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import SLACK_MIN, Scenario
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.model.watch import Rest
from wastetwin.scenarios.steering import travel_of

# A pickup empties a transfer point. A shuttle is a tip forced by a stop too heavy for one load,
# and a return comes back for the rest.
Kind: TypeAlias = Literal["start", "stop", "pickup", "shuttle", "return", "tip", "break", "home"]

_LEAST_WAIT_MIN = 1.0  # that is worth a note
_LETTERS: dict[Kind, str] = {"start": "D", "home": "D", "tip": "T", "shuttle": "T"}
_ORDERS: dict[Kind, str] = {
    "start": "Leave the depot",
    "pickup": "Empty the transfer point",
    "shuttle": "Shuttle: tip, then go back",
    "return": "Back for the rest",
    "tip": "Tip the load",
    "home": "Home",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Halt:
    kind: Kind
    place: int
    id: str
    label: str
    street: str
    stream: str
    arrive_min: float
    begin_min: float  # after any wait
    leave_min: float
    kg: float  # loaded (above zero) or tipped (below)
    load_kg: float  # on leaving
    number: int | None = None  # of a stop or pickup within its route, as the map shows it
    earliest_min: float | None = None  # a stop's window, or a facility's hours
    latest_min: float | None = None
    km: float = 0.0  # of the leg that leads here, and between a stop's bins
    u_turns: int = 0  # in dead ends, on that leg
    speed_kmh: float | None = None  # on that leg, if the plan chooses one

    @property
    def mark(self) -> str:
        """What stands for it on a map and in the first column: its number, or a letter."""
        return _LETTERS.get(self.kind) or str(self.number or "")

    @property
    def window(self) -> str:
        opens, closes = (
            "" if it is None else show_clock(it) for it in (self.earliest_min, self.latest_min)
        )
        if opens and closes:
            return f"{opens}–{closes}"
        return f"from {opens}" if opens else f"by {closes}" if closes else ""

    @property
    def note(self) -> str:
        """What the crew must know beyond the place and the time."""
        if self.kind == "break":
            return f"Break until {show_clock(self.leave_min)}"
        notes = [_ORDERS.get(self.kind, "")]
        if self.kind == "home" and self.kg < 0:
            notes.append(_ORDERS["tip"])
        if self.speed_kmh:
            notes.append(f"Come at {self.speed_kmh:.0f} km/h")
        if self.u_turns:
            turns = "U-turn" if self.u_turns == 1 else counted(self.u_turns, "U-turn")
            notes.append(f"{turns} on the way")
        if self.kind != "start" and self.begin_min - self.arrive_min >= _LEAST_WAIT_MIN:
            notes.append(f"Wait until {show_clock(self.begin_min)}")
        return ". ".join(filter(None, notes))


@dataclass(frozen=True, eq=False)
class Round:
    scenario: Scenario
    number: int  # position in the plan, from 1
    route: Route
    halts: list[Halt]  # a hired vehicle has none at a depot
    start_min: float
    home_min: float
    metrics: dict[str, float]
    violations: list[str]

    @property
    def title(self) -> str:
        return f"Route {self.number}: {dated_label(self.scenario, self.route)}"

    def count(self, *kinds: Kind) -> int:
        """The way home counts as a tip if the load is tipped there."""
        met = ("tip" if it.kind == "home" and it.kg < 0 else it.kind for it in self.halts)
        return sum(kind in kinds for kind in met)

    @cached_property
    def calls(self) -> list[Halt]:
        """The halts that a leg leads to or from: all but the breaks."""
        return [halt for halt in self.halts if halt.kind != "break"]

    @cached_property
    def located(self) -> list[Halt]:
        """The calls that have a position."""
        known = np.isfinite(self.scenario.places.positions[:, 0])
        return [call for call in self.calls if known[call.place]]

    @cached_property
    def legs(self) -> list[Floats]:
        """The positions as driven, from each located call to the next."""
        places = np.array([call.place for call in self.located], np.int64)
        vehicle = self.scenario.settings.vehicles[self.route.vehicle]
        return travel_of(self.scenario, self.route).paths(vehicle, places[:-1], places[1:])

    @property
    def line(self) -> Floats:
        """The legs end to end, with no point twice in a row."""
        points = np.concatenate([np.zeros((0, 2)), *self.legs])
        return points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]


class Gazetteer:
    """What is told of a place. It keeps what is slow to look up route by route."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, settings = scenario, scenario.settings
        self._streams = list(settings.streams)
        self._streets: dict[str, list[str]] = {}
        self._windows = {
            name: np.array(scenario.stops.windows_min(it)) for name, it in settings.shifts.items()
        }
        self._hours = {
            name: np.array(hours_min(settings, it)) for name, it in settings.shifts.items()
        }

    def label(self, place: int) -> str:
        return self.scenario.stops.labels[place] if self.scenario.places.is_stop(place) else ""

    def stream(self, place: int) -> str:
        is_stop = self.scenario.places.is_stop(place)
        return self.streams(self.scenario.holds[place]) if is_stop else ""

    def streams(self, among: Bools) -> str:
        return ", ".join(compress(self._streams, among))

    def street(self, place: int, vehicle: str) -> str:
        if vehicle not in self._streets:
            names = self.scenario.travel.street_names(self.scenario.settings.vehicles[vehicle])
            self._streets[vehicle] = names
        return self._streets[vehicle][place]

    def window_min(self, place: int, shift: str) -> tuple[float | None, float | None]:
        places = self.scenario.places
        if places.is_stop(place):
            opens, closes = self._windows[shift][:, place].tolist()
        elif places.is_facility(place):
            opens, closes = self._hours[shift][:, place - len(places)].tolist()  # they come last
        else:
            return None, None
        return _on_the_clock(opens), _on_the_clock(closes)


def _on_the_clock(time_min: float) -> float | None:
    """A window may have opened on the evening before."""
    if not math.isfinite(time_min):
        return None
    return time_min % DAY_MIN if time_min < 0 else time_min


def halts_of(gazetteer: Gazetteer, route: Route, schedule: Schedule) -> list[Halt]:
    scenario, calls = gazetteer.scenario, schedule.calls
    places = np.array([call.place for call in calls])
    travel, vehicle = travel_of(scenario, route), scenario.settings.vehicles[route.vehicle]
    site_km = np.zeros(len(scenario.places))
    site_km[: len(scenario.stops)] = scenario.settings.bins.site_km(scenario.stops.bins)
    legs_km = travel.legs(vehicle, places[:-1], places[1:]).km + site_km[places[1:]]
    km = [0.0, *legs_km.tolist()]
    u_turns = [0, *travel.u_turns(vehicle, places[:-1], places[1:]).tolist()]
    speeds_kmh = {(origin, target): kmh for origin, target, kmh in route.speeds_kmh}
    halts, numbers = list[Halt](), dict[int, int]()
    for k, (call, kind) in enumerate(zip(calls, _kinds(scenario, route, places), strict=True)):
        if kind in ("stop", "pickup"):
            numbers.setdefault(call.place, len(numbers) + 1)
        halt = _halt(gazetteer, route, call, kind)
        speed_kmh = speeds_kmh.get((halts[-1].id, halt.id)) if km[k] else None
        halt = replace(halt, km=km[k], u_turns=u_turns[k], speed_kmh=speed_kmh)
        halts.append(replace(halt, number=numbers.get(call.place)))
    if vehicle.compartments_kg:
        halts = list(_with_streams_tipped(gazetteer, halts))
    skipped = ("start", "home") if vehicle.hired else ()
    return [halt for halt in _with_breaks(halts, schedule.rests) if halt.kind not in skipped]


def _with_streams_tipped(gazetteer: Gazetteer, halts: Sequence[Halt]) -> Iterator[Halt]:
    """So that the crew knows which compartments to empty."""
    scenario = gazetteer.scenario
    aboard = np.zeros(len(scenario.settings.streams), bool)
    for halt in halts:
        if halt.kind == "tip":
            tipped = aboard & scenario.accepts[halt.place - len(scenario.places)]
            aboard &= ~tipped
            halt = replace(halt, stream=gazetteer.streams(tipped))
        elif halt.kg > 0:
            aboard |= scenario.holds[halt.place]
        yield halt


def _kinds(scenario: Scenario, route: Route, places: Ints) -> list[Kind]:
    settings = scenario.settings
    on_foot = settings.vehicles[route.vehicle].on_foot
    points = set() if on_foot else {scenario.places.index[it] for it in settings.transfer_points}
    kinds: list[Kind] = ["start"]
    for k, place in enumerate(places[1:-1].tolist(), 1):
        if not (scenario.places.is_stop(place) or place in points):
            kinds.append("tip")
        elif kinds[-1] == "tip" and places[k - 2] == place:
            kinds[-1:] = ["shuttle", "return"]
        else:
            kinds.append("pickup" if place in points else "stop")
    return [*kinds, "home"]


def _halt(gazetteer: Gazetteer, route: Route, call: Call, kind: Kind) -> Halt:
    earliest_min, latest_min = gazetteer.window_min(call.place, route.shift)
    return Halt(
        kind=kind,
        place=call.place,
        id=gazetteer.scenario.places.ids[call.place],
        label=gazetteer.label(call.place),
        street=gazetteer.street(call.place, route.vehicle),
        stream=gazetteer.stream(call.place),
        arrive_min=float(call.arrive_min),
        begin_min=float(call.begin_min),
        leave_min=float(call.leave_min),
        kg=float(call.kg),
        load_kg=float(call.load_kg),
        earliest_min=earliest_min,
        latest_min=latest_min,
    )


def _with_breaks(halts: Sequence[Halt], rests: Sequence[Rest]) -> Iterator[Halt]:
    """A break is taken before a leg, or on arrival, and then the call counts from its end."""
    ahead, last = list(rests), halts[0]
    yield last
    for halt in halts[1:]:
        while ahead and ahead[0].end_min <= halt.begin_min + SLACK_MIN:
            rest = ahead.pop(0)
            on_arrival = rest.start_min - rest.idle_min >= halt.arrive_min - SLACK_MIN
            yield _break(rest, halt if on_arrival else last, last.load_kg)
            halt = replace(halt, arrive_min=max(halt.arrive_min, float(rest.end_min)))
        yield (last := halt)


def _break(rest: Rest, at: Halt, load_kg: float) -> Halt:
    return Halt(
        kind="break",
        place=at.place,
        id=at.id,
        label=at.label,
        street=at.street,
        stream="",
        arrive_min=float(rest.start_min),
        begin_min=float(rest.start_min),
        leave_min=float(rest.end_min),
        kg=0.0,
        load_kg=load_kg,
    )
