"""One crew's day, as in `twin.collection.crew`. It runs ahead alone until it may meet others."""

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_MIN
from wastetwin.twin.collection.layout import BETWEEN, EXIT, FORCED
from wastetwin.twin.compiled.carts import await_carts, release_trucks
from wastetwin.twin.compiled.chains import can_serve_by_chain
from wastetwin.twin.compiled.compartments import gauge_kg, load_compartments
from wastetwin.twin.compiled.hold import load, settle
from wastetwin.twin.compiled.outing import (
    clock_off,
    count_call,
    count_site,
    drive,
    look_ahead,
    take_breaks,
    wait,
)
from wastetwin.twin.compiled.reckoning import ANY_TIME, can_serve
from wastetwin.twin.compiled.records import (
    LOADING,
    NONE,
    UNDER_WAY,
    WAITING,
    Rounds,
    Town,
)
from wastetwin.twin.compiled.streams import loading_min
from wastetwin.twin.compiled.tipping import go_to_next_tip, go_to_tip
from wastetwin.twin.draws.kernels import time_factor


@inlined
def work(plan: Rounds, town: Town, number: int) -> None:
    """Go on until it has to await a turn, which its `stage` then says, or until it is home."""
    crew = town.crews[number]
    if crew.next_hop < crew.end_hop:
        go_to_next_tip(plan, town, number)
        return
    while crew.visit < crew.end_visit:
        visit = plan.briefs[crew.visit]
        if crew.stage == UNDER_WAY and not _reach(plan, town, number, visit):
            break
        if not _serve(plan, town, crew, visit):
            return
        if _load(plan, town, number, visit):  # rule 4
            town.tally[crew.route, tallying.FORCED_UNLOADS] += 1
            crew.call += 1
            purpose = FORCED
        else:
            crew.visit, crew.call, purpose = crew.visit + 1, 0, BETWEEN
            load_kg = gauge_kg(plan, town, number) if crew.divided else crew.load_kg
            if load_kg <= visit.tip_above_kg:  # rule 5
                continue
        if go_to_tip(plan, town, number, purpose):
            return
        break
    crew.end_visit = crew.visit
    _go_home(plan, town, number)


@inlined
def _reach(plan: Rounds, town: Town, number: int, visit: Record) -> bool:
    """Drive to the stop, unless it gives up (rule 2)."""
    round_, crew, rules = plan.rounds[number], town.crews[number], plan.rules[0]
    waits = rules.hard_windows and visit.stop < rules.first_tip
    opens_min = visit.earliest_min if waits else ANY_TIME
    call_min = visit.service_min + (0.0 if crew.call else visit.loading_min)
    limit_min = round_.deadline_min + SLACK_MIN
    if crew.divided and crew.timed:
        in_time = can_serve_by_chain(plan, crew, opens_min, call_min, limit_min)
    else:
        in_time = can_serve(plan, crew, visit, opens_min, call_min, limit_min)
    if crew.stopped or crew.call > MOST_LOADS_PER_STOP or not in_time:
        return False
    if crew.next_feed < round_.end_feed:
        release_trucks(plan, town, round_, crew, crew.visit)
    leg = crew.onward_km, crew.onward_min
    drive(plan, town, number, visit.stop, leg, (visit.approach_key, crew.call))
    crew.last_visit, crew.last_call = crew.visit, crew.call
    look_ahead(crew, visit.onward, visit.home)
    return not crew.stopped


@inlined
def _serve(plan: Rounds, town: Town, crew: Record, visit: Record) -> bool:
    """Spend the time of a call. Returns whether it is over: at a point, it takes turns."""
    day, at_point = town.day[0], visit.stop >= plan.rules[0].first_tip
    if crew.stage == LOADING:
        crew.stage = UNDER_WAY
        return True
    minutes = visit.service_min
    if crew.loads_slowly and not (crew.call or at_point):
        minutes += loading_min(plan, town, crew.route, visit.stop)
    in_window = visit.earliest_min <= crew.now_min <= visit.latest_min
    if crew.stage == WAITING:
        wait(town, crew, crew.turn_min)
    elif at_point and not crew.call:
        await_carts(plan, town, crew, plan.visits[crew.visit])
        return False
    elif crew.now_min + minutes > crew.break_by_min or not in_window:
        _meet_window(plan, town, crew, plan.visits[crew.visit], minutes)
    if day.service_sigma:
        minutes *= time_factor(day.key, visit.call_key, crew.call, day.service_sigma)
    crew.now_min += minutes
    count_call(town, crew, minutes)
    if at_point:
        crew.stage, crew.turn_min = LOADING, crew.now_min
    return not at_point


@inlined
def _load(plan: Rounds, town: Town, number: int, visit: Record) -> bool:
    """Returns whether any waste is left."""
    crew = town.crews[number]
    before_kg = crew.load_kg
    if crew.divided:
        left = load_compartments(plan, town, number)
    else:
        left = load(town, plan.rounds[number], crew, visit.stop < plan.rules[0].first_tip)
    if plan.rules[0].drives_in_sites:
        count_site(town, crew, plan.visits[crew.visit], before_kg)
    return left


@subkernel
def _meet_window(plan: Rounds, town: Town, crew: Record, visit: Record, call_min: float) -> None:
    """Rule 3, after any break that is due."""
    opens_min = visit.earliest_min if plan.rules[0].hard_windows and not crew.call else ANY_TIME
    take_breaks(plan, town, crew, 0.0, opens_min, call_min)
    if crew.call or crew.now_min < opens_min:
        wait(town, crew, opens_min)
        return
    tally = town.tally[crew.route]
    early_min = max(0.0, visit.earliest_min - crew.now_min)
    late_min = max(0.0, crew.now_min - visit.latest_min)
    tally[tallying.EARLY_MIN] += early_min
    tally[tallying.LATE_MIN] += late_min
    tally[tallying.WINDOW_CHARGE] += early_min * visit.early_per_min + late_min * visit.late_per_min
    weighted_min = early_min * visit.early_weight + late_min * visit.late_weight
    tally[tallying.INCONVENIENCE_MIN] += weighted_min
    tally[tallying.MISSED_WINDOWS] += early_min + late_min > SLACK_MIN


@subkernel
def _go_home(plan: Rounds, town: Town, number: int) -> None:
    """Rule 7."""
    round_, crew = plan.rounds[number], town.crews[number]
    if crew.load_kg > 0 and go_to_tip(plan, town, number, EXIT):
        return
    release_trucks(plan, town, round_, crew, round_.end_visit)
    if crew.last_visit != NONE and not round_.hired:
        draw = plan.visits[crew.last_visit].home_key, 0
        drive(plan, town, number, round_.depot, (crew.homeward_km, crew.homeward_min), draw)
    settle(plan, town, round_, crew)
    if not round_.missing:
        clock_off(town, round_, crew)
