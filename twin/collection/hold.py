"""What a vehicle has on board, and the account of what its crew collects and leaves."""

from collections.abc import Iterable

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.collection.layout import PURPOSES
from wastetwin.twin.collection.outing import Outing
from wastetwin.twin.collection.stock import Waste


class Hold:
    """Waste counts as collected at the kerb. `twin.model` settles what stays at a point."""

    def __init__(self, outing: Outing) -> None:
        self.outing, self.tally, self.stock = outing, outing.tally, outing.town.stock
        self._m3 = 0.0
        self._parts: list[tuple[int, Waste]] = []  # with where each was loaded
        self._unserved: set[int] = set()

    @property
    def gauge_kg(self) -> float:
        """What the crew holds against a stop's threshold for unloading."""
        return self.outing.load_kg

    def detours(self, visit: Record, purpose: int) -> list[Record]:
        """The ways to unload what is on board, the best first."""
        return list(getattr(visit, PURPOSES[purpose]))

    def exits_ahead(self, visit: Record) -> list[Record]:
        """The ways home that rule 2 reckons with, before this stop is served."""
        return list(visit.exit)

    def load(self, place: int) -> float:
        """As much as fits by weight and by volume. Returns its weight."""
        found, round_ = self.stock.at(place), self.outing.round
        room_kg, room_m3 = round_.capacity_kg - self.outing.load_kg, round_.room_m3 - self._m3
        kg = found.kg
        if found.kg > room_kg + SLACK_KG or found.m3 > room_m3 + SLACK_KG:
            kg = max(0.0, min(room_kg, room_m3 * found.kg / found.m3 if found.m3 else room_kg))
        if kg:
            self._take_on(place, self.stock.take(place, kg))
        return kg

    def _take_on(self, place: int, waste: Waste) -> None:
        self._parts.append((place, waste))
        self.outing.load_kg += waste.kg
        self._m3 += waste.m3
        self._count_collected(place, waste, 1)

    def overflowing(self, place: int) -> str:
        """The streams whose compartments are too full for what is left here."""
        return ""

    def tip(self, hop: Record) -> float:
        """Returns the weight tipped."""
        for _, waste in self._parts if hop.tip in self.stock.heaps else ():
            self.stock.add(hop.tip, waste)
        return self._clear()

    def strand(self) -> float:
        """A load that no facility takes counts as left where it was loaded. Returns its weight."""
        for place, waste in self._parts:
            self.stock.add(place, waste)
            self._count_collected(place, waste, -1)
            if place not in self.stock.heaps:
                self.tally[tallying.STRANDED_KG] += waste.kg
        self.leave(place for place, _ in self._parts)
        return self._clear()

    def leave(self, places: Iterable[int]) -> None:
        self._unserved.update(place for place in places if place not in self.stock.heaps)
        stops = sorted(self._unserved)
        self.tally[tallying.UNSERVED_KG] = self.stock.kg[stops].sum()
        self.tally[tallying.UNSERVED_STOPS] = len(stops)
        self.tally[tallying.UNSERVED_CHARGE] = self.stock.penalty(stops)

    def _count_collected(self, place: int, waste: Waste, sign: int) -> None:
        if place not in self.stock.heaps:
            self.tally[tallying.COLLECTED_KG] += sign * waste.kg
            self.tally[tallying.PROCESSING_CHARGE] += sign * waste.processing
            self.tally[tallying.OUTBOUND_LOADS] += sign * waste.loads

    def _clear(self) -> float:
        kg, self.outing.load_kg, self._m3, self._parts = self.outing.load_kg, 0.0, 0.0, []
        return kg
