"""The search's main loop."""

import math

from wastetwin.optim.search.books import begin, is_feasible, keep, undo
from wastetwin.optim.search.chance import below, uniform
from wastetwin.optim.search.edits import is_movable
from wastetwin.optim.search.lookout import passes_bounds
from wastetwin.optim.search.offers import try_deferred
from wastetwin.optim.search.placing import offer_idle_route, take_offer
from wastetwin.optim.search.records import NONE, Gauges, Problem, State
from wastetwin.optim.search.recreate import recreate
from wastetwin.optim.search.refit import economise
from wastetwin.optim.search.reshape import reshape
from wastetwin.optim.search.risk.rehearsal import rehearse
from wastetwin.optim.search.ruin import recall, ruin
from wastetwin.optim.search.tips import improve_tips
from wastetwin.optim.search.turns import turn
from wastetwin.scenarios.jit import inlined, subkernel

# The share of iterations that do each of these.
_RESHAPE = 0.2
_OPEN_ROUTE = 0.04
_INSIST = 0.2
_ECONOMISE_EARLY = 0.5  # before the stops go back, so that they meet the smaller vehicle
_PLACE_TIPS_AFRESH = 0.03
_TURN = 0.1  # where the direction matters: for risk, or for the load carried

_ABSENT_RECALLED = 2
_WARINESS = 2.0  # in a rehearsal, places are chosen as if risk were up to this much more or less


@subkernel
def anneal(
    problem: Problem,
    gauges: Gauges,
    state: State,
    iterations: int,
    heat: tuple[float, float, float],
) -> None:
    """Cool from one temperature to the other. After the two comes the mean size of a trip."""
    hot, cold, trip_stops = heat
    run, temperature, cooling = state.run[0], hot, (cold / hot) ** (1 / iterations)
    for _ in range(iterations):
        # Drawn first, so that an iteration can be dropped as soon as it costs more.
        allowance = -temperature * math.log(1 - uniform(run))
        begin(state)
        fines = state.stage[0].correction if len(state.dials) else 0.0  # which it may be spared
        passes = _passes(problem, state, allowance + fines, trip_stops)
        if passes and (not len(state.dials) or passes_bounds(problem, gauges, state, allowance)):
            keep(problem, state)
        else:
            undo(problem, state)
        temperature *= cooling


@inlined
def _passes(problem: Problem, state: State, allowance: float, trip_stops: float) -> bool:
    """In a rehearsal the guide only screens, and the sampled days decide."""
    run, rehearsing, leeway = state.run[0], problem.rules[0].rehearsing, 0.0
    if rehearsing:
        leeway = -problem.hedge[0].leeway * math.log(1 - uniform(run))
        state.stage[0].wariness = _WARINESS ** (2 * uniform(run) - 1)
    seed = below(run, len(state.stops))
    turning = problem.rules[0].hedging or problem.rules[0].metered
    if turning and uniform(run) < _TURN and is_movable(state, seed):
        passes = turn(problem, state, seed) and run.change < allowance + leeway
        passes = passes and is_feasible(state)
    else:
        passes = iterate(problem, state, seed, allowance + leeway, trip_stops)
    return passes and (not rehearsing or rehearse(problem, state, allowance))


@inlined
def iterate(problem: Problem, state: State, seed: int, allowance: float, trip_stops: float) -> bool:
    run, refitting = state.run[0], problem.rules[0].refitting
    reshaping = uniform(run) < _RESHAPE and is_movable(state, seed)
    if reshaping and not reshape(problem, state, seed):
        return False
    if not reshaping or uniform(run) < 0.5:
        ruin(problem, state, seed, trip_stops)
    for _ in range(min(_ABSENT_RECALLED, run.absent_count)):
        recall(problem, state, state.absent[below(run, run.absent_count)])
    if uniform(run) < 0.5:
        mend_tips(problem, state)
    if refitting and not reshaping and uniform(run) < _ECONOMISE_EARLY:
        economise(problem, state)
    if run.pool_size > 0 and uniform(run) < _OPEN_ROUTE:
        _open_route(problem, state, state.pool[below(run, run.pool_size)])
    if not recreate(problem, state, allowance, uniform(run) < _INSIST):
        return False
    if refitting:
        economise(problem, state)
    mend_tips(problem, state)
    return bool(run.change < allowance) and is_feasible(state)


@inlined
def mend_tips(problem: Problem, state: State) -> None:
    run = state.run[0]
    for number in range(run.touched_count if problem.rules[0].tip_count else 0):
        if not state.routes[state.touched[number]].pinned:
            improve_tips(problem, state, state.touched[number], uniform(run) < _PLACE_TIPS_AFRESH)


@inlined
def _open_route(problem: Problem, state: State, stop: int) -> None:
    """Start a route whatever it costs; the stops that follow may make it pay."""
    best, crew = state.offers[0], below(state.run[0], len(problem.crews))
    best.cost, best.route = math.inf, NONE
    if problem.solos[stop, crew].cost < math.inf:
        offer_idle_route(problem, state, crew, stop)
        try_deferred(problem, state)
    if best.route != NONE:
        take_offer(problem, state, stop)
