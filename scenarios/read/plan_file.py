"""Loads a plan, and checks that what it names exists in the scenario."""

from collections.abc import Iterator
from pathlib import Path

from wastetwin.scenarios.faults import Complaint, Fault, Suggester, raise_if_any, suggest
from wastetwin.scenarios.haul.references import unknown_haul_names
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.read.json_text import parse_json
from wastetwin.scenarios.read.text import read_text
from wastetwin.scenarios.read.validation import validated
from wastetwin.scenarios.sites import unsited

_OTHER_SCENARIO = "Check that the plan was made for this scenario."


def load_plan(path: str | Path) -> Plan:
    """Read a plan's file. Raises InputError."""
    return validated(Plan, read_json(path), lambda key: str(path))


def read_json(path: str | Path) -> object:
    return parse_json(str(path), read_text(Path(path)))


def require_known_names(scenario: Scenario, plan: Plan, file: str = "plan") -> None:
    """Raises InputError: such a plan is for another scenario, rather than infeasible."""
    complaints = [*_unknown_names(scenario, plan), *_unknown_days(scenario.settings, plan)]
    for haul in filter(None, (plan.haul, *plan.hauls.values())):
        complaints += unknown_haul_names(scenario.settings, haul)
    raise_if_any([Fault(file, *complaint) for complaint in complaints])


def _unknown_names(scenario: Scenario, plan: Plan) -> Iterator[Complaint]:
    settings = scenario.settings
    visitable = dict.fromkeys([*scenario.stops.ids, *settings.facilities])
    meant = Suggester(visitable, _OTHER_SCENARIO)
    meant_place = Suggester(scenario.places.ids, _OTHER_SCENARIO)
    meant_stop = Suggester(scenario.stops.ids, _OTHER_SCENARIO)
    for number, route in enumerate(plan.routes, 1):
        for key, name, known in (
            ("shift", route.shift, settings.shifts),
            ("depot", route.depot, settings.depots),
            ("vehicle", route.vehicle, settings.vehicles),
        ):
            if name not in known:
                yield f"routes[{number}].{key}", f"unknown {key} '{name}'", suggest(name, known)
        for name in route.visits:
            if name in settings.depots:
                yield f"routes[{number}].visits", f"'{name}' is a depot", "Leave depots out."
            elif name not in visitable:
                yield f"routes[{number}].visits", f"unknown stop or facility '{name}'", meant(name)
        for name in (name for leg in route.speeds_kmh for name in leg[:2]):
            if name not in scenario.places.index:
                yield f"routes[{number}].speeds_kmh", f"unknown place '{name}'", meant_place(name)
    yield from _unknown_sites(unsited(scenario).settings, plan)
    for number, left in enumerate(plan.unserved, 1):
        if left.id not in visitable or left.id in settings.facilities:
            yield f"unserved[{number}].id", f"unknown stop '{left.id}'", meant_stop(left.id)


def _unknown_days(settings: Settings, plan: Plan) -> Iterator[Complaint]:
    days = {f"routes[{number}].day": it.day for number, it in enumerate(plan.routes, 1)}
    days |= {f"unserved[{number}].day": it.day for number, it in enumerate(plan.unserved, 1)}
    days |= {f"hauls.{day}": day for day in plan.hauls}
    if not (calendar := settings.calendar):
        for key in (key for key, day in days.items() if day > 1 or key == "hauls.1"):
            yield key, "the scenario has only one day", "Remove it, or add a [calendar]."
        return
    for key in (key for key, day in days.items() if day > calendar.days):
        yield key, f"the calendar has {calendar.days} days", "Give one of them, counting from 1."
    if plan.haul:
        yield "haul", "a calendar has a haul for each day", "List them by day under 'hauls'."


def _unknown_sites(settings: Settings, plan: Plan) -> Iterator[Complaint]:
    """A site that is no candidate may be listed: it has been built since."""
    names = [site.id for site in plan.sites]
    for number, site in enumerate(plan.sites, 1):
        facility = settings.facilities.get(site.id)
        choices = facility.technologies if facility else {}
        if site.id not in settings.premises:
            problem = f"unknown depot or facility '{site.id}'"
            yield f"sites[{number}].id", problem, suggest(site.id, settings.premises)
        elif site.id in names[: number - 1]:
            yield f"sites[{number}].id", f"{site.id} is listed twice", "A site has one technology."
        elif site.technology and site.technology not in choices and site.id in settings.candidates:
            remedy = suggest(site.technology, choices) if choices else "Remove it."
            yield f"sites[{number}].technology", f"unknown technology '{site.technology}'", remedy
