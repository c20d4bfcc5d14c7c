"""The arrays of the calendar search.

Each day is a problem and a state of the one-day search, over all the stops. Days are numbered
among those that some pattern uses. A visit finds more after a longer gap, so each stop has a
`variant` for each gap of its patterns, from the shortest, and each variant is a problem too.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from numba import extending

from wastetwin.optim.search.records import Problem, State
from wastetwin.scenarios.arrays import Ints, Records, record
from wastetwin.scenarios.bundle import Bundle
from wastetwin.scenarios.jit import inlined

# `fair_min` and `day_cost` are the mean day's, and `balance` is the scenario's weight. The `sight`,
# `cutting` and `insistent` of an iteration are as in `search.recreate`. It may offer homeless
# stops a `depot`, which they take if it is `forced`. `quoting` counts the choices of a pattern.
COURSE = record(
    floats="best_cost balance fair_min day_cost",
    ints="iteration opened_count listed_count quoting sight depot",
    flags="cutting insistent forced patterns_unsaved",
    bits="random",
)

# `problem` and `state` are addresses. `work_min` follows the iteration under way; the other sums
# are of the plan before it. `opened` is the last iteration to touch the day, and `near` the last
# quoting in which a neighbour was due on it.
DAY = record(
    floats="route_cost left_cost kept_min work_min",
    ints="problem state opened near",
    flags="unsaved",
)

# The stops that share a depot form a ring of mates; one that may have any has neither. A stop is
# `listed` by the iteration that takes out any of its visits. If it is `loose`, all are out and it
# chooses its pattern anew, one with the day that it wishes for. If it is `homeless`, its ring
# chooses its depot. It was `missed` if any of its visits was on no route.
CLIENT = record(
    floats="sort_key",
    ints="first_pattern pattern_count frequency pattern kept_pattern best_pattern "
    "depot kept_depot best_depot mate listed wish",
    flags="loose homeless missed",
)

# A visit of a pattern.
DATE = record(ints="day variant")

# What a day's problem says of a stop at present.
GUISE = record(ints="variant depot", flags="due")

# The cheapest way to deal with a visit, if any costs less than `most`. With no route, it is left.
QUOTE = record(floats="cost most", ints="quoting route gap first second")


@dataclass(frozen=True, eq=False)
class Horizon(Bundle):
    """One chain's calendar and working space."""

    course: Records  # one
    days: Records
    clients: Records  # per stop
    dates: Records  # (patterns, visits)
    variants: Ints  # addresses of problems
    guises: Records  # (days, stops)
    quotes: Records  # (days, variants)
    seeds: Ints  # each stop, as often as it is visited
    opened: Ints  # days
    listed: Ints  # stops


class Board(NamedTuple):
    """What the kernels work on. The problem is the first variant; the state only lends its type."""

    problem: Problem
    state: State
    horizon: Horizon


def address_of(bundle: Bundle) -> int:
    """Whoever hands it to a kernel must keep the bundle alive."""
    return bundle._address


@extending.intrinsic  # type: ignore[untyped-decorator]
def _bundle_at(_: Any, like: Any, address: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[1], context.get_value_type(like))

    return like(like, address), lower


@inlined
def day_at(board: Board, day: int) -> tuple[Problem, State]:
    entry = board.horizon.days[day]
    return _bundle_at(board.problem, entry.problem), _bundle_at(board.state, entry.state)


@inlined
def variant_at(board: Board, variant: int) -> Problem:
    problem: Problem = _bundle_at(board.problem, board.horizon.variants[variant])
    return problem
