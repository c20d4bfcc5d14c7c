"""All that an export tells of a plan."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from wastetwin.analysis.calendar import Visit, Workday, missed_visits, visits, workdays
from wastetwin.analysis.export.gazetteer import Gazetteer
from wastetwin.analysis.export.halts import halts_of
from wastetwin.analysis.export.rounds import Round
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.haul.timetable import HaulTimetable
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import sited, unopened


class Left(NamedTuple):
    """A stop on no route."""

    place: int
    id: str
    label: str
    street: str
    stream: str
    kg: float
    reason: str
    day: int


@dataclass(frozen=True, eq=False)
class Handout:
    scenario: Scenario
    verdict: Verdict
    rounds: list[Round]  # in the plan's order; a route with no visits has none
    left: list[Left]
    sites: list[int]  # the depots and facilities, but for candidates that stay closed
    hauls: dict[int, HaulTimetable]  # by day
    days: list[Workday]  # this and the next of a calendar
    visits: list[Visit]

    @property
    def violations(self) -> list[str]:
        return list(map(str, self.verdict.violations))


def handout_of(scenario: Scenario, plan: Plan, verdict: Verdict, on: int | None = None) -> Handout:
    """The plan must be one that can be driven. `on` keeps to one day of a calendar."""
    gazetteer, places = Gazetteer(sited(scenario, plan)), scenario.places
    days = {day: it for day, it in (verdict.days or {1: verdict}).items() if on in (None, day)}
    driven = [
        position for position in sorted(verdict.schedules) if plan.routes[position].day in days
    ]
    closed = unopened(scenario, plan)
    return Handout(
        scenario,
        replace(verdict, metrics=days[on].metrics) if on else verdict,
        rounds=[_round(gazetteer, plan, verdict, position) for position in driven],
        left=[it for it in _left(gazetteer, plan, verdict) if it.day in days],
        sites=[places.index[name] for name in scenario.settings.premises if name not in closed],
        hauls={day: it.haul for day, it in days.items() if it.haul},
        days=[it for it in workdays(scenario, plan, verdict) if it.day in days],
        visits=[it for it in visits(scenario, plan) if it.day in days],
    )


def _round(gazetteer: Gazetteer, plan: Plan, verdict: Verdict, position: int) -> Round:
    route, schedule = plan.routes[position], verdict.schedules[position]
    own = f"day {route.day}: " * bool(verdict.days) + f"{route.label}: "
    return Round(
        scenario=gazetteer.scenario,
        number=position + 1,
        route=route,
        halts=halts_of(gazetteer, route, schedule),
        start_min=float(schedule.calls[0].leave_min),
        home_min=float(schedule.home_min),
        metrics=ledger.named(verdict.route_metrics[position]),
        violations=[
            f"{rule}: {message.removeprefix(own)}"
            for rule, message in verdict.violations
            if message.startswith(own)
        ],
    )


def _left(gazetteer: Gazetteer, plan: Plan, verdict: Verdict) -> list[Left]:
    scenario, vehicles = gazetteer.scenario, gazetteer.scenario.settings.vehicles
    narrowest = min(vehicles, key=lambda name: vehicles[name].width_m)  # it gets closest
    return [
        Left(
            place=(stop := scenario.places.index[it["id"]]),
            id=it["id"],
            label=gazetteer.label(stop),
            street=gazetteer.street(stop, narrowest),
            stream=gazetteer.stream(stop),
            kg=it["kg"],
            reason=it["reason"],
            day=it.get("day", 1),
        )
        for it in missed_visits(scenario, plan, verdict)
    ]
