"""OR-Tools routing with guided local search, as its guide advises. It has one core and no seed.

Its tables are matrices, so that no Python runs during the search. A visit to a facility is an
optional copy of its node, at which the load may drop to nothing.
"""

import math

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.routing.peers import InexpressibleError
from benchmarks.routing.peers.problem import Problem, Tour

_MOST_NODES = 5000  # a matrix is handed over as Python lists, at 40 bytes an entry


def solve(problem: Problem, seconds: float, seed: int, cores: int) -> list[Tour]:
    if problem.size > _MOST_NODES:
        raise InexpressibleError("its matrix would take several GiB")
    model = _Model(problem)
    first = routing_enums_pb2.FirstSolutionStrategy
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    # Insertion copes better with windows and mixed fleets, but it never opens a second trip.
    inserts = problem.has_windows or (len(problem.crews) > 1 and not problem.facilities)
    parameters.first_solution_strategy = (
        first.PARALLEL_CHEAPEST_INSERTION if inserts else first.PATH_CHEAPEST_ARC
    )
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(seconds * 1000))
    solution = model.routing.SolveWithParameters(parameters)
    return model.tours(solution) if solution else []


class _Model:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.vehicles = problem, problem.vehicles()
        least_capacity = min(crew.capacity for crew in problem.crews)
        copies = math.ceil(problem.demand.sum() / least_capacity)
        ends = sorted({node for crew in problem.crews for node in (crew.start, crew.end)})
        # The problem's node for each of the model's: stops, facilities' copies, depots and homes.
        self.nodes = [*range(problem.stop_count), *problem.facilities * copies, *ends]
        self.manager = pywrapcp.RoutingIndexManager(
            len(self.nodes),
            len(self.vehicles),
            [self.nodes.index(crew.start) for crew in self.vehicles],
            [self.nodes.index(crew.end) for crew in self.vehicles],
        )
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.calls = {  # by the model's index
            self.manager.NodeToIndex(k): node for k, node in enumerate(self.nodes[: -len(ends)])
        }
        self._add_costs()
        self._add_loads()
        if problem.timed:
            self._add_times()

    def tours(self, solution) -> list[Tour]:
        tours = []
        for number, crew in enumerate(self.vehicles):
            index, nodes = self.routing.Start(number), []
            while not self.routing.IsEnd(index := solution.Value(self.routing.NextVar(index))):
                nodes.append(self.calls[index])
            tours.append(Tour(crew, nodes))
        return tours

    def _matrix(self, table: np.ndarray) -> int:
        return self.routing.RegisterTransitMatrix(table[np.ix_(self.nodes, self.nodes)].tolist())

    def _vector(self, values: np.ndarray) -> int:
        return self.routing.RegisterUnaryTransitVector(values[self.nodes].tolist())

    def _add_costs(self) -> None:
        """A stop may be dropped at a price above any route's, or a tight fleet finds no start."""
        problem, costs, dearest = self.problem, {}, 0
        for number, crew in enumerate(self.vehicles):
            if crew.vehicle not in costs:
                arc_costs = problem.arc_costs(crew)
                costs[crew.vehicle] = self._matrix(arc_costs)
                dearest = max(dearest, int(arc_costs.max()) + crew.fixed_cost)
            self.routing.SetArcCostEvaluatorOfVehicle(costs[crew.vehicle], number)
            self.routing.SetFixedCostOfVehicle(crew.fixed_cost, number)
        for index, node in self.calls.items():
            self.routing.AddDisjunction([index], 100 * dearest if node < problem.stop_count else 0)

    def _add_loads(self) -> None:
        problem, routing = self.problem, self.routing
        capacities = [crew.capacity for crew in self.vehicles]
        change = problem.demand.copy()
        change[problem.facilities] = -max(capacities)
        slack = max(capacities) if problem.facilities else 0
        routing.AddDimensionWithVehicleCapacity(self._vector(change), slack, capacities, True, "kg")
        for index, node in self.calls.items():
            if node < problem.stop_count:
                routing.GetDimensionOrDie("kg").SlackVar(index).SetValue(0)
        is_stop = (np.arange(problem.size) < problem.stop_count).astype(int)
        for limit, amounts in (("max_load", problem.demand), ("max_stops", is_stop)):
            if any(limits := [getattr(crew, limit) for crew in self.vehicles]):
                most = [value or int(amounts.sum()) for value in limits]
                routing.AddDimensionWithVehicleCapacity(self._vector(amounts), 0, most, True, limit)

    def _add_times(self) -> None:
        problem, routing = self.problem, self.routing
        steps = [self._matrix(it.duration + problem.service[:, None]) for it in problem.tables]
        by_vehicle = [steps[crew.profile] for crew in self.vehicles]
        slack = problem.closes if problem.has_windows or problem.breaks else 0
        routing.AddDimensionWithVehicleTransits(by_vehicle, slack, problem.closes, False, "time")
        clock = routing.GetDimensionOrDie("time")
        service = [0] * routing.Size()  # which a break may not interrupt
        for index, node in self.calls.items():
            clock.CumulVar(index).SetRange(int(problem.earliest[node]), int(problem.latest[node]))
            service[index] = int(problem.service[node])
        for number, crew in enumerate(self.vehicles):
            start = clock.CumulVar(routing.Start(number))
            start.SetRange(problem.opens, problem.closes if crew.max_duration else problem.opens)
            if crew.max_duration:
                clock.SetSpanUpperBoundForVehicle(crew.max_duration, number)
            if problem.breaks:
                interval = routing.solver().FixedDurationIntervalVar
                breaks = [interval(*due, False, "break") for due in problem.breaks]
                clock.SetBreakIntervalsOfVehicle(breaks, number, service)
