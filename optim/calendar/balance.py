"""What uneven days cost.

Only a day longer than the mean pays, so that no detour can earn anything by filling a short one.
"""

from wastetwin.optim.calendar.records import Board, Horizon, day_at
from wastetwin.optim.search.edits import is_idle, saved_row
from wastetwin.optim.search.records import NONE, Problem, State
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined

# At weight 1, a day this much over the mean counts this much dearer. From there on the charge rises
# in a straight line, or a village's one round would be cut into five.
_KNEE = 0.1


@inlined
def excess_cost(course: Record, work_min: float) -> float:
    if course.balance == 0 or not 0 < course.fair_min < work_min:
        return 0.0
    over = work_min / course.fair_min - 1
    share = over**2 / _KNEE if over < _KNEE else 2 * over - _KNEE
    return float(course.balance * course.day_cost * share)


@inlined
def take_means(horizon: Horizon) -> None:
    course = horizon.course[0]
    course.fair_min = course.day_cost = 0.0
    for day in horizon.days:
        course.fair_min += day.kept_min / len(horizon.days)
        course.day_cost += day.route_cost / len(horizon.days)


@inlined
def paid_min(route: Record) -> float:
    return 0.0 if is_idle(route) else float(route.home_min - route.start_min)


@inlined
def time_day(board: Board, day: int) -> None:
    """Bring an open day's work up to date."""
    (problem, state), entry = day_at(board, day), board.horizon.days[day]
    entry.work_min = entry.kept_min
    for row in state.touched[: state.run[0].touched_count]:
        entry.work_min += paid_min(state.routes[row])
        entry.work_min -= paid_min(state.routes[saved_row(problem, row)])


@inlined
def offer_min(problem: Problem, state: State, offer: Record) -> float:
    """The driving and work that it adds to its route."""
    crew = problem.crews[state.routes[offer.route].crew]
    onward = state.visits[offer.route, offer.gap]
    here, more_min = state.visits[offer.route, offer.gap - 1].node, -onward.minutes
    for node in (offer.first, offer.second):
        if node != NONE:
            more_min += problem.minutes[crew.minutes, here, node]
            here, more_min = node, more_min + problem.sites[crew.sheet, node].service_min
    return float(more_min + problem.minutes[crew.minutes, here, onward.node])
