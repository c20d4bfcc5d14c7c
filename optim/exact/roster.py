"""Gives the chosen routes their vehicles."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wastetwin.optim.exact.crews import Crew, Fleet
from wastetwin.scenarios import tallying
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import SLACK_MIN, Scenario

_TICK_MIN = 1 / 60e6  # a plan gives its times to a millionth of a second
_NOISE_MIN = 1e-11
_SLIPS = [tallying.EARLY_MIN, tallying.LATE_MIN, tallying.WAIT_MIN, tallying.OVERTIME_MIN]


class Duty(NamedTuple):
    crew: Crew
    visits: list[int]
    start_min: float
    number: int | None  # of its vehicle, if that is settled


def roster(settled: Scenario, duties: Sequence[Duty]) -> tuple[tuple[Route, ...], frozenset[Fleet]]:
    """Also returns the fleets in which a route had to wait for its vehicle.

    The duties must come crew by crew, early shifts first.
    """
    scheduler, routes, delayed = Scheduler(settled), [], set()
    sizes = _fleet_sizes(settled, duties)
    free_min: dict[tuple[Fleet, int], float] = {}
    busy: set[tuple[Crew, int]] = set()
    for duty in duties:
        crew = duty.crew
        leave_min = {
            number: max(duty.start_min, free_min.get((crew.fleet, number), 0.0))
            for number in ([duty.number] if duty.number else range(1, sizes[crew.fleet] + 1))
            if (crew, number) not in busy
        }
        number = min(leave_min, key=leave_min.__getitem__)
        if leave_min[number] > duty.start_min + SLACK_MIN:
            delayed.add(crew.fleet)
        route, free_min[crew.fleet, number] = _timed(scheduler, duty, number, leave_min[number])
        routes.append(route)
        busy.add((crew, number))
    return tuple(routes), frozenset(delayed)


def _fleet_sizes(settled: Scenario, duties: Sequence[Duty]) -> Counter[Fleet]:
    """Where a depot limits its vehicles, the model has allowed only for the busiest shift."""
    sizes = Counter[Fleet]()
    for crew, routes in Counter(duty.crew for duty in duties).items():
        limited = crew.base and settled.settings.depots[crew.base].max_vehicles is not None
        sizes[crew.fleet] = max(sizes[crew.fleet], routes if limited else crew.count)
    return sizes


def _timed(scheduler: Scheduler, duty: Duty, number: int, start_min: float) -> tuple[Route, float]:
    """The route, and its return. Its start is rounded to the side that keeps it on time."""
    tried = []
    for nudge_min in (0.0, _TICK_MIN, -_TICK_MIN):
        route = _route(scheduler.scenario, duty, number, start_min + nudge_min)
        done = scheduler.schedule(route)
        tried.append((route, done.home_min))
        if not any(_NOISE_MIN < slip_min < SLACK_MIN for slip_min in done.tally[_SLIPS]):
            return tried[-1]
    return tried[0]


def _route(scenario: Scenario, duty: Duty, number: int, start_min: float) -> Route:
    depot, vehicle = duty.crew.fleet
    later = format_clock(start_min) != format_clock(duty.crew.start_min)
    return Route.model_validate(
        {
            "shift": duty.crew.shift_name,
            "depot": depot,
            "vehicle": vehicle,
            "number": number,
            "visits": [scenario.places.ids[place] for place in duty.visits],
            "start": format_clock(start_min) if later and start_min > duty.crew.start_min else None,
        }
    )
