"""Joins what the crews have done and what they are to do into a plan of the whole day."""

from itertools import pairwise

from wastetwin.optim.midday.planner import Onward, RestOfDay, with_visits
from wastetwin.optim.midday.standing import Situation, Standing
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario


def whole_day(whole: Scenario, old: Plan, situation: Situation, rest: RestOfDay) -> Plan:
    """What each crew has done, and then what it is to do. Routes keep their numbers."""
    ahead = {it.route.label: it for it in rest.onward}
    routes = []
    for crew in situation.standings:
        onward = ahead.pop(crew.route.label, None)
        if onward and not crew.on_duty:
            routes.append(_setting_out(whole, onward))
        else:
            routes.append(_joined(crew, onward))
    routes += [_setting_out(whole, onward) for onward in ahead.values()]
    left = tuple(it for it in rest.unserved if it.id not in whole.settings.facilities)
    return old.model_copy(update={"routes": tuple(routes), "unserved": left})


def _joined(crew: Standing, onward: Onward | None) -> Route:
    parts = [with_visits(crew.route, crew.past), *([onward.route] if onward else [])]
    visits = tuple(name for part in parts for name in part.visits)
    legs = set(pairwise((crew.route.depot, *visits, crew.route.depot)))
    speeds = {it[:2]: it for part in parts for it in part.speeds_kmh if it[:2] in legs}
    headings = tuple(it for part in parts for it in part.headings)
    changes = {"visits": visits, "headings": headings, "speeds_kmh": tuple(speeds.values())}
    return crew.route.model_copy(update=changes)


def _setting_out(whole: Scenario, onward: Onward) -> Route:
    later = round(onward.leave_min, 2) > whole.settings.shifts[onward.route.shift].start
    return onward.route.model_copy(update={"start": round(onward.leave_min, 2) if later else None})
