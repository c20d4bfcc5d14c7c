"""Runs an OR-Tools solver within the allowance."""

import math
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.linear_solver import pywraplp

from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.scip import BRANCHING_ALONE, scip_settings

_POLL_SECONDS = 0.1
_LONGEST_SECONDS = 1e9
_SCIP_SETTINGS = {**BRANCHING_ALONE, "numerics/feastol": 1e-8, "conflict/enable": "FALSE"}
# Presolving would lose the last basis, and on some of these models the precision too.
_GLOP_SETTINGS = "use_preprocessing: false"


def new_solver(integer: bool) -> pywraplp.Solver:
    return pywraplp.Solver.CreateSolver("SCIP" if integer else "GLOP")


def solve_linear(solver: pywraplp.Solver, allowance: Allowance) -> float | None:
    """Returns the least value: infinite if there is no solution, and None if the solver fails."""
    solver.SetSolverSpecificParametersAsString(_GLOP_SETTINGS)
    for afresh in (False, True):  # the last solve's basis may be too near singular to go on from
        status = _solve(solver, allowance, afresh)
        if status == pywraplp.Solver.OPTIMAL:
            return float(solver.Objective().Value())
        if status == pywraplp.Solver.INFEASIBLE:
            return math.inf
    return None


def solve_integer(solver: pywraplp.Solver, allowance: Allowance) -> tuple[float, float]:
    """Returns the best value found, which is infinite if there is none, and the bound."""
    settings = _SCIP_SETTINGS | {"limits/totalnodes": allowance.budget.iterations or -1}
    solver.SetSolverSpecificParametersAsString(scip_settings(settings))
    status = _solve(solver, allowance)
    if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
        return math.inf, math.inf if status == pywraplp.Solver.INFEASIBLE else 0.0
    return solver.Objective().Value(), solver.Objective().BestBound()


def _solve(solver: pywraplp.Solver, allowance: Allowance, afresh: bool = False) -> int:
    """In a thread, because Python sees Ctrl-C only while its main thread runs."""
    allowance.spend()
    if (seconds := allowance.seconds_left) is not None:
        solver.SetTimeLimit(1 + int(1000 * min(seconds, _LONGEST_SECONDS)))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    if afresh:
        parameters.SetIntegerParam(parameters.INCREMENTALITY, parameters.INCREMENTALITY_OFF)
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(solver.Solve, parameters)
        while wait([job], _POLL_SECONDS).not_done:
            if not allowance.report():
                solver.InterruptSolve()
        return int(job.result())
