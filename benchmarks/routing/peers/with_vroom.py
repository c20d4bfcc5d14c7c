"""VROOM at its highest level of exploration. It takes no seed, and may end before its time."""

from datetime import timedelta

import numpy as np
import vroom

from benchmarks.routing.peers import InexpressibleError
from benchmarks.routing.peers.problem import Crew, Problem, Tour

_EXPLORATION_LEVEL = 5
_MOST_COST = 2**31  # VROOM refuses a problem in which a plan's cost could overflow 32 bits


def solve(problem: Problem, seconds: float, seed: int, cores: int) -> list[Tour]:
    if problem.facilities:
        raise InexpressibleError("it has no reloads")
    if any(crew.max_duration for crew in problem.crews):
        raise InexpressibleError("it has no limit on a route's duration, waits included")
    vehicles = problem.vehicles()
    model = _model(problem, vehicles)
    steps = model.solve(_EXPLORATION_LEVEL, cores, timedelta(seconds=seconds)).routes
    return [
        Tour(vehicles[number], jobs["location_index"].tolist())
        for number, jobs in steps[steps["type"] == "job"].groupby("vehicle_id")
    ]


def _model(problem: Problem, vehicles: list[Crew]) -> vroom.Input:
    model, timed = vroom.Input(), problem.timed
    shrink = _add_profiles(model, problem, len(vehicles))
    for number, crew in enumerate(vehicles):
        vehicle = vroom.Vehicle(
            number,
            start=crew.start,
            end=crew.end,
            profile=crew.vehicle,
            capacity=[crew.capacity],
            time_window=vroom.TimeWindow(problem.opens, problem.closes) if timed else None,
            costs=vroom.VehicleCosts(fixed=round(crew.fixed_cost / shrink)),
        )
        model.add_vehicle(vehicle)
    columns = (problem.demand, problem.service, problem.earliest, problem.latest)
    for stop in range(problem.stop_count):
        demand, service, *window = (int(column[stop]) for column in columns)
        windows = [vroom.TimeWindow(*window)] if timed else []
        model.add_job(
            vroom.Job(stop, stop, default_service=service, delivery=[demand], time_windows=windows)
        )
    return model


def _add_profiles(model: vroom.Input, problem: Problem, vehicle_count: int) -> float:
    """One for each vehicle type. Returns what the costs were divided by."""
    types = {crew.vehicle: crew for crew in problem.crews}
    dearest = max(problem.arc_costs(crew).max() + crew.fixed_cost for crew in types.values())
    shrink = max(1.0, dearest * (problem.size + 2 * vehicle_count) / _MOST_COST)
    for name, crew in types.items():
        model.set_durations_matrix(name, problem.tables[crew.profile].duration)
        model.set_costs_matrix(name, np.rint(problem.arc_costs(crew) / shrink))
    return shrink
