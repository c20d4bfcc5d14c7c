"""What a haul plan promises: its day on mean values."""

from dataclasses import dataclass
from typing import NamedTuple

from wastetwin.scenarios.haul.plan import TrainRun, Trip


class Pack(NamedTuple):
    ready_min: float
    kg: float


class TripTimes(NamedTuple):
    trip: Trip
    kg: float
    start_min: float  # when the truck begins to take its load on
    arrive_min: float  # when it has set it down
    back_min: float


class TrainTimes(NamedTuple):
    run: TrainRun
    packs: int
    kg: float
    opens_min: float
    closes_min: float
    loaded_min: float
    depart_min: float
    arrive_min: float


@dataclass(frozen=True)
class HaulTimetable:
    packs: dict[str, list[Pack]]  # by facility
    trips: list[TripTimes]
    trains: list[TrainTimes]  # a train with no packs does not run
    metrics: dict[str, float]  # of the haul alone
    objective: float  # those metrics under `haul.weights`
    violations: list[str]
