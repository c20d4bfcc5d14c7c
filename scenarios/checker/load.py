"""An amount of waste, and whether a vehicle has room for it."""

from typing import NamedTuple

from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.scenarios.model.settings import Vehicle


class Load(NamedTuple):
    kg: float = 0.0
    m3: float = 0.0  # before compaction
    streams: frozenset[int] = frozenset()

    def plus(self, other: "Load") -> "Load":
        return Load(self.kg + other.kg, self.m3 + other.m3, self.streams | other.streams)

    def part(self, kg: float) -> "Load":
        return Load(kg, self.m3 * kg / self.kg, self.streams) if kg > 0 else Load()

    def fits(self, vehicle: Vehicle) -> bool:
        return self.kg <= vehicle.capacity_kg + SLACK_KG and self.m3 <= vehicle.room_m3 + SLACK_KG

    def excess(self, vehicle: Vehicle) -> tuple[str, str]:
        """In words, the measure by which it does not fit, and the vehicle's limit."""
        if self.kg > vehicle.capacity_kg + SLACK_KG:
            return f"{self.kg:,.6g} kg", f"{vehicle.capacity_kg:,.6g} kg"
        return f"{self.m3 / vehicle.compaction:,.6g} m3", f"{vehicle.capacity_m3:,.6g} m3"

    def room_kg(self, vehicle: Vehicle, waste: "Load") -> float:
        """How much of that waste the vehicle could take on top of this load."""
        room_kg = vehicle.capacity_kg - self.kg
        if waste.m3:
            room_kg = min(room_kg, (vehicle.room_m3 - self.m3) * waste.kg / waste.m3)
        return max(0.0, room_kg)


class Drop(NamedTuple):
    """A load that a crew on foot tips at a transfer point."""

    point: int
    end_min: float
    load: Load
    stop: int  # the last one served
    overflows: int  # at that stop so far, if one of them forces the tip; else 0


class Heap(NamedTuple):
    """All that is tipped at a transfer point."""

    load: Load = Load()
    ready_min: float = 0.0  # when the last tip ends

    def plus(self, drop: Drop) -> "Heap":
        return Heap(self.load.plus(drop.load), max(self.ready_min, drop.end_min))
