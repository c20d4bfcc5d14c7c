"""Plans with transfer points: first where handcarts tip, then the trucks that fetch from there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wastetwin.optim.search.brief import Brief, Pickup, Transfer
from wastetwin.optim.search.districts import search
from wastetwin.optim.search.outcome import REASONS, Outcome
from wastetwin.optim.search.solver import complete
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.search.tables import leg_prices
from wastetwin.scenarios import tallying
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.checker.verdict import schedule_plan
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.model.traffic import speed_profile
from wastetwin.scenarios.objective import objective_rates


def transfer_terms(scenario: Scenario) -> dict[int, Transfer]:
    """For the points that some truck can empty: its latest hour, and its lowest price."""
    terms = {}
    for name in scenario.settings.transfer_points:
        if offers := list(_fetches(scenario, name)):
            closes_min, costs = zip(*offers, strict=True)
            terms[scenario.places.index[name]] = Transfer(max(closes_min), min(costs))
    return terms


def _fetches(scenario: Scenario, name: str) -> Iterator[Transfer]:
    """The terms of each road crew, through each facility, in the slowest traffic."""
    settings, index = scenario.settings, scenario.places.index
    point, slowest = settings.facilities[name], speed_profile(settings)[1].min()
    for shift_name, depot, vehicle_name, _ in scenario.crews():
        shift, vehicle = settings.shifts[shift_name], settings.vehicles[vehicle_name]
        rates = objective_rates(settings, vehicle)
        rest_min = sum(pause.duration_min for pause in shift.breaks)
        for (tip, site), closes_min in zip(
            settings.facilities.items(), hours_min(settings, shift)[1], strict=True
        ):
            if site.transfer or vehicle.on_foot:
                continue
            path = np.array([index[depot], index[name], index[tip], index[depot]])
            km, minutes = scenario.travel.legs(vehicle, path[:-1], path[1:])
            there_min, tip_min, home_min = minutes / slowest
            at_tip_min = min(closes_min, shift.deadline_min - home_min - site.unload_min)
            ready_min = at_tip_min - tip_min - point.service_min - rest_min
            if ready_min >= shift.start + there_min:
                cost = 2 * leg_prices(rates, km[1:2], minutes[1:2])[0]
                cost += (point.service_min + site.unload_min) * rates[tallying.REGULAR_MIN]
                yield Transfer(
                    float(ready_min - point.unload_min), float(cost / vehicle.capacity_kg)
                )


def search_with_transfers(
    brief: Brief, terms: dict[int, Transfer], stint: Stint, routes: Sequence[Route]
) -> Outcome:
    """The plan is infeasible if its reasons name a transfer point, which no truck could fetch."""
    scenario = brief.scenario
    routes = [_without_pickups(scenario, route) for route in routes]
    first = search(replace(brief, transfers=terms), stint.part(0, 0.5), routes)
    schedules, heaps = schedule_plan(Scheduler(scenario), Plan(routes=tuple(first.routes)))
    feeders = {first.routes[k].vehicle_key for k, done in schedules.items() if done.drops}
    held = _without_estimates(
        brief, terms, [it for it in first.routes if it.vehicle_key in feeders]
    )
    pickups = tuple(
        Pickup(place, heap.load.kg, heap.load.m3, tuple(heap.load.streams), heap.ready_min)
        for place, heap in heaps.items()
    )
    done = {task for route in held for task in brief.tasks_of(route)}
    rest = brief.beside(list(held)).part(
        set(brief.tasks.tolist()) - done, (key for key in brief.vehicles if key not in feeders)
    )
    kept = [route for route in first.routes if route not in held]
    second = search(replace(rest, pickups=pickups), stint.part(0.5, 1), kept)
    reasons = {
        task: min(why, first.reasons.get(task, why), key=REASONS.index)
        for task, why in second.reasons.items()
    }
    return Outcome(held | second.costs, reasons, first.iterations + second.iterations)


def _without_pickups(scenario: Scenario, route: Route) -> Route:
    """What there is to fetch is known only once the handcarts are planned."""
    points = (
        ()
        if scenario.settings.vehicles[route.vehicle].on_foot
        else scenario.settings.transfer_points
    )
    return route.model_copy(update={"visits": tuple(it for it in route.visits if it not in points)})


def _without_estimates(
    brief: Brief, terms: dict[int, Transfer], routes: list[Route]
) -> dict[Route, float]:
    """What handcarts' routes cost, now that the trucks' real costs take the estimate's place."""
    free = replace(
        brief, transfers={k: it._replace(onward_cost_per_kg=0) for k, it in terms.items()}
    )
    costs: dict[Route, float] = {}
    for key in dict.fromkeys(route.vehicle_key for route in routes):
        own = [route for route in routes if route.vehicle_key == key]
        tasks = [task for route in own for task in brief.tasks_of(route)]
        costs |= complete(free.part(tasks, [key]), own).costs
    return costs
