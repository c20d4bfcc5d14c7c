"""Spreads the stops along the streets, and gives them their waste."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.random import Generator

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.generate.town.districts import LANE
from wastetwin.scenarios.generate.town.network import Stretch
from wastetwin.scenarios.generate.town.osm_text import LANE_WIDTH_M, position_keys
from wastetwin.scenarios.write import defaults
from wastetwin.scenarios.write.files import StopRow

_HOME_KG = defaults.KG_PER_PERSON_DAY * defaults.PERSONS_PER_HOME * 3.5  # collected twice a week
_SIZE_CV = 0.35  # between stops of one kind
_LANE_M_PER_STOP = 45  # at least


class Kind(NamedTuple):
    prefix: str  # of the ids
    share: float  # of all stops
    mean_kg: float
    weights: dict[str, float]  # how much each class of street attracts them, by the metre
    spread: float  # they are half as dense at this share of the town's radius
    stream: str = "household"
    shift: str = "day"
    title: str = ""
    window: tuple[str, str] | tuple[None, None] = (None, None)


_HOUSING = {"residential": 1.0, "tertiary": 1.0, "secondary": 0.6, "primary": 0.4}
_BUSY = {"residential": 0.05, "tertiary": 0.6, "secondary": 1.0, "primary": 1.0}
_BINS = Kind("b", 0.21, 35, _BUSY, 0.5, "street", "evening")
HOMES = Kind("h", 1.0, 15 * _HOME_KG, _HOUSING, 1.0)
LANES = Kind("q", 0.08, 2.5 * _HOME_KG, {LANE: 1.0}, 1.0)
# The last kind takes the stops that remain.
_KINDS = (
    LANES,
    Kind("s", 0.015, 160, _HOUSING, 1.0, title="School", window=("06:00", "08:00")),
    _BINS._replace(
        prefix="m", share=0.01, mean_kg=280, spread=0.2, title="Market", window=("17:00", "19:00")
    ),
    _BINS,
    HOMES,
)


@dataclass(frozen=True, eq=False)
class Stop:
    id: str
    kind: Kind
    street: str
    point_m: Floats
    kg: int

    @property
    def service_min(self) -> float:
        return defaults.service_min(self.kg, alone=self.kind is LANES)

    def row(self) -> StopRow:
        kind = self.kind
        return {
            "id": self.id,
            "label": f"{kind.title} on {self.street}" if kind.title else self.street,
            **position_keys(self.point_m),
            "kg": self.kg,
            "stream": kind.stream,
            "shift": kind.shift,
            "service_min": self.service_min,
            "earliest": kind.window[0],
            "latest": kind.window[1],
            "width_m": LANE_WIDTH_M if kind is LANES else None,
        }


def place_stops(
    count: int, stretches: list[Stretch], radius_m: float, rng: Generator
) -> list[Stop]:
    lanes_m = sum(stretch.line.length for stretch in stretches if stretch.highway == LANE)
    stops: list[Stop] = []
    for kind in _KINDS:
        room = int(lanes_m / _LANE_M_PER_STOP) if kind is LANES else count - len(stops)
        streets = [stretch for stretch in stretches if stretch.highway in kind.weights]
        stops = _spread(kind, min(round(kind.share * count), room), streets, radius_m, rng) + stops
    return stops


def _spread(
    kind: Kind, count: int, streets: list[Stretch], radius_m: float, rng: Generator
) -> list[Stop]:
    """At even steps along the weighted streets, which leaves neither clumps nor holes."""
    lines = np.array([street.line for street in streets])
    outwards = np.hypot(*shapely.get_coordinates(shapely.centroid(lines)).T) / radius_m
    weights = np.array([kind.weights[street.highway] for street in streets])
    weights *= shapely.length(lines) / (1 + (outwards / kind.spread) ** 2)
    ends = np.cumsum(weights)
    marks = (np.arange(count) + rng.uniform(0.2, 0.8, count)) * ends[-1] / max(count, 1)
    chosen = np.searchsorted(ends, marks)
    # Clear of the junctions, where it would be in doubt which street a stop belongs to.
    along = 0.8 - 0.6 * (ends[chosen] - marks) / weights[chosen]
    points = shapely.line_interpolate_point(lines[chosen], along, normalized=True)
    kg = np.ceil(kind.mean_kg * rng.gamma(_SIZE_CV**-2, _SIZE_CV**2, count))
    return [
        Stop(f"{kind.prefix}{k + 1}", kind, streets[chosen[k]].name, point_m, int(kg[k]))
        for k, point_m in enumerate(shapely.get_coordinates(points))
    ]
