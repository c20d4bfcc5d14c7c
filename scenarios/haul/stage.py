"""A scenario's haul with its defaults filled in and its clock times placed on the day."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.scenarios.model.settings import Settings

MOST_PACKS = 20_000  # a day, on mean values; more than that and pack_kg is probably in tonnes

WindowKey = tuple[str, str]  # a station and one of its windows


class Loading(NamedTuple):
    """When a station can load one train, and how fast."""

    opens_min: float
    closes_min: float
    limit_min: float  # the last pack must be aboard: the closing time, or later if that is soft
    min_per_pack: float

    def packs_from(self, start_min: float, most: int) -> int:
        """How many of `most` packs are aboard in time if work on them can begin at `start_min`."""
        spare_min = self.limit_min - max(start_min, self.opens_min) + SLACK_MIN
        if spare_min >= most * self.min_per_pack:
            return most
        return int(spare_min // self.min_per_pack) if spare_min > 0 else 0


@dataclass(frozen=True)
class Stage:
    haul: HaulSettings
    facilities: tuple[str, ...]  # those that ship, in the scenario's order
    day_start_min: float

    @classmethod
    def of(cls, settings: Settings) -> "Stage":
        if (haul := settings.haul) is None:
            raise ValueError("the scenario has no haul")
        shipping = settings.facilities if haul.facilities is None else haul.facilities
        real = (name for name, site in settings.facilities.items() if not site.transfer)
        facilities = tuple(name for name in real if name in shipping)
        return cls(haul, facilities, min(shift.start for shift in settings.shifts.values()))

    @property
    def end_min(self) -> float:
        """No truck sets out from a facility after this."""
        end_min = self.day_start_min if self.haul.end is None else self.haul.end
        return end_min + DAY_MIN * (end_min <= self.day_start_min)

    @cached_property
    def loadings(self) -> dict[WindowKey, Loading]:
        """Station by station, each one's windows in order of time."""
        found = {}
        for name, station in self.haul.stations.items():
            grace_min = station.max_late_min if self.haul.windows == "soft" else 0.0
            spans = sorted(
                (*window.span_min(self.day_start_min), key)
                for key, window in station.windows.items()
            )
            next_opens = [span[0] for span in spans[1:]] + [float("inf")]
            for (opens_min, closes_min, key), next_min in zip(spans, next_opens, strict=True):
                limit_min = min(closes_min + grace_min, next_min)
                if station.windows[key].cancelled:
                    limit_min = opens_min - 1  # so that no pack is in time, however quick
                found[name, key] = Loading(
                    opens_min, closes_min, limit_min, station.load_min_per_pack
                )
        return found
