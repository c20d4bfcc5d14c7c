"""Checks a whole plan."""

from dataclasses import dataclass, field, replace

import numpy as np

from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.areas import with_areas_of
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.calendar.days import CalendarDay, days_of, whole_places
from wastetwin.scenarios.calendar.totals import PricedDay, horizon_totals
from wastetwin.scenarios.checker.assignment import assignment_violations
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.load import Heap
from wastetwin.scenarios.checker.omissions import omissions
from wastetwin.scenarios.checker.schedule import Schedule, Scheduler, Violation
from wastetwin.scenarios.checker.siting import DepotUse, siting_violations
from wastetwin.scenarios.checker.transfers import transfer_violations
from wastetwin.scenarios.checker.visits import visit_violations
from wastetwin.scenarios.haul.checker import check_haul
from wastetwin.scenarios.haul.deliveries import Deliveries, Delivery
from wastetwin.scenarios.haul.timetable import HaulTimetable
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.plan_file import require_known_names
from wastetwin.scenarios.sites import sited


@dataclass(frozen=True)
class Verdict:
    """What a plan promises: its day on mean values, with no queue.

    Of a calendar it sums the horizon. Deliveries and hauls are then those of its `days`.
    """

    violations: tuple[Violation, ...]
    metrics: dict[str, float]
    route_metrics: Floats  # (routes + 1, ledger.METRICS)
    schedules: dict[int, Schedule]  # by position in the plan; a route with no visits has none
    left: Ints  # the stops on no route
    deliveries: Deliveries
    haul: HaulTimetable | None = None  # if the plan has a haul
    days: dict[int, "Verdict"] = field(default_factory=dict)  # of each of `days_of`

    @property
    def feasible(self) -> bool:
        return not self.violations


def check_plan(scenario: Scenario, plan: Plan) -> Verdict:
    """A plan with no haul is checked and priced for its collection alone."""
    require_known_names(scenario, plan)
    if scenario.settings.calendar:
        return _check_calendar(scenario, plan)
    scenario = with_areas_of(sited(scenario, plan), plan)
    verdict = _check_collection(scenario, plan)
    if plan.haul is None:
        return verdict
    haul = check_haul(scenario, plan.haul, verdict.deliveries)
    found = (Violation("haul", message) for message in dict.fromkeys(haul.violations))
    metrics = ledger.combined(verdict.metrics, haul.metrics)
    return replace(verdict, violations=(*verdict.violations, *found), metrics=metrics, haul=haul)


def _check_calendar(scenario: Scenario, plan: Plan) -> Verdict:
    violations = list(visit_violations(scenario, plan))
    schedules: dict[int, Schedule] = {}
    verdicts, priced, left = {}, [], set()
    for day in days_of(scenario, plan):
        verdicts[day.day] = own = check_plan(day.scenario, day.plan)
        violations += [Violation(it.rule, f"day {day.day}: {it.message}") for it in own.violations]
        priced.append(PricedDay(day.routes, own.metrics, own.route_metrics))
        schedules |= _renumbered(scenario, day, own.schedules)
        left.update(day.stops[own.left].tolist())
    metrics, route_metrics = horizon_totals(len(plan.routes), priced)
    stops, nothing = np.array(sorted(left), dtype=np.int64), Deliveries((), 0.0)
    return Verdict((*violations,), metrics, route_metrics, schedules, stops, nothing, days=verdicts)


def _renumbered(
    scenario: Scenario, day: CalendarDay, schedules: dict[int, Schedule]
) -> dict[int, Schedule]:
    """A day's routes and places, as the whole calendar numbers them."""
    real = whole_places(scenario, day.stops).tolist()
    return {
        int(day.routes[number]): replace(
            it,
            calls=[call._replace(place=real[call.place]) for call in it.calls],
            drops=[
                drop._replace(point=real[drop.point], stop=real[drop.stop]) for drop in it.drops
            ],
        )
        for number, it in schedules.items()
    }


def _check_collection(scenario: Scenario, plan: Plan) -> Verdict:
    scheduler, book = LimitedScheduler(scenario), ledger.Ledger(scenario, plan)
    schedules, heaps = schedule_plan(scheduler, plan)
    left = stops_on_no_route(scenario, plan)

    tally = book.blank_tally()
    for number, schedule in schedules.items():
        tally[number] = schedule.tally
    left_kg = scenario.stops.kg[left]
    tally[-1, tallying.UNSERVED_KG] = left_kg.sum()
    tally[-1, tallying.UNSERVED_STOPS] = len(left)
    tally[-1, tallying.UNSERVED_CHARGE] = left_kg @ scheduler.prices.unserved_per_kg[left]

    violations = list(assignment_violations(scenario, plan))
    violations += [found for schedule in schedules.values() for found in schedule.violations]
    violations += transfer_violations(scenario, plan, heaps)
    violations += [*siting_violations(scenario), *DepotUse(scenario, plan, schedules).violations()]
    with np.errstate(invalid="ignore"):  # a detour through an unreachable stop is inf - inf
        violations += omissions(scheduler, plan, schedules, heaps, left)
    metrics = ledger.named(book.totals(tally))
    distinct, deliveries = tuple(dict.fromkeys(violations)), _deliveries(scheduler, schedules)
    return Verdict(distinct, metrics, book.by_route(tally), schedules, left, deliveries)


def stops_on_no_route(scenario: Scenario, plan: Plan) -> Ints:
    visited = {name for route in plan.routes for name in route.visits}
    return np.flatnonzero([name not in visited for name in scenario.stops.ids])


def schedule_plan(scheduler: Scheduler, plan: Plan) -> tuple[dict[int, Schedule], dict[int, Heap]]:
    """Each working route's schedule, and what they tip at each transfer point."""
    settings = scheduler.scenario.settings
    working = plan.working_order(settings)
    schedules: dict[int, Schedule] = {}
    heaps: dict[int, Heap] = {}
    free_min: dict[tuple[str, str, int], float] = {}
    # Crews on foot come first, because trucks wait for them and never the other way round.
    for number in sorted(
        working, key=lambda k: not settings.vehicles[plan.routes[k].vehicle].on_foot
    ):
        route = plan.routes[number]
        schedules[number] = scheduler.schedule(route, free_min.get(route.vehicle_key, 0.0), heaps)
        free_min[route.vehicle_key] = schedules[number].home_min
        for drop in schedules[number].drops:
            heaps[drop.point] = heaps.get(drop.point, Heap()).plus(drop)
    return {number: schedules[number] for number in working}, heaps


def _deliveries(scheduler: Scheduler, schedules: dict[int, Schedule]) -> Deliveries:
    ids = scheduler.scenario.places.ids
    loads = sorted(
        Delivery(float(call.leave_min), ids[call.place], float(-call.kg))
        for schedule in schedules.values()
        for call in schedule.calls[:-1]
        if call.kg < 0 and call.place not in scheduler.points
    )
    closed_min = max((schedule.home_min for schedule in schedules.values()), default=0.0)
    return Deliveries(tuple(loads), float(closed_min))
