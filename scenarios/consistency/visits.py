"""Checks a calendar and service areas against the streams and the stops."""

from collections.abc import Iterator

import numpy as np

from wastetwin.scenarios.calendar.needs import capacities_kg, stated_visits
from wastetwin.scenarios.faults import Complaint, some_of, suggest
from wastetwin.scenarios.model.calendar import EVERY_WEEKDAY, Calendar, weekday_bits
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import Stops


def unworkable_visits(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    yield from _unworkable_areas(settings, stops)
    if settings.calendar:
        yield from _unworkable_calendar(settings.calendar, settings, stops)
        return
    for name, stream in settings.streams.items():
        if stream.frequency or weekday_bits(stream.weekdays) != EVERY_WEEKDAY:
            problem = "frequency and weekdays need a horizon"
            yield f"streams.{name}", problem, "Add a [calendar] with its days."


def _unworkable_calendar(
    calendar: Calendar, settings: Settings, stops: Stops
) -> Iterator[Complaint]:
    allowed, frequency = stated_visits(calendar, settings, stops)
    counts = np.array([len(it) for it in allowed])
    restricted = [weekday_bits(it.weekdays) for it in settings.streams.values()]
    if calendar.days % 7 and {*restricted, *stops.weekdays.tolist()} != {EVERY_WEEKDAY}:
        problem = "a stream or stop has weekdays, which would shift each time the horizon repeats"
        yield "calendar.days", problem, "Make it a multiple of 7."
    elif short := [stops.ids[it] for it in np.flatnonzero(counts < np.maximum(frequency, 1))]:
        problem = f"these stops have fewer allowed days than visits: {some_of(short)}"
        yield "calendar", problem, "Lower their frequency, or allow more weekdays."
    if calendar.overflow_chance and len(stops) and np.isnan(capacities_kg(settings, stops)).all():
        remedy = "Give the stops capacity_kg, or the streams bin_m3 and density_kg_per_m3."
        yield "calendar.overflow_chance", "no stop has a known capacity", remedy
    files = {
        "uncertainty.recorded": settings.uncertainty.recorded,
        "demand.levels": settings.demand.levels,
    }
    for key in (key for key, file in files.items() if file and stops.kg_is_daily):
        problem = "its weights are per visit, but the stops give kg_per_day"
        yield key, problem, "Give the stops kg and a frequency."


def _unworkable_areas(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    if (areas := settings.rules.areas) == "any":
        return
    if any(vehicle.hired for vehicle in settings.vehicles.values()):
        yield "rules.areas", "a hired vehicle has no depot, and so no area", "Use one or the other."
    column, cells = ("depot", stops.depots) if areas == "today" else ("site", stops.sites)
    if areas != "by-stream" and len(stops) and not any(cells):
        yield "rules.areas", f"no stop names its {column}", f"Add a column '{column}' to the stops."
    for name in sorted({*stops.depots} - {"", *settings.depots}) if areas == "today" else ():
        problem = f"the stop {stops.ids[stops.depots.index(name)]} has an unknown depot '{name}'"
        yield "rules.areas", problem, suggest(name, settings.depots)
