"""PyVRP with its default settings. Facilities are reload depots. It uses one core."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.routing.peers import InexpressibleError
from benchmarks.routing.peers.problem import Crew, Problem, Tour


def solve(problem: Problem, seconds: float, seed: int, cores: int) -> list[Tour]:
    if problem.breaks or any(crew.max_load or crew.max_stops for crew in problem.crews):
        raise InexpressibleError("it has no breaks, and no limits over all of a route's trips")
    result = pyvrp.solve(_data(problem), MaxRuntime(seconds), seed=seed, collect_stats=False)
    tours = []
    for route in result.best.routes():
        calls = list(route)[1:-1]
        nodes = [call.idx + (problem.stop_count if call.is_depot() else 0) for call in calls]
        tours.append(Tour(problem.crews[route.vehicle_type()], nodes))
    return tours


def _data(problem: Problem) -> pyvrp.ProblemData:
    timed, stops = problem.timed, range(problem.stop_count)

    def times(node: int) -> dict[str, int]:
        window = {"tw_early": problem.earliest[node], "tw_late": problem.latest[node]}
        return {"service_duration": problem.service[node], **(window if timed else {})}

    positions = np.zeros((problem.size, 2))
    positions[: len(problem.scenario.places)] = problem.scenario.places.positions
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in positions],
        clients=[pyvrp.Client(k, delivery=[problem.demand[k]], **times(k)) for k in stops],
        depots=[pyvrp.Depot(k, **times(k)) for k in range(problem.stop_count, problem.size)],
        vehicle_types=[_vehicle_type(problem, crew, timed) for crew in problem.crews],
        distance_matrices=[tables.distance for tables in problem.tables],
        duration_matrices=[tables.duration for tables in problem.tables],
    )


def _vehicle_type(problem: Problem, crew: Crew, timed: bool) -> pyvrp.VehicleType:
    limits = {"tw_early": problem.opens, "tw_late": problem.closes} if timed else {}
    if crew.max_duration:
        limits["shift_duration"] = crew.max_duration
    return pyvrp.VehicleType(
        num_available=crew.count,
        capacity=[crew.capacity],
        start_depot=crew.start - problem.stop_count,
        end_depot=crew.end - problem.stop_count,
        reload_depots=[node - problem.stop_count for node in problem.facilities],
        fixed_cost=crew.fixed_cost,
        unit_distance_cost=crew.distance_cost,
        unit_duration_cost=crew.duration_cost,
        profile=crew.profile,
        **limits,
    )
