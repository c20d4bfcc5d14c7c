"""Seeded feasible plans that no optimiser would make: any order, any facility, idle visits."""

import random

from tests.support import plan_of, route
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.model.clock import format_clock


def hand_plan(scenario, seed):
    """Every route keeps every rule, though stops may be left that would have fitted."""
    rng, scheduler = random.Random(seed), Scheduler(scenario)
    waiting = rng.sample(range(len(scenario.stops)), len(scenario.stops))
    routes, free_min = [], {}
    for shift, depot, vehicle, count in scenario.crews():
        for number in range(1, count + 1):
            later = format_clock(scenario.settings.shifts[shift].start + 7)
            start = rng.choice([{}, {}, {"start": later}])
            crew = route(shift=shift, depot=depot, vehicle=vehicle, number=number, **start)
            free = free_min.get(crew.vehicle_key, 0.0)
            crew = _filled(scheduler, crew, free, waiting, rng)
            if crew.visits:
                free_min[crew.vehicle_key] = scheduler.schedule(crew, free).home_min
            routes.append(crew)
    rng.shuffle(routes)
    return plan_of(*routes)


def _filled(scheduler, crew, free_min, waiting, rng):
    scenario = scheduler.scenario
    allowed = scenario.open_to(crew.vehicle, crew.shift)
    tips = [(name,) for name in scenario.settings.facilities] or [()]
    for stop in [stop for stop in waiting if allowed[stop] and rng.random() < 0.8]:
        name, visits = scenario.stops.ids[stop], crew.visits
        trials = [(*visits, name, *tip) for tip in tips]
        trials += [(*visits[:gap], name, *visits[gap:]) for gap in range(len(visits))]
        for trial in rng.sample(trials, min(4, len(trials))):
            longer = crew.model_copy(update={"visits": trial})
            if not scheduler.schedule(longer, free_min).violations:
                crew = longer
                waiting.remove(stop)
                break
    return crew
