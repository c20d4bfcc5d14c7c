"""What the collection hands to the haul."""

from dataclasses import dataclass
from typing import NamedTuple


class Delivery(NamedTuple):
    time_min: float  # when tipping ends
    facility: str
    kg: float


@dataclass(frozen=True)
class Deliveries:
    loads: tuple[Delivery, ...]  # in order of time
    closed_min: float  # when the last crew is home, so that nothing more can come
