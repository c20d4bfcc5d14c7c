"""Plans with transfer points: first where handcarts tip, then the trucks that fetch from there."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wastetwin.optim.search.brief import Brief, Pickup, Transfer
from wastetwin.optim.search.districts import search
from wastetwin.optim.search.outcome import REASONS, Outcome
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.search.tables import cost_rates
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.checker.verdict import schedule_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.model.traffic import speed_profile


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
        rates, rest_min = cost_rates(vehicle), sum(pause.duration_min for pause in shift.breaks)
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
                trip_min = 2 * minutes[1] + point.service_min + site.unload_min
                cost = 2 * km[1] * rates[ledger.KM] + trip_min * rates[ledger.REGULAR_MIN]
                yield Transfer(
                    float(ready_min - point.unload_min), float(cost / vehicle.capacity_kg)
                )


def search_with_transfers(brief: Brief, terms: dict[int, Transfer], stint: Stint) -> Outcome:
    """The plan is infeasible if its reasons name a transfer point, which no truck could fetch."""
    scenario = brief.scenario
    first = search(replace(brief, transfers=terms), stint.part(0, 0.5))
    schedules, heaps = schedule_plan(Scheduler(scenario), Plan(routes=tuple(first.routes)))
    drops = {route: schedules[number].drops for number, route in enumerate(first.routes)}
    feeders = {route.vehicle_key for route in first.routes if drops[route]}
    held = {}
    for route, cost in first.costs.items():
        if route.vehicle_key in feeders:
            # The trucks' real costs now take the place of the estimate.
            onward_per_kg = sum(terms[drop.point].onward_cost_per_kg for drop in drops[route])
            held[route] = (
                cost - onward_per_kg * scenario.settings.vehicles[route.vehicle].capacity_kg
            )
    pickups = tuple(
        Pickup(place, heap.load.kg, heap.load.m3, tuple(heap.load.streams), heap.ready_min)
        for place, heap in heaps.items()
    )
    done = {task for route in held for task in brief.tasks_of(route)}
    rest = brief.part(
        set(brief.tasks.tolist()) - done, (key for key in brief.vehicles if key not in feeders)
    )
    kept = [route for route in first.routes if route not in held]
    second = search(replace(rest, pickups=pickups), stint.part(0.5, 1), kept)
    reasons = {
        task: min(why, first.reasons.get(task, why), key=REASONS.index)
        for task, why in second.reasons.items()
    }
    return Outcome(held | second.costs, reasons, first.iterations + second.iterations)
