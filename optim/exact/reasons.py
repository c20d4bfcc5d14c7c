"""Why each stop that a plan leaves is left."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.exact.crews import Crew
from wastetwin.optim.exact.listing import Lister
from wastetwin.optim.search.outcome import (
    CHEAPER_TO_LEAVE,
    FLEET_FULL,
    NO_ACCESS,
    OUT_OF_WINDOW,
    REASONS,
    SHIFT_TOO_SHORT,
    TOO_HEAVY,
)
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.omissions import omissions
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import LeftStop, Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import silent
from wastetwin.scenarios.sites import sited

_ENDLESS_MIN = 1e9


class Explainer:
    """Remembers what stands in each stop's way, since a front has many plans."""

    def __init__(self, scenario: Scenario, crews: Sequence[Crew]) -> None:
        self.scenario, self.crews = scenario, crews
        self.obstacles: dict[int, str] = {}

    def with_reasons(self, plan: Plan) -> Plan:
        scenario = sited(self.scenario, plan)
        verdict, scheduler = check_plan(scenario, plan), LimitedScheduler(scenario)
        # The checker looks for room only for stops that have no penalty.
        scheduler.prices = scheduler.prices._replace(unpriced=np.ones(len(scenario.stops), bool))

        def reason(stop: int) -> str:
            has_room = any(omissions(scheduler, plan, verdict.schedules, {}, np.array([stop])))
            return CHEAPER_TO_LEAVE if has_room else self._least_obstacle(stop)

        left = (LeftStop(id=scenario.stops.ids[k], reason=reason(k)) for k in verdict.left.tolist())
        return plan.model_copy(update={"unserved": tuple(left)})

    def _least_obstacle(self, stop: int) -> str:
        if stop not in self.obstacles:
            obstacles = (_obstacle(crew, stop) for crew in self.crews)
            self.obstacles[stop] = min(obstacles, key=REASONS.index, default=FLEET_FULL)
        return self.obstacles[stop]


def _obstacle(crew: Crew, stop: int) -> str:
    """What keeps this crew from serving the stop alone: lift one rule after another."""
    if stop not in crew.stops:
        return NO_ACCESS
    if not math.isfinite(crew.quickest_min[crew.depot, stop] + crew.homeward_min[stop]):
        return NO_ACCESS
    alone, always = replace(crew, stops=[stop]), np.full(len(crew.minutes), np.inf)
    any_hour = replace(alone, times=replace(crew.times, opens_min=-always, closes_min=always))
    tireless = crew.vehicle.model_copy(update={"max_route_min": None, "max_route_km": None})
    endless = replace(any_hour, deadline_min=_ENDLESS_MIN, vehicle=tireless)
    unlimited = Allowance(Budget(seconds=math.inf), silent, threading.Event())
    for eased, reason in (
        (alone, FLEET_FULL),
        (any_hour, OUT_OF_WINDOW),
        (endless, SHIFT_TOO_SHORT),
    ):
        if len(Lister(eased, unlimited).catalogue().routes):
            return reason
    most_kg = crew.vehicle.max_route_kg or math.inf
    too_much = crew.oversized[stop] or crew.waste.kg[stop] > most_kg
    return TOO_HEAVY if too_much else NO_ACCESS
