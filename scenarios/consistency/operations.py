"""Checks the tables of docs/operations.md against the rest of the scenario."""

from collections.abc import Iterator
from statistics import fmean

import numpy as np

from wastetwin.scenarios.faults import Complaint, suggest, undefined
from wastetwin.scenarios.model.calendar import MONTHS, WEEKDAYS
from wastetwin.scenarios.model.demand import surging
from wastetwin.scenarios.model.settings import Settings, Uncertainty
from wastetwin.scenarios.model.stops import Stops

_MOST_DRIFT = 0.05  # of the calendar's factors from a mean of 1, before it is worth a warning
_MOST_ACCIDENTS_PER_MILLION_KM = 1e6


def unworkable_operations(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    yield from _unworkable_vehicles(settings)
    yield from _misplaced_surges(settings, stops)
    yield from _unknown_disruptions(settings)
    for name in (settings.haul.facilities or ()) if settings.haul else ():
        if name in settings.transfer_points:
            yield "haul.facilities", f"'{name}' is a transfer point", "Leave it out of the list."


def _unworkable_vehicles(settings: Settings) -> Iterator[Complaint]:
    for name, vehicle in settings.vehicles.items():
        for stream, waste in settings.streams.items() if vehicle.capacity_m3 else ():
            if vehicle.carries(stream) and waste.density_kg_per_m3 is None:
                remedy = f"Give streams.{stream}.density_kg_per_m3, as it lies in the bin."
                yield f"vehicles.{name}.capacity_m3", f"{stream} has no density", remedy
        halts = vehicle.accident_delay_min or vehicle.accident_stop_share
        if halts and vehicle.accidents_per_million_km > _MOST_ACCIDENTS_PER_MILLION_KM:
            key = f"vehicles.{name}.accidents_per_million_km"
            yield key, "that is over one accident a kilometre", "Check the unit."


def _misplaced_surges(settings: Settings, stops: Stops) -> Iterator[Complaint]:
    known = sorted(set(stops.neighbourhoods) - {""}) if settings.demand.surges else []
    for name, surge in settings.demand.surges.items():
        key = f"demand.surges.{name}"
        if surge.neighbourhood is None:
            if np.isnan(surge.position(stops.geographic)).any():
                pair = "lon and lat" if stops.geographic else "x and y"
                yield key, "its position is not of the stops' kind", f"Give {pair}."
        elif surge.neighbourhood not in known:
            remedy = "Give the stops a 'neighbourhood' column, or use a position and radius_km."
            problem = f"no stop lies in '{surge.neighbourhood}'"
            yield key, problem, suggest(surge.neighbourhood, known) if known else remedy


def _unknown_disruptions(settings: Settings) -> Iterator[Complaint]:
    named = [("closed", name, "facilities") for name in settings.disruptions.closed]
    for number, absence in enumerate(settings.disruptions.missing, 1):
        for key in ("depot", "vehicle", "shift") if absence.shift else ("depot", "vehicle"):
            named.append((f"missing[{number}].{key}", getattr(absence, key), f"{key}s"))
        if absence.depot in settings.depots and absence.vehicle in settings.vehicles:
            owned = settings.depots[absence.depot].fleet.get(absence.vehicle, 0)
            if absence.number > owned and not settings.vehicles[absence.vehicle].hired:
                problem = f"the fleet of {absence.depot} has {owned} of type {absence.vehicle}"
                yield f"disruptions.missing[{number}]", problem, "Name a vehicle that it has."
    for key, name, section in named:
        yield from undefined(f"disruptions.{key}", [name], section, getattr(settings, section))


def doubtful_operations(settings: Settings, stops: Stops) -> Iterator[str]:
    """What is allowed, but often a slip."""
    for name, shift in settings.shifts.items():
        for number, due in enumerate(shift.due_breaks, 1):
            if not shift.start <= due.latest_min or due.earliest_min >= shift.deadline_min:
                yield f"Break {number} of the {name} shift lies outside that shift."
    for name, surge in settings.demand.surges.items():
        if not surging(stops, surge).any():
            yield f"The surge '{name}' covers no stop."
    if settings.transfer_points and not any(it.on_foot for it in settings.vehicles.values()):
        yield "No vehicle goes on foot, so nothing can be tipped at a transfer point."
    if settings.uncertainty.neighbourhood_cv:
        unnamed = np.array([not name for name in stops.neighbourhoods], dtype=bool)
        if count := (unnamed & np.isnan(stops.positions).any(axis=1)).sum():
            yield f"{count} stops have no neighbourhood and no position, so they move as one."
    uncertainty = settings.uncertainty
    if settings.calendar and len(set(uncertainty.collection_days)) < len(WEEKDAYS):
        yield (
            "uncertainty.collection_days does not apply to a calendar: waste comes every day, and "
            "weekday_factors scale a day's rise. The working days are calendar.weekdays."
        )
        uncertainty = uncertainty.model_copy(update={"collection_days": WEEKDAYS})
    yield from _drifting_factors(uncertainty)


def _drifting_factors(uncertainty: Uncertainty) -> Iterator[str]:
    weekdays, months = uncertainty.weekday_factors, uncertainty.month_factors
    means = {
        "weekday": fmean(weekdays.get(day, 1.0) for day in set(uncertainty.collection_days)),
        "month": fmean(months.get(month, 1.0) for month in MONTHS),
    }
    for kind, mean in means.items():
        if abs(mean - 1) > _MOST_DRIFT:
            yield f"The {kind} factors average {mean:.2f}, but plans are made for 1."
