"""Opens an iteration over several days, and then keeps it or undoes it."""

import math

from wastetwin.optim.calendar.balance import excess_cost, paid_min, take_means, time_day
from wastetwin.optim.calendar.records import Board, Horizon, day_at, variant_at
from wastetwin.optim.search import books
from wastetwin.optim.search.edits import saved_row
from wastetwin.optim.search.records import NONE, TINY, Problem, State
from wastetwin.scenarios.jit import inlined, subkernel


@inlined
def begin(horizon: Horizon) -> None:
    course = horizon.course[0]
    course.iteration += 1
    course.opened_count = course.listed_count = 0


@inlined
def open_day(board: Board, day: int) -> tuple[Problem, State]:
    """Call before any change to a day, so that the iteration can be undone."""
    horizon, (problem, state) = board.horizon, day_at(board, day)
    course = horizon.course[0]
    if horizon.days[day].opened != course.iteration:
        horizon.days[day].opened, horizon.opened[course.opened_count] = course.iteration, day
        course.opened_count += 1
        books.begin(state)
    return problem, state


@inlined
def dress(board: Board, day: int, stop: int, variant: int, depot: int) -> None:
    """Let a day's problem describe the stop after this gap, and open to this depot alone."""
    guise = board.horizon.guises[day, stop]
    if guise.variant != variant or guise.depot != depot:
        guise.variant, guise.depot = variant, depot
        _copy_stop(variant_at(board, variant), day_at(board, day)[0], stop, depot)


@subkernel
def _copy_stop(source: Problem, target: Problem, stop: int, depot: int) -> None:
    pose = stop
    while True:
        for sheet in range(len(source.sites)):
            target.sites[sheet, pose] = source.sites[sheet, pose]
            target.calls[sheet, pose] = source.calls[sheet, pose]
        for stream in range(source.parts_kg.shape[1]):
            target.parts_kg[pose, stream] = source.parts_kg[pose, stream]
        for crew in range(len(source.crews)):
            target.solos[pose, crew] = source.solos[pose, crew]
            if depot != NONE and source.crews[crew].depot != depot:
                target.solos[pose, crew].allowed, target.solos[pose, crew].cost = False, math.inf
        pose = source.poses[pose].next
        if pose == stop:
            return


@subkernel
def assign(board: Board, stop: int, pattern: int) -> None:
    horizon = board.horizon
    client = horizon.clients[stop]
    for date in horizon.dates[client.pattern, : client.frequency]:
        horizon.guises[date.day, stop].due = False
    client.pattern = pattern
    for date in horizon.dates[pattern, : client.frequency]:
        horizon.guises[date.day, stop].due = True
        dress(board, date.day, stop, date.variant, client.depot)


@subkernel
def change(board: Board) -> float:
    """What the iteration under way has added to the cost."""
    horizon, added = board.horizon, 0.0
    course = horizon.course[0]
    for day in horizon.opened[: course.opened_count]:
        added += day_at(board, day)[1].run[0].change
        if course.balance:
            time_day(board, day)
            added += excess_cost(course, horizon.days[day].work_min)
            added -= excess_cost(course, horizon.days[day].kept_min)
    return added


@subkernel
def is_feasible(board: Board) -> bool:
    for day in board.horizon.opened[: board.horizon.course[0].opened_count]:
        if not books.is_feasible(day_at(board, day)[1]):
            return False
    return True


@subkernel
def undo(board: Board) -> None:
    horizon = board.horizon
    for stop in horizon.listed[: horizon.course[0].listed_count]:
        client = horizon.clients[stop]
        if client.loose:
            client.depot = client.kept_depot
            assign(board, stop, client.kept_pattern)
    for day in horizon.opened[: horizon.course[0].opened_count]:
        problem, state = day_at(board, day)
        books.undo(problem, state)
        horizon.days[day].work_min = horizon.days[day].kept_min


@subkernel
def keep(board: Board) -> None:
    horizon = board.horizon
    course = horizon.course[0]
    course.patterns_unsaved |= course.listed_count > 0
    for day in horizon.opened[: course.opened_count]:
        (problem, state), entry, absences = day_at(board, day), horizon.days[day], False
        time_day(board, day)
        entry.kept_min, entry.unsaved = entry.work_min, True
        for row in state.touched[: state.run[0].touched_count]:
            state.routes[row].unsaved = True
            entry.route_cost += state.routes[row].cost - state.routes[saved_row(problem, row)].cost
        for stop in state.pool[: state.run[0].pool_size]:
            absences |= state.stops[stop].absent or _is_left(horizon, state, day, stop)
        if absences:
            _count_absent(board, day)
    take_means(horizon)


@inlined
def _is_left(horizon: Horizon, state: State, day: int, stop: int) -> bool:
    return bool(horizon.guises[day, stop].due and state.stops[stop].route == NONE)


@subkernel
def _count_absent(board: Board, day: int) -> None:
    horizon, (problem, state) = board.horizon, day_at(board, day)
    run, entry = state.run[0], horizon.days[day]
    run.absent_count, entry.left_cost = 0, 0.0
    for number in range(len(state.stops)):
        stop = state.stops[number]
        stop.absent = _is_left(horizon, state, day, number)
        if stop.absent:
            entry.left_cost += problem.sites[0, number].leave_cost
            if stop.hopeful:
                state.absent[run.absent_count] = number
                run.absent_count += 1


@subkernel
def recount(board: Board) -> None:
    """Sum the days anew, and take the plan as the best."""
    horizon = board.horizon
    for day in range(len(horizon.days)):
        (problem, state), entry = day_at(board, day), horizon.days[day]
        entry.route_cost, entry.kept_min, entry.unsaved = 0.0, 0.0, True
        for route in state.routes[: problem.rules[0].route_count]:
            entry.route_cost += route.cost
            entry.kept_min += paid_min(route)
        entry.work_min = entry.kept_min
        _count_absent(board, day)
    take_means(horizon)
    horizon.course[0].best_cost, horizon.course[0].patterns_unsaved = math.inf, True
    save_if_best(board)


@subkernel
def save_if_best(board: Board) -> None:
    horizon, cost = board.horizon, 0.0
    course = horizon.course[0]
    for entry in horizon.days:
        cost += entry.route_cost + entry.left_cost + excess_cost(course, entry.kept_min)
    if cost >= course.best_cost - TINY:
        return
    course.best_cost = cost
    for day in range(len(horizon.days)):
        if horizon.days[day].unsaved:
            horizon.days[day].unsaved = False
            problem, state = day_at(board, day)
            books.save_best(problem, state)
    for client in horizon.clients[: len(horizon.clients) * course.patterns_unsaved]:
        client.best_pattern, client.best_depot = client.pattern, client.depot
    course.patterns_unsaved = False
