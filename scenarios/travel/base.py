"""What every kind of travel offers."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import Vehicle


class Legs(NamedTuple):
    """Length and mean time of the quickest way. Both are infinite where there is none."""

    km: Floats
    minutes: Floats


class MapLine(NamedTuple):
    """A line to draw under the routes."""

    kind: str  # "main", "street", "lane" or "rail"
    positions: Floats  # (points, 2)


class Travel(ABC):
    """Travel between places, by their numbers in `Places`.

    Callers ask only for the legs they need, so that a large city never holds a full matrix.
    """

    credit = ""  # whom a map drawn from this data must name
    warnings: tuple[str, ...] = ()  # what had to be assumed about the map or matrix

    def __init__(self, places: Places) -> None:
        self.places = places

    @abstractmethod
    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        """From each origin to its target. The two arrays broadcast against each other."""

    def table(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        """From every origin (rows) to every target (columns)."""
        return self.legs(vehicle, origins[:, None], targets[None, :])

    def paths(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> list[Floats]:
        """The positions along the way from each origin to its target, for maps."""
        return [self.places.positions[[a, b]] for a, b in zip(origins, targets, strict=True)]

    def backdrop(self) -> list[MapLine]:
        return []

    def off_map(self) -> dict[str, float]:
        """The stops that lie too far from any street to be served, and how far in metres."""
        return {}
