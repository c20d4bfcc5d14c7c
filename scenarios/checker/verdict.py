"""Checks a whole plan."""

from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.checker.assignment import assignment_violations
from wastetwin.scenarios.checker.omissions import omissions
from wastetwin.scenarios.checker.schedule import Schedule, Scheduler, Violation
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.plan_file import require_known_names


@dataclass(frozen=True)
class Verdict:
    """What a plan promises: its day on mean values, with no queue."""

    violations: tuple[Violation, ...]
    metrics: dict[str, float]
    route_metrics: Floats  # (routes + 1, ledger.METRICS)
    schedules: dict[int, Schedule]  # by position in the plan; a route with no visits has none
    left: Ints  # the stops on no route

    @property
    def feasible(self) -> bool:
        return not self.violations


def check_plan(scenario: Scenario, plan: Plan) -> Verdict:
    require_known_names(scenario, plan)
    scheduler, book = Scheduler(scenario), ledger.Ledger(scenario, plan)
    schedules = _schedules(scheduler, plan)
    left = stops_on_no_route(scenario, plan)

    tally = book.blank_tally()
    for number, schedule in schedules.items():
        tally[number] = schedule.tally
    left_kg = scenario.stops.kg[left]
    tally[-1, ledger.UNSERVED_KG] = left_kg.sum()
    tally[-1, ledger.UNSERVED_STOPS] = len(left)
    tally[-1, ledger.UNSERVED_CHARGE] = left_kg @ scheduler.prices.unserved_per_kg[left]

    violations = list(assignment_violations(scenario, plan))
    violations += [found for schedule in schedules.values() for found in schedule.violations]
    with np.errstate(invalid="ignore"):  # a detour through an unreachable stop is inf - inf
        violations += omissions(scheduler, plan, schedules, left)
    metrics = ledger.named(book.totals(tally))
    return Verdict(tuple(dict.fromkeys(violations)), metrics, book.by_route(tally), schedules, left)


def stops_on_no_route(scenario: Scenario, plan: Plan) -> Ints:
    visited = {name for route in plan.routes for name in route.visits}
    return np.flatnonzero([name not in visited for name in scenario.stops.ids])


def _schedules(scheduler: Scheduler, plan: Plan) -> dict[int, Schedule]:
    schedules: dict[int, Schedule] = {}
    free_min: dict[tuple[str, str, int], float] = {}
    for number in plan.working_order(scheduler.scenario.settings):
        route = plan.routes[number]
        schedules[number] = scheduler.schedule(route, free_min.get(route.vehicle_key, 0.0))
        free_min[route.vehicle_key] = schedules[number].home_min
    return schedules
