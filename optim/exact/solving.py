"""Runs an OR-Tools solver within the allowance."""

import datetime
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from wastetwin.optim.exact.allowance import Allowance, SpentError

_POLL_SECONDS = 0.1
_LONGEST_SECONDS = 1e9


def solve_linear(model: mathopt.Model, allowance: Allowance) -> mathopt.SolveResult:
    result = _solve(model, mathopt.SolverType.GLOP, mathopt.SolveParameters(), allowance)
    if result.termination.reason != mathopt.TerminationReason.OPTIMAL:
        raise SpentError
    return result


def solve_integer(model: mathopt.Model, allowance: Allowance) -> mathopt.SolveResult:
    """It may end with no solution, or with one that is not proven."""
    parameters = mathopt.SolveParameters(
        node_limit=allowance.budget.iterations,
        relative_gap_tolerance=0.0,
        absolute_gap_tolerance=0.0,
        # With few rows and many columns, branching is far quicker than either.
        presolve=mathopt.Emphasis.OFF,
        cuts=mathopt.Emphasis.OFF,
        heuristics=mathopt.Emphasis.LOW,
    )
    parameters.gscip.real_params["numerics/feastol"] = 1e-8
    parameters.gscip.bool_params["misc/catchctrlc"] = False
    return _solve(model, mathopt.SolverType.GSCIP, parameters, allowance)


def _solve(
    model: mathopt.Model,
    solver: mathopt.SolverType,
    parameters: mathopt.SolveParameters,
    allowance: Allowance,
) -> mathopt.SolveResult:
    """In a thread, because Python sees Ctrl-C only while its main thread runs."""
    allowance.spend()
    if (seconds := allowance.seconds_left) is not None:
        parameters.time_limit = datetime.timedelta(seconds=min(seconds, _LONGEST_SECONDS))
    brake = SolveInterrupter()
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(mathopt.solve, model, solver, params=parameters, interrupter=brake)
        try:
            while wait([job], _POLL_SECONDS).not_done and allowance.report():
                pass
        finally:
            brake.interrupt()
        return job.result()
