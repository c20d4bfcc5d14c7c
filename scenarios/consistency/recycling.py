"""Checks unloading at depots and `[outbound]` against the rest of the scenario."""

from collections.abc import Iterator

import numpy as np

from wastetwin.scenarios.faults import Complaint, undefined
from wastetwin.scenarios.ledger import outbound_legs
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.travel.base import Travel

_TIPPED_ELSEWHERE = "loads are tipped at the facilities, so none reaches a depot"


def unworkable_recycling(settings: Settings) -> Iterator[Complaint]:
    for name, depot in settings.depots.items():
        if depot.unload_min and settings.facilities:
            yield f"depots.{name}.unload_min", _TIPPED_ELSEWHERE, "Remove it, or the facilities."
    if not (outbound := settings.outbound):
        return
    if settings.facilities:
        yield "outbound", _TIPPED_ELSEWHERE, "Use [haul] from the facilities, or remove them."
    if outbound.station not in settings.depots:
        yield from undefined("outbound.station", [outbound.station], "depots", settings.depots)
    elif settings.depots[outbound.station].candidate:
        problem = f"{outbound.station} is a candidate, and the station must be open"
        yield "outbound.station", problem, "Add a depot with no fleet at the same place for it."
    if isinstance(held := outbound.capacity_kg, dict):
        yield from undefined("outbound.capacity_kg", held, "streams", settings.streams)
        for name in (it for it in settings.streams if it not in held):
            yield "outbound.capacity_kg", f"{name} has none", "Give one for every stream."


def cut_off_depots(settings: Settings, travel: Travel) -> Iterator[Complaint]:
    if not settings.outbound or settings.outbound.station not in settings.depots:
        return
    there, back = outbound_legs(settings.outbound, travel)
    for name, km in zip(settings.depots, there.km + back.km, strict=True):
        if np.isinf(km):
            problem = f"there is no way to it from {name} and back"
            yield "outbound.station", problem, "Move one of the two, or mend the map or matrix."
