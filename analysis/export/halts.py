"""Turns the checker's schedule of a route into the halts that its crew makes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wastetwin.analysis.export.gazetteer import Gazetteer
from wastetwin.analysis.export.rounds import Halt, Kind
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.checker.schedule import Call, Schedule
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import SLACK_MIN, Scenario
from wastetwin.scenarios.model.watch import Rest
from wastetwin.scenarios.steering import travel_of


def halts_of(gazetteer: Gazetteer, route: Route, schedule: Schedule) -> list[Halt]:
    scenario, calls = gazetteer.scenario, schedule.calls
    places = np.array([call.place for call in calls])
    travel, vehicle = travel_of(scenario, route), scenario.settings.vehicles[route.vehicle]
    site_km = np.zeros(len(scenario.places))
    site_km[: len(scenario.stops)] = scenario.settings.bins.site_km(scenario.stops.bins)
    legs_km = travel.legs(vehicle, places[:-1], places[1:]).km + site_km[places[1:]]
    km = [0.0, *legs_km.tolist()]
    u_turns = [0, *travel.u_turns(vehicle, places[:-1], places[1:]).tolist()]
    speeds_kmh = {(origin, target): kmh for origin, target, kmh in route.speeds_kmh}
    halts, numbers = list[Halt](), dict[int, int]()
    for k, (call, kind) in enumerate(zip(calls, _kinds(scenario, route, places), strict=True)):
        if kind in ("stop", "pickup"):
            numbers.setdefault(call.place, len(numbers) + 1)
        halt = _halt(gazetteer, route, call, kind)
        speed_kmh = speeds_kmh.get((halts[-1].id, halt.id)) if km[k] else None
        halt = replace(halt, km=km[k], u_turns=u_turns[k], speed_kmh=speed_kmh)
        halts.append(replace(halt, number=numbers.get(call.place)))
    if vehicle.compartments_kg:
        halts = list(_with_streams_tipped(gazetteer, halts))
    skipped = ("start", "home") if vehicle.hired else ()
    return [halt for halt in _with_breaks(halts, schedule.rests) if halt.kind not in skipped]


def _with_streams_tipped(gazetteer: Gazetteer, halts: Sequence[Halt]) -> Iterator[Halt]:
    """So that the crew knows which compartments to empty."""
    scenario = gazetteer.scenario
    aboard = np.zeros(len(scenario.settings.streams), bool)
    for halt in halts:
        if halt.kind == "tip":
            tipped = aboard & scenario.accepts[halt.place - len(scenario.places)]
            aboard &= ~tipped
            halt = replace(halt, stream=gazetteer.streams(tipped))
        elif halt.kg > 0:
            aboard |= scenario.holds[halt.place]
        yield halt


def _kinds(scenario: Scenario, route: Route, places: Ints) -> list[Kind]:
    settings = scenario.settings
    on_foot = settings.vehicles[route.vehicle].on_foot
    points = set() if on_foot else {scenario.places.index[it] for it in settings.transfer_points}
    kinds: list[Kind] = ["start"]
    for k, place in enumerate(places[1:-1].tolist(), 1):
        if not (scenario.places.is_stop(place) or place in points):
            kinds.append("tip")
        elif kinds[-1] == "tip" and places[k - 2] == place:
            kinds[-1:] = ["shuttle", "return"]
        else:
            kinds.append("pickup" if place in points else "stop")
    return [*kinds, "home"]


def _halt(gazetteer: Gazetteer, route: Route, call: Call, kind: Kind) -> Halt:
    earliest_min, latest_min = gazetteer.window_min(call.place, route.shift)
    return Halt(
        kind=kind,
        place=call.place,
        id=gazetteer.scenario.places.ids[call.place],
        label=gazetteer.label(call.place),
        street=gazetteer.street(call.place, route.vehicle),
        stream=gazetteer.stream(call.place),
        arrive_min=float(call.arrive_min),
        begin_min=float(call.begin_min),
        leave_min=float(call.leave_min),
        kg=float(call.kg),
        load_kg=float(call.load_kg),
        earliest_min=earliest_min,
        latest_min=latest_min,
    )


def _with_breaks(halts: Sequence[Halt], rests: Sequence[Rest]) -> Iterator[Halt]:
    """A break is taken before a leg, or on arrival, and then the call counts from its end."""
    ahead, last = list(rests), halts[0]
    yield last
    for halt in halts[1:]:
        while ahead and ahead[0].end_min <= halt.begin_min + SLACK_MIN:
            rest = ahead.pop(0)
            on_arrival = rest.start_min - rest.idle_min >= halt.arrive_min - SLACK_MIN
            yield _break(rest, halt if on_arrival else last, last.load_kg)
            halt = replace(halt, arrive_min=max(halt.arrive_min, float(rest.end_min)))
        yield (last := halt)


def _break(rest: Rest, at: Halt, load_kg: float) -> Halt:
    return Halt(
        kind="break",
        place=at.place,
        id=at.id,
        label=at.label,
        street=at.street,
        stream="",
        arrive_min=float(rest.start_min),
        begin_min=float(rest.start_min),
        leave_min=float(rest.end_min),
        kg=0.0,
        load_kg=load_kg,
    )
