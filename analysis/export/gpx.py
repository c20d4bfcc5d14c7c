"""GPX 1.1: waypoints, and for each route its halts as a `rte` and its way as a `trk`.

The schema fixes the order of an element's children, and they are written in that order.
"""

from collections.abc import Iterator
from xml.sax.saxutils import escape

import numpy as np

from wastetwin.analysis.calendar import day_title
from wastetwin.analysis.export.handout import Handout
from wastetwin.analysis.export.rounds import Halt, Round
from wastetwin.analysis.export.xml_text import xml_safe
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.clock import show_clock

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="wastetwin" xmlns="http://www.topografix.com/GPX/1/1">'
)


def gpx_text(handout: Handout) -> str:
    """Positions must be longitudes and latitudes."""
    lines = [
        _OPENING,
        _metadata(handout),
        *_waypoints(handout),
        *(line for it in handout.rounds for line in _route(it)),
        *(line for it in handout.rounds for line in _track(it)),
        "</gpx>\n",
    ]
    return "\n".join(lines)


def _metadata(handout: Handout) -> str:
    scenario = handout.scenario
    faults = ["This plan is infeasible", *handout.violations] if handout.violations else []
    about = _joined(*faults, scenario.travel.credit)
    return f"<metadata>{_fields(name=scenario.settings.name, desc=about)}</metadata>"


def _waypoints(handout: Handout) -> Iterator[str]:
    places = handout.scenario.places
    points = [
        (site, "", "facility" if places.is_facility(site) else "depot") for site in handout.sites
    ]

    def on(day: int) -> str:
        return day_title(day) if handout.days else ""

    points += [
        (
            call.place,
            _joined(on(it.route.day), f"Route {it.number}, stop {call.number}", _about(call)),
            "stop",
        )
        for it in handout.rounds
        for call in it.calls
        if call.kind == "stop"
    ]
    points += [
        (left.place, _joined(on(left.day), "On no route", left.label, left.reason), "unserved")
        for left in handout.left
    ]
    for place, about, kind in points:
        if np.isfinite(position := places.positions[place]).all():
            yield _point("wpt", position, _fields(name=places.ids[place], desc=about, type=kind))


def _route(it: Round) -> Iterator[str]:
    yield f"<rte>{_heading(it)}"
    for call in it.located:
        name = call.id if call.number is None else f"{call.number} {call.id}"
        fields = _fields(name=name, desc=_about(call), type=call.kind)
        yield _point("rtept", it.scenario.places.positions[call.place], fields)
    yield "</rte>"


def _track(it: Round) -> Iterator[str]:
    yield f"<trk>{_heading(it)}<trkseg>"
    yield from (_point("trkpt", position) for position in it.line)
    yield "</trkseg></trk>"


def _heading(it: Round) -> str:
    hours = f"{show_clock(it.start_min)} to {show_clock(it.home_min)}"
    about = _joined(f"{hours}, {it.metrics['km']:.1f} km", *it.violations)
    return _fields(name=it.title, desc=about, number=str(it.number))


def _about(call: Halt) -> str:
    """The time is text, since `time` needs a date and a zone, which a plan has not."""
    amount = f"{abs(call.kg):.0f} kg {call.stream}".strip() if call.kg else ""
    place = dict.fromkeys((call.label, call.street))
    return _joined(show_clock(call.arrive_min), *place, amount, call.window, call.note)


def _joined(*parts: str) -> str:
    return "; ".join(filter(None, parts))


def _fields(**texts: str) -> str:
    return "".join(f"<{tag}>{escape(xml_safe(it))}</{tag}>" for tag, it in texts.items() if it)


def _point(tag: str, position: Floats, fields: str = "") -> str:
    lon, lat = position.tolist()
    lon = -180.0 if round(lon, 6) >= 180 else lon  # the schema's range is open at 180
    opening = f'<{tag} lat="{lat:.6f}" lon="{lon:.6f}"'
    return f"{opening}>{fields}</{tag}>" if fields else f"{opening}/>"
