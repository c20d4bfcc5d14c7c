"""Travel between a scenario's places on the streets of its map."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.streets.network import build_network
from wastetwin.scenarios.streets.osm import read_map
from wastetwin.scenarios.streets.router import Router
from wastetwin.scenarios.streets.rules import Profile
from wastetwin.scenarios.streets.spots import cut_at
from wastetwin.scenarios.streets.street_map import StreetMap
from wastetwin.scenarios.travel.base import Legs, MapLine, Travel

LONGEST_APPROACH_M = 5000.0
_APPROACH_KMH = 30.0
_MOST_NETWORKS = 24  # kept at once: a study that varies a speed asks for hundreds
# Between them, these get to every street that any vehicle can. Speed plays no part in that.
_SMALLEST_VEHICLES = (Profile(1), Profile(1, on_foot=True), Profile(1, heavy=False))


class _Access(NamedTuple):
    """How each place is joined to one vehicle's network."""

    router: Router
    spot: Ints
    halts: Floats  # (places, 2): where on the street
    approach_km: Floats  # from there to the place; infinite if it is out of reach
    approach_kmh: float
    paths: dict[tuple[int, int], Floats]  # those drawn so far: a replay asks again for the plan's


class StreetTravel(Travel):
    def __init__(self, places: Places, file: Path, reach_m: float) -> None:
        """Raises InputError if the map is unusable, or a depot or facility is far from it."""
        super().__init__(places)
        self._map, self._reach_m = read_map(file), reach_m
        self.credit = "" if self._map.invented else "© OpenStreetMap contributors"
        self._gap_m = _gaps_m(self._map, places.positions, reach_m)
        if np.isinf(self._gap_m).any():
            problem = "no vehicle can stop on any of the map's streets and come back"
            raise refusal(file, "", problem, "Use an extract that holds the town's whole network.")
        raise_if_any(list(self._sites_off_the_map(file)))
        self.warnings = tuple(self._approaches())
        # Places at one position count as one, so that no approach is driven between them.
        self._position = np.unique(places.positions, axis=0, return_inverse=True)[1].ravel()
        self._accesses: dict[Profile, _Access] = {}

    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        access = self._access(vehicle)
        on_streets = access.router.legs(access.spot[origins], access.spot[targets])
        return self._with_approaches(access, origins, targets, on_streets)

    def table(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        access = self._access(vehicle)
        on_streets = access.router.table(access.spot[origins], access.spot[targets])
        return self._with_approaches(access, origins[:, None], targets[None, :], on_streets)

    def _with_approaches(
        self, access: _Access, origins: Ints, targets: Ints, on_streets: Floats
    ) -> Legs:
        km, minutes = on_streets
        approach_km = access.approach_km[origins] + access.approach_km[targets]
        approach_km = np.where(self._position[origins] == self._position[targets], 0, approach_km)
        return Legs(km + approach_km, minutes + approach_km * (60 / access.approach_kmh))

    def paths(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> list[Floats]:
        access = self._access(vehicle)
        legs = list(zip(origins, targets, strict=True))
        for leg in legs:
            if leg not in access.paths:
                access.paths[leg] = self._path(access, *leg)
        return [access.paths[leg] for leg in legs]

    def backdrop(self) -> list[MapLine]:
        streets = [MapLine(way.street_class.kind, way.positions) for way in self._map.streets]
        return streets + [MapLine("rail", way.positions) for way in self._map.rails]

    def off_map(self) -> dict[str, float]:
        far = np.flatnonzero(self._gap_m[: self.places.stop_count] > self._reach_m)
        return {self.places.ids[stop]: float(self._gap_m[stop]) for stop in far}

    def _access(self, vehicle: Vehicle) -> _Access:
        profile = Profile.of(vehicle)
        if (access := self._accesses.get(profile)) is None:
            for oldest in list(self._accesses)[:-_MOST_NETWORKS]:
                self._accesses.pop(oldest, None)
            access = self._accesses[profile] = self._join(profile)
        return access

    def _join(self, profile: Profile) -> _Access:
        network = build_network(self._map, profile)
        snaps = network.snap(self.places.positions)
        is_site = np.arange(len(self.places)) >= self.places.stop_count
        beyond_km = np.where(is_site, snaps.distance_m / 1000, np.inf)
        approach_km = np.where(snaps.distance_m <= self._reach_m, 0.0, beyond_km)
        joined = np.isfinite(approach_km)
        spot = np.zeros(len(joined), dtype=np.int64)
        spot[joined], pieces = cut_at(network, snaps.segment[joined], snaps.chainage_m[joined])
        spot[~joined] = spot[-1]  # any will do behind an infinite approach; a hub needs no search
        router = Router(network.segments, pieces, spot.max() + 1, hubs=spot[is_site])
        approach_kmh = min(profile.speed_kmh, _APPROACH_KMH)
        return _Access(router, spot, snaps.positions, approach_km, approach_kmh, {})

    def _path(self, access: _Access, origin: int, target: int) -> Floats:
        """A straight line where there is no way."""
        ends = self.places.positions[[origin, target]]
        approach_km = access.approach_km[[origin, target]]
        if np.isinf(approach_km).any() or self._position[origin] == self._position[target]:
            return ends
        halts = access.halts[[origin, target]]
        first, last = np.where(approach_km[:, None] > 0, ends, halts)
        between = access.router.path(access.spot[origin], access.spot[target])
        line = np.vstack([first, halts[0], *between, halts[1]])
        moves = np.flatnonzero(np.diff(line, axis=0, append=[last]).any(axis=1))
        return np.vstack([line[moves] if len(moves) else first, last])

    def _approaches(self) -> Iterator[str]:
        for site in range(self.places.stop_count, len(self.places)):
            if self._gap_m[site] > self._reach_m:
                yield (
                    f"{self.places.ids[site]} lies {self._gap_m[site]:,.0f} m from the map's "
                    "nearest street, and is taken to be joined to it by a straight road."
                )

    def _sites_off_the_map(self, file: Path) -> Iterator[Fault]:
        for site in range(self.places.stop_count, len(self.places)):
            if self._gap_m[site] <= max(LONGEST_APPROACH_M, self._reach_m):
                continue
            section = "facilities" if self.places.is_facility(site) else "depots"
            problem = f"it lies {self._gap_m[site] / 1000:,.1f} km from the map's nearest street"
            swapped = self.places.positions[[site], ::-1]
            if _gaps_m(self._map, swapped, self._reach_m)[0] <= LONGEST_APPROACH_M:
                remedy = "Its lon and lat seem to be swapped: exchange them."
            else:
                remedy = "Check its lon and lat (are they swapped?), or use a map that covers it."
            yield Fault(str(file), f"{section}.{self.places.ids[site]}", problem, remedy)


def _gaps_m(street_map: StreetMap, positions: Floats, reach_m: float) -> Floats:
    """How far each position is from a street that some vehicle can use, if beyond `reach_m`."""
    gap_m = np.full(len(positions), np.inf)
    for profile in _SMALLEST_VEHICLES:
        if (far := gap_m > reach_m).any():
            snaps = build_network(street_map, profile).snap(positions[far])
            gap_m[far] = np.minimum(gap_m[far], snaps.distance_m)
    return gap_m
