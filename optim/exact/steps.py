"""The rules of a route, applied to many labels at once. No step changes the labels it is given."""

import math
from collections.abc import Iterator

import numpy as np

from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.labels import (
    ANY_TAKER,
    LABEL,
    UNPROMISED,
    Labels,
    joined,
    picked,
    split,
    summed,
    within,
)
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG, SLACK_MIN


def set_out(crew: Crew) -> Labels:
    labels = np.zeros(1, LABEL)
    labels["place"], labels["takers"], labels["trail"] = crew.depot, ANY_TAKER, -1
    labels["start_min"] = labels["now_min"] = crew.start_min, crew.deadline_min
    labels["cost"] = crew.fixed_cost
    # The way home charges overtime from the shift's end, which is too much for a later start.
    return _charged_after(labels, crew.shift.end_min, -crew.overtime_extra_per_min)


def serve(crew: Crew, labels: Labels, stop: int) -> Labels:
    waste = crew.waste
    labels = _admitting(crew, labels, stop)
    labels["stops"] |= 1 << stop
    labels["cost"] += waste.processing_cost[stop]
    if waste.kg[stop]:
        labels["takers"] &= waste.takers[stop]
    labels = _call(crew, _judge_arrival(crew, _drive(crew, labels, stop), stop), stop)
    if crew.heavy[stop]:
        return joined([_shuttle(crew, part, stop, to) for part, to in _promises(crew, labels)])
    labels["kg"] += waste.kg[stop]
    labels["m3"] += waste.m3[stop]
    return labels


def unload(crew: Crew, labels: Labels, tip: int) -> Labels:
    """An empty vehicle skips a facility, so it cannot use one as a short cut."""
    takers, promised = labels["takers"], labels["promised"]
    accepted = takers >> crew.tips.index(tip) & 1 == 1
    kept_word = (promised == UNPROMISED) | (promised == takers)
    labels = picked(labels, (labels["kg"] > 0) & accepted & kept_word)
    labels = _call(crew, _drive(crew, labels, tip), tip)
    labels["kg"] = labels["m3"] = 0.0
    labels["takers"], labels["promised"] = ANY_TAKER, UNPROMISED
    return labels


def go_home(crew: Crew, labels: Labels) -> Labels:
    labels = _drive(crew, picked(labels, labels["kg"] == 0) if crew.tips else labels, crew.depot)
    labels["kg"] = labels["m3"] = 0.0
    labels["takers"] = ANY_TAKER
    return _charged_after(labels, crew.shift.end_min, crew.overtime_extra_per_min)


def _admitting(crew: Crew, labels: Labels, stop: int) -> Labels:
    """The labels that have yet to serve this stop, and have room for it."""
    waste = crew.waste
    able = labels["stops"] >> stop & 1 == 0
    if not crew.heavy[stop]:
        able &= crew.holds(labels["kg"] + waste.kg[stop], labels["m3"] + waste.m3[stop])
    if crew.tips:
        takers = labels["takers"] & waste.takers[stop]
        able &= (takers != 0) & (takers & labels["promised"] == labels["promised"])
    if most_kg := crew.vehicle.max_route_kg:
        able &= summed(labels["stops"], waste.kg) + waste.kg[stop] <= most_kg + SLACK_KG
    return picked(labels, able)


def _drive(crew: Crew, labels: Labels, target: int, again: bool = False) -> Labels:
    """Only the starts are kept that arrive by closing and may still get home in time.

    A stop's window does not apply to a crew that calls `again`.
    """
    sites, origins = crew.sites, labels["place"]
    rest_min = sites.work_min[target] + crew.homeward_min[target]
    if not math.isfinite(rest_min):
        return joined([])
    by_min = min(math.inf if again else sites.closes_min[target], crew.deadline_min - rest_min)
    arrive_min = labels["now_min"] + crew.minutes[origins, target][:, None]
    labels = within(labels, arrive_min - by_min)
    origins = labels["place"]
    labels["cost"] += crew.cost_per_km * crew.km[origins, target][:, None]
    _pass_time(crew, labels, crew.minutes[origins, target][:, None])
    labels["place"] = target
    if most_min := crew.vehicle.max_route_min:
        return within(labels, labels["now_min"] + rest_min - labels["start_min"] - most_min)
    return labels


