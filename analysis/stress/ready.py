"""The ready cases, each worked out from the scenario and from what its plans lean on most."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from wastetwin.scenarios.checker.verdict import Verdict, check_plan
from wastetwin.scenarios.haul.stage import Stage, WindowKey
from wastetwin.scenarios.model.clock import DAY_MIN, format_clock, show_clock
from wastetwin.scenarios.model.demand import km_from
from wastetwin.scenarios.model.operations import Absence
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import sited

Changes = dict[str, Any]  # in the scenario's own tables
_Work = tuple[Absence, float]  # a crew, and the kg that it collects
_Key = TypeVar("_Key", bound=Hashable)

_FESTIVAL_FACTOR = 2.0
_FESTIVAL_SHARE = 0.1  # of the stops, where the scenario names no neighbourhoods
_MOST_CENTRES = 500  # tried for the festival
_SLOW_SPEED_FACTOR = 0.75
_DEMAND_CASE = re.compile(r"demand(\+[0-9]{1,3}|-[0-9]{1,2})(\.[0-9]+)?%?")
_NO_ROUTE = "a plan has no route that runs"
_ENTRY = "stress test"  # the name of a surge or a traffic period that a case adds


class Recipe(NamedTuple):
    description: str
    changes: list[Changes]  # for each plan


class DoesNotApplyError(Exception):
    """The message is the reason, for the user."""


@dataclass(frozen=True)
class Subject:
    """What is put under stress."""

    scenario: Scenario
    plans: Sequence[Plan]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return [check_plan(self.scenario, plan) for plan in self.plans]

    def for_all(self, description: str, changes: Changes) -> Recipe:
        return Recipe(description, [changes] * len(self.plans))


def _heaviest(amounts: Iterable[tuple[_Key, float]], otherwise: str) -> _Key:
    totals: dict[_Key, float] = defaultdict(float)
    for key, amount in amounts:
        totals[key] += amount
    if not totals:
        raise DoesNotApplyError(otherwise)
    return max(totals, key=totals.__getitem__)


def _plan_by_plan(texts: list[str]) -> str:
    if len(set(texts)) == 1:
        return texts[0]
    return "; ".join(f"{text} (plan {number})" for number, text in enumerate(texts, 1))


def grown(scenario: Scenario, growth: float) -> Changes:
    return {"demand": {"factor": round(scenario.settings.demand.factor * (1 + growth), 12)}}


def _more_demand(percent: float, subject: Subject) -> Recipe:
    changes = grown(subject.scenario, percent / 100)
    way = "less" if percent < 0 else "more"
    return subject.for_all(f"{abs(percent):g}% {way} waste at every stop", changes)


def _festival(subject: Subject) -> Recipe:
    stops = subject.scenario.stops
    extent: Changes
    if len(set(stops.neighbourhoods)) > 1:
        named = (
            (name, kg) for name, kg in zip(stops.neighbourhoods, stops.kg, strict=True) if name
        )
        name = _heaviest(named, "no stop lies in a neighbourhood")
        extent, where = {"neighbourhood": name}, f"in {name}"
    else:
        stop, radius_km = _heaviest_circle(subject.scenario)
        axes = ("lon", "lat") if stops.geographic else ("x", "y")
        extent = dict(zip(axes, stops.positions[stop].tolist(), strict=True), radius_km=radius_km)
        label = f"{stops.ids[stop]} ({stops.labels[stop]})" if stops.labels[stop] else None
        where = f"within {radius_km * 1000:,.0f} m of {label or stops.ids[stop]}"
    surges = {_ENTRY: {"factor": _FESTIVAL_FACTOR, **extent}}
    return subject.for_all(f"Twice the waste {where}", {"demand": {"surges": surges}})


def _heaviest_circle(scenario: Scenario) -> tuple[int, float]:
    """The stop at its centre, and a radius in whole metres that takes in its share of the stops."""
    stops = scenario.stops
    placed = np.flatnonzero(~np.isnan(stops.positions).any(axis=1))
    others = math.ceil(_FESTIVAL_SHARE * len(placed)) - 1
    circles = []
    for stop in placed[:: len(placed) // _MOST_CENTRES + 1].tolist():
        km = km_from(stops, tuple(stops.positions[stop]))
        radius_km = math.floor(np.partition(km[placed], others)[others] * 1000 + 1) / 1000
        circles.append(((stop, radius_km), stops.kg[km <= radius_km].sum()))
    return _heaviest(circles, "the stops have no neighbourhoods and no positions")


def _sole_outlets(settled: Scenario) -> Iterator[str]:
    """The facilities without which some stream would have nowhere to go."""
    settings = settled.settings
    shut = {*settings.disruptions.closed, *settings.transfer_points}
    is_open = np.array([name not in shut for name in settings.facilities], dtype=bool)
    takes = settled.accepts[:, settled.holds.any(axis=0)] & is_open[:, None]
    return compress(settings.facilities, (takes & (takes.sum(axis=0) == 1)).any(axis=1))


def _facility_closed(subject: Subject) -> Recipe:
    scenario, settings = subject.scenario, subject.scenario.settings
    spared = {*settings.disruptions.closed, *settings.transfer_points}
    if len(settings.facilities.keys() - spared) < 2:
        raise DoesNotApplyError("there is no second facility to go to")
    spared.update(*(_sole_outlets(sited(scenario, plan)) for plan in subject.plans))
    days = (day for verdict in subject.verdicts for day in verdict.days.values() or [verdict])
    loads = (load for day in days for load in day.deliveries.loads)
    name = _heaviest(
        ((load.facility, load.kg) for load in loads if load.facility not in spared),
        "each facility in use is the only one for some stream",
    )
    changes = {"disruptions": {"closed": [*settings.disruptions.closed, name]}}
    return subject.for_all(f"{name} takes no waste all day", changes)


def _absent(busiest: Callable[[list[_Work]], Absence], subject: Subject) -> Recipe:
    """Vehicles are numbered at will, so each plan loses its own busiest."""
    already = subject.scenario.settings.disruptions.missing
    changes, names = [], []
    for plan, verdict in zip(subject.plans, subject.verdicts, strict=True):
        crews = _crews(plan, verdict)
        lost = busiest([(it, kg) for it, kg in crews if not {it, _vehicle_of(it)} & {*already}])
        missing = [absence.model_dump(exclude_none=True) for absence in (*already, lost)]
        changes.append({"disruptions": {"missing": missing}})
        who = f"{lost.vehicle} {lost.number} of {lost.depot}"
        names.append(f"the {lost.shift} crew of {who}" if lost.shift else who)
    return Recipe(f"Without {_plan_by_plan(names)}", changes)


def _crews(plan: Plan, verdict: Verdict) -> Iterator[_Work]:
    for number, schedule in verdict.schedules.items():
        crew = plan.routes[number].model_dump(include=set(Absence.model_fields))
        yield Absence(**crew), sum(max(0.0, call.kg) for call in schedule.calls)


def _vehicle_of(crew: Absence) -> Absence:
    return crew.model_copy(update={"shift": None})


def _busiest_vehicle(crews: list[_Work]) -> Absence:
    return _heaviest(((_vehicle_of(crew), kg) for crew, kg in crews), _NO_ROUTE)


def _busiest_crew(crews: list[_Work]) -> Absence:
    """Not the sole crew of the busiest vehicle, if there is another: that case exists already."""
    vehicle = _busiest_vehicle(crews)
    others = [(crew, kg) for crew, kg in crews if _vehicle_of(crew) != vehicle]
    return _heaviest(others if others and len(others) == len(crews) - 1 else crews, _NO_ROUTE)


def _slow_traffic(subject: Subject) -> Recipe:
    settings = subject.scenario.settings
    in_use = {route.vehicle for plan in subject.plans for route in plan.routes if route.visits}
    if all(settings.vehicles[name].on_foot for name in in_use) and not settings.haul:
        raise DoesNotApplyError("no route is driven")
    all_day = {"start": "00:00", "end": "24:00", "speed_factor": _SLOW_SPEED_FACTOR}
    changes: Changes = {"traffic": {_ENTRY: all_day}}
    if settings.haul:  # its roads have their own times, which [traffic] leaves alone
        roads = settings.haul.roads.items()
        slowed = {name: {"travel_min": it.travel_min / _SLOW_SPEED_FACTOR} for name, it in roads}
        changes["haul"] = {"roads": slowed}
    return subject.for_all(f"Road speeds {1 - _SLOW_SPEED_FACTOR:.0%} lower all day", changes)


def _on_rail(
    disrupt: Callable[[Stage, WindowKey], tuple[str, Changes]], subject: Subject
) -> Recipe:
    """Each plan loses its own busiest window, or one that avoids another's would look sturdy."""
    if not (haul := subject.scenario.settings.haul) or not haul.stations:
        raise DoesNotApplyError("the scenario has no rail")
    stage = Stage.of(subject.scenario.settings)
    texts, changes = ["No train is used"] * len(subject.plans), [Changes() for _ in subject.plans]
    for number, plan in enumerate(subject.plans):
        booked = [
            ((trip.to, trip.window), trip.packs)
            for hauled in filter(None, (plan.haul, *plan.hauls.values()))
            for trip in hauled.trips
            if trip.window and not haul.stations[trip.to].windows[trip.window].cancelled
        ]
        if booked:
            station, window = _heaviest(booked, "")
            texts[number], keys = disrupt(stage, (station, window))
            changes[number] = {"haul": {"stations": {station: {"windows": {window: keys}}}}}
    if not any(changes):
        raise DoesNotApplyError("no plan sends anything by rail")
    return Recipe(_plan_by_plan(texts), changes)


