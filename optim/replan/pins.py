"""Reads the pins that a planner gives, and tells those that a plan breaks."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from wastetwin.optim.replan.changes import routes_by_stop, stops_of
from wastetwin.optim.start import Start
from wastetwin.scenarios.checker.schedule import Violation
from wastetwin.scenarios.faults import Fault, Suggester, raise_if_any
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario

_ROUTE = re.compile(r"route:([0-9]{1,9})")


class Pins(NamedTuple):
    stops: frozenset[str]
    routes: frozenset[int]  # by position among the usable routes


def read_pins(
    scenario: Scenario, texts: Iterable[str], old: Plan, usable: Mapping[int, Route]
) -> Pins:
    """`usable` holds the salvaged routes, by their positions in `old`. Raises InputError."""
    known, meant = set(scenario.stops.ids), Suggester(scenario.stops.ids, "")
    routed = {name for route in usable.values() for name in route.visits} & known
    stops, routes, faults = set[str](), set[int](), list[Fault]()
    for name in _names(texts, known):
        match = None if name in known else _ROUTE.fullmatch(name)
        if name in routed:
            stops.add(name)
        elif match and int(match[1]) - 1 in usable:
            routes.add(list(usable).index(int(match[1]) - 1))
        elif match:
            faults.append(Fault("--pin", name, *_unusable_route(old, int(match[1]))))
        elif name in known:
            problem = "this stop is on no route that can be kept"
            faults.append(Fault("--pin", name, problem, "Put it on one, or remove the pin."))
        else:
            remedy = f"{meant(name)} A whole route is pinned as route:1.".lstrip()
            faults.append(Fault("--pin", "", f"unknown stop '{name}'", remedy))
    raise_if_any(faults)
    return Pins(frozenset(stops), frozenset(routes))


def _names(texts: Iterable[str], known: set[str]) -> Iterable[str]:
    """Commas part the names, unless they belong to an id."""
    parts = ([text] if text in known else text.split(",") for text in texts)
    return dict.fromkeys(name.strip() for names in parts for name in names)


def _unusable_route(old: Plan, number: int) -> tuple[str, str]:
    if not 1 <= number <= len(old.routes):
        return "there is no such route", f"Count the plan's {len(old.routes)} routes from 1."
    label = old.routes[number - 1].label
    return f"the route of {label} has no crew or no stop today", "Remove the pin."


def broken_pins(scenario: Scenario, start: Start, plan: Plan) -> Iterator[Violation]:
    now = {route.label: stops_of(scenario, route) for route in plan.routes}
    for route in (start.plan.routes[number] for number in sorted(start.pinned_routes)):
        if now.get(route.label) != stops_of(scenario, route):
            yield Violation("pin", f"{route.label}: this route cannot be driven as it is pinned")
    after = routes_by_stop(scenario, plan)
    for name, label in routes_by_stop(scenario, start.plan).items():
        if name in start.pinned_stops and after.get(name) != label:
            yield Violation("pin", f"{label}: no way was found to keep {name} on this route")
