"""A whole day, as in `twin.model`. Its only events are crews' turns at tips and transfer points."""

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.collection.layout import NO_HANDOVER, UNLIMITED
from wastetwin.twin.compiled.agenda import next_turn, rise
from wastetwin.twin.compiled.carts import release_trucks
from wastetwin.twin.compiled.compartments import tip_compartments
from wastetwin.twin.compiled.crew import work
from wastetwin.twin.compiled.haul.model import close_haul, deliver, open_haul
from wastetwin.twin.compiled.haul.records import Haul
from wastetwin.twin.compiled.hold import count_collected, count_unserved, pour
from wastetwin.twin.compiled.outing import count_call, set_out
from wastetwin.twin.compiled.records import NONE, QUEUING, TIPPING, UNDER_WAY, Rounds, Town


@inlined
def play_day(plan: Rounds, town: Town, haul: Haul, new_kg: Floats, carries_over: bool) -> None:
    """From the day's amounts to the tallies, which must be blank."""
    day = town.day[0]
    day.closed_min = 0.0
    _open_town(town, new_kg, carries_over)
    open_haul(haul, day, carries_over)
    for number in range(len(plan.rounds)):
        if plan.rounds[number].handover == NO_HANDOVER:
            set_out(plan, town, number, 0.0, False)
            _go_on(plan, town, number)
    while day.waiting:
        number = next_turn(town)
        if town.crews[number].stage in (QUEUING, TIPPING):
            _unload(plan, town, haul, number)
        _go_on(plan, town, number)
    close_haul(haul, day.closed_min)
    _count_left(plan, town)


@inlined
def _open_town(town: Town, new_kg: Floats, carries_over: bool) -> None:
    """What lies at a transfer point counts as collected, until the day ends with it still there."""
    tally = town.tally[len(town.tally) - 1]
    for stop in range(len(new_kg)):
        pile = town.piles[stop]
        if carries_over:
            tally[tallying.CARRIED_IN_KG] += pile.kg
        pile.kg = pile.kg + new_kg[stop] if carries_over else new_kg[stop]
    for number in range(len(town.tips)):
        tip, pile = town.tips[number], town.piles[len(new_kg) + number]
        tip.tipped, tip.carts_due, tip.brought_min = 0, tip.feeds, 0.0
        if not carries_over:
            pile.kg = pile.m3_per_kg = pile.processing_per_kg = pile.unserved_per_kg = 0.0
        tally[tallying.CARRIED_IN_KG] += pile.kg
        count_collected(tally, pile, pile.kg)


@subkernel
def _go_on(plan: Rounds, town: Town, number: int) -> None:
    """Follow a vehicle to its next turn, through any change of crew."""
    day = town.day[0]
    while number != NONE:
        crew = town.crews[number]
        if crew.stage != TIPPING:
            work(plan, town, number)
        if crew.stage != UNDER_WAY:
            day.waiting += 1
            rise(town, number, day.waiting - 1)
            return
        day.closed_min = max(day.closed_min, crew.now_min)
        number = crew.next_round
        if number != NONE:
            set_out(plan, town, number, crew.now_min, crew.stopped)


@inlined
def _unload(plan: Rounds, town: Town, haul: Haul, number: int) -> None:
    """The end of the tipping is a turn of its own only where someone takes the load over."""
    crew = town.crews[number]
    column = crew.here - plan.rules[0].first_tip
    at_point = town.tips[column].emptier != NONE
    queued = crew.stage == QUEUING
    if queued:
        _hold_bay(town, crew, column)
        if crew.here != plan.rounds[number].depot or town.tips[column].unload_min:
            count_call(town, crew, town.tips[column].unload_min)
        if at_point or haul.rules[0].runs:
            crew.stage, crew.turn_min = TIPPING, crew.now_min
            return
    if crew.divided:
        kg = tip_compartments(town, number, plan.hops[crew.next_hop - 1].empties)
    else:
        kg, crew.load_kg, crew.load_m3 = crew.load_kg, 0.0, 0.0
    if at_point:
        for position in range(crew.first_aboard, crew.end_aboard):
            pour(town.piles[crew.here], town.aboard[position])
    elif not queued:
        deliver(haul, column, crew.now_min, kg)
    crew.stage = UNDER_WAY
    crew.first_aboard = crew.end_aboard = crew.visit
    release_trucks(plan, town, plan.rounds[number], crew, crew.visit)


@inlined
def _hold_bay(town: Town, crew: Record, column: int) -> None:
    """Rule 6. Every load takes as long, so the bays fall free in the order they were taken."""
    tip, free_min = town.tips[column], town.bay_free_min[column]
    bay = 0 if tip.bays == UNLIMITED else tip.tipped % tip.bays
    if UNLIMITED < tip.bays <= tip.tipped and free_min[bay] > crew.now_min:
        if free_min[bay] - crew.now_min > SLACK_MIN:
            town.tally[crew.route, tallying.QUEUE_MIN] += free_min[bay] - crew.now_min
        crew.now_min = free_min[bay]
    crew.now_min += tip.unload_min
    free_min[bay] = crew.now_min
    tip.tipped += 1


@inlined
def _count_left(plan: Rounds, town: Town) -> None:
    """What no crew accounts for: the stops on no route, and what stays at transfer points."""
    tally = town.tally[len(town.tally) - 1]
    for position in range(len(plan.off_route)):
        count_unserved(tally, town.piles[plan.off_route[position]], 1)
    for number in range(len(town.tips)):
        emptier, pile = town.tips[number].emptier, town.piles[plan.rules[0].first_tip + number]
        if emptier != NONE:
            of_truck = town.tally[town.crews[emptier].route]
            count_collected(tally, pile, -pile.kg)
            count_unserved(of_truck, pile, 0)
            of_truck[tallying.STRANDED_KG] += pile.kg
