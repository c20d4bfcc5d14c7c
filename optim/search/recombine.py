"""Picks, from many routes, the cheapest set that serves each stop once: set partitioning."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from wastetwin.optim.scip import BRANCHING_ALONE, scip_settings
from wastetwin.optim.search.chain import stops_among
from wastetwin.optim.search.harvest import Column
from wastetwin.optim.search.records import Problem
from wastetwin.scenarios.arrays import Ints

# A model of a few hundred routes is solved at once, and one of a thousand seldom in time.
_COLUMN_COUNTS = (200, 350, 600, 1000, 2000)
_MOST_COLUMNS_UNTIMED = 350
# Unlike the clock, a limit on nodes repeats.
_SCIP_SETTINGS = {**BRANCHING_ALONE, "limits/nodes": 200, "branching/pscost/priority": 100_000}


def recombine(
    problem: Problem, plan: Sequence[Column], others: Sequence[Column], seconds: float | None
) -> dict[int, Ints]:
    """Routes by their rows, which serve the plan's stops for no more. Good plans' come first."""
    ranked, began_s = sorted(others, key=lambda column: column.plan_cost), time.perf_counter()
    for count in _COLUMN_COUNTS:
        left_s = None if seconds is None else began_s + seconds - time.perf_counter()
        if count > _MOST_COLUMNS_UNTIMED if left_s is None else left_s <= 0:
            break
        plan = _cheapest(problem, plan, ranked[:count], left_s)
        if count >= len(ranked):
            break
    return _by_row(problem, plan)


def _cheapest(
    problem: Problem, plan: Sequence[Column], others: Sequence[Column], seconds: float | None
) -> Sequence[Column]:
    from ortools.linear_solver.python import model_builder_helper as builder

    columns, model = [*plan, *others], builder.ModelBuilderHelper()
    _fill(model, problem, columns, len(plan))
    for number in range(len(columns)):
        model.set_var_integrality(number, True)
        model.add_hint(number, float(number < len(plan)))
    solver = builder.ModelSolverHelper("scip")
    solver.set_solver_specific_parameters(scip_settings(_SCIP_SETTINGS))
    if seconds is not None:
        solver.set_time_limit_in_seconds(seconds)
    solver.solve(model)
    if not solver.has_solution() or solver.objective_value() >= sum(it.cost for it in plan):
        return plan
    return [columns[k] for k in np.flatnonzero(np.round(solver.variable_values()))]


def _fill(model: Any, problem: Problem, columns: Sequence[Column], planned: int) -> None:
    """A row for each stop, served as by the first `planned` columns, and one for each crew.

    Depots with a limit on their load have one too.
    """
    from scipy import sparse

    stop_count, crews = len(problem.neighbours), problem.crews
    rows = [np.append(stops_among(problem, it.nodes), stop_count + it.crew) for it in columns]
    starts = np.cumsum([0, *map(len, rows)])
    matrix = sparse.csc_array(
        (np.ones(starts[-1]), np.concatenate(rows), starts),
        shape=(stop_count + len(crews), len(columns)),
    )
    served = matrix[:stop_count, :planned].sum(axis=1)
    loads_kg = problem.sites["kg"][0, :stop_count] @ matrix[:stop_count]
    limited = np.flatnonzero(np.isfinite(problem.yards["spare_kg"]))
    booked_kg = (limited[:, None] == crews["yard"][[it.crew for it in columns]]) * loads_kg
    model.fill_model_from_sparse_data(
        np.zeros(len(columns)),
        np.ones(len(columns)),
        np.array([column.cost for column in columns]),
        np.append(served, np.zeros(len(crews) + len(limited))),
        np.concatenate([served, crews["route_count"], problem.yards["spare_kg"][limited]]),
        sparse.csr_matrix(sparse.vstack([matrix, sparse.csc_array(booked_kg)])),
    )


def _by_row(problem: Problem, chosen: Sequence[Column]) -> dict[int, Ints]:
    next_rows, routes = problem.crews["first_route"].tolist(), {}
    for column in chosen:
        routes[next_rows[column.crew]] = column.nodes
        next_rows[column.crew] += 1
    return routes
