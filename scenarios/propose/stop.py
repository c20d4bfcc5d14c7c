"""A stop while it is being proposed, and the vehicles that it may be meant for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.write import defaults

Position: TypeAlias = tuple[float, float]  # lon and lat, or x and y in km

COMPACTOR, TIPPER, HANDCART = "compactor", "tipper", "handcart"
VEHICLE_SECTIONS = {
    COMPACTOR: defaults.COMPACTOR,
    TIPPER: defaults.TIPPER,
    HANDCART: defaults.HANDCART,
}
VEHICLES = {name: Vehicle(**section.values) for name, section in VEHICLE_SECTIONS.items()}
# What is written in a stop's width_m to keep the larger vehicles out.
ONLY_WIDTH_M = {TIPPER: 2.2, HANDCART: 1.5}


@dataclass(frozen=True, slots=True)
class Stop:
    id: str
    position: Position
    kg: float
    stream: str
    shift: str  # empty for any
    label: str = ""
    is_home: bool = False  # its waste may be put out elsewhere; a bin stays where it is
    radius_m: float = 0.0  # from the middle of a building to its wall
    given: Mapping[str, str] = field(default_factory=dict)  # the planner's own cells
    vehicle: str | None = COMPACTOR  # the largest that can serve it; None if it is off the map
    base: int | None = None  # of its handcart

    @property
    def service_min(self) -> float:
        stated = self.given.get("service_min")
        alone = self.vehicle == HANDCART
        return float(stated) if stated else defaults.service_min(self.kg, alone=alone)


class Estimate(NamedTuple):
    """Stops, with what was guessed about them by column of the table."""

    stops: list[Stop]
    guesses: dict[str, str]
    warnings: tuple[str, ...] = ()


def positions_of(stops: Sequence[Stop]) -> Floats:
    return np.array([stop.position for stop in stops], dtype=float).reshape(-1, 2)


def kg_of(stops: Sequence[Stop]) -> Floats:
    return np.array([stop.kg for stop in stops], dtype=float)


def as_position(point: Floats) -> Position:
    return float(point[0]), float(point[1])
