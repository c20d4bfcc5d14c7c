"""Finds the largest vehicle that gets near each stop, on the networks that travel will use."""

import math
from collections.abc import Mapping
from dataclasses import replace

from wastetwin.scenarios.propose.ground import Ground
from wastetwin.scenarios.propose.stop import (
    COMPACTOR,
    HANDCART,
    TIPPER,
    VEHICLES,
    Stop,
    positions_of,
)

NEAR_HOME_M = 40  # from a building's wall; assumed, as are the next two
FARTHEST_HOME_M = 400  # residents bring their waste no farther than this
_NEARER_M = 15  # a smaller vehicle must gain this much, which a pavement beside the road does not


def with_vehicles(
    ground: Ground, stops: list[Stop], fleet: tuple[str, ...] = (COMPACTOR, TIPPER, HANDCART)
) -> list[Stop]:
    """`fleet` lists the vehicles to choose from, the largest first."""
    positions, reach_m = positions_of(stops), ground.settings.reach_m
    gaps_m = {vehicle: ground.kerb(vehicle, positions)[1].tolist() for vehicle in fleet}
    served = []
    for number, stop in enumerate(stops):
        own_m = {vehicle: gaps_m[vehicle][number] - stop.radius_m for vehicle in fleet}
        vehicle = _for_home(own_m) if stop.is_home else _for_bin(stop, own_m, reach_m)
        served.append(replace(stop, vehicle=vehicle))
    return served


def _for_home(gaps_m: Mapping[str, float]) -> str | None:
    nearest_m = min(gaps_m.values())
    if nearest_m > FARTHEST_HOME_M:
        return None
    enough_m = max(NEAR_HOME_M, nearest_m + _NEARER_M)
    return next(vehicle for vehicle, gap_m in gaps_m.items() if gap_m <= enough_m)


def _for_bin(stop: Stop, gaps_m: Mapping[str, float], reach_m: float) -> str | None:
    width_m = float(stop.given.get("width_m", math.inf))
    fitting = (vehicle for vehicle in gaps_m if VEHICLES[vehicle].width_m < width_m)
    return next((vehicle for vehicle in fitting if gaps_m[vehicle] <= reach_m), None)
