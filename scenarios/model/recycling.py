"""Sites with several bins, and the transfer to a sorting station. See docs/recyclables.md."""

import math
from typing import Self

from pydantic import model_validator

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.base import NonNegative, OneOrEach, Positive, Table
from wastetwin.scenarios.model.emissions import Fuel


class Bins(Table):
    """What each of a stop's bins adds to a call there. The methods take the numbers of bins."""

    empty_min: NonNegative = 0.0
    spacing_m: NonNegative = 0.0  # driven for each bin
    speed_kmh: Positive | None = None  # between the bins

    @model_validator(mode="after")
    def _has_a_speed(self) -> Self:
        if self.spacing_m and not self.speed_kmh:
            raise ValueError("spacing_m needs the speed between the bins. Add speed_kmh.")
        return self

    def site_km(self, bins: Floats) -> Floats:
        return bins * (self.spacing_m / 1000)

    def driving_min(self, bins: Floats) -> Floats:
        return self.site_km(bins) * (60 / (self.speed_kmh or math.inf))

    def call_min(self, bins: Floats) -> Floats:
        return bins * self.empty_min + self.driving_min(bins)


class Outbound(Table):
    """Larger trucks take what is tipped at a depot to the station, and come back empty."""

    station: str  # a depot, which need have no fleet
    capacity_kg: OneOrEach
    speed_kmh: Positive
    handling_min: NonNegative = 0.0  # to load and to tip, on each trip
    cost_per_km: NonNegative = 0.0
    cost_per_hour: NonNegative = 0.0
    co2_kg_per_km: NonNegative = 0.0
    fuel: Fuel | None = None

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        held = self.capacity_kg
        if min(held.values() if isinstance(held, dict) else [held], default=0) < 1:
            raise ValueError("its trucks hold less than a kilogram. Check capacity_kg.")
        return self

    @property
    def most_kg(self) -> float:
        held = self.capacity_kg
        return max(held.values()) if isinstance(held, dict) else held

    def loads_per_kg(self, stream: str) -> float:
        held = self.capacity_kg
        return 1 / (held.get(stream, math.inf) if isinstance(held, dict) else held)
