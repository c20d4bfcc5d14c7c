"""The stops of a scenario, column by column."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints, frozen
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.model.demand_law import DemandLaw
from wastetwin.scenarios.model.settings import Settings, Shift

ANY_SHIFT = -1
MOST_STOPS = 50_000


@dataclass(frozen=True, eq=False)
class Stops:
    """One entry per stop. NaN stands for an empty cell."""

    ids: tuple[str, ...]
    labels: tuple[str, ...]  # a street or a name, for people; may be empty
    neighbourhoods: tuple[str, ...]  # may be empty
    geographic: bool  # whether positions are lon and lat
    positions: Floats  # (stops, 2)
    kg: Floats  # the mean, under the scenario's [demand]
    listed_kg: Floats  # as the table gives it
    stream: Ints  # position in Settings.streams; of several, the heaviest
    shift: Ints  # position in Settings.shifts, or ANY_SHIFT
    service_min: Floats  # with the time for its bins
    listed_service_min: Floats
    earliest: Floats
    latest: Floats
    width_m: Floats
    unserved_cost_per_t: Floats
    early_cost_per_min: Floats
    late_cost_per_min: Floats
    sites: tuple[str, ...]  # stops of one site share its name; may be empty
    depots: tuple[str, ...]  # which serves it today; may be empty
    bins: Floats
    frequency: Floats  # this and the next two as the table gives them: see `calendar.needs`
    weekdays: Ints  # a bit for each, from Monday's
    capacity_kg: Floats
    kg_is_daily: bool = False  # in a calendar, `kg` may be a day's rise and not a visit's amount
    recorded: Floats | None = None  # (stops, days): each amount over the stop's mean
    shares: Floats | None = None  # (stops, streams), if some stop holds several: see `Scenario`
    law: DemandLaw | None = None  # the user's own, for all these stops together
    frame_csv: bytes | None = None  # their table, if it was given as a DataFrame

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(column := getattr(self, field.name), np.ndarray):
                frozen(column)

    def __len__(self) -> int:
        return len(self.ids)

    def subset(self, kept: Ints) -> "Stops":
        columns: dict[str, Any] = {"law": None}
        for field in fields(self):
            if isinstance(column := getattr(self, field.name), np.ndarray):
                columns[field.name] = column[kept]
            elif isinstance(column, tuple):
                columns[field.name] = tuple(column[stop] for stop in kept.tolist())
        return replace(self, **columns)

    def holding(self, stream_count: int) -> Bools:
        """(stops, streams): `Scenario.holds`, for checks made before there is a scenario."""
        return (np.eye(stream_count)[self.stream] if self.shares is None else self.shares) > 0

    def windows_min(self, shift: Shift) -> tuple[Floats, Floats]:
        """Each stop's window as a crew of this shift reads it; infinite where there is none."""
        return _nearest_reading(self.earliest, self.latest, shift)


def hours_min(settings: Settings, shift: Shift) -> tuple[Floats, Floats]:
    """When each facility opens and closes for a crew of this shift; infinite if it does not."""
    sites = settings.facilities.values()
    opens = np.array([site.opens for site in sites], dtype=float)
    return _nearest_reading(opens, np.array([site.closes for site in sites], dtype=float), shift)


def _nearest_reading(earliest: Floats, latest: Floats, shift: Shift) -> tuple[Floats, Floats]:
    """Around midnight a clock time is ambiguous, and the reading nearest the shift is taken."""
    overnight = latest < earliest
    opens = np.where(np.isnan(earliest), latest, earliest)
    closes = np.where(np.isnan(latest), opens, latest + DAY_MIN * overnight)

    def gap_min(days: int) -> Floats:
        moved_min = days * DAY_MIN
        return np.maximum(opens + moved_min - shift.end_min, shift.start - closes - moved_min)

    next_day = (shift.deadline_min > DAY_MIN) & (gap_min(1) < gap_min(0)) & (gap_min(0) > 0)
    day_before = overnight & (gap_min(-1) < gap_min(0))
    moved_min = DAY_MIN * (next_day.astype(float) - day_before)
    return (
        np.where(np.isnan(earliest), -np.inf, opens + moved_min),
        np.where(np.isnan(latest), np.inf, closes + moved_min),
    )
