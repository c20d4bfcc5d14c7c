"""The packs that the facilities make of the planned deliveries."""

from wastetwin.scenarios.haul.deliveries import Deliveries
from wastetwin.scenarios.haul.settings import HaulSettings
from wastetwin.scenarios.haul.timetable import Pack
from wastetwin.scenarios.model.scenario import SLACK_KG


def packs_at(haul: HaulSettings, deliveries: Deliveries, facility: str) -> list[Pack]:
    """In the order made. All are full but the last, which holds what is over at closing time."""
    fillings: list[tuple[float, float]] = []
    loose_kg = 0.0
    for load in deliveries.loads:
        if load.facility == facility:
            loose_kg += load.kg
            while loose_kg >= haul.pack_kg - SLACK_KG:
                fillings.append((load.time_min, haul.pack_kg))
                loose_kg -= haul.pack_kg
    if loose_kg > SLACK_KG:
        fillings.append((deliveries.closed_min, loose_kg))
    packs, free_min = [], 0.0
    for filled_min, kg in fillings:
        free_min = max(free_min, filled_min) + haul.pack_min
        packs.append(Pack(free_min, kg))
    return packs
