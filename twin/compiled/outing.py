"""Legs, breaks, waits and incidents, as in `twin.collection.outing`."""

import math

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.compiled.reckoning import ANY_TIME, duration_min, rested
from wastetwin.twin.compiled.records import NONE, UNDER_WAY, Rounds, Town
from wastetwin.twin.draws.kernels import incident_draws, time_factor

_speed_terms = inlined(tallying.speed_terms)


@subkernel
def set_out(plan: Rounds, town: Town, number: int, free_min: float, stopped: bool) -> None:
    """Rule 1."""
    round_, crew, day = plan.rounds[number], town.crews[number], town.day[0]
    crew.now_min, crew.stopped = max(round_.start_min, free_min), stopped
    crew.stage, crew.here, crew.last_visit = UNDER_WAY, round_.origin, NONE
    crew.visit = crew.first_aboard = crew.end_aboard = round_.first_visit
    crew.end_visit = round_.first_visit if round_.missing else round_.end_visit
    crew.onward_km, crew.onward_min = round_.outward.km, round_.outward.minutes
    crew.load_kg = crew.load_m3 = crew.tie_min = 0.0
    crew.call = crew.incidents = 0
    for slot in range(round_.end_compartment - round_.first_compartment):
        town.held_kg[number, slot] = 0.0
    crew.next_feed, crew.next_break = round_.first_feed, round_.first_break
    for due in range(round_.first_break, round_.end_break):
        crew.next_break += crew.now_min > plan.breaks[due].latest_min + SLACK_MIN
    crew.break_by_min = 0.0 if crew.next_break < crew.end_break else math.inf  # until it looks
    crew.incident_km = math.inf
    if round_.incidents_per_km and day.has_incidents:
        gap = incident_draws(day.key, round_.incident_key, 0)[0]
        crew.incident_km = gap / round_.incidents_per_km


@inlined
def drive(
    plan: Rounds,
    town: Town,
    number: int,
    target: int,
    leg: tuple[float, float],
    draw: tuple[int, int],
) -> None:
    """`leg` is its kilometres and minutes, and `draw` the key and repeat of its time factor."""
    crew, day = town.crews[number], town.day[0]
    km, minutes = leg
    if target == crew.here:  # it has unloaded at its own depot, or is hired and starts here
        return
    if crew.now_min + minutes * crew.slowness > crew.break_by_min:
        take_breaks(plan, town, crew, minutes, ANY_TIME, 0.0)
    if day.travel_sigma:
        minutes *= time_factor(day.key, draw[0], draw[1], day.travel_sigma)
    minutes = duration_min(plan, crew, crew.now_min, minutes)
    crew.now_min += minutes
    crew.here = target
    tally = town.tally[crew.route]
    tally[tallying.KM] += km
    tally[tallying.DRIVE_MIN] += minutes
    if crew.metered:
        _count_load_and_speed(tally, km, minutes, crew.load_kg)
    while crew.incident_km <= tally[tallying.KM] < math.inf and not crew.stopped:
        _suffer_incident(town, plan.rounds[number], crew)


@subkernel
def _count_load_and_speed(tally: Floats, km: float, minutes: float, load_kg: float) -> None:
    """The rest of `tallying.count_leg`, which has no price for most vehicles."""
    km_kmh2, slow_km, middling_km, fast_km = _speed_terms(km, minutes)
    tally[tallying.KG_KM] += load_kg * km
    tally[tallying.KM_KMH2] += km_kmh2
    tally[tallying.SLOW_KM] += slow_km
    tally[tallying.MIDDLING_KM] += middling_km
    tally[tallying.FAST_KM] += fast_km


@subkernel
def count_site(town: Town, crew: Record, visit: Record, before_kg: float) -> None:
    """As `tallying.count_site`, once the call has loaded."""
    day, site, tally = town.day[0], visit.site, town.tally[crew.route]
    minutes = site.minutes
    if day.service_sigma:
        minutes *= time_factor(day.key, visit.call_key, crew.call, day.service_sigma)
    tally[tallying.KM] += site.km
    tally[tallying.DRIVE_MIN] += minutes
    if crew.metered:
        tally[tallying.WORK_MIN] -= minutes
        mean_kg = before_kg + site.carried * (crew.load_kg - before_kg)
        _count_load_and_speed(tally, site.km, minutes, mean_kg)


@inlined
def look_ahead(crew: Record, onward: Record, home: Record) -> None:
    crew.onward_km, crew.onward_min = onward.km, onward.minutes
    crew.homeward_km, crew.homeward_min = home.km, home.minutes


@inlined
def count_call(town: Town, crew: Record, work_min: float) -> None:
    if crew.metered:
        town.tally[crew.route, tallying.CALLS] += 1
        town.tally[crew.route, tallying.WORK_MIN] += work_min


@subkernel
def take_breaks(
    plan: Rounds, town: Town, crew: Record, leg_min: float, opens_min: float, call_min: float
) -> None:
    """Those that the next step calls for on mean times."""
    end = rested(plan, crew, (crew.now_min, crew.next_break), leg_min, opens_min, call_min)[1]
    while crew.next_break < end:
        due = plan.breaks[crew.next_break]
        wait(town, crew, due.earliest_min)
        crew.now_min += due.duration_min
        town.tally[crew.route, tallying.BREAK_MIN] += due.duration_min
        crew.next_break += 1
    crew.break_by_min = plan.breaks[end].latest_min if end < crew.end_break else math.inf


@inlined
def wait(town: Town, crew: Record, until_min: float) -> None:
    minutes = until_min - crew.now_min
    if minutes > 0:
        crew.now_min += minutes
        town.tally[crew.route, tallying.WAIT_MIN] += minutes


@subkernel
def _suffer_incident(town: Town, round_: Record, crew: Record) -> None:
    day_key, tally = town.day[0].key, town.tally[crew.route]
    _, kind, severity, delay = incident_draws(day_key, round_.incident_key, crew.incidents)
    is_accident = kind < round_.accident_share
    effect = round_.accident if is_accident else round_.breakdown
    crew.now_min += effect.delay_min * delay
    crew.stopped = severity < effect.stop_share
    tally[tallying.ACCIDENT_EVENTS if is_accident else tallying.BREAKDOWNS] += 1
    tally[tallying.DOWN_MIN] += effect.delay_min * delay
    crew.incidents += 1
    gap = incident_draws(day_key, round_.incident_key, crew.incidents)[0]
    crew.incident_km += gap / round_.incidents_per_km


@inlined
def clock_off(town: Town, round_: Record, crew: Record) -> None:
    """Rule 8."""
    tally, overtime_min = town.tally[crew.route], max(0.0, crew.now_min - round_.overtime_from_min)
    tally[tallying.RUNS] = 1
    tally[tallying.OVERTIME_MIN] = overtime_min
    tally[tallying.REGULAR_MIN] = crew.now_min - round_.start_min - overtime_min
