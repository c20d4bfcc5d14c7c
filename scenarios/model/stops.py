"""The stops of a scenario, column by column."""

from dataclasses import dataclass, fields

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints, frozen
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.model.settings import Shift

ANY_SHIFT = -1


@dataclass(frozen=True, eq=False)
class Stops:
    """One entry per stop. NaN stands for an empty cell."""

    ids: tuple[str, ...]
    labels: tuple[str, ...]  # a street or a name, for people; may be empty
    geographic: bool  # whether positions are lon and lat
    positions: Floats  # (stops, 2)
    kg: Floats
    stream: Ints  # position in Settings.streams
    shift: Ints  # position in Settings.shifts, or ANY_SHIFT
    service_min: Floats
    earliest: Floats
    latest: Floats
    width_m: Floats
    unserved_cost_per_t: Floats
    early_cost_per_min: Floats
    late_cost_per_min: Floats

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(column := getattr(self, field.name), np.ndarray):
                frozen(column)

    def __len__(self) -> int:
        return len(self.ids)

    def windows_min(self, shift: Shift) -> tuple[Floats, Floats]:
        """Each stop's window as a crew of this shift reads it; infinite where there is none.

        Around midnight a clock time is ambiguous, and the reading nearest the shift is taken.
        """
        overnight = self.latest < self.earliest
        opens = np.where(np.isnan(self.earliest), self.latest, self.earliest)
        closes = np.where(np.isnan(self.latest), opens, self.latest + DAY_MIN * overnight)

        def gap_min(days: int) -> Floats:
            moved_min = days * DAY_MIN
            return np.maximum(opens + moved_min - shift.end_min, shift.start - closes - moved_min)

        next_day = (shift.deadline_min > DAY_MIN) & (gap_min(1) < gap_min(0)) & (gap_min(0) > 0)
        day_before = overnight & (gap_min(-1) < gap_min(0))
        moved_min = DAY_MIN * (next_day.astype(float) - day_before)
        return (
            np.where(np.isnan(self.earliest), -np.inf, opens + moved_min),
            np.where(np.isnan(self.latest), np.inf, closes + moved_min),
        )
