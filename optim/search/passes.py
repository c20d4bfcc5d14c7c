"""The passes over all stops or routes that come before and after the annealing."""

import math

from wastetwin.optim.search.books import begin, is_feasible, keep, recount, undo
from wastetwin.optim.search.edits import (
    copy_route,
    insert_visits,
    is_idle,
    link,
    take_out,
    trial_row,
)
from wastetwin.optim.search.placing import EVERYWHERE, find_place, take_offer
from wastetwin.optim.search.pricing import price, settle
from wastetwin.optim.search.records import FAR, FEASIBLE, NONE, Problem, State
from wastetwin.optim.search.reshape import make_feasible
from wastetwin.optim.search.risk.rehearsal import rehearse_all
from wastetwin.optim.search.yards import is_overbooked
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.jit import inlined, subkernel


@subkernel
def price_solos(problem: Problem, state: State) -> None:
    """Fill in the solo routes of a fresh problem, once. The state must have no route in use."""
    rules = problem.rules[0]
    for number in range(len(problem.crews)):
        crew = problem.crews[number]
        for tip in range(rules.first_tip, rules.first_tip + max(1, rules.tip_count)):
            node = tip if rules.tip_count else NONE
            if node != NONE and problem.sites[crew.sheet, node].closes_min == -FAR:
                continue
            for stop in range(rules.stop_count):
                if problem.solos[stop, number].allowed:
                    _try_solo(problem, state, stop, number, node)


@inlined
def _try_solo(problem: Problem, state: State, stop: int, crew: int, tip: int) -> None:
    row, solo = trial_row(problem), problem.solos[stop, crew]
    copy_route(state, problem.crews[crew].first_route, row)
    insert_visits(problem, state, row, 1, stop, tip)
    price(problem, state, row)
    trial = state.routes[row]
    if trial.fault == FEASIBLE and trial.cost - trial.dislike < solo.cost:
        solo.cost, solo.tip, solo.fault = trial.cost - trial.dislike, tip, FEASIBLE
    elif solo.cost == math.inf:
        solo.fault = max(solo.fault, trial.fault)


@subkernel
def adopt(problem: Problem, state: State) -> None:
    """Take up the nodes that were written into the routes, as the plan and as the best.

    A route that is infeasible sheds stops until it is not.
    """
    begin(state)
    for row in range(problem.rules[0].route_count):
        for gap in range(1, state.routes[row].size):
            link(problem, state, row, gap)
    for row in range(problem.rules[0].route_count):
        settle(problem, state, row)
        if state.routes[row].fault != FEASIBLE:
            make_feasible(problem, state, row, state.routes[row].size)
        state.routes[row].unsaved = True
    _relieve_yards(problem, state)
    begin(state)
    state.stage[0].correction, state.stage[0].wariness = 0.0, 1.0
    if problem.rules[0].rehearsing:
        rehearse_all(problem, state)
    recount(problem, state)
    state.run[0].best_cost = math.inf
    keep(problem, state)


@inlined
def _relieve_yards(problem: Problem, state: State) -> None:
    """The last routes of a depot that is over a limit shed stops."""
    for row in range(problem.rules[0].route_count - 1 if len(state.yards) else -1, -1, -1):
        route = state.routes[row]
        while not is_idle(route) and is_overbooked(state.yards[problem.crews[route.crew].yard]):
            take_out(problem, state, row, 1, 1)
            settle(problem, state, row)
            if route.fault != FEASIBLE:
                make_feasible(problem, state, row, route.size)


@subkernel
def fill(problem: Problem, state: State, stops: Ints, insistent: bool) -> int:
    """Serve each of these stops that has a place and pays for it, or any that has, if insistent.

    Returns how many were added, and notes of the others whether they would fit.
    """
    run, added = state.run[0], 0
    for stop in stops:
        begin(state)
        leave_cost = problem.sites[0, stop].leave_cost
        fits = state.stops[stop].fits = find_place(problem, state, stop, math.inf, EVERYWHERE, True)
        if not fits or not (insistent or state.offers[0].cost < leave_cost):
            continue
        take_offer(problem, state, stop)
        if is_feasible(state) and (insistent or run.change < leave_cost):
            added += 1
            for row in state.touched[: run.touched_count]:
                state.routes[row].unsaved = True
        else:
            state.stops[stop].route = NONE
            undo(problem, state)
    begin(state)
    recount(problem, state)
    keep(problem, state)
    return added
