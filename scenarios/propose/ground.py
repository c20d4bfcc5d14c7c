"""What a proposal stands on: a street map, or open ground where there is none."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import TravelSettings
from wastetwin.scenarios.propose.features import Feature, read_features
from wastetwin.scenarios.propose.stop import VEHICLES, Position
from wastetwin.scenarios.streets.network import Network, build_network
from wastetwin.scenarios.streets.osm import read_map
from wastetwin.scenarios.streets.rules import Profile
from wastetwin.scenarios.streets.street_map import StreetMap
from wastetwin.scenarios.travel.base import Travel
from wastetwin.scenarios.travel.direct import KM_PER_DEGREE
from wastetwin.scenarios.travel.kinds import open_travel
from wastetwin.scenarios.write.defaults import DETOUR_FACTOR


@dataclass(frozen=True, eq=False)
class TownMap:
    file: Path
    streets: StreetMap
    features: list[Feature]

    @classmethod
    def read(cls, file: Path) -> "TownMap":
        return cls(file, read_map(file), read_features(file))

    def network(self, vehicle: str) -> Network:
        return build_network(self.streets, Profile.of(VEHICLES[vehicle]))


@dataclass(frozen=True, eq=False)
class Ground:
    town: TownMap | None
    geographic: bool
    latitude: float  # of the town, for measuring on a flat sheet

    @property
    def settings(self) -> TravelSettings:
        if self.town:
            return TravelSettings(kind="streets", file=str(self.town.file))
        kind = "globe" if self.geographic else "plane"
        return TravelSettings.model_validate({"kind": kind, "detour_factor": DETOUR_FACTOR})

    def travel(self, positions: Floats, sites: int = 0) -> Travel:
        """Travel between these positions, the last of them sites, as the scenario will have it."""
        ids = tuple(map(str, range(len(positions))))
        places = Places(
            ids, positions, self.geographic, stop_count=len(ids) - sites, depot_count=sites
        )
        return open_travel(self.settings, places, Path())

    def kerb(self, vehicle: str, positions: Floats) -> tuple[Floats, Floats]:
        """Where the vehicle can stop nearest to each position, and how many metres away."""
        if not self.town:
            return positions, np.zeros(len(positions))
        snaps = self.town.network(vehicle).snap(positions)
        return snaps.positions, snaps.distance_m

    def flat_km(self, positions: Floats | Position) -> Floats:
        """As east and north in km, which is exact enough for telling what is near."""
        if not self.geographic:
            return np.asarray(positions)
        scale: Floats = KM_PER_DEGREE * np.array([np.cos(np.radians(self.latitude)), 1])
        return scale * positions

    def apart_km(self, these: Floats | Position, those: Floats | Position) -> Floats:
        km: Floats = np.linalg.norm(self.flat_km(these) - self.flat_km(those), axis=-1)
        return km

    def located(self, position: Position) -> dict[str, float]:
        """The keys that give a place its position."""
        keys = ("lon", "lat") if self.geographic else ("x", "y")
        return {key: round(value, 7) for key, value in zip(keys, position, strict=True)}
