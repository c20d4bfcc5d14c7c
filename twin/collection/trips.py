"""Cuts a route into trips, at the facility visits that the unloading rule keeps (rule 5)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools
from wastetwin.scenarios.model.scenario import Scenario


class Trip(NamedTuple):
    stops: tuple[int, ...]
    streams: frozenset[int]  # of those stops that hold waste
    tip: int | None  # the planned facility's position among the facilities


def trips_of(scenario: Scenario, places: Sequence[int], holds_waste: Bools) -> list[Trip]:
    trips: list[Trip] = []
    for trip in _planned_trips(scenario, places, holds_waste):
        if trips and _may_join(scenario, trips[-1], trip):
            before = trips.pop()
            trip = Trip(before.stops + trip.stops, before.streams | trip.streams, trip.tip)
        trips.append(trip)
    return [trip for trip in trips if trip.stops]


def takers(scenario: Scenario, streams: frozenset[int]) -> Bools:
    """Which facilities accept all of these streams."""
    return np.asarray(scenario.accepts[:, sorted(streams)].all(axis=1))


def _planned_trips(scenario: Scenario, places: Sequence[int], holds_waste: Bools) -> Iterator[Trip]:
    def trip(tip: int | None) -> Trip:
        streams = (int(scenario.stops.stream[stop]) for stop in stops if holds_waste[stop])
        return Trip(tuple(stops), frozenset(streams), tip)

    stops: list[int] = []
    for place in places:
        if scenario.places.is_stop(place):
            stops.append(place)
        else:
            yield trip(place - int(scenario.places.facilities[0]))
            stops = []
    yield trip(None)


def _may_join(scenario: Scenario, before: Trip, after: Trip) -> bool:
    """The route's last facility visit always stays, and so does one where the streams change."""
    if scenario.settings.rules.unloading == "planned" or after.tip is None:
        return False
    if after.streams:
        return not before.streams or before.streams == after.streams
    return bool(takers(scenario, before.streams)[after.tip])
