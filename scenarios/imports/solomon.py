"""The instances with time windows of Solomon, and of Gehring and Homberger."""

from wastetwin.scenarios.imports.instance import Fleet, Instance, Node, VehicleType, node_id
from wastetwin.scenarios.imports.source import Line, Source

TRUNCATED_LEGS = {"rounding": "down", "rounding_km": 0.1}
TRUNCATED_DISTANCE = "the distance, with each leg cut to one decimal"

_COLUMNS = ("id", "x", "y", "demand", "ready time", "due date", "service time")


def read_solomon(source: Source) -> Instance:
    """A name, the fleet under its headings, then the nodes under theirs, the depot first."""
    lines = source.lines
    for position, heading in ((1, "VEHICLE"), (2, "NUMBER"), (4, "CUSTOMER"), (5, "CUST")):
        if position >= len(lines):
            raise source.refusal(None, f"it ends before the heading {heading}")
        if not lines[position].text.upper().startswith(heading):
            raise source.refusal(lines[position], f"the heading {heading} is missing here")
    vehicles, capacity = source.numbers(lines[3], ("number of vehicles", "capacity"))
    count = source.count(lines[3], "the number of vehicles", vehicles)
    nodes = [_node(source, line) for line in lines[6:]]
    depots, stops = nodes[:1], nodes[1:]
    fleet = Fleet({(depot.id, VehicleType(capacity)): count for depot in depots})
    return Instance(lines[0].text, TRUNCATED_DISTANCE, stops, depots, fleet, travel=TRUNCATED_LEGS)


def _node(source: Source, line: Line) -> Node:
    number, x, y, demand, ready, due, service = source.numbers(line, _COLUMNS)
    return Node(node_id(number), line, x, y, demand, service, ready, due)
