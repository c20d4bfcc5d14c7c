"""Travel as the crow flies, on a plane or on the globe."""

import math

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import TravelSettings, Vehicle
from wastetwin.scenarios.travel.base import Legs, Travel

EARTH_RADIUS_KM = 6371.0088  # the mean radius of the WGS84 ellipsoid
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)  # of latitude
# What is added to a count of steps before its fraction is cut. The 1e-9 keeps a whole number of
# steps whole where floating point misses it by a hair.
_ROUNDING_OFFSETS = {"down": 1e-9, "nearest": 0.5 + 1e-9, "up": 1 - 1e-9}


def great_circle_km(origins: Floats, targets: Floats) -> Floats:
    """Between (lon, lat) pairs in the last axis, by the haversine formula."""
    a, b = np.radians(origins), np.radians(targets)
    across = np.cos(a[..., 1]) * np.cos(b[..., 1]) * np.sin((b[..., 0] - a[..., 0]) / 2) ** 2
    haversine = np.sin((b[..., 1] - a[..., 1]) / 2) ** 2 + across
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return km


def straight_line_km(origins: Floats, targets: Floats) -> Floats:
    east, north = origins[..., 0] - targets[..., 0], origins[..., 1] - targets[..., 1]
    return np.sqrt(east * east + north * north)  # several times quicker than np.hypot


def apart_km(origins: Floats, targets: Floats, geographic: bool) -> Floats:
    """As the crow flies, whatever kind of travel the scenario has."""
    return (great_circle_km if geographic else straight_line_km)(origins, targets)


def manhattan_km(origins: Floats, targets: Floats) -> Floats:
    return np.abs(origins[..., 0] - targets[..., 0]) + np.abs(origins[..., 1] - targets[..., 1])


class DirectTravel(Travel):
    def __init__(self, places: Places, settings: TravelSettings) -> None:
        super().__init__(places)
        self.settings = settings
        on_a_plane = manhattan_km if settings.metric == "manhattan" else straight_line_km
        self._measure = great_circle_km if places.geographic else on_a_plane

    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        positions, settings = self.places.positions, self.settings
        km = self._measure(positions[origins], positions[targets])
        km *= settings.detour_factor
        if settings.rounding != "none":
            steps_per_km = 1 / settings.rounding_km
            km = np.floor(km * steps_per_km + _ROUNDING_OFFSETS[settings.rounding]) / steps_per_km
        return Legs(km, km * (60 / vehicle.speed_kmh))