def _pass_time(crew: Crew, labels: Labels, minutes: Floats | float) -> None:
    labels["now_min"] += minutes
    labels["cost"] += crew.wage_per_min * minutes


def _charged_after(labels: Labels, from_min: float, per_min: float) -> Labels:
    if per_min:
        labels = split(labels, from_min)
        labels["cost"] += per_min * np.maximum(0.0, labels["now_min"] - from_min)
    return labels


def _judge_arrival(crew: Crew, labels: Labels, stop: int) -> Labels:
    sites = crew.sites
    if per_min := sites.early_per_min[stop]:
        labels = split(labels, sites.early_min[stop])
        labels["cost"] += per_min * np.maximum(0.0, sites.early_min[stop] - labels["now_min"])
    return _charged_after(labels, sites.late_min[stop], sites.late_per_min[stop])


def _call(crew: Crew, labels: Labels, place: int) -> Labels:
    if (opens_min := crew.sites.opens_min[place]) > crew.start_min:
        labels = split(labels, opens_min)
        _pass_time(crew, labels, np.maximum(0.0, opens_min - labels["now_min"]))
    _pass_time(crew, labels, crew.sites.work_min[place])
    return labels


def _promises(crew: Crew, labels: Labels) -> Iterator[tuple[Labels, int]]:
    """A heavy stop goes to a facility that takes the whole trip, stops to come included.

    So a label tries each set of takers that its trip may end with, and is then held to it.
    """
    endings: set[int] = set()
    for takers in set(crew.waste.takers[crew.stops].tolist()):
        endings |= {takers, *(takers & other for other in endings)}
    for ending in sorted(endings - {0}):
        free = np.isin(labels["promised"], (UNPROMISED, ending))
        part = picked(labels, free & (labels["takers"] & ending == ending))
        part["promised"] = ending
        yield part, ending


def _shuttle(crew: Crew, labels: Labels, stop: int, takers: int) -> Labels:
    """Rule 4: load what fits, tip it and come back, until the rest fits."""
    kg, m3_per_kg = crew.waste.kg[stop], crew.waste.m3[stop] / crew.waste.kg[stop]

    def room_kg(aboard: Labels) -> Floats:
        by_volume = (crew.vehicle.room_m3 - aboard["m3"]) / m3_per_kg if m3_per_kg else np.inf
        room: Floats = np.minimum(crew.vehicle.capacity_kg - aboard["kg"], by_volume)
        return np.maximum(0.0, room)

    full_kg = room_kg(np.zeros(1, LABEL)).item()
    if kg > MOST_LOADS_PER_STOP * full_kg:
        return joined([])
    labels["kg"] = kg - room_kg(labels)  # from here on: what waits at the stop
    done = []
    while len(labels):
        labels = joined(list(_round_trips(crew, labels, stop, takers)))
        labels["m3"] = labels["kg"] * m3_per_kg
        fits = crew.holds(labels["kg"], labels["m3"])
        done.append(picked(labels, fits))
        labels = picked(labels, ~fits)
        labels["kg"] -= full_kg
    return joined(done)


def _round_trips(crew: Crew, labels: Labels, stop: int, takers: int) -> Iterator[Labels]:
    """To the quickest facility that is still open, which may differ along a label's span."""
    round_trip_min = crew.minutes[stop] + crew.sites.work_min + crew.minutes[:, stop]
    tips = [tip for number, tip in enumerate(crew.tips) if takers >> number & 1]
    for tip in sorted(tips, key=round_trip_min.item):
        back = _drive(crew, _call(crew, _drive(crew, labels, tip), tip), stop, again=True)
        _pass_time(crew, back, crew.sites.work_min[stop])
        yield back
        if not math.isfinite(last_min := crew.sites.closes_min[tip] - crew.minutes[stop, tip]):
            return
        labels = within(labels, last_min + 3 * SLACK_MIN - labels["now_min"])
