"""Solves the haul's program, one aim after another."""

from typing import NamedTuple

from ortools.linear_solver import pywraplp

from wastetwin.optim.haul.options import Options, Service, Way
from wastetwin.optim.haul.program import Expression, Program
from wastetwin.optim.scip import scip_settings

_MOST_STARTS = 200
_QUICK_STARTS = 50
_FINER = 4  # times as many starts, for a second try if packs are left

# Work is limited in nodes and never in seconds, so that a busy machine finds the same plan.
# Many start times are equally good, so probing, deep cuts and the costlier heuristics gain nothing.
_IDLE_HEURISTICS = (
    *("alns", "gins", "crossover", "adaptivediving", "conflictdiving", "distributiondiving"),
    *("farkasdiving", "fracdiving", "linesearchdiving", "objpscostdiving", "rootsoldiving"),
)
_SCIP_SETTINGS = {
    "limits/totalnodes": 300,
    "numerics/feastol": 1e-8,
    "branching/pscost/priority": 20_000,
    "conflict/enable": "FALSE",
    "presolving/maxrestarts": 0,
    "propagating/probing/maxprerounds": 0,
    "separating/aggregation/freq": -1,
    "separating/maxroundsroot": 10,
    "separating/maxrounds": 0,
    **{f"heuristics/{name}/freq": -1 for name in _IDLE_HEURISTICS},
}


class Convoy(NamedTuple):
    """Trucks that set out together."""

    way: Way
    start_min: float
    packs: int
    has_last_pack: bool


class Solution(NamedTuple):
    convoys: list[Convoy]
    services: list[Service]
    bound: float  # on the weight of moving the packs, without that of making or leaving them
    proven: bool

    @property
    def packs(self) -> int:
        return sum(convoy.packs for convoy in self.convoys)


def solve(options: Options, seed: int, quick: bool) -> Solution:
    if not options.ways:
        return Solution([], [], 0.0, proven=True)
    movable = sum(len(options.packs[name]) for name in {way.facility for way in options.ways})
    attempts, starts = [], _QUICK_STARTS if quick else _MOST_STARTS
    for most in (starts, _FINER * starts):
        every_start = options.every_start(most)
        found = _solve_in_stages(Program(options, every_start or options.some_starts(most)), seed)
        attempts.append(found if every_start else found._replace(proven=False))
        if every_start or found.packs == movable:
            break
    return max(attempts, key=lambda attempt: (attempt.packs, attempt.proven))


def configure(solver: pywraplp.Solver, seed: int) -> None:
    settings = _SCIP_SETTINGS | {"randomization/randomseedshift": seed % 2**30}
    solver.SetSolverSpecificParametersAsString(scip_settings(settings))


def _solve_in_stages(program: Program, seed: int) -> Solution:
    """Move the most packs; then, if rail is preferred, the most by rail; then weigh least."""
    solver = program.solver
    configure(solver, seed)
    aims = [program.slots]
    if program.haul.prefer_rail and (by_rail := [s for s in program.slots if s.way.train]):
        aims.append(by_rail)
    best, proven = Solution([], [], 0.0, proven=False), True
    for slots in aims:
        packs = solver.Sum(slot.packs for slot in slots)
        if (found := _minimise(program, -packs)) is None:
            return best
        best, proven = found._replace(bound=0.0, proven=False), proven and found.proven
        most, variables = _whole(packs), solver.variables()
        solver.SetHint(variables, [variable.solution_value() for variable in variables])
        solver.Add(packs >= most)
    found = _minimise(program, solver.Sum(program.costs))
    return best if found is None else found._replace(proven=proven and found.proven)


def _minimise(program: Program, objective: Expression) -> Solution | None:
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    program.solver.Minimize(objective)
    status = program.solver.Solve(parameters)
    if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
        return None
    convoys = [
        Convoy(slot.way, slot.start_min, packs, bool(_whole(slot.last_pack)))
        for slot in program.slots
        if (packs := _whole(slot.packs))
    ]
    services = [service for service, run in program.runs.items() if _whole(run)]
    bound = max(0.0, program.solver.Objective().BestBound())
    return Solution(convoys, services, bound, status == pywraplp.Solver.OPTIMAL)


def _whole(expression: Expression) -> int:
    return expression if isinstance(expression, int) else round(expression.solution_value())
