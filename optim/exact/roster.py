"""Gives the chosen routes their vehicles."""

from collections.abc import Iterable
from typing import NamedTuple

from wastetwin.optim.exact.crews import Crew, Fleet
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import SLACK_MIN, Scenario


class Duty(NamedTuple):
    crew: Crew
    visits: list[int]
    start_min: float
    number: int | None  # of its vehicle, if that is settled


def roster(scenario: Scenario, duties: Iterable[Duty]) -> tuple[Plan, frozenset[Fleet]]:
    """Also returns the fleets in which a route had to wait for its vehicle.

    The duties must come crew by crew, early shifts first.
    """
    scheduler, routes, delayed = Scheduler(scenario), [], set()
    free_min: dict[tuple[Fleet, int], float] = {}
    busy: set[tuple[Crew, int]] = set()
    for duty in duties:
        crew = duty.crew
        leave_min = {
            number: max(duty.start_min, free_min.get((crew.fleet, number), 0.0))
            for number in ([duty.number] if duty.number else range(1, crew.count + 1))
            if (crew, number) not in busy
        }
        number = min(leave_min, key=leave_min.__getitem__)
        if leave_min[number] > duty.start_min + SLACK_MIN:
            delayed.add(crew.fleet)
        routes.append(_route(scenario, duty, number, leave_min[number]))
        free_min[crew.fleet, number] = scheduler.schedule(routes[-1]).home_min
        busy.add((crew, number))
    return Plan(routes=tuple(routes)), frozenset(delayed)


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
