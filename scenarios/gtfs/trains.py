"""The trains at one station around one date."""

import datetime
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.faults import InputError, refusal, some_of
from wastetwin.scenarios.gtfs import services
from wastetwin.scenarios.gtfs.feed import Feed
from wastetwin.scenarios.gtfs.passing import Line
from wastetwin.scenarios.gtfs.runs import Call, Run, timed_run
from wastetwin.scenarios.gtfs.stations import Stations, find_station, group_stations, read_stops
from wastetwin.scenarios.gtfs.trips import RailTrips, list_trips, read_calls
from wastetwin.scenarios.gtfs.values import DAY_S, LONGEST_TRIP_DAYS

MOST_TRAINS = 100_000  # at the station, over the days that are looked at

_DAYS_AHEAD = 3  # a day may start at 24:00, and its last gap runs on beyond its end


class Train(NamedTuple):
    """Times are minutes from the midnight at which the date begins."""

    arrive_min: float
    depart_min: float
    stops: bool
    estimated: bool
    route: str
    trip_id: str
    service_date: datetime.date


@dataclass(frozen=True)
class StationTrains:
    station: str
    stop_ids: tuple[str, ...]
    date: datetime.date
    trains: tuple[Train, ...]  # in order, from the day before to some days after
    period: tuple[datetime.date, datetime.date]  # the first and last service days of the feed
    warnings: tuple[str, ...]


def trains_at(path: Path, station: str, date: datetime.date) -> StationTrains:
    """Raises InputError. The answer is kept until the feed changes."""
    return _remembered(path, station, date, (path.absolute(), Feed(path).stamp()))


@lru_cache(maxsize=256)
def _remembered(path: Path, wanted: str, date: datetime.date, _stamp: object) -> StationTrains:
    feed = Feed(path)
    trips, numbers = list_trips(feed)
    calendar = services.read_calendar(feed, {trip.service for trip in trips})
    services.require_covered(feed, calendar, date)  # before the long read
    stops = read_stops(feed)
    rail = read_calls(feed, trips, numbers, {name: at for at, name in enumerate(stops)})
    stations = group_stations(
        list(stops.values()), np.unique(rail.calls["stop"]).astype(int).tolist()
    )
    station = find_station(feed, stations, wanted)
    if not calendar.running(date):
        feed.warnings.append(f"{path} has no train anywhere on {date}; it may not cover that day.")
    days = _service_days(feed, calendar, date, stations.stops[station].zone)
    trains = list(islice(_Visits(feed, rail, stations, station).trains(days), MOST_TRAINS + 1))
    if len(trains) > MOST_TRAINS:
        problem = f"the station has more than the limit of {MOST_TRAINS:,} trains around that date"
        raise refusal(path, "", problem, "Check headway_secs in frequencies.txt.")
    return StationTrains(
        stations.stops[station].name,
        tuple(stop.id for stop in stations.members(station)),
        date,
        tuple(sorted(trains)),
        (calendar.first, calendar.last),
        tuple(dict.fromkeys(feed.warnings)),
    )


class _ServiceDay(NamedTuple):
    date: datetime.date
    offset_s: int  # of its times from those of the date that was asked for
    running: set[str]


def _service_days(
    feed: Feed, calendar: services.Calendar, date: datetime.date, station_zone: str
) -> list[_ServiceDay]:
    zone = services.agency_zone(feed)
    local = (zone and station_zone and services.zone_named(feed, station_zone)) or zone
    origin_s, one_day = services.day_start_s(date, local), datetime.timedelta(1)
    if origin_s != services.day_start_s(date, zone):
        feed.warnings.append(f"The feed's times are converted from {zone} to {local}.")
    eve_s, morrow_s = (services.day_start_s(date + one_day * it, local) for it in (-1, 1))
    if morrow_s - eve_s != 2 * DAY_S:
        feed.warnings.append(
            f"The clocks change in a night next to {date}. All times are on the clock of its noon."
        )
    dates = (date + one_day * ahead for ahead in range(-LONGEST_TRIP_DAYS, _DAYS_AHEAD + 1))
    return [
        _ServiceDay(it, services.day_start_s(it, zone) - origin_s, calendar.running(it))
        for it in dates
    ]


