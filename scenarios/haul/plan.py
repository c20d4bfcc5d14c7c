"""The `haul` entry of `plan.json`."""

from pydantic import Field

from wastetwin.scenarios.model.base import Count, Ordinal, Table
from wastetwin.scenarios.model.clock import Clock


class Trip(Table):
    """A container truck's run to a station or a destination, and back by the same roads."""

    facility: str
    truck: Ordinal = 1
    packs: Ordinal
    to: str
    window: str | None = None  # at a station: whose train the packs are booked on
    roads: tuple[str, ...]
    leave_by: Clock | None = None  # from then on it leaves part-loaded rather than wait

    @property
    def label(self) -> str:
        return f"container truck {self.truck} of {self.facility}"


class TrainRun(Table):
    train: str
    station: str
    window: str
    to: str
    rails: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"{self.train} from {self.station}, {self.window}"


class HaulPlan(Table):
    trips: tuple[Trip, ...] = ()  # those of one facility leave in this order
    trains: tuple[TrainRun, ...] = ()
    left_packs: dict[str, Count] = Field(default_factory=dict)  # by facility
