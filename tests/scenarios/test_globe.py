import math

import numpy as np
import pytest

from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import TravelSettings, Vehicle
from wastetwin.scenarios.travel.direct import DirectTravel

DEGREE_KM = 111.195  # of a great circle, on a sphere of the Earth's mean radius


@pytest.mark.parametrize(
    ("start", "end", "degrees"),
    [
        ((2, 48), (2, 49), 1),
        ((179.5, 0), (-179.5, 0), 1),
        ((0, 45), (90, 45), 60),  # the cosine is sin 45 times sin 45
        ((10, 20), (-170, -20), 180),
        (
            (-86.67, 36.12),
            (-118.40, 33.94),
            math.degrees(2887.26 / 6372.8),
        ),  # Nashville to Los Angeles
    ],
)
def test_a_leg_is_the_great_circle_times_the_detour(start, end, degrees):
    places = Places(("a", "b"), np.array([start, end]), True, 1, 1)
    travel = DirectTravel(places, TravelSettings(kind="globe", detour_factor=1.3))
    km, minutes = travel.legs(Vehicle(capacity_kg=1, speed_kmh=30), np.array([0]), np.array([1]))
    assert km[0] == pytest.approx(1.3 * degrees * DEGREE_KM, rel=1e-5)
    assert minutes[0] == pytest.approx(2 * km[0])
