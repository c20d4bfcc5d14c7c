"""Works out what a crew knows of its route before the day, as `twin.collection.prepare` does."""

import math

from wastetwin.optim.search.compartments import clear, empties, filling_kg, load_up
from wastetwin.optim.search.edits import is_stop
from wastetwin.optim.search.loads import full_load_kg
from wastetwin.optim.search.records import FAR, Problem, State
from wastetwin.optim.search.risk.records import BEST, PLANNED
from wastetwin.optim.search.risk.restocking import set_thresholds
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel

# Days are played in single precision.
_GRACE_MIN = 2e-3
_GRACE_OF_LOAD = 1 + 2e-6


@inlined
def distance_cost(problem: Problem, crew: Record, origin: int, target: int) -> float:
    """A leg's toll without the pay in it, which is counted by the clock."""
    toll = crew.toll_scale * problem.tolls[crew.tolls, origin, target]
    return float(toll - crew.cost_per_min * problem.minutes[crew.minutes, origin, target])


@subkernel
def write_cues(problem: Problem, state: State, row: int) -> None:
    """Add a cue for each of the route's stops."""
    stage, route = state.stage[0], state.routes[row]
    crew, first = problem.crews[route.crew], stage.cue_count
    _list_stops(problem, state, row)
    if problem.hedge[0].unloading != PLANNED:
        _join_trips(problem, state, first)
    begin = first
    for number in range(first, stage.cue_count):
        if state.cues[number].ends_trip:
            _describe_trip(problem, state, route, begin, number + 1)
            begin = number + 1
    here = tip = crew.depot
    minutes = problem.minutes[crew.minutes]
    for cue in state.cues[first : stage.cue_count]:
        cue.leg_min, cue.via_min = minutes[here, cue.stop], minutes[tip, cue.stop]
        cue.leg_cost = distance_cost(problem, crew, here, cue.stop)
        cue.via_cost = distance_cost(problem, crew, tip, cue.stop)
        if cue.leg_min >= FAR:  # a matrix may have no way but the one past the tip
            cue.leg_min, cue.leg_cost = cue.via_min, cue.via_cost
        here, tip = cue.stop, cue.tip


@inlined
def _list_stops(problem: Problem, state: State, row: int) -> None:
    stage, marks = state.stage[0], state.marks[row]
    for position in range(1, state.routes[row].size):
        visit = state.visits[row, position]
        pause_min = marks[position].arrive_min - marks[position - 1].leave_min - visit.minutes
        if is_stop(problem, visit.node):
            cue = state.cues[stage.cue_count]
            cue.stop, cue.pause_min, cue.ends_trip, cue.tip_pause_min = visit.node, pause_min, 0, 0
            stage.cue_count += 1
        elif is_stop(problem, state.visits[row, position - 1].node):
            cue = state.cues[stage.cue_count - 1]
            cue.tip, cue.tip_pause_min, cue.ends_trip = visit.node, pause_min, 1


@inlined
def _join_trips(problem: Problem, state: State, first: int) -> None:
    """Unless unloading is as planned, a tip stays only where the streams change."""
    before, kinds, last_end = 0, 0, -1
    for number in range(first, state.stage[0].cue_count):
        cue = state.cues[number]
        kinds |= problem.exposures[cue.stop].stream_bit
        if not cue.ends_trip:
            continue
        if last_end >= 0 and (before == kinds or not before or not kinds):
            state.cues[last_end].ends_trip = 0
            state.cues[last_end + 1].pause_min += state.cues[last_end].tip_pause_min
            state.cues[last_end].tip_pause_min = 0
            kinds |= before
        before, kinds, last_end = kinds, 0, number


@inlined
def _describe_trip(problem: Problem, state: State, route: Record, first: int, end: int) -> None:
    crew, kg, m3, streams = problem.crews[route.crew], 0.0, 0.0, 0
    clear(state.trip_kg)
    for cue in state.cues[first:end]:
        site = problem.sites[0, cue.stop]
        kg, m3, streams = kg + site.kg, m3 + site.m3, streams | site.streams
        load_up(problem, route.crew, cue.stop, state.trip_kg, state.trip_kg)
    capacity_kg = min(
        full_load_kg(crew, kg, m3), filling_kg(problem, route.crew, state.trip_kg, kg)
    )
    for number in range(first, end):
        cue = state.cues[number]
        cue.streams, cue.capacity_kg = streams, capacity_kg * _GRACE_OF_LOAD
        cue.tip_above_kg = 0.0 if cue.ends_trip else math.inf
        _choose_tips(problem, crew, cue, state.cues[min(number + 1, end - 1)].stop)
    if problem.hedge[0].unloading == BEST:
        set_thresholds(problem, state, crew, first, end)


@subkernel
def _choose_tips(problem: Problem, crew: Record, cue: Record, onward: int) -> None:
    """Those of rules 4, 5 and 7, and with the last, the time limit of rule 2."""
    rules = problem.rules[0]
    minutes = problem.minutes[crew.minutes]
    tolls = problem.tolls[crew.tolls]
    stop, first_tip = cue.stop, rules.first_tip if rules.tip_count else crew.depot
    cue.forced_tip = cue.exit_tip = cheapest = first_tip
    least_round_min, least_home_min, least_cost, leave_by_min = FAR, FAR, math.inf, -FAR
    for tip in range(first_tip, first_tip + max(1, rules.tip_count)):
        site = problem.sites[crew.sheet, tip]
        if site.closes_min == -FAR or not empties(problem, tip, cue.streams):
            continue
        unloaded_min = minutes[stop, tip] + site.service_min
        home_min = unloaded_min + minutes[tip, crew.depot]
        if unloaded_min + minutes[tip, stop] < least_round_min:
            cue.forced_tip, least_round_min = tip, unloaded_min + minutes[tip, stop]
        if home_min < least_home_min:
            cue.exit_tip, least_home_min = tip, home_min
        cost = crew.toll_scale * (tolls[stop, tip] + tolls[tip, onward])
        if cost + crew.cost_per_min * site.service_min < least_cost:
            cheapest, least_cost = tip, cost + crew.cost_per_min * site.service_min
        by_min = min(crew.deadline_min - home_min, site.closes_min - minutes[stop, tip])
        leave_by_min = max(leave_by_min, by_min)
    if not cue.streams:
        leave_by_min = crew.deadline_min - minutes[stop, crew.depot]
    if not cue.ends_trip:
        cue.tip = cheapest
    cue.latest_min = leave_by_min - problem.sites[crew.sheet, stop].service_min + _GRACE_MIN
