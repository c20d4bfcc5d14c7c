"""A whole day, as in `twin.model`. Its only events are the turns of crews at the tips."""

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.collection.bays import TICKS_PER_MIN
from wastetwin.twin.collection.layout import NO_HANDOVER, UNLIMITED
from wastetwin.twin.compiled.agenda import await_turn, next_turn
from wastetwin.twin.compiled.crew import leave, start, work
from wastetwin.twin.compiled.haul.model import close_haul, deliver, open_haul
from wastetwin.twin.compiled.haul.records import Haul
from wastetwin.twin.compiled.records import NONE, Rounds, Town


@inlined
def play_day(plan: Rounds, town: Town, haul: Haul) -> None:
    """From the amounts in `town.left_kg` to the tallies, which must be blank."""
    day = town.day[0]
    day.closed_min = 0.0
    for tip in range(len(town.tipped)):
        town.tipped[tip] = 0
    open_haul(haul, day)
    for number in range(len(plan.rounds)):
        if plan.rounds[number].handover == NO_HANDOVER:
            start(plan, town, number, 0.0)
            _go_on(plan, town, number)
    while day.waiting:
        _take_turn(plan, town, haul, next_turn(town))
    close_haul(haul, day.closed_min)
    for position in range(len(plan.off_route)):
        leave(plan, town, len(town.tally) - 1, plan.off_route[position])


@subkernel
def _go_on(plan: Rounds, town: Town, number: int) -> None:
    """Follow a vehicle to its next tip, through any change of crew."""
    day = town.day[0]
    while work(plan, town, number):
        home_min = town.crews[number].now_min
        day.closed_min = max(day.closed_min, home_min)
        number = plan.next_round[number]
        if number == NONE:
            return
        start(plan, town, number, home_min)
    crew = town.crews[number]
    crew.turn_min = np.rint(crew.now_min * TICKS_PER_MIN) / TICKS_PER_MIN
    await_turn(town, number)


@inlined
def _take_turn(plan: Rounds, town: Town, haul: Haul, number: int) -> None:
    crew = town.crews[number]
    if crew.tipping:
        deliver(haul, crew.here - plan.rules[0].first_tip, crew.now_min, crew.load_kg)
    else:
        _hold_bay(plan, town, number)
        if haul.rules[0].runs:  # the haul must hear of the loads in order of time
            crew.tipping, crew.turn_min = True, crew.now_min
            await_turn(town, number)
            return
    crew.tipping, crew.load_kg = False, 0.0
    _go_on(plan, town, number)


@inlined
def _hold_bay(plan: Rounds, town: Town, number: int) -> None:
    """Rule 6. Every load takes as long, so the bays fall free in the order they were taken."""
    crew = town.crews[number]
    column = crew.here - plan.rules[0].first_tip
    tip, before = plan.tips[column], town.tipped[column]
    bay = 0 if tip.bays == UNLIMITED else before % tip.bays
    if UNLIMITED < tip.bays <= before:
        begin_min = max(crew.now_min, town.bay_free_min[column, bay])
        if begin_min - crew.now_min > SLACK_MIN:
            town.tally[crew.route, ledger.QUEUE_MIN] += begin_min - crew.now_min
        crew.now_min = begin_min
    crew.now_min += tip.unload_min
    town.bay_free_min[column, bay] = crew.now_min
    town.tipped[column] += 1
