"""The legs of one route."""

from collections.abc import Sequence

import numpy as np

from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.travel.base import Travel


class RouteLegs(dict[tuple[int, int], tuple[float, float]]):
    """Kilometres and free-flow minutes by origin and target. Those off the path come on demand."""

    def __init__(self, travel: Travel, vehicle: Vehicle, path: Sequence[int]) -> None:
        self.travel, self.vehicle = travel, vehicle
        self._look_up(path)

    def __missing__(self, ends: tuple[int, int]) -> tuple[float, float]:
        self._look_up(ends)
        return self[ends]

    def _look_up(self, path: Sequence[int]) -> None:
        km, minutes = self.travel.legs(self.vehicle, np.array(path[:-1]), np.array(path[1:]))
        self.update({(path[k], path[k + 1]): (km[k], minutes[k]) for k in range(len(km))})
