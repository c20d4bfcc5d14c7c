"""The rules of a route, applied to many labels at once. No step changes the labels it is given."""

import math
from collections.abc import Iterator

import numpy as np

from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.labels import (
    ANY_TAKER,
    UNPROMISED,
    Labels,
    joined,
    label_type,
    picked,
    split,
    summed,
    within,
)
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG, SLACK_KM, SLACK_MIN


def set_out(crew: Crew) -> Labels:
    labels = np.zeros(1, label_type(len(crew.wage_per_min), len(crew.compartments.room_kg)))
    labels["place"], labels["takers"], labels["trail"] = crew.depot, ANY_TAKER, -1
    labels["start_min"] = labels["now_min"] = crew.start_min, crew.deadline_min
    labels["cost"] = crew.tariff.per(tallying.RUNS)
    # The way home charges overtime from the shift's end, which is too much for a later start.
    return _charged_after(labels, crew.shift.end_min, -crew.overtime_extra_per_min)


def serve(crew: Crew, labels: Labels, stop: int) -> Labels:
    waste = crew.waste
    labels = _admitting(crew, labels, stop)
    labels["stops"] |= 1 << stop
    labels["cost"] += crew.tariff.serving[stop]
    if not crew.divided:
        labels["takers"] &= crew.outlets.takers[stop]
    labels = _call(crew, _judge_arrival(crew, _drive(crew, labels, stop), stop), stop)
    if crew.heavy[stop]:
        shuttled = (_shuttle(crew, part, stop, to) for part, to in _promises(crew, labels))
        return joined([labels[:0], *shuttled])
    labels["kg"] += waste.kg[stop]
    labels["m3"] += waste.m3[stop]
    labels["parts_kg"] += crew.compartments.kg[stop]
    return labels


def unload(crew: Crew, labels: Labels, tip: int) -> Labels:
    """A vehicle skips a facility that would get nothing, so it cannot use one as a short cut."""
    if crew.divided:
        return _empty_compartments(crew, labels, tip)
    takers, promised = labels["takers"], labels["promised"]
    accepted = takers >> crew.tips.index(tip) & 1 == 1
    kept_word = (promised == UNPROMISED) | (promised == takers)
    labels = picked(labels, (labels["kg"] > 0) & accepted & kept_word)
    labels = _call(crew, _drive(crew, labels, tip), tip)
    labels["kg"] = labels["m3"] = 0.0
    labels["takers"], labels["promised"] = ANY_TAKER, UNPROMISED
    return labels


def go_home(crew: Crew, labels: Labels) -> Labels:
    labels = picked(labels, labels["kg"] == 0) if crew.outlets.needed else labels
    labels = _drive(crew, labels, crew.depot)
    if crew.unload_min:
        empty, loaded = (picked(labels, it) for it in (labels["kg"] == 0, labels["kg"] > 0))
        labels = joined([empty, _unloaded_at_home(crew, loaded)])
    labels["kg"] = labels["m3"] = labels["km"] = labels["parts_kg"] = 0.0
    labels["takers"] = ANY_TAKER
    return _charged_after(labels, crew.shift.end_min, crew.overtime_extra_per_min)


def _unloaded_at_home(crew: Crew, labels: Labels) -> Labels:
    _work(crew, labels, crew.unload_min)
    labels = within(labels, labels["now_min"] - crew.deadline_min)
    return within(labels, labels["now_min"] - labels["start_min"] - crew.longest_min)


def _empty_compartments(crew: Crew, labels: Labels, tip: int) -> Labels:
    taken = crew.outlets.accepts[crew.tips.index(tip)] @ crew.compartments.streams
    labels = picked(labels, labels["parts_kg"] @ taken > 0)
    labels = _call(crew, _drive(crew, labels, tip), tip)
    labels["parts_kg"] *= 1 - taken
    labels["kg"], labels["m3"] = labels["parts_kg"].sum(axis=1), 0.0
    return labels


def _admitting(crew: Crew, labels: Labels, stop: int) -> Labels:
    """The labels that have yet to serve this stop, and have room for it."""
    waste = crew.waste
    able = labels["stops"] >> stop & 1 == 0
    if not crew.heavy[stop]:
        able &= crew.holds(labels["kg"] + waste.kg[stop], labels["m3"] + waste.m3[stop])
    if crew.divided:
        able &= crew.compartments.hold(labels["parts_kg"] + crew.compartments.kg[stop])
    elif crew.outlets.needed:
        takers = labels["takers"] & crew.outlets.takers[stop]
        able &= (takers != 0) & (takers & labels["promised"] == labels["promised"])
    if most_kg := crew.vehicle.max_route_kg:
        able &= summed(labels["stops"], waste.kg) + waste.kg[stop] <= most_kg + SLACK_KG
    return picked(labels, able)


