"""Writes one day of a calendar as a scenario of its own."""

import copy
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wastetwin.scenarios.calendar.days import CalendarDay, undated_document
from wastetwin.scenarios.calendar.variation import mean_gap_days, with_visit_variation
from wastetwin.scenarios.documents import Document
from wastetwin.scenarios.faults import refusal, some_of
from wastetwin.scenarios.gtfs.scenario_windows import expecting
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import ANY_SHIFT
from wastetwin.scenarios.read.cases import changes_of, under_case
from wastetwin.scenarios.read.recorded import record_files
from wastetwin.scenarios.write.document import repoint, sections_of
from wastetwin.scenarios.write.draft import Draft
from wastetwin.scenarios.write.files import STOPS_FILE, StopRow, scenario_files
from wastetwin.scenarios.write.toml_text import Section

_FIGURES = ("width_m", "unserved_cost_per_t", "early_cost_per_min", "late_cost_per_min")
_NOT_FOR_A_DAY = ("recorded", "weekday_factors")


def day_files(day: CalendarDay, folder: Path) -> Draft:
    """Maps, matrices and feeds stay where they are, and are named as seen from the `folder`."""
    if not len(day.stops):
        raise refusal("DAY", "", f"nothing is due on day {day.day}", "Give another day.")
    scenario, document = day.scenario, copy.deepcopy(dict(with_visit_variation(day).document))
    document.pop("source", None)
    document.get("demand", {}).pop("levels", None)  # they are in the amounts
    for key in _NOT_FOR_A_DAY:
        document["uncertainty"].pop(key, None)
    document |= {"name": f"{scenario.settings.name}, day {day.day}", "stops": STOPS_FILE}
    dropped = list(_cases_of_the_calendar(document))
    for name in dropped:
        del document["cases"][name]
    repoint(document, scenario.file.parent, folder)
    about = f"Day {day.day} of a calendar. kg is what has gathered since each stop's last visit."
    top, *tables = sections_of(document)
    files = scenario_files([Section((), top.entries, about), *tables], list(_stop_rows(scenario)))
    files["plan.json"] = day.plan.to_json().encode()
    note = f"Day {day.day} has {len(day.stops):,} stops. Its routes are numbered afresh, from 1."
    return Draft(files, [note], list(_caveats(day, dropped)))


def _cases_of_the_calendar(document: Document) -> Iterator[str]:
    """Those that change its days or its visits, or name a file of its amounts."""
    for name, case in document.get("cases", {}).items():
        changed = under_case(expecting(document, case), changes_of(case))
        if changed != undated_document(changed) or "stops" in case or any(record_files(changed)):
            yield name


def _caveats(day: CalendarDay, dropped_cases: list[str]) -> Iterator[str]:
    if dropped_cases:
        yield f"These cases need the whole calendar, so are left out: {some_of(dropped_cases)}."
    uncertainty = day.scenario.settings.uncertainty
    if uncertainty.demand_cv and len(set(day.gap_days.tolist())) > 1:
        mean = f"{mean_gap_days(day):.1f} days"
        yield f"The stops' gaps differ, so all vary as over their mean, {mean}."
    for key in _NOT_FOR_A_DAY:
        if getattr(uncertainty, key):
            yield f"uncertainty.{key} is left out, since it does not fit this day's amounts."


def _stop_rows(scenario: Scenario) -> Iterator[StopRow]:
    stops, streams = scenario.stops, list(scenario.settings.streams)
    shifts, axes = list(scenario.settings.shifts), ("lon", "lat") if stops.geographic else "xy"
    for stop, name in enumerate(stops.ids):
        row: dict[str, str | float | None] = {"id": name, "label": stops.labels[stop]}
        row |= dict(zip(axes, stops.positions[stop].tolist(), strict=True))
        if stops.shares is None:
            row |= {"kg": stops.listed_kg[stop], "stream": streams[stops.stream[stop]]}
        else:
            parts_kg = stops.listed_kg[stop] * stops.shares[stop]
            row |= {f"{it}_kg": kg for it, kg in zip(streams, parts_kg, strict=True)}
        row |= {column: getattr(stops, column)[stop] for column in _FIGURES}
        for column, time_min in (("earliest", stops.earliest), ("latest", stops.latest)):
            row[column] = None if np.isnan(time_min[stop]) else format_clock(time_min[stop])
        yield row | {
            "shift": None if stops.shift[stop] == ANY_SHIFT else shifts[stops.shift[stop]],
            "service_min": stops.listed_service_min[stop],
            "neighbourhood": stops.neighbourhoods[stop],
            "site": stops.sites[stop],
            "depot": stops.depots[stop],
            "bins": stops.bins[stop] if (stops.bins != 1).any() else None,
        }
