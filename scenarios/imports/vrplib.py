"""VRPLIB instances. The file's TYPE tells by which convention its published values are counted."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wastetwin.scenarios.imports.instance import (
    MOST_VEHICLES,
    Fleet,
    Instance,
    Node,
    VehicleType,
    node_id,
    unlimited,
)
from wastetwin.scenarios.imports.solomon import TRUNCATED_DISTANCE, TRUNCATED_LEGS
from wastetwin.scenarios.imports.source import Source
from wastetwin.scenarios.imports.vrplib_file import VrplibFile
from wastetwin.scenarios.travel.matrix import MOST_PLACES


class _Convention(NamedTuple):
    objective: str
    travel: Mapping[str, Any]
    cost_factor: float = 1.0


_WHOLE = _Convention("the distance, with each leg rounded to an integer", {"rounding": "nearest"})
_TRUNCATED = _Convention(TRUNCATED_DISTANCE, TRUNCATED_LEGS)
_BY_TYPE = {
    "CVRP": _WHOLE,
    "ACVRP": _WHOLE,
    "DCVRP": _WHOLE,
    "HFVRP": _Convention("the fixed and distance costs, unrounded, over 100", {}, 0.01),
    "VRPTW": _TRUNCATED,
    "CVRPTW": _TRUNCATED,
    "MDVRPTW": _Convention(
        "1,000 times the distance, with each leg rounded to three decimals",
        {"rounding": "nearest", "rounding_km": 0.001},
        1000,
    ),
}
_BY_EDGE_WEIGHT_TYPE = {  # these say more than EUC_2D, and overrule the TYPE
    "CEIL_2D": _Convention("the file's costs, with each leg rounded up", {"rounding": "up"}),
    "FLOOR_2D": _Convention("the file's costs, with each leg rounded down", {"rounding": "down"}),
    "EXPLICIT": _Convention("the file's costs, by its own distances", {}),
}
_UNROUNDED = _Convention("the distance, unrounded", {})
_COLUMNS = (
    *("SERVICE_TIME", "CAPACITY", "VEHICLES_DEPOT", "VEHICLES_MAX_DURATION"),
    *("VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"),
)
_SECTIONS = ("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "TIME_WINDOW", "DEPOT")
_KNOWN = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "EDGE_WEIGHT_TYPE"),
    *("EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", *_COLUMNS),
    *(f"{name}_SECTION" for name in (*_COLUMNS, *_SECTIONS)),
)


def read_vrplib(source: Source) -> Instance:
    file = VrplibFile(source, _KNOWN)
    convention = _BY_TYPE[file.choice("TYPE", _BY_TYPE)]
    instance = _instance(file, convention)
    fractional = any(node.x % 1 > 0 or node.y % 1 > 0 for node in instance.nodes)
    if instance.travel is _WHOLE.travel and fractional:
        source.warn(
            None,
            "its legs are rounded to whole numbers, as in the X instances, though its coordinates "
            "have decimals. If its published values are unrounded, delete `rounding` in [travel].",
        )
    return instance


def read_vrpsd(source: Source) -> Instance:
    """A CVRP file, read with Poisson demands and as many vehicles as the k of its name."""
    file = VrplibFile(source, _KNOWN)
    file.choice("TYPE", ("CVRP",))
    instance = _instance(file, _UNROUNDED)
    objective = f"{instance.objective}; its mean in `stress` is the expected distance"
    instance = replace(instance, objective=objective, random_demand=True)
    if "VEHICLES" in file:
        return instance
    if not (named := re.search(r"-k([1-9]\d{0,8})", f"{instance.name} {source.path.name}")):
        remedy = "End its NAME like A-n32-k5, or add a line such as 'VEHICLES : 5'."
        raise source.refusal(None, "the number of routes is not given", remedy)
    return replace(instance, fleet=Fleet(dict.fromkeys(instance.fleet, int(named[1]))))


def _instance(file: VrplibFile, convention: _Convention) -> Instance:
    weights = file.choice("EDGE_WEIGHT_TYPE", ("EUC_2D", *_BY_EDGE_WEIGHT_TYPE))
    convention = _BY_EDGE_WEIGHT_TYPE.get(weights, convention)
    size = file.count("DIMENSION")
    if weights == "EXPLICIT" and size > MOST_PLACES:
        problem = f"a matrix holds at most {MOST_PLACES:,} places, not {size:,}"
        raise file.source.refusal(file["DIMENSION"].line, problem, "Give coordinates.")
    nodes = _nodes(file, size, needs_positions=weights != "EXPLICIT")
    at_depots = file.depots(size)
    at_stops = sorted(set(range(size)) - set(at_depots))
    stops, depots = [nodes[k] for k in at_stops], [nodes[k] for k in at_depots]
    if "SERVICE_TIME" in file:  # one figure for all is meant for the customers
        depots = [depot._replace(service_min=0.0) for depot in depots]
    order = at_stops + at_depots
    return Instance(
        name=("NAME" in file and file["NAME"].value) or file.source.path.stem,
        objective=convention.objective,
        stops=stops,
        depots=depots,
        fleet=_fleet(file, stops, depots, convention.cost_factor),
        travel=convention.travel,
        matrix_km=file.matrix(size)[np.ix_(order, order)] if weights == "EXPLICIT" else None,
    )


def _nodes(file: VrplibFile, size: int, *, needs_positions: bool) -> list[Node]:
    def pairs(section: str, names: tuple[str, str]) -> list[list[float]]:
        return [row.values for row in file.rows(section, size, names)]

    demands = file.rows("DEMAND_SECTION", size, ["demand"])
    positions, windows = [[math.nan, math.nan]] * size, [[0, math.inf]] * size
    if needs_positions or "NODE_COORD_SECTION" in file:
        positions = pairs("NODE_COORD_SECTION", ("x", "y"))
    elif "DISPLAY_DATA_SECTION" in file:
        positions = pairs("DISPLAY_DATA_SECTION", ("x", "y"))
    if "TIME_WINDOW_SECTION" in file or file["TYPE"].value.upper().endswith("TW"):
        windows = pairs("TIME_WINDOW_SECTION", ("earliest", "latest"))
    columns = zip(demands, positions, file.column("SERVICE_TIME", size, 0), windows, strict=True)
    return [
        Node(str(number), demand.line, x, y, demand.values[0], service, earliest, latest)
        for number, (demand, (x, y), service, (earliest, latest)) in enumerate(columns, start=1)
    ]


def _fleet(file: VrplibFile, stops: list[Node], depots: list[Node], cost_factor: float) -> Fleet:
    """The file lists vehicles one by one. Those that are alike become one type."""
    if not depots:
        return Fleet()
    count = file.count("VEHICLES") if "VEHICLES" in file else unlimited(stops)
    if count > MOST_VEHICLES:
        problem = f"there are over {MOST_VEHICLES:,} vehicles"
        raise file.source.refusal(file["VEHICLES"].line, problem, "Give fewer.")
    if len(depots) > 1 and "VEHICLES_DEPOT_SECTION" not in file:
        raise file.source.refusal(None, "it has several depots, but no VEHICLES_DEPOT_SECTION")
    # In the instances of Christofides and of Golden, DISTANCE bounds travel plus service.
    most_min = file.number("DISTANCE") if "DISTANCE" in file else 0
    fleet = Fleet()
    for home, capacity, per_km, fixed, minutes in zip(
        file.column("VEHICLES_DEPOT", count, int(depots[0].id)),
        file.column("CAPACITY", count),
        file.column("VEHICLES_UNIT_DISTANCE_COST", count, 1),
        file.column("VEHICLES_FIXED_COST", count, 0),
        file.column("VEHICLES_MAX_DURATION", count, most_min),
        strict=True,
    ):
        kind = VehicleType(
            capacity,
            cost_per_km=per_km * cost_factor,
            fixed_cost=fixed * cost_factor,
            max_route_min=minutes or None,
        )
        fleet[node_id(home), kind] += 1
    file.source.raise_faults()
    if strays := sorted({home for home, _ in fleet} - {depot.id for depot in depots}):
        problem = f"a vehicle belongs to node {strays[0]}, which is no depot"
        raise file.source.refusal(None, problem, "Mend VEHICLES_DEPOT_SECTION or DEPOT_SECTION.")
    return fleet
