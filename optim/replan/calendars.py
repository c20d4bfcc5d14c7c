"""Starts a calendar from an existing one, and tells whose days have changed."""

from collections import defaultdict

from wastetwin.optim.replan.changes import Changes, Move, stops_of
from wastetwin.optim.replan.planner import Existing
from wastetwin.optim.replan.salvage import require_a_common_stop, salvage_routes
from wastetwin.optim.start import Start
from wastetwin.scenarios.calendar.days import joined
from wastetwin.scenarios.calendar.needs import calendar_of
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario


def take_over_calendar(scenario: Scenario, given: Plan, file: str) -> Existing:
    """Raises InputError if the plan has nothing to do with the scenario."""
    require_a_common_stop(scenario, given, file)
    last, days, warnings = calendar_of(scenario).days, {}, []
    used = sorted({route.day for route in given.routes})
    for day in (day for day in used if day <= last):
        own = tuple(it.model_copy(update={"day": 1}) for it in given.routes if it.day == day)
        routes, sites, said = salvage_routes(scenario, Plan(routes=own, sites=given.sites), file)
        days[day] = Plan(routes=tuple(routes.values()), sites=sites)
        warnings += said
    if beyond := [str(day) for day in used if day > last]:
        warnings.append(f"{file}: dropped days that the calendar does not have: {some_of(beyond)}.")
    known = scenario.places.index
    left = tuple(it for it in given.unserved if it.day <= last and it.id in known)
    usable = joined(days).model_copy(update={"unserved": left})
    return Existing(given, Start(usable), check_plan(scenario, usable), warnings)


def changed_days(scenario: Scenario, old: Plan, new: Plan) -> Changes:
    """Residents mind the days, and not which crew comes."""
    before, after = _days_by_stop(scenario, old), _days_by_stop(scenario, new)
    moved = (Move(name, days, after.get(name)) for name, days in before.items())
    added = (Move(name, None, days) for name, days in after.items() if name not in before)
    return Changes(0.0, tuple(it for it in moved if it.origin != it.target), tuple(added), ())


def _days_by_stop(scenario: Scenario, plan: Plan) -> dict[str, str]:
    days = defaultdict(set)
    for route in plan.routes:
        for name in stops_of(scenario, route):
            days[name].add(route.day)
    return {
        name: f"day{'s' * (len(it) > 1)} {', '.join(map(str, sorted(it)))}"
        for name, it in days.items()
    }
