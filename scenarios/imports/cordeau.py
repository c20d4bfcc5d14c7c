"""Cordeau's multi-depot instances."""

from wastetwin.scenarios.imports.instance import Fleet, Instance, Node, VehicleType, node_id
from wastetwin.scenarios.imports.source import Line, Source

_MULTI_DEPOT = 2  # the format's other types are periodic, site-dependent or have windows
_HEADER = ("type", "vehicles per depot", "customers", "depots")


def read_cordeau(source: Source) -> Instance:
    header, *lines = source.lines
    kind, per_depot, stop_count, depot_count = _header(source, header)
    if kind != _MULTI_DEPOT:
        remedy = f"Only multi-depot instances, of type {_MULTI_DEPOT}, can be imported."
        raise source.refusal(header, f"the problem is of type {kind:g}", remedy)
    if len(lines) != (expected := stop_count + 2 * depot_count):
        promise = f"{stop_count:,} customers and {depot_count:,} depots take {expected:,} lines"
        raise source.refusal(header, f"{promise}, but {len(lines):,} follow")
    nodes = [_node(source, line) for line in lines[depot_count:]]
    stops, depots = nodes[:stop_count], nodes[stop_count:]
    fleet = Fleet()
    for depot, line in zip(depots, lines, strict=False):
        most_min, capacity = source.numbers(line, ("duration limit", "capacity"))
        fleet[depot.id, VehicleType(capacity, max_route_min=most_min or None)] = per_depot
    return Instance(source.path.stem, "the distance, unrounded", stops, depots, fleet)


def _header(source: Source, line: Line) -> tuple[float, int, int, int]:
    kind, *sizes = source.numbers(line, _HEADER)
    source.raise_faults()
    vehicles, stops, depots = (
        source.count(line, name, size) for name, size in zip(_HEADER[1:], sizes, strict=True)
    )
    return kind, vehicles, stops, depots


def _node(source: Source, line: Line) -> Node:
    """The rest of a line is about visits on several days, which this type does not have."""
    number, x, y, service, demand = source.numbers(
        line, ("id", "x", "y", "service time", "demand"), more=True
    )
    return Node(node_id(number), line, x, y, demand, service)
