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
    shift_min, commute_min = hours.end_min - hours.start, 2 * work.depot_km * 60 / kind.speed_kmh
    free_min = max(shift_min - commute_min, _LEAST_WORKING_SHARE * shift_min)
    return max(1, math.ceil(_SLACK * _effort(work, kind, crews=0)[1] / free_min))


def work_cost(work: Workload, vehicle: Section, crews: int) -> float:
    """Roughly what it costs this many crews to do the work."""
    kind = Vehicle(**vehicle.values)
    km, minutes = _effort(work, kind, crews)
    per_route = kind.fixed_cost + kind.crew_cost
    return crews * per_route + km * kind.cost_per_km + minutes / 60 * kind.cost_per_hour


def _effort(work: Workload, kind: Vehicle, crews: int) -> tuple[float, float]:
    """Kilometres and minutes, with the way out and home for each crew."""
    trips = math.ceil(work.kg / (_LOAD_FACTOR * kind.capacity_kg))
    km = work.round_km + 2 * trips * work.tip_km + 2 * crews * work.depot_km
    return km, work.service_min + km * 60 / kind.speed_kmh + trips * work.unload_min
