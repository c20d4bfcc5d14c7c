"""One numbering of everywhere a collection vehicle goes: stops, then depots, then facilities."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints, frozen
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import Stops


@dataclass(frozen=True, eq=False)
class Places:
    ids: tuple[str, ...]
    positions: Floats  # (places, 2); NaN where a matrix scenario gives none
    geographic: bool
    stop_count: int
    depot_count: int

    @classmethod
    def of(cls, settings: Settings, stops: Stops) -> "Places":
        sites = settings.premises
        positions = [site.position(stops.geographic) for site in sites.values()]
        return cls(
            ids=(*stops.ids, *sites),
            positions=frozen(np.vstack([stops.positions, positions])),
            geographic=stops.geographic,
            stop_count=len(stops),
            depot_count=len(settings.depots),
        )

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.ids)}

    @property
    def depots(self) -> Ints:
        return np.arange(self.stop_count, self.stop_count + self.depot_count)

    @property
    def facilities(self) -> Ints:
        return np.arange(self.stop_count + self.depot_count, len(self))

    def is_stop(self, place: int) -> bool:
        return place < self.stop_count

    def stops_among(self, names: Iterable[str]) -> list[int]:
        """Their places, in order."""
        return [place for place in map(self.index.__getitem__, names) if self.is_stop(place)]

    def is_facility(self, place: int) -> bool:
        return place >= self.stop_count + self.depot_count

    def stops_bbox(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north of the stops that have a position."""
        known = self.positions[: self.stop_count]
        known = known[~np.isnan(known).any(axis=1)]
        if not len(known):
            return None
        (west, south), (east, north) = known.min(axis=0).tolist(), known.max(axis=0).tolist()
        return west, south, east, north
