"""The printable route sheets: an index, then each route from a new page."""

from wastetwin.analysis import numbers
from wastetwin.analysis.calendar import day_title
from wastetwin.analysis.export import records
from wastetwin.analysis.export.handout import Handout
from wastetwin.analysis.export.paper import Streets
from wastetwin.analysis.export.sheet_maps import maps_of
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.scenarios.model.clock import show_clock


def sheets_html(handout: Handout) -> str:
    scenario = handout.scenario
    streets = Streets(scenario.travel)
    return render_page(
        "sheets.html",
        handout=handout,
        settings=scenario.settings,
        credit=scenario.travel.credit,
        on_streets=scenario.settings.travel.kind == "streets",
        maps={it.number: maps_of(it, streets) for it in handout.rounds},
        trips=records.trip_records(handout),
        trains=records.train_records(handout),
        day_title=day_title,
        clock=show_clock,
        number=numbers.number,
        mass=numbers.mass,
        duration=numbers.duration,
    )
