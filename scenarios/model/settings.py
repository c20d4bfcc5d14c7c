"""The tables of `scenario.toml`. docs/scenario.md describes each key."""

import datetime
import math
from itertools import pairwise
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.model.base import (
    Count,
    Flag,
    NonNegative,
    OneOrEach,
    Ordinal,
    Positive,
    Share,
    Table,
)
from wastetwin.scenarios.model.calendar import WEEKDAYS, Calendar, Days, Weekdays
from wastetwin.scenarios.model.clock import DAY_MIN, Clock
from wastetwin.scenarios.model.emissions import EuroClass, Fuel, Pollutant
from wastetwin.scenarios.model.operations import (
    Break,
    Date,
    Demand,
    Disruptions,
    Factor,
    Month,
    Traffic,
    Weekday,
)
from wastetwin.scenarios.model.reading import Source
from wastetwin.scenarios.model.recycling import Bins, Outbound
from wastetwin.scenarios.model.siting import Premises, Siting, Technology

Variation = Annotated[float, Field(strict=True, ge=0, le=10)]
PerMillionKm = Annotated[float, Field(strict=True, ge=0, le=1e6)]
_FASTEST_WALK_KMH = 8
MOST_COMPARTMENTS = 6


class TravelSettings(Table):
    kind: Literal["plane", "globe", "streets", "matrix"]
    file: str | None = None
    detour_factor: Annotated[float, Field(strict=True, ge=1, le=10)] = 1.0
    reach_m: Positive = 100.0  # on streets, how far a crew fetches waste from its vehicle
    driving_side: Literal["right", "left"] = "right"
    metric: Literal["straight", "manhattan"] = "straight"
    rounding: Literal["none", "nearest", "down", "up"] = "none"  # of each leg's length
    rounding_km: Annotated[float, Field(strict=True, ge=1e-6, le=1000)] = 1.0

    @model_validator(mode="after")
    def _measures_a_plane(self) -> Self:
        if self.kind != "plane" and (self.metric, self.rounding) != ("straight", "none"):
            raise ValueError("metric and rounding apply on a plane only. Remove them.")
        if self.rounding == "none" and self.rounding_km != 1:
            raise ValueError('rounding_km has no effect alone. Add rounding = "nearest".')
        return self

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
    early_weight: NonNegative = 1.0  # of a minute, in `inconvenience_min`
    late_weight: NonNegative = 1.0
    areas: Literal["any", "today", "by-stream", "by-depot"] = "any"


class Preferences(Table):
    """What the search weighs beside the cost. Neither is ever a part of it."""

    compactness: Variation = 0.0
    balance: Variation = 0.0


class Stream(Table):
    processing_cost_per_t: NonNegative = 0.0
    unserved_cost_per_t: NonNegative | None = None
    density_kg_per_m3: Annotated[float, Field(strict=True, ge=0.001, le=100_000)] | None = None
    frequency: Days | None = None  # visits in a calendar's horizon
    weekdays: Weekdays = WEEKDAYS
    bin_m3: Positive | None = None


class DueBreak(NamedTuple):
    """A break as its shift reads it."""

    earliest_min: float
    latest_min: float
    duration_min: float


class Shift(Table):
    start: Clock
    end: Clock
    max_overtime_min: NonNegative = 0.0
    breaks: tuple[Break, ...] = ()

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.end_min <= self.start:
            raise ValueError('the shift has no length. For a whole day write "00:00" to "24:00".')
        return self

    @model_validator(mode="after")
    def _has_its_breaks_in_order(self) -> Self:
        if any(due.latest_min < due.earliest_min for due in self.due_breaks):
            raise ValueError("a break's latest start is before its earliest. Swap the two.")
        for one, other in pairwise(self.due_breaks):
            if other.earliest_min < one.earliest_min or other.latest_min < one.latest_min:
                raise ValueError("the breaks are out of order. List the earliest first.")
        return self

    @property
    def end_min(self) -> float:
        return self.end + DAY_MIN if self.end < self.start else self.end

    @property
    def deadline_min(self) -> float:
        """When every crew must be home."""
        return self.end_min + self.max_overtime_min

    def within_min(self, clock: float) -> float:
        """A time before the start is on the next day, if the shift lasts until then."""
        after_midnight = clock < self.start and clock + DAY_MIN <= self.deadline_min
        return clock + DAY_MIN if after_midnight else clock

    @property
    def due_breaks(self) -> tuple[DueBreak, ...]:
        def due(rest: Break) -> DueBreak:
            earliest_min, latest_min = self.within_min(rest.earliest), self.within_min(rest.latest)
            if latest_min < min(earliest_min, self.start) and self.deadline_min > DAY_MIN:
                latest_min += DAY_MIN  # after midnight, and after the shift too
            return DueBreak(earliest_min, latest_min, rest.duration_min)

        return tuple(map(due, self.breaks))