def _drive(crew: Crew, labels: Labels, target: int, again: bool = False) -> Labels:
    """Only the starts are kept that arrive by closing and may still get home within the limits.

    A stop's window does not apply to a crew that calls `again`.
    """
    times = crew.times
    rest_min = (times.recall_min if again else times.work_min)[target] + crew.homeward_min[target]
    if not math.isfinite(rest_min):
        return labels[:0]
    by_min = min(math.inf if again else times.closes_min[target], crew.deadline_min - rest_min)
    arrive_min = labels["now_min"] + crew.minutes[labels["place"], target][:, None]
    labels = within(labels, arrive_min - by_min)
    origins = labels["place"]
    km = crew.km[origins, target]
    carrying = np.outer(labels["kg"] * km, crew.tariff.per(tallying.KG_KM))
    labels["cost"] += (crew.tariff.legs[origins, target] + carrying)[:, None]
    _pass_time(crew, labels, crew.minutes[origins, target][:, None])
    labels["place"] = target
    if most_km := crew.vehicle.max_route_km:
        labels["km"] += km
        labels = picked(labels, labels["km"] + crew.homeward_km[target] <= most_km + SLACK_KM)
    if most_min := crew.vehicle.max_route_min:
        return within(labels, labels["now_min"] + rest_min - labels["start_min"] - most_min)
    return labels


def _charge(labels: Labels, minutes: Floats | float, per_min: Floats) -> None:
    labels["cost"] += np.multiply.outer(minutes, per_min)


def _pass_time(crew: Crew, labels: Labels, minutes: Floats | float) -> None:
    labels["now_min"] += minutes
    _charge(labels, minutes, crew.wage_per_min)


def _charged_after(labels: Labels, from_min: float, per_min: Floats) -> Labels:
    if per_min.any() and from_min < math.inf:
        labels = split(labels, from_min)
        _charge(labels, np.maximum(0.0, labels["now_min"] - from_min), per_min)
    return labels


def _judge_arrival(crew: Crew, labels: Labels, stop: int) -> Labels:
    tariff, early_min, late_min = crew.tariff, crew.times.early_min[stop], crew.times.late_min[stop]
    if (per_miss := tariff.per(tallying.MISSED_WINDOWS)).any():
        labels = _charged_outside(labels, early_min, late_min, per_miss)
    if (per_min := tariff.early_per_min[stop]).any() and early_min > -math.inf:
        labels = split(labels, early_min)
        _charge(labels, np.maximum(0.0, early_min - labels["now_min"]), per_min)
    return _charged_after(labels, late_min, tariff.late_per_min[stop])


def _charged_outside(labels: Labels, early_min: float, late_min: float, cost: Floats) -> Labels:
    """The window's very ends fall in two parts, and only the part inside prices them truly."""
    inside = within(labels, early_min - labels["now_min"])
    inside = within(inside, inside["now_min"] - late_min)
    early = picked(labels, labels["now_min"][:, 0] < early_min - SLACK_MIN)
    late = picked(labels, labels["now_min"][:, 1] > late_min + SLACK_MIN)
    outside = joined(
        [within(early, early["now_min"] - early_min), within(late, late_min - late["now_min"])]
    )
    outside["cost"] += cost
    return joined([inside, outside])


def _call(crew: Crew, labels: Labels, place: int) -> Labels:
    if (opens_min := crew.times.opens_min[place]) > crew.start_min:
        labels = split(labels, opens_min)
        wait_min = np.maximum(0.0, opens_min - labels["now_min"])
        _pass_time(crew, labels, wait_min)
        _charge(labels, wait_min, crew.tariff.per(tallying.WAIT_MIN))
    _work(crew, labels, crew.times.work_min[place])
    return labels


def _work(crew: Crew, labels: Labels, minutes: float) -> None:
    labels["now_min"] += minutes
    labels["cost"] += crew.tariff.call(minutes) + minutes * crew.wage_per_min


def _promises(crew: Crew, labels: Labels) -> Iterator[tuple[Labels, int]]:
    """A heavy stop goes to a facility that takes the whole trip, stops to come included.

    So a label tries each set of takers that its trip may end with, and is then held to it.
    """
    endings: set[int] = set()
    for takers in set(crew.outlets.takers[crew.stops].tolist()):
        endings |= {takers, *(takers & other for other in endings)}
    for ending in sorted(endings - {0, ANY_TAKER}):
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

    done = [labels[:0]]
    if kg > MOST_LOADS_PER_STOP * room_kg(np.zeros(1, labels.dtype)).item():
        return done[0]
    labels["waiting_kg"] = kg
    while len(labels):
        taken_kg = room_kg(labels)
        labels["kg"] += taken_kg
        labels["waiting_kg"] -= taken_kg
        labels = joined(list(_round_trips(crew, labels, stop, takers)))
        fits = crew.holds(labels["waiting_kg"], labels["waiting_kg"] * m3_per_kg)
        done.append(last := picked(labels, fits))
        last["kg"], last["m3"] = last["waiting_kg"], last["waiting_kg"] * m3_per_kg
        labels = picked(labels, ~fits)
    return joined(done)


def _round_trips(crew: Crew, labels: Labels, stop: int, takers: int) -> Iterator[Labels]:
    """To the quickest facility that is still open, which may differ along a label's span."""
    round_trip_min = crew.minutes[stop] + crew.times.work_min + crew.minutes[:, stop]
    tips = [tip for number, tip in enumerate(crew.tips) if takers >> number & 1]
    for tip in sorted(tips, key=round_trip_min.item):
        tipped = _call(crew, _drive(crew, labels, tip), tip)
        tipped["kg"] = tipped["m3"] = 0.0
        tipped["cost"] += crew.tariff.per(tallying.FORCED_UNLOADS)
        back = _drive(crew, tipped, stop, again=True)
        _work(crew, back, crew.times.recall_min[stop])
        yield back
        if not math.isfinite(last_min := crew.times.closes_min[tip] - crew.minutes[stop, tip]):
            return
        labels = within(labels, last_min + 3 * SLACK_MIN - labels["now_min"])
