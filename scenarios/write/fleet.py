"""A first estimate of how many vehicles a shift's work takes."""

import math
from typing import NamedTuple

from wastetwin.scenarios.model.settings import Shift, Vehicle
from wastetwin.scenarios.write.toml_text import Section

_LOAD_FACTOR = 0.8  # stops do not pack a vehicle to the brim
_SLACK = 1.25  # for heavy days, queues, and rounds that do not divide evenly
_LEAST_WORKING_SHARE = 0.2  # of a shift, however far the stops are from the depot


class Workload(NamedTuple):
    """What one type of vehicle must do in one shift."""

    kg: float
    service_min: float  # at all the stops together
    round_km: float  # from stop to stop, through all of them
    tip_km: float  # from a typical stop to its facility, one way
    depot_km: float  # from the depot to a typical stop
    unload_min: float


def vehicles_needed(work: Workload, vehicle: Section, shift: Section) -> int:
    """Enough to do the work without overtime, with some slack."""
    kind, hours = Vehicle(**vehicle.values), Shift(**shift.values)
    min_per_km = 60 / kind.speed_kmh
    trips = math.ceil(work.kg / (_LOAD_FACTOR * kind.capacity_kg))
    trip_min = 2 * work.tip_km * min_per_km + work.unload_min
    work_min = work.service_min + work.round_km * min_per_km + trips * trip_min
    shift_min = hours.end_min - hours.start
    free_min = max(shift_min - 2 * work.depot_km * min_per_km, _LEAST_WORKING_SHARE * shift_min)
    return math.ceil(_SLACK * work_min / free_min)