class Vehicle(Table):
    capacity_kg: Positive
    speed_kmh: Positive
    min_speed_kmh: Positive | None = None  # with it, a plan may choose each leg's speed
    compartments_kg: dict[str, Positive] = Field(default_factory=dict, max_length=MOST_COMPARTMENTS)
    hired: Flag = False
    loading_min_per_t: OneOrEach = 0.0
    capacity_m3: Positive | None = None
    compaction: Annotated[float, Field(strict=True, ge=1, le=100)] = 1.0
    max_route_min: Positive | None = None  # from the scheduled start to the return
    max_route_km: Positive | None = None
    max_route_kg: Positive | None = None  # over all its trips
    max_route_stops: Ordinal | None = None
    shifts: tuple[str, ...] | None = None
    streams: tuple[str, ...] | None = None
    network: Literal["road", "foot"] | None = None
    loading: Literal["rear", "side"] = "rear"  # on streets, a side loader serves one kerb
    u_turns: Literal["dead-ends", "at-stops"] = "dead-ends"
    width_m: NonNegative = 0.0
    height_m: NonNegative = 0.0
    length_m: NonNegative = 0.0
    gross_weight_t: NonNegative = 0.0
    fixed_cost: NonNegative = 0.0
    crew_cost: NonNegative = 0.0
    cost_per_km: NonNegative = 0.0
    cost_per_hour: NonNegative = 0.0
    overtime_cost_per_hour: NonNegative | None = None
    wait_cost_per_hour: NonNegative = 0.0  # on top of the crew's pay
    co2_kg_per_km: NonNegative = 0.0
    co2_kg_per_hour: NonNegative = 0.0  # of driving
    euro_class: EuroClass | None = None
    pollutants_g_per_km: dict[Pollutant, NonNegative] = Field(default_factory=dict)
    pollutants_g_per_hour: dict[Pollutant, NonNegative] = Field(default_factory=dict)
    fuel: Fuel | None = None
    accidents_per_million_km: NonNegative = 0.0
    accident_delay_min: NonNegative = 0.0
    accident_stop_share: Share = 0.0
    breakdowns_per_million_km: PerMillionKm = 0.0
    breakdown_delay_min: NonNegative = 0.0
    breakdown_stop_share: Share = 0.0

    def __hash__(self) -> int:
        return hash((self.capacity_kg, self.speed_kmh, self.width_m))  # its tables have no hash

    @model_validator(mode="before")
    @classmethod
    def _holds_its_compartments(cls, table: Any) -> Any:
        parts = table.get("compartments_kg") if isinstance(table, dict) else None
        if not parts or not isinstance(parts, dict):
            return table
        total_kg = sum(kg for kg in parts.values() if isinstance(kg, int | float) and kg > 0)
        return {"capacity_kg": total_kg or 1.0} | table  # a bad compartment is told by itself

    @model_validator(mode="after")
    def _has_one_kind_of_body(self) -> Self:
        if self.compartments_kg and (self.capacity_m3 or self.streams is not None):
            raise ValueError(
                "its compartments say what it carries, and how much. "
                "Remove streams and capacity_m3."
            )
        return self

    @model_validator(mode="after")
    def _has_a_range_of_speeds(self) -> Self:
        if (self.min_speed_kmh or 0) > self.speed_kmh:
            raise ValueError("min_speed_kmh is above speed_kmh, its top speed. Swap the two.")
        return self

    @model_validator(mode="after")
    def _has_a_kerb(self) -> Self:
        if self.loading == "side" and not self.keeps_heading:
            raise ValueError(
                "a side loader is a truck that keeps its heading. "
                "Remove loading, or else u_turns and what puts it on foot."
            )
        return self

    @property
    def keeps_heading(self) -> bool:
        return self.u_turns == "dead-ends" and not self.on_foot

    @property
    def room_m3(self) -> float:
        """How much waste it holds, measured as that lies in the bin."""
        return math.inf if self.capacity_m3 is None else self.capacity_m3 * self.compaction

    @property
    def on_foot(self) -> bool:
        return self.network == "foot" if self.network else self.speed_kmh <= _FASTEST_WALK_KMH

    @property
    def incidents(self) -> list[str]:
        """The kinds that can hold this type of vehicle up."""
        rates = {
            "breakdowns": self.breakdowns_per_million_km
            * (self.breakdown_delay_min + self.breakdown_stop_share),
            "accidents": self.accidents_per_million_km
            * (self.accident_delay_min + self.accident_stop_share),
        }
        return [kind for kind, rate in rates.items() if rate]

    def works(self, shift: str) -> bool:
        return self.shifts is None or shift in self.shifts

    def carries(self, stream: str) -> bool:
        streams = self.compartments_kg or self.streams
        return streams is None or stream in streams

    def loading_min_per_kg(self, stream: str) -> float:
        rate = self.loading_min_per_t
        return (rate.get(stream, 0.0) if isinstance(rate, dict) else rate) / 1000