def _shortened(stage: Stage, key: WindowKey) -> tuple[str, Changes]:
    (station, window), loading = key, stage.loadings[key]
    # What is left must not lie before the first shift, or it would be read as the next morning's.
    opens_min = max(loading.opens_min, stage.day_start_min)
    closes_min = (opens_min + loading.closes_min) / 2
    new, old = (show_clock(time_min % DAY_MIN) for time_min in (closes_min, loading.closes_min))
    times = {"opens": format_clock(opens_min), "closes": format_clock(closes_min)}
    return f"The {window} window at {station} closes at {new}, not {old}", times


def _cancelled(_: Stage, key: WindowKey) -> tuple[str, Changes]:
    station, window = key
    return f"The {window} train from {station} does not run", {"cancelled": True}


READY_CASES: dict[str, Callable[[Subject], Recipe]] = {
    **{f"demand+{percent}": partial(_more_demand, percent) for percent in (10, 25, 50)},
    "festival": _festival,
    "facility-closed": _facility_closed,
    "truck-missing": partial(_absent, _busiest_vehicle),
    "crew-missing": partial(_absent, _busiest_crew),
    "slow-traffic": _slow_traffic,
    "rail-shortened": partial(_on_rail, _shortened),
    "rail-cancelled": partial(_on_rail, _cancelled),
}


def ready_case(name: str) -> Callable[[Subject], Recipe] | None:
    """One of the ready set, or any other change in demand, such as `demand+30`."""
    if found := _DEMAND_CASE.fullmatch(name):
        return partial(_more_demand, float("".join(found.groups(""))))
    return READY_CASES.get(name)
