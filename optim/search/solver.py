"""Searches one brief that is small enough to hold its tables whole."""

from collections.abc import Mapping, Sequence

from wastetwin.optim.budget import Budget
from wastetwin.optim.search import kernels
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain, Tour
from wastetwin.optim.search.cooling import Cooling, leg_cost
from wastetwin.optim.search.heats import Heats
from wastetwin.optim.search.openings import first_plans
from wastetwin.optim.search.outcome import FLEET_FULL, Outcome, outcome_of
from wastetwin.optim.search.problem import build_problem
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios.model.plan import Route

_CHAINS = 4  # with a budget in iterations, where the plan must not depend on the workers
_OPENINGS = 0.15  # of the budget
_WARM_START = 0.3  # of the way from hot to cold; full heat would melt the routes given
_REHEARSAL = 0.25  # of the budget
_REHEARSE_FROM = 0.55  # of the way from hot to cold
_LEEWAY = 1.5  # times the cost of a leg


def is_empty(brief: Brief) -> bool:
    return not len(brief.tasks) or not brief.teams


def nothing_served(brief: Brief) -> Outcome:
    return Outcome({}, dict.fromkeys(brief.tasks.tolist(), FLEET_FULL))


def start_chains(
    brief: Brief, routes: Sequence[Route], seeds: Sequence[Sequence[int]]
) -> list[Chain]:
    """A chain for each seed, holding these routes."""
    problem = build_problem(brief)
    chains = [Chain(problem, brief, seed) for seed in seeds]
    kernels.price_solos(problem, chains[0].state)
    nodes = brief.nodes_by_row(routes)
    for chain in chains:
        chain.adopt(nodes)
    return chains


def chain_seeds(budget: Budget) -> list[tuple[int, int]]:
    count = _CHAINS if budget.iterations else budget.threads
    return [(budget.seed, number) for number in range(count)]


def run_chains(
    chains: Sequence[Chain], brief: Brief, stint: Stint, warm: bool
) -> tuple[Chain, int]:
    """The chain that met the best plan, and the iterations made. `warm` ones hold routes."""
    stint, iterations = first_plans(chains, brief, stint, _OPENINGS)
    # Weights follow the plan at hand, so the plans of two heats could not be compared.
    once = warm or chains[0].problem.rules["choosy"][0]
    span = (_WARM_START if warm else 0.0, 1.0)
    cooling = Cooling(chains, brief, stint, span) if once else Heats(chains, brief, stint)
    leader = cooling.run()
    return leader, iterations + cooling.iterations


def solve(brief: Brief, stint: Stint, routes: Sequence[Route] = ()) -> Outcome:
    if is_empty(brief):
        return nothing_served(brief)
    chains = start_chains(brief, routes, chain_seeds(stint.budget))
    rehearsed = bool(len(chains[0].problem.draws))
    guided = 1 - _REHEARSAL * rehearsed
    stint, last_stint = stint.part(0, guided), stint.part(guided, 1)
    leader, iterations = run_chains(chains, brief, stint, warm=bool(routes))
    if rehearsed and not stint.stopped.is_set():
        leader, more = _rehearse(chains, leader.best(), brief, last_stint)
        iterations += more
    leader.finish()
    return outcome_of(brief, leader, iterations)


def _rehearse(
    chains: Sequence[Chain], tours: Mapping[int, Tour], brief: Brief, stint: Stint
) -> tuple[Chain, int]:
    """Go on from the guide's best plan, with the sampled days as the judge."""
    problem = chains[0].problem
    problem.rules["rehearsing"] = True
    for chain in chains:
        chain.follow(tours)
    problem.hedge["leeway"] = _LEEWAY * leg_cost(chains[0])
    cooling = Cooling(chains, brief, stint, (_REHEARSE_FROM, 1.0))
    leader = cooling.run()
    problem.rules["rehearsing"] = False
    return leader, cooling.iterations


def complete(brief: Brief, routes: Sequence[Route]) -> Outcome:
    """Price these routes, and add the tasks that fit and pay, with no further search."""
    if is_empty(brief):
        return nothing_served(brief)
    (chain,) = start_chains(brief, routes, [(0,)])
    chain.finish()
    return outcome_of(brief, chain, 0)
