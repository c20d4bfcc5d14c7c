"""Loads a day's state, and checks it against its scenario and plan."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from os import PathLike
from typing import Any

from wastetwin.scenarios.faults import Complaint, Fault, Suggester, raise_if_any, refusal, suggest
from wastetwin.scenarios.model.day_state import CrewState, DayState
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.scenarios.read.plan_file import read_json
from wastetwin.scenarios.read.validation import validated


def load_state(
    scenario: Scenario,
    plan: Plan,
    source: Mapping[str, Any] | str | PathLike[str] | None,
    at: str | None,
    out_of_action: int | Iterable[int],
) -> DayState:
    """The last two are options, which come before what the source says. Raises InputError."""
    is_file = source is not None and not isinstance(source, Mapping)
    file = str(source) if is_file else "--state"
    document = read_json(file) if is_file else dict(source or {})  # type: ignore[arg-type]
    if isinstance(document, dict) and at is not None:
        document["time"] = at
    if isinstance(document, dict) and "time" not in document:
        raise refusal("--at", "", "the time is missing", 'Give --at 10:30, or "time" in the state.')
    state = validated(DayState, document, lambda key: "--at" if at and key == "time" else file)
    faults = [Fault(file, *complaint) for complaint in _complaints(scenario, plan, state)]
    crews = {crew.route: crew for crew in state.crews}
    for route in out_of_action if isinstance(out_of_action, Iterable) else [out_of_action]:
        if isinstance(route, Integral) and 1 <= route <= len(plan.routes):
            known = crews.get(route, CrewState(route=int(route)))
            crews[route] = known.model_copy(update={"out_of_action": True})
        else:
            faults.append(Fault("--out-of-action", "", *_no_route(plan, route)))
    raise_if_any(faults)
    return state.model_copy(update={"crews": tuple(crews.values())})


def _no_route(plan: Plan, number: object) -> tuple[str, str]:
    return f"there is no route {number!r}", f"Count the plan's {len(plan.routes)} routes from 1."


def _complaints(scenario: Scenario, plan: Plan, state: DayState) -> Iterator[Complaint]:
    known = dict.fromkeys([*scenario.stops.ids, *scenario.settings.transfer_points])
    meant = Suggester(known)
    for name in (name for name in state.done or () if name not in known):
        yield "done", f"unknown stop '{name}'", meant(name)
    for route, count in Counter(crew.route for crew in state.crews).items():
        if count > 1:
            yield "crews", f"route {route} is listed {count} times", "Give each crew once."
    for number, crew in enumerate(state.crews, 1):
        for key, problem, remedy in _crew_complaints(scenario, plan, crew):
            yield f"crews[{number}].{key}", problem, remedy


def _crew_complaints(scenario: Scenario, plan: Plan, crew: CrewState) -> Iterator[Complaint]:
    if crew.at is not None and crew.at not in scenario.places.index:
        yield "at", f"unknown place '{crew.at}'", suggest(crew.at, scenario.places.ids)
    if crew.route > len(plan.routes):
        yield "route", *_no_route(plan, crew.route)
        return
    vehicle = plan.routes[crew.route - 1].vehicle
    most_kg = scenario.settings.vehicles[vehicle].capacity_kg
    if (crew.load_kg or 0) > most_kg + SLACK_KG:
        problem = f"{crew.load_kg:,g} kg is more than a {vehicle} holds"
        yield "load_kg", problem, f"Give at most its capacity, {most_kg:,g} kg."
