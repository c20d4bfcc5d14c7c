"""One crew's day, as in `twin.collection.crew`. A crew runs ahead alone until it reaches a tip."""

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import MOST_LOADS_PER_STOP, SLACK_KG, SLACK_MIN
from wastetwin.twin.compiled.records import NONE, Rounds, Town
from wastetwin.twin.draws.kernels import time_factor


@inlined
def factor(day: Record, key: int, repeat: int, sigma: float) -> float:
    return time_factor(day.key, key, repeat, sigma) if sigma else 1.0


@subkernel
def start(plan: Rounds, town: Town, number: int, free_min: float) -> None:
    """Rule 1."""
    round_, crew = plan.rounds[number], town.crews[number]
    crew.route, crew.here, crew.now_min = (
        round_.route,
        round_.depot,
        max(round_.start_min, free_min),
    )
    crew.visit, crew.call, crew.last_visit = round_.first_visit, 0, NONE
    crew.onward_km, crew.onward_min = round_.outward.km, round_.outward.minutes
    crew.load_kg, crew.tipping = 0.0, False


@inlined
def work(plan: Rounds, town: Town, number: int) -> bool:
    """Go on until it stands at a tip, or else until it is home. Returns whether it is home."""
    round_, crew = plan.rounds[number], town.crews[number]
    while crew.visit < round_.end_visit:
        visit = plan.visits[crew.visit]
        if crew.call > MOST_LOADS_PER_STOP or not _has_time(plan, round_, crew, visit):
            _give_up(plan, town, round_, crew)
            break
        _call(plan, town, round_, crew, visit)
        if town.left_kg[visit.stop]:  # rule 4
            town.tally[crew.route, ledger.FORCED_UNLOADS] += 1
            crew.call += 1
            _drive_to_tip(plan, town, crew, visit.forced)
            return False
        crew.visit, crew.call = crew.visit + 1, 0
        if crew.load_kg > visit.tip_above_kg:  # rule 5
            _drive_to_tip(plan, town, crew, visit.between)
            return False
    if crew.load_kg > 0:  # rule 7
        _drive_to_tip(plan, town, crew, plan.visits[crew.last_visit].exit)
        return False
    _go_home(plan, town, round_, crew)
    return True


@inlined
def _has_time(plan: Rounds, round_: Record, crew: Record, visit: Record) -> bool:
    """Rule 2."""
    begin_min = crew.now_min + crew.onward_min
    if plan.rules[0].hard_windows:
        begin_min = max(begin_min, visit.earliest_min)
    return bool(begin_min + visit.service_min + visit.exit_min <= round_.deadline_min + SLACK_MIN)


@inlined
def _call(plan: Rounds, town: Town, round_: Record, crew: Record, visit: Record) -> None:
    day, tally = town.day[0], town.tally[crew.route]
    slowness = factor(day, visit.approach_key, crew.call, day.travel_sigma)
    _drive(town, crew, visit.stop, crew.onward_km, crew.onward_min * slowness)
    if crew.call == 0 and not visit.earliest_min <= crew.now_min <= visit.latest_min:
        _miss_window(plan, town, crew, visit)
    crew.now_min += visit.service_min * factor(day, visit.call_key, crew.call, day.service_sigma)
    found_kg, room_kg = town.left_kg[visit.stop], round_.capacity_kg - crew.load_kg
    kg = found_kg if found_kg <= room_kg + SLACK_KG else max(0.0, room_kg)
    town.left_kg[visit.stop] = found_kg - kg
    crew.load_kg += kg
    tally[ledger.COLLECTED_KG] += kg
    tally[ledger.PROCESSING_CHARGE] += kg * visit.processing_per_kg
    crew.last_visit, crew.last_call = crew.visit, crew.call
    _look_ahead(crew, visit.onward, visit.home)


@inlined
def _miss_window(plan: Rounds, town: Town, crew: Record, visit: Record) -> None:
    """Rule 3."""
    tally = town.tally[crew.route]
    early_min = max(0.0, visit.earliest_min - crew.now_min)
    late_min = max(0.0, crew.now_min - visit.latest_min)
    if early_min and plan.rules[0].hard_windows:
        crew.now_min += early_min
        tally[ledger.WAIT_MIN] += early_min
        return
    tally[ledger.EARLY_MIN] += early_min
    tally[ledger.LATE_MIN] += late_min
    tally[ledger.WINDOW_CHARGE] += early_min * visit.early_per_min + late_min * visit.late_per_min
    tally[ledger.MISSED_WINDOWS] += early_min + late_min > SLACK_MIN


@inlined
def _look_ahead(crew: Record, onward: Record, home: Record) -> None:
    crew.onward_km, crew.onward_min = onward.km, onward.minutes
    crew.homeward_km, crew.homeward_min = home.km, home.minutes


@inlined
def _drive(town: Town, crew: Record, target: int, km: float, minutes: float) -> None:
    if target != crew.here:
        crew.here = target
        crew.now_min += minutes
        town.tally[crew.route, ledger.KM] += km


@subkernel
def _drive_to_tip(plan: Rounds, town: Town, crew: Record, detour: Record) -> None:
    day = town.day[0]
    slowness = factor(day, plan.visits[crew.last_visit].tip_key, crew.last_call, day.travel_sigma)
    _drive(town, crew, detour.tip, detour.there.km, detour.there.minutes * slowness)
    _look_ahead(crew, detour.onward, detour.home)


@inlined
def _give_up(plan: Rounds, town: Town, round_: Record, crew: Record) -> None:
    for position in range(crew.visit, round_.end_visit):
        leave(plan, town, crew.route, plan.visits[position].stop)
    crew.visit = round_.end_visit


@inlined
def leave(plan: Rounds, town: Town, row: int, stop: int) -> None:
    tally, kg = town.tally[row], town.left_kg[stop]
    tally[ledger.UNSERVED_KG] += kg
    tally[ledger.UNSERVED_STOPS] += 1
    tally[ledger.UNSERVED_CHARGE] += kg * plan.unserved_per_kg[stop]


@inlined
def _go_home(plan: Rounds, town: Town, round_: Record, crew: Record) -> None:
    """Rule 8."""
    day, tally = town.day[0], town.tally[crew.route]
    if crew.last_visit != NONE:
        slowness = factor(day, plan.visits[crew.last_visit].home_key, 0, day.travel_sigma)
        _drive(town, crew, round_.depot, crew.homeward_km, crew.homeward_min * slowness)
    overtime_min = max(0.0, crew.now_min - round_.overtime_from_min)
    tally[ledger.RUNS] = 1
    tally[ledger.OVERTIME_MIN] = overtime_min
    tally[ledger.REGULAR_MIN] = crew.now_min - round_.start_min - overtime_min