class _Visits:
    """The trips that stop at a station or pass it."""

    def __init__(self, feed: Feed, rail: RailTrips, stations: Stations, station: int) -> None:
        self.feed, self.rail, self.stations, self.station = feed, rail, stations, station
        of_stop = np.zeros(len(stations.stops), int)
        of_stop[list(stations.of_stop)] = list(stations.of_stop.values())
        self.called = of_stop[rail.calls["stop"].astype(int)]
        self.stopping = self._trips(self.called == station)
        self.line = Line(station, self._patterns(), stations.positions)

    def trains(self, days: list[_ServiceDay]) -> Iterator[Train]:
        backwards, loose = [], False
        for number in sorted({*self.stopping, *self._passing()}):
            trip = self.rail.trips[number]
            if not (its_days := [day for day in days if trip.service in day.running]):
                continue
            run = self._run(number)
            backwards += [trip.id] * run.backwards
            loose |= any(not it.exact for it in self.rail.headways.get(number, ()))
            for call, stops in self._at_station(number, run):
                for day in its_days:
                    arrive_s, depart_s = call.arrive_s + day.offset_s, call.depart_s + day.offset_s
                    if depart_s >= -DAY_S:
                        about = stops, call.estimated, trip.route, trip.id, day.date
                        yield Train(round(arrive_s) / 60, round(depart_s) / 60, *about)
        self.feed.warnings += _doubts(backwards, loose)

    def _at_station(self, number: int, run: Run) -> Iterator[tuple[Call, bool]]:
        """Each time that the trip is there on a service day, and whether it stops."""
        visits = [(call, True) for call in run.calls if call.station == self.station]
        visits += [(call, False) for call in self.line.passings(run.calls)]
        if number not in self.rail.headways:
            yield from visits
        for headway in self.rail.headways.get(number, ()):
            for start_s in headway.starts_s:
                late_s = start_s - run.calls[0].depart_s
                for call, stops in visits:
                    times_s = call.arrive_s + late_s, call.depart_s + late_s
                    yield Call(call.station, *times_s, call.estimated or not headway.exact), stops

    def _patterns(self) -> Iterable[list[Call]]:
        """One run for each order of stops, whatever its date: a halt may open on Sundays only."""
        found = {}
        for number in self.stopping:
            if (pattern := self.rail.calls_of(number)["stop"].tobytes()) not in found:
                with suppress(InputError):  # told if the trip runs around the date
                    found[pattern] = self._run(number).calls
        return found.values()

    def _passing(self) -> list[int]:
        known, trip = np.isin(self.called, self.line.neighbours), self.rail.calls["trip"]
        rows = np.flatnonzero(known[:-1] & known[1:] & (trip[:-1] == trip[1:]))
        legs = zip(self.called[rows].tolist(), self.called[rows + 1].tolist(), strict=True)
        return self._trips(rows[np.array([self.line.share(*it) is not None for it in legs], bool)])

    def _trips(self, rows: np.ndarray) -> list[int]:
        return [int(number) for number in np.unique(self.rail.calls["trip"][rows])]

    def _run(self, number: int) -> Run:
        file, trip = self.feed.file("stop_times.txt"), self.rail.trips[number].id
        return timed_run(file, trip, self.rail.calls_of(number), self.stations)


def _doubts(backwards: list[str], loose: bool) -> Iterator[str]:
    if backwards:
        yield (
            f"The times of these trips run backwards: {some_of(backwards, 3)}. "
            "A step back of over 12 hours is read as passing midnight, and others as written."
        )
    if loose:
        yield (
            "Some trains have a headway and no exact times. They are spaced evenly from its start, "
            "and the real gaps between them may lie elsewhere."
        )
