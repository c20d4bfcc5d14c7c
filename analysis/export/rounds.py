"""Each route as its crew meets it, halt by halt. Every format is written from this."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from wastetwin.analysis.calendar import day_name
from wastetwin.analysis.numbers import counted
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.clock import show_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario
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
    def crew(self) -> str:
        """A plan books a hired vehicle to a depot, where its driver never goes."""
        route = self.route
        hired = self.scenario.settings.vehicles[route.vehicle].hired
        return f"{route.vehicle} {route.number} (hired), {route.shift}" if hired else route.label

    @property
    def title(self) -> str:
        day = f"{day_name(self.route.day)}, " if self.scenario.settings.calendar else ""
        return f"Route {self.number}: {day}{self.crew}"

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
