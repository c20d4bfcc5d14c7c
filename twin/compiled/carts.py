"""How trucks wait for carts at transfer points."""

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.compiled.agenda import rise
from wastetwin.twin.compiled.outing import take_breaks
from wastetwin.twin.compiled.records import WAITING, Rounds, Town


@inlined
def await_carts(plan: Rounds, town: Town, crew: Record, visit: Record) -> None:
    """Until the last moment, unless it is known already that the carts are done sooner."""
    point = town.tips[visit.stop - plan.rules[0].first_tip]
    take_breaks(plan, town, crew, 0.0, visit.earliest_min, visit.service_min)
    until_min = plan.wait_until_min[visit.first_wait + crew.end_break - crew.next_break]
    if not point.carts_due:
        until_min = min(until_min, point.brought_min)
    crew.stage, crew.turn_min = WAITING, max(crew.now_min, until_min)


@subkernel
def release_trucks(plan: Rounds, town: Town, round_: Record, crew: Record, visit: int) -> None:
    """Trucks need wait no longer for the tips that the plan has it make before this call."""
    while crew.next_feed < round_.end_feed:
        feed = plan.feeds[crew.next_feed]
        feed_visit = round_.first_visit + feed.position
        if feed_visit > visit or (feed_visit == visit and feed.overflows > crew.call):
            return
        crew.next_feed += 1
        point = town.tips[feed.point - plan.rules[0].first_tip]
        point.carts_due -= 1
        point.brought_min = max(point.brought_min, crew.now_min)
        truck = town.crews[point.emptier]
        if not point.carts_due and truck.stage == WAITING and truck.here == feed.point:
            truck.turn_min = min(truck.turn_min, max(truck.now_min, point.brought_min))
            slot = 0
            while town.agenda[slot] != point.emptier:
                slot += 1
            rise(town, point.emptier, slot)
