"""What a calendar owes each stop, with the defaults of its streams filled in."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.calendar.filling import chance_over_the_year
from wastetwin.scenarios.calendar.frequency import heaviest_gap, least_frequency
from wastetwin.scenarios.calendar.patterns import Pattern, patterns
from wastetwin.scenarios.faults import refusal, some_of
from wastetwin.scenarios.model.calendar import Calendar, weekday_bits
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import Stops


@dataclass(frozen=True, eq=False)
class Needs:
    """Per stop. Days count from 0."""

    days: int
    kg_per_day: Floats
    capacity_kg: Floats  # NaN where it is not known
    frequency: Ints
    chosen: Bools  # from the fill rate, so that more visits would do as well
    allowed: tuple[Pattern, ...]
    patterns: tuple[tuple[Pattern, ...], ...]


def calendar_of(scenario: Scenario) -> Calendar:
    """Raises InputError."""
    if not (calendar := scenario.settings.calendar):
        remedy = "Add a [calendar] with its days, and give the streams or stops a frequency."
        raise refusal(scenario.file, "calendar", "the scenario has only one day", remedy)
    return calendar


def needs_of(scenario: Scenario) -> Needs:
    settings, stops, calendar = scenario.settings, scenario.stops, calendar_of(scenario)
    allowed, frequency = stated_visits(calendar, settings, stops)
    kg_per_day = _daily_kg(calendar, stops, frequency)
    capacity_kg = capacities_kg(settings, stops)
    chosen = ~np.isnan(capacity_kg) & (calendar.overflow_chance is not None)
    for days in {allowed[stop] for stop in np.flatnonzero(chosen)}:
        alike = chosen & np.array([it == days for it in allowed])
        frequency[alike] = least_frequency(
            settings.uncertainty,
            kg_per_day[alike],
            capacity_kg[alike],
            calendar.overflow_chance or 0.0,
            calendar.days,
            days,
        )
    choices = [patterns(calendar.days, *it) for it in zip(allowed, frequency.tolist(), strict=True)]
    return Needs(calendar.days, kg_per_day, capacity_kg, frequency, chosen, allowed, (*choices,))


def _daily_kg(calendar: Calendar, stops: Stops, stated: Ints) -> Floats:
    return stops.kg if stops.kg_is_daily else stops.kg * stated / calendar.days


def overflow_doubts(settings: Settings, stops: Stops) -> Iterator[str]:
    """Of the stops at which no frequency keeps to `overflow_chance`."""
    if not ((calendar := settings.calendar) and calendar.overflow_chance):
        return
    allowed, stated = stated_visits(calendar, settings, stops)
    kg_per_day, capacity_kg = _daily_kg(calendar, stops, stated), capacities_kg(settings, stops)
    unsafe = np.zeros(len(stops), bool)
    for days in set(allowed):
        alike = np.isfinite(capacity_kg) & [it == days for it in allowed]
        week = heaviest_gap(settings.uncertainty, calendar.days, days, len(days))
        found = chance_over_the_year(
            settings.uncertainty, kg_per_day[alike], capacity_kg[alike], week
        )
        unsafe[alike] = found > calendar.overflow_chance
    if names := [stops.ids[stop] for stop in np.flatnonzero(unsafe)]:
        yield (
            f"No frequency keeps to calendar.overflow_chance at {some_of(names)}: they fill too "
            "fast between two allowed days. Give them more bins, or allow more weekdays."
        )


def stated_visits(
    calendar: Calendar, settings: Settings, stops: Stops
) -> tuple[tuple[Pattern, ...], Ints]:
    """Each stop's allowed days, and its frequency: its own, its streams' highest, or daily."""
    streams = list(settings.streams.values())
    holds = stops.holding(len(streams))
    bits = stops.weekdays.copy()
    for number, stream in enumerate(streams):
        bits[holds[:, number]] &= weekday_bits(stream.weekdays)
    open_days = {it: calendar.open_days(it) for it in set(bits.tolist())}
    allowed = tuple(open_days[it] for it in bits.tolist())
    daily = np.array([len(it) for it in allowed], dtype=np.int64)
    by_stream = np.array([it.frequency or 0 for it in streams])
    usual = (holds * np.where(by_stream, by_stream, daily[:, None])).max(axis=1)
    return allowed, np.where(np.isnan(stops.frequency), usual, stops.frequency).astype(np.int64)


def capacities_kg(settings: Settings, stops: Stops) -> Floats:
    """Its own, or else that of its bins."""
    streams = settings.streams.values()
    bin_kg = np.array([(it.bin_m3 or np.nan) * (it.density_kg_per_m3 or np.nan) for it in streams])
    of_bins = np.where(stops.bins > 0, stops.bins * bin_kg[stops.stream], np.nan)
    return np.where(np.isnan(stops.capacity_kg), of_bins, stops.capacity_kg)
