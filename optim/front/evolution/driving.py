"""Drives a route stop by stop, and counts the ledger's quantities as the checker would."""

import numpy as np

from wastetwin.optim.front.evolution.records import ENDING, KEPT, NONE, TRIAL, Problem, Work
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_KM, SLACK_MIN

_speed_terms = inlined(tallying.speed_terms)


@subkernel
def set_out(problem: Problem, work: Work, kind: int, depot: int, level: int) -> None:
    walk, crew, done = work.walks[KEPT], problem.kinds[kind], work.route_count[0]
    walk.kind, walk.depot, walk.here = kind, depot, problem.depots[depot].place
    walk.now_min, walk.kmh = crew.start_min, problem.speeds_kmh[crew.vehicle, level]
    walk.kg, walk.m3, walk.stops, walk.failed = 0.0, 0.0, 0, False
    walk.length = work.routes[done - 1].length if done else 0
    work.tallies[KEPT, :] = 0.0
    work.loads_kg[KEPT, :] = 0.0


@subkernel
def take(problem: Problem, work: Work, stop: int) -> bool:
    """Add the stop if the route can still end well: in this trip, or else in a new one."""
    if not problem.allowed[work.walks[KEPT].kind, stop]:
        return False
    for unloads_first in range(1 + (work.walks[KEPT].kg > 0 and len(problem.tips) > 0)):
        _copy(work, KEPT, TRIAL)
        if unloads_first:
            _unload(problem, work, TRIAL, stop)
        _serve(problem, work, TRIAL, stop)
        if not work.walks[TRIAL].failed:
            _copy(work, TRIAL, ENDING)
            go_home(problem, work, ENDING)
            if not work.walks[ENDING].failed:
                _copy(work, TRIAL, KEPT)
                return True
    return False


@subkernel
def go_home(problem: Problem, work: Work, row: int) -> None:
    walk, tally = work.walks[row], work.tallies[row]
    crew, depot = problem.kinds[walk.kind], problem.depots[walk.depot]
    if len(problem.tips):
        _unload(problem, work, row, depot.place)
    _drive(problem, work, row, depot.place)
    tally[tallying.RUNS] = 1
    tally[tallying.OVERTIME_MIN] = max(0.0, walk.now_min - crew.end_min)
    tally[tallying.REGULAR_MIN] = walk.now_min - crew.start_min - tally[tallying.OVERTIME_MIN]
    room_kg = np.inf if crew.hired else depot.capacity_kg - work.depot_kg[walk.depot]
    walk.failed |= not (
        walk.now_min <= crew.deadline_min + SLACK_MIN
        and tally[tallying.KM] <= crew.most_km + SLACK_KM
        and tally[tallying.COLLECTED_KG] <= min(crew.most_kg, room_kg) + SLACK_KG
        and walk.stops <= crew.most_stops
    )


@inlined
def _copy(work: Work, source: int, target: int) -> None:
    work.walks[target] = work.walks[source]
    for quantity in range(tallying.QUANTITY_COUNT):
        work.tallies[target, quantity] = work.tallies[source, quantity]
    for stream in range(work.loads_kg.shape[1]):
        work.loads_kg[target, stream] = work.loads_kg[source, stream]


@subkernel
def _drive(problem: Problem, work: Work, row: int, place: int) -> None:
    walk, tally = work.walks[row], work.tallies[row]
    vehicle = problem.kinds[walk.kind].vehicle
    km = problem.km[vehicle, walk.here, place]
    minutes = max(problem.minutes[vehicle, walk.here, place], km * 60 / walk.kmh)
    km_kmh2, slow_km, middling_km, fast_km = _speed_terms(km, minutes)
    tally[tallying.KM] += km
    tally[tallying.DRIVE_MIN] += minutes
    tally[tallying.KG_KM] += walk.kg * km
    tally[tallying.KM_KMH2] += km_kmh2
    tally[tallying.SLOW_KM] += slow_km
    tally[tallying.MIDDLING_KM] += middling_km
    tally[tallying.FAST_KM] += fast_km
    walk.here, walk.now_min = place, walk.now_min + minutes


@subkernel
def _call(
    problem: Problem, work: Work, row: int, place: int, work_min: float, waits: bool
) -> tuple[float, float]:
    """Drive there and work. Returns the minutes early and late; a crew that waits has neither."""
    _drive(problem, work, row, place)
    walk, tally = work.walks[row], work.tallies[row]
    hours = problem.hours[problem.kinds[walk.kind].shift]
    early_min = max(0.0, hours[0, place] - walk.now_min)
    late_min = max(0.0, walk.now_min - hours[1, place])
    wait_min = early_min if waits else 0.0
    walk.failed |= waits and late_min > SLACK_MIN
    walk.now_min += wait_min + work_min
    tally[tallying.WAIT_MIN] += wait_min
    tally[tallying.CALLS] += 1
    tally[tallying.WORK_MIN] += work_min
    work.trail[walk.length] = place
    walk.length += 1
    return early_min - wait_min, late_min


