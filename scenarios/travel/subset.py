"""Travel between some of a scenario's places, under numbers of their own."""

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.travel.base import Legs, MapLine, Travel


class Subset(Travel):
    def __init__(self, places: Places, whole: Travel, real: Ints) -> None:
        """`real` gives each place's number in the whole."""
        super().__init__(places)
        self._whole, self._real = whole, real
        self.credit, self.warnings = whole.credit, whole.warnings

    def _in_whole(self, numbers: Ints) -> Ints:
        ranks, places = np.divmod(numbers - len(self.places), len(self.places))
        return self._whole.pose(self._real[places], ranks)

    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        return self._whole.legs(vehicle, self._in_whole(origins), self._in_whole(targets))

    def table(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        return self._whole.table(vehicle, self._in_whole(origins), self._in_whole(targets))

    def paths(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> list[Floats]:
        return self._whole.paths(vehicle, self._in_whole(origins), self._in_whole(targets))

    def u_turns(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Ints:
        return self._whole.u_turns(vehicle, self._in_whole(origins), self._in_whole(targets))

    def headings(self, vehicle: Vehicle) -> Floats:
        return np.asarray(self._whole.headings(vehicle)[self._real])

    def street_names(self, vehicle: Vehicle) -> list[str]:
        names = self._whole.street_names(vehicle)
        return [names[place] for place in self._real.tolist()]

    def backdrop(self) -> list[MapLine]:
        return self._whole.backdrop()

    def off_map(self) -> dict[str, float]:
        return {it: m for it, m in self._whole.off_map().items() if it in self.places.index}
