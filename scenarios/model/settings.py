"""The tables of `scenario.toml`. docs/scenario.md describes each key."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.model.base import Count, Located, NonNegative, Ordinal, Positive, Table
from wastetwin.scenarios.model.clock import DAY_MIN, Clock

Variation = Annotated[float, Field(strict=True, ge=0, le=10)]
_FASTEST_WALK_KMH = 8


class TravelSettings(Table):
    kind: Literal["plane", "globe", "streets", "matrix"]
    file: str | None = None
    detour_factor: Annotated[float, Field(strict=True, ge=1, le=10)] = 1.0
    reach_m: Positive = 100.0  # on streets, how far a crew fetches waste from its vehicle

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        if self.kind in ("streets", "matrix") and not self.file:
            raise ValueError(f'travel by {self.kind} needs a file. Add file = "..." to [travel].')
        return self


class Rules(Table):
    windows: Literal["soft", "hard"] = "soft"
    early_cost_per_min: NonNegative = 0.0
    late_cost_per_min: NonNegative = 0.0
    unloading: Literal["planned", "when-full", "best"] = "planned"


class Stream(Table):
    processing_cost_per_t: NonNegative = 0.0
    unserved_cost_per_t: NonNegative | None = None


class Shift(Table):
    start: Clock
    end: Clock
    max_overtime_min: NonNegative = 0.0

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.end_min <= self.start:
            raise ValueError('the shift has no length. For a whole day write "00:00" to "24:00".')
        return self

    @property
    def end_min(self) -> float:
        return self.end + DAY_MIN if self.end < self.start else self.end

    @property
    def deadline_min(self) -> float:
        """When every crew must be home."""
        return self.end_min + self.max_overtime_min


class Vehicle(Table):
    capacity_kg: Positive
    speed_kmh: Positive
    shifts: tuple[str, ...] | None = None
    streams: tuple[str, ...] | None = None
    network: Literal["road", "foot"] | None = None
    width_m: NonNegative = 0.0
    height_m: NonNegative = 0.0
    length_m: NonNegative = 0.0
    gross_weight_t: NonNegative = 0.0
    fixed_cost: NonNegative = 0.0
    crew_cost: NonNegative = 0.0
    cost_per_km: NonNegative = 0.0
    cost_per_hour: NonNegative = 0.0
    overtime_cost_per_hour: NonNegative | None = None
    co2_kg_per_km: NonNegative = 0.0
    accidents_per_million_km: NonNegative = 0.0

    @property
    def on_foot(self) -> bool:
        return self.network == "foot" if self.network else self.speed_kmh <= _FASTEST_WALK_KMH

    def works(self, shift: str) -> bool:
        return self.shifts is None or shift in self.shifts

    def carries(self, stream: str) -> bool:
        return self.streams is None or stream in self.streams


class Depot(Located):
    fleet: dict[str, Count] = Field(default_factory=dict)


class Facility(Located):
    accepts: tuple[str, ...] | None = None
    bays: Ordinal | None = None
    unload_min: NonNegative = 0.0

    def takes(self, stream: str) -> bool:
        return self.accepts is None or stream in self.accepts


class Uncertainty(Table):
    demand: Literal["gamma", "lognormal", "normal", "poisson"] = "gamma"
    demand_cv: Variation = 0.0
    day_cv: Variation = 0.0
    travel_cv: Variation = 0.0
    service_cv: Variation = 0.0


class Settings(Table):
    format: Literal[1] = 1
    name: str = "Scenario"
    currency: str = ""
    stops: str = "stops.csv"
    travel: TravelSettings
    rules: Rules = Rules()
    streams: dict[str, Stream] = Field(default_factory=lambda: {"mixed": Stream()}, min_length=1)
    shifts: dict[str, Shift] = Field(min_length=1)
    vehicles: dict[str, Vehicle] = Field(min_length=1)
    depots: dict[str, Depot] = Field(min_length=1)
    facilities: dict[str, Facility] = Field(default_factory=dict)
    uncertainty: Uncertainty = Uncertainty()
    haul: HaulSettings | None = None
    guesses: dict[str, str] = Field(default_factory=dict)  # what was guessed, and on what ground