class Depot(Premises):
    fleet: dict[str, Count] = Field(default_factory=dict)
    max_vehicles: Count | None = None  # of all types together
    capacity_kg: NonNegative | None = None  # what its routes may load in a day
    unload_min: NonNegative = 0.0  # where there is no facility


class Facility(Premises):
    accepts: tuple[str, ...] | None = None
    bays: Ordinal | None = None
    unload_min: NonNegative = 0.0
    opens: Clock | None = None
    closes: Clock | None = None
    transfer: Flag = False
    service_min: NonNegative = 0.0  # for a truck to empty a transfer point
    technologies: dict[str, Technology] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.technologies and (self.accepts is not None or not self.candidate):
            raise ValueError(
                "a site with technologies takes what the chosen one takes. "
                "Give it candidate = true, and no accepts of its own."
            )
        if self.candidate and self.transfer:
            raise ValueError("a transfer point cannot be a candidate. Remove one of the two.")
        return self

    @model_validator(mode="after")
    def _can_be_used(self) -> Self:
        if self.opens is not None and self.opens == self.closes:
            raise ValueError("it closes as it opens. Leave both out if it is always open.")
        if self.service_min and not self.transfer:
            raise ValueError(
                "service_min is the time to empty a transfer point. "
                "Add transfer = true, or give the time to tip as unload_min."
            )
        return self

    def takes(self, stream: str) -> bool:
        """Of a candidate: whether it could."""
        if self.technologies:
            return any(stream in it.accepts for it in self.technologies.values())
        return self.accepts is None or stream in self.accepts


class Uncertainty(Table):
    demand: Literal["gamma", "lognormal", "normal", "poisson"] = "gamma"
    demand_cv: Variation = 0.0
    day_cv: Variation = 0.0
    travel_cv: Variation = 0.0
    service_cv: Variation = 0.0
    neighbourhood_cv: Variation = 0.0
    neighbourhood_km: Annotated[float, Field(strict=True, ge=0.001, le=10_000)] = 1.0
    weekday_factors: dict[Weekday, Factor] = Field(default_factory=dict)
    month_factors: dict[Month, Factor] = Field(default_factory=dict)
    first_date: Date = datetime.date(2001, 1, 1)  # a Monday
    collection_days: tuple[Weekday, ...] = Field(default=WEEKDAYS, min_length=1)
    run_days: Annotated[int, Field(strict=True, ge=1, le=366)] = 1
    recorded: str | None = None  # a table of date, id and kg, whose days are resampled


class Settings(Table):
    format: Literal[1] = 1
    name: str = "Scenario"
    currency: str = ""
    stops: str = "stops.csv"
    source: Source | None = None
    travel: TravelSettings
    rules: Rules = Rules()
    objective: dict[str, NonNegative] = Field(default_factory=dict)  # see `objective`
    preferences: Preferences = Preferences()
    siting: Siting = Siting()
    streams: dict[str, Stream] = Field(default_factory=lambda: {"mixed": Stream()}, min_length=1)
    shifts: dict[str, Shift] = Field(min_length=1)
    vehicles: dict[str, Vehicle] = Field(min_length=1)
    depots: dict[str, Depot] = Field(min_length=1)
    facilities: dict[str, Facility] = Field(default_factory=dict)
    traffic: dict[str, Traffic] = Field(default_factory=dict)
    calendar: Calendar | None = None
    demand: Demand = Demand()
    uncertainty: Uncertainty = Uncertainty()
    disruptions: Disruptions = Disruptions()
    haul: HaulSettings | None = None
    bins: Bins = Bins()
    outbound: Outbound | None = None
    cases: dict[str, dict[str, Any]] = Field(default_factory=dict)  # see read/cases.py
    guesses: dict[str, str] = Field(default_factory=dict)  # what was guessed, and on what ground

    @property
    def is_uncertain(self) -> bool:
        """Whether one day can differ from another."""
        return (
            self.uncertainty.demand == "poisson"
            or bool(self.uncertainty.recorded)
            or any(value for key, value in self.uncertainty if key.endswith(("_cv", "_factors")))
            or any(vehicle.incidents for vehicle in self.vehicles.values())
        )

    @property
    def premises(self) -> dict[str, Depot | Facility]:
        return {**self.depots, **self.facilities}

    @property
    def candidates(self) -> list[str]:
        return [name for name, site in self.premises.items() if site.candidate]

    @property
    def transfer_points(self) -> list[str]:
        return [name for name, site in self.facilities.items() if site.transfer]
