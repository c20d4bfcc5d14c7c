"""The waste collection instances of Kim, Kim and Sahoo: landfills, windows and a lunch break."""

import re

from wastetwin.scenarios.imports.instance import (
    Fleet,
    Instance,
    Node,
    VehicleType,
    node_id,
    unlimited,
)
from wastetwin.scenarios.imports.source import Line, Source

_KM_PER_MILE = 1.609344
_KM_PER_FOOT = _KM_PER_MILE / 5280
_FIGURES = ("capacity", "volume per day", "stops per day", "lunch time", "speed")
_COLUMNS = ("id", "x", "y", "earliest", "latest", "service time", "load", "type")
_DEPOT, _STOP, _LANDFILL = 0, 1, 2
_UNITS = "Feet and mph are converted to km and km/h, and a cubic yard is written as a kg."


def read_kim(source: Source) -> Instance:
    vehicle, lunch_min = _figures(source)
    depots, stops, landfills = _nodes(source, source.lines[len(_FIGURES) :])
    lunch = {"earliest": "11:00", "latest": "12:00", "duration_min": lunch_min}
    return Instance(
        name=source.path.stem,
        objective="the miles, along the two axes",
        stops=stops,
        depots=depots,
        fleet=Fleet({(depot.id, vehicle): unlimited(stops) for depot in depots}),
        facilities=landfills,
        travel={"metric": "manhattan"},
        breaks=[lunch] if lunch_min else [],
        units=_UNITS,
    )


def _figures(source: Source) -> tuple[VehicleType, float]:
    """The first lines, each a number and a comment."""
    if len(source.lines) <= len(_FIGURES):
        raise source.refusal(None, "it ends before its table of stops")
    figures = []
    for line, name in zip(source.lines, _FIGURES, strict=False):
        figures += source.numbers(Line(line.number, line.text.partition("//")[0]), [name])
        if figures[-1] == 0 and name != "lunch time":
            source.fault(line, f"{name} is 0", "Give a number above 0.")
    source.raise_faults()
    capacity, daily_load, daily_stops, lunch_s, mph = figures
    vehicle = VehicleType(
        capacity_kg=capacity,
        speed_kmh=mph * _KM_PER_MILE,
        cost_per_km=1 / _KM_PER_MILE,
        max_route_kg=daily_load,
        max_route_stops=source.count(source.lines[2], _FIGURES[2], daily_stops),
    )
    return vehicle, lunch_s / 60


def _nodes(source: Source, lines: list[Line]) -> tuple[list[Node], list[Node], list[Node]]:
    rows = lines if lines[0].text[0].isdigit() else lines[1:]  # under a line of headings
    nodes: dict[float, list[Node]] = {_DEPOT: [], _STOP: [], _LANDFILL: []}
    for line in rows:
        number, x, y, earliest, latest, service_s, load, kind = source.numbers(line, _COLUMNS)
        kg = load if kind == _STOP else 0.0  # the others carry a placeholder
        window = _clock_min(source, line, earliest), _clock_min(source, line, latest)
        position = x * _KM_PER_FOOT, y * _KM_PER_FOOT
        if kind in nodes:
            nodes[kind].append(Node(node_id(number), line, *position, kg, service_s / 60, *window))
        elif kind >= 0:  # NaN has been told already
            source.fault(line, f"the type is {kind:g}", "Use 0 (depot), 1 (stop) or 2 (landfill).")
    source.raise_faults()
    if not nodes[_LANDFILL]:
        raise source.refusal(None, "it has no landfill")
    if (named := re.fullmatch(r"(\d+)_stop", source.path.stem)) and int(named[1]) != len(rows):
        source.warn(None, f"its name promises {named[1]} places, but it holds {len(rows)}.")
    return nodes[_DEPOT], nodes[_STOP], nodes[_LANDFILL]


def _clock_min(source: Source, line: Line, hhmm: float) -> float:
    hours, minutes = divmod(hhmm, 100)
    if minutes >= 60:
        source.warn(line, f"the time {hhmm:04g} is read as {hours:g} h and {minutes:g} min.")
    return hours * 60 + minutes
