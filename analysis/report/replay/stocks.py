"""What lies at each transfer point, and what packs wait at each site of the haul, over the day."""

import math
from collections import defaultdict
from itertools import accumulate

import numpy as np

from wastetwin.analysis.report.replay.film import Film, film_time
from wastetwin.analysis.report.replay.study import of_kind
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.events import NO_ROUTE, Event

_ARRIVALS = ("unload", "pack", "haul_unload")
_DEPARTURES = ("collect", "haul_load", "train_load")
_LEFTOVERS = ("left", "pack_left")
Level = tuple[float, float, int]  # from this time on: kg, and packs


def stock_levels(film: Film) -> dict[int, list[Level]]:
    """By the film's place numbers."""
    study, settings = film.study, film.scenario.settings
    points, by_place = set(settings.transfer_points), defaultdict(list)
    destinations = settings.haul.destinations if settings.haul else {}
    for event in of_kind(study.events, *_ARRIVALS, *_DEPARTURES, *_LEFTOVERS):
        in_haul = event.route == NO_ROUTE
        if event.to_place not in destinations if in_haul else event.to_place in points:
            by_place[film.leg(event)[1]].append(event)
    carried_kg = study.replay.metrics["carried_in_kg"]
    return {
        place: _levels(events, settings.haul.pack_kg, carries=True)
        if settings.haul and events[0].route == NO_ROUTE
        else _levels(events, math.inf, carries=carried_kg > SLACK_KG)
        for place, events in by_place.items()
    }


def _levels(events: list[Event], pack_kg: float, carries: bool) -> list[Level]:
    def change(event: Event) -> Floats:
        packs = math.ceil((event.kg - SLACK_KG) / pack_kg)
        sign = 1 if event.kind in _ARRIVALS else -1
        return np.array([sign * event.kg, sign * packs])

    def time_min(event: Event) -> float:
        return film_time(event.start_min if event.kind == "haul_load" else event.end_min)

    # What leaves or stays, and did not arrive, was there from the day before.
    opening = np.maximum(-sum(map(change, events), np.zeros(2)), 0) * carries
    moves = of_kind(events, *_ARRIVALS, *_DEPARTURES)
    moves.sort(key=lambda event: (time_min(event), event.kind not in _ARRIVALS))
    levels = accumulate(map(change, moves), initial=opening)
    return [
        (time, max(0.0, round(float(kg), 1)), max(0, int(packs)))
        for time, (kg, packs) in zip([0.0, *map(time_min, moves)], levels, strict=True)
    ]
