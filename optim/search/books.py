"""Opens an iteration, and then keeps it or undoes it."""

from wastetwin.optim.search.edits import best_row, copy_route, note_positions, saved_row
from wastetwin.optim.search.pricing import price
from wastetwin.optim.search.records import FEASIBLE, NONE, TINY, Problem, State
from wastetwin.optim.search.yards import is_overbooked, rebook
from wastetwin.scenarios.jit import inlined, subkernel


@inlined
def begin(state: State) -> None:
    run = state.run[0]
    run.iteration += 1
    run.change, run.pool_size, run.touched_count = 0.0, 0, 0


@inlined
def is_feasible(state: State) -> bool:
    for row in state.touched[: state.run[0].touched_count]:
        if state.routes[row].fault != FEASIBLE:
            return False
    overbooked = False
    for yard in state.yards:
        overbooked |= is_overbooked(yard)
    return not overbooked


@subkernel
def undo(problem: Problem, state: State) -> None:
    run = state.run[0]
    for stop in state.pool[: run.pool_size]:
        state.stops[stop].route = NONE
    for row in state.touched[: run.touched_count]:
        copy_route(state, saved_row(problem, row), row)
        note_positions(problem, state, row, 1)
        rebook(problem, state, row)
        if not problem.rules[0].simple:
            price(problem, state, row)  # for its marks


@subkernel
def keep(problem: Problem, state: State) -> None:
    run, absences_changed = state.run[0], False
    run.cost += run.change
    for row in state.touched[: run.touched_count]:
        state.routes[row].unsaved = True
    for stop in state.pool[: run.pool_size]:
        absences_changed |= state.stops[stop].absent != (state.stops[stop].route == NONE)
    if absences_changed:
        recount(problem, state)
    if run.cost < run.best_cost - TINY:
        run.best_cost = run.cost
        save_best(problem, state)


@inlined
def save_best(problem: Problem, state: State) -> None:
    for number in range(len(problem.crews)):
        first = problem.crews[number].first_route
        for row in range(first, first + state.fleets[number].reach):
            if state.routes[row].unsaved:
                state.routes[row].unsaved = False
                copy_route(state, row, best_row(problem, row))


@subkernel
def recount(problem: Problem, state: State) -> None:
    """List the absent stops and sum the cost anew: their penalties can swamp a running sum."""
    run = state.run[0]
    run.cost, run.absent_count = state.stage[0].correction, 0
    for row in range(problem.rules[0].route_count):
        run.cost += state.routes[row].cost
    for number in range(len(state.stops)):
        stop = state.stops[number]
        stop.absent = stop.route == NONE
        if stop.absent and stop.hopeful:
            state.absent[run.absent_count] = number
            run.absent_count += 1
        # A stop that no crew can serve alone counts from the other side, and so mostly not at all.
        run.cost += problem.sites[0, number].leave_cost * (stop.absent - (not stop.hopeful))
