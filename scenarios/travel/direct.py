"""Travel as the crow flies, on a plane or on the globe."""

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.travel.base import Legs, Travel

EARTH_RADIUS_KM = 6371.0088  # the mean radius of the WGS84 ellipsoid


def great_circle_km(origins: Floats, targets: Floats) -> Floats:
    """Between (lon, lat) pairs in the last axis, by the haversine formula."""
    a, b = np.radians(origins), np.radians(targets)
    across = np.cos(a[..., 1]) * np.cos(b[..., 1]) * np.sin((b[..., 0] - a[..., 0]) / 2) ** 2
    haversine = np.sin((b[..., 1] - a[..., 1]) / 2) ** 2 + across
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return km


def straight_line_km(origins: Floats, targets: Floats) -> Floats:
    return np.hypot(origins[..., 0] - targets[..., 0], origins[..., 1] - targets[..., 1])


class DirectTravel(Travel):
    def __init__(self, places: Places, detour_factor: float) -> None:
        super().__init__(places)
        self.detour_factor = detour_factor

    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        measure = great_circle_km if self.places.geographic else straight_line_km
        positions = self.places.positions
        km = measure(positions[origins], positions[targets]) * self.detour_factor
        return Legs(km, km * (60 / vehicle.speed_kmh))
