"""Plans the collection rounds of a scenario, on mean values."""

import threading
from dataclasses import dataclass

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.interrupt import interruption
from wastetwin.optim.search import answer, passes
from wastetwin.optim.search.chain import Chain
from wastetwin.optim.search.cooling import Cooling
from wastetwin.optim.search.problem import all_teams, build_problem
from wastetwin.scenarios.model.plan import LeftStop, Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

_CHAINS = 4  # with a budget in iterations, where the plan must not depend on the workers
_STAGE = "Searching for routes"


@dataclass(frozen=True)
class SearchResult:
    plan: Plan
    cost: float  # by the search's own sums, which the checker must confirm
    iterations: int
    interrupted: bool


def plan_collection(
    scenario: Scenario, budget: Budget, progress: Progress = silent
) -> SearchResult:
    """Ctrl-C ends the search early, with the best plan so far."""
    stops, teams = np.arange(len(scenario.stops)), all_teams(scenario)
    if not len(stops) or not teams:
        left = tuple(LeftStop(id=name, reason=answer.FLEET_FULL) for name in scenario.stops.ids)
        cost = answer.waste_cost(scenario, stops.tolist())
        return SearchResult(Plan(routes=(), unserved=left), cost, 0, interrupted=False)

    progress("Working out travel times", None)
    problem = build_problem(scenario, stops, teams)
    passes.price_solos(problem, Chain(problem, teams, [0]).state)
    count = _CHAINS if budget.iterations else budget.threads
    chains = [Chain(problem, teams, [budget.seed, number]) for number in range(count)]
    for chain in chains:
        chain.construct()
        chain.anneal(1, 1e-9, 1e-9, 1.0)  # so that compiling is not taken from the budget

    with interruption() as pressed:
        turn, furthest = threading.Lock(), 0.0

        def report(done: float) -> bool:
            nonlocal furthest
            with turn:
                furthest = max(furthest, done)
                try:
                    progress(_STAGE, furthest)
                except KeyboardInterrupt:
                    pressed.set()
            return not pressed.is_set()

        cooling = Cooling(chains, budget, report)
        leader = cooling.run()
        leader.finish()
    progress(_STAGE, 1.0)

    reasons = answer.reasons(leader)
    plan = Plan(
        routes=tuple(answer.routes_of(scenario, stops, teams, leader.current())),
        unserved=tuple(
            LeftStop(id=scenario.stops.ids[k], reason=why) for k, why in reasons.items()
        ),
    )
    cost = answer.routes_cost(leader) + answer.waste_cost(scenario, list(reasons))
    return SearchResult(plan, cost, cooling.iterations, pressed.is_set())