@subkernel
def _serve(problem: Problem, work: Work, row: int, stop: int) -> None:
    walk, tally, waste = work.walks[row], work.tallies[row], problem.stops[stop]
    crew, load_kg = problem.kinds[walk.kind], work.loads_kg[row]
    work_min = problem.work_min[crew.vehicle, stop]
    early_min, late_min = _call(problem, work, row, stop, work_min, crew.waits)
    tally[tallying.EARLY_MIN] += early_min
    tally[tallying.LATE_MIN] += late_min
    tally[tallying.MISSED_WINDOWS] += early_min + late_min > SLACK_MIN
    tally[tallying.WINDOW_CHARGE] += early_min * waste.early_per_min + late_min * waste.late_per_min
    tally[tallying.INCONVENIENCE_MIN] += (
        early_min * waste.early_weight + late_min * waste.late_weight
    )
    tally[tallying.COLLECTED_KG] += waste.kg
    tally[tallying.PROCESSING_CHARGE] += waste.processing_charge
    walk.kg, walk.m3, walk.stops = walk.kg + waste.kg, walk.m3 + waste.m3, walk.stops + 1
    walk.failed |= walk.kg > crew.capacity_kg + SLACK_KG or walk.m3 > crew.room_m3 + SLACK_KG
    for stream in range(len(load_kg)):
        load_kg[stream] += problem.stream_kg[stop, stream]
        walk.failed |= load_kg[stream] > problem.compartments_kg[crew.vehicle, stream] + SLACK_KG


@subkernel
def _unload(problem: Problem, work: Work, row: int, onward: int) -> None:
    """Empty the vehicle, by a short way to the place `onward`."""
    walk = work.walks[row]
    while walk.kg > 0 and not walk.failed:
        best = _next_tip(problem, work, row, onward)
        if best == NONE:
            walk.failed = True
        else:
            _call(problem, work, row, problem.tips[best].place, problem.tips[best].unload_min, True)
            walk.kg, walk.m3 = _empty(work, work.loads_kg[row], best), 0.0


@subkernel
def _next_tip(problem: Problem, work: Work, row: int, onward: int) -> int:
    best, least_km = NONE, np.inf
    for tip in work.open_tips:
        if tip == NONE:
            break
        km = _km_through(problem, work, row, tip, onward)
        if km < least_km:
            best, least_km = tip, km
    return best


@subkernel
def _km_through(problem: Problem, work: Work, row: int, tip: int, onward: int) -> float:
    """By this facility first, and from there on by the nearest that takes more of the load."""
    walk, rest_kg = work.walks[row], work.loads_kg[-1]
    crew = problem.kinds[walk.kind]
    if not _is_of_use(work, work.loads_kg[row], tip, crew.divided):
        return np.inf
    for stream in range(len(rest_kg)):
        rest_kg[stream] = work.loads_kg[row, stream]
    km = problem.km[crew.vehicle]
    total_km = km[walk.here, problem.tips[tip].place]
    while _empty(work, rest_kg, tip) > 0:
        here, tip, least_km = problem.tips[tip].place, NONE, np.inf
        for other in work.open_tips:
            if other == NONE:
                break
            leg_km = km[here, problem.tips[other].place]
            if leg_km < least_km and _is_of_use(work, rest_kg, other, True):
                tip, least_km = other, leg_km
        if tip == NONE:
            return np.inf
        total_km += least_km
    return float(total_km + km[problem.tips[tip].place, onward])


@inlined
def _is_of_use(work: Work, load_kg: Floats, tip: int, divided: bool) -> bool:
    """A mixed load must be taken whole."""
    taken = refused = False
    for stream in range(len(load_kg)):
        if load_kg[stream] > 0:
            taken |= work.accepts[tip, stream]
            refused |= not work.accepts[tip, stream]
    return taken and (divided or not refused)


@inlined
def _empty(work: Work, load_kg: Floats, tip: int) -> float:
    """Returns what stays on board."""
    kg = 0.0
    for stream in range(len(load_kg)):
        load_kg[stream] *= not work.accepts[tip, stream]
        kg += load_kg[stream]
    return kg
