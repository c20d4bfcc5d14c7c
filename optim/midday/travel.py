"""Travel for the rest of a day, in which a crew is at once where it stands."""

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.travel.base import Legs, Travel
from wastetwin.scenarios.travel.subset import Subset

NO_DEPOT = -1


class TravelFromHere(Subset):
    def __init__(
        self, places: Places, whole: Travel, real: Ints, depots: Ints, ranks: Ints
    ) -> None:
        """For each place: the real one where it lies and, where a crew stands, the depot that
        alone leads to it and the pose that the crew is in."""
        super().__init__(places, whole, real)
        self._depots, self._ranks = depots, ranks

    def headings(self, vehicle: Vehicle) -> Floats:
        headings = super().headings(vehicle)
        headings[self._depots != NO_DEPOT] = np.nan
        return headings

    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        legs = super().legs(vehicle, self._held(vehicle, origins), self._held(vehicle, targets))
        return self._from_depots(origins, targets, legs)

    def table(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        legs = super().table(vehicle, self._held(vehicle, origins), self._held(vehicle, targets))
        return self._from_depots(origins[:, None], targets[None, :], legs)

    def _held(self, vehicle: Vehicle, numbers: Ints) -> Ints:
        """Where a crew stands, every pose is the one that it is in."""
        ranks, places = np.divmod(numbers - len(self.places), len(self.places))
        held = np.minimum(self._ranks[places], self._whole.headings(vehicle).shape[1] - 1)
        is_free = (self._depots[places] == NO_DEPOT) | (ranks < 0)
        return self.pose(places, np.where(is_free, ranks, held))

    def _from_depots(self, origins: Ints, targets: Ints, legs: Legs) -> Legs:
        origins, targets = origins % len(self.places), targets % len(self.places)
        depots = self._depots[targets]
        jump = np.where((origins == depots) | (origins == targets), 0.0, np.inf)
        return Legs(*(np.where(depots == NO_DEPOT, it, jump) for it in legs))
