"""A handout as flat records: the rows of the workbook, and the properties in GeoJSON.

Keys that end in `_min` are clock times, in minutes from midnight.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

from wastetwin.analysis.calendar import day_name
from wastetwin.analysis.export.handout import Handout
from wastetwin.analysis.export.rounds import Round
from wastetwin.scenarios.haul.timetable import TrainTimes, TripTimes
from wastetwin.scenarios.model.scenario import Scenario

Value: TypeAlias = str | int | float | None
Record: TypeAlias = dict[str, Value]

# Named apart from the records, so that a table without rows has its columns too.
ROUTE_KEYS = (
    *("route", "day", "shift", "depot", "vehicle", "number", "start_min", "home_min"),
    *("stops", "tips", "u_turns", "km", "collected_kg", "cost", "co2_kg"),
)
HALT_KEYS = (
    *("route", "order", "kind", "stop_number", "id", "label", "street", "stream"),
    *("arrive_min", "leave_min", "earliest_min", "latest_min"),
    *("kg", "load_kg", "leg_km", "u_turns", "note"),
)
LEFT_KEYS = ("id", "label", "street", "stream", "kg", "reason")
TRIP_KEYS = (
    *("facility", "truck", "to", "window", "packs", "kg"),
    *("start_min", "leave_by_min", "arrive_min", "back_min", "roads"),
)
TRAIN_KEYS = (
    *("train", "station", "window", "to", "packs", "kg"),
    *("loaded_min", "depart_min", "arrive_min"),
)


def dated(keys: Sequence[str], scenario: Scenario) -> Sequence[str]:
    """In a calendar, every row says which day it belongs to."""
    return ("day", *keys) if scenario.settings.calendar else keys


def _on(day: int, record: Record, scenario: Scenario) -> Record:
    return {"day": day, **record} if scenario.settings.calendar else record


def route_record(it: Round) -> Record:
    route = it.route
    values: tuple[Value, ...] = (
        *(it.number, route.day, route.shift, route.depot, route.vehicle, route.number),
        *(it.start_min, it.home_min, it.count("stop"), it.count("tip", "shuttle")),
        sum(halt.u_turns for halt in it.halts),
        *(it.metrics[name] for name in ("km", "collected_kg", "cost", "co2_kg")),
    )
    return dict(zip(ROUTE_KEYS, values, strict=True))


def halt_records(of: Round) -> Iterator[Record]:
    for order, it in enumerate(of.halts):
        values: tuple[Value, ...] = (
            *(of.number, order, it.kind, it.number, it.id, it.label, it.street, it.stream),
            *(it.arrive_min, it.leave_min, it.earliest_min, it.latest_min),
            *(it.kg, it.load_kg, it.km, it.u_turns, it.note),
        )
        yield _on(of.route.day, dict(zip(HALT_KEYS, values, strict=True)), of.scenario)


def left_records(handout: Handout) -> list[Record]:
    keys = dated(LEFT_KEYS, handout.scenario)
    return [{key: getattr(it, key) for key in keys} for it in handout.left]


def trip_records(handout: Handout) -> list[Record]:
    trips = ((day, it) for day, haul in handout.hauls.items() for it in haul.trips)
    return [_on(day, _trip(it), handout.scenario) for day, it in trips]


def train_records(handout: Handout) -> list[Record]:
    trains = ((day, it) for day, haul in handout.hauls.items() for it in haul.trains)
    return [_on(day, _train(it), handout.scenario) for day, it in trains if it.packs]


def grid_keys(handout: Handout) -> list[str]:
    return ["id", "label", "stream", "visits", *(day_name(it.day) for it in handout.days)]


def grid_records(handout: Handout) -> list[Record]:
    """A row for each stop of a calendar, with the number of its route under each of its days."""
    stops, index, rows = handout.scenario.stops, handout.scenario.places.index, dict[str, Record]()
    blank: Record = dict.fromkeys(grid_keys(handout))
    for name, group in groupby(handout.visits, key=lambda visit: visit.id):
        own = list(group)
        about = {"id": name, "label": stops.labels[index[name]], "stream": own[0].stream}
        routes = {day_name(it.day): "left" if it.route is None else it.route + 1 for it in own}
        rows[name] = {**blank, **about, "visits": len(own), **routes}
    return list(rows.values())


def _trip(it: TripTimes) -> Record:
    trip = it.trip
    values: tuple[Value, ...] = (
        *(trip.facility, trip.truck, trip.to, trip.window, trip.packs, it.kg),
        *(it.start_min, trip.leave_by, it.arrive_min, it.back_min, ", ".join(trip.roads)),
    )
    return dict(zip(TRIP_KEYS, values, strict=True))


def _train(it: TrainTimes) -> Record:
    values: tuple[Value, ...] = (
        *(it.run.train, it.run.station, it.run.window, it.run.to, it.packs, it.kg),
        *(it.loaded_min, it.depart_min, it.arrive_min),
    )
    return dict(zip(TRAIN_KEYS, values, strict=True))


def is_clock(key: str) -> bool:
    return key.endswith("_min")


def shown_key(key: str) -> str:
    """Files show a clock time as such, so its name drops the unit."""
    return key.removesuffix("_min")
