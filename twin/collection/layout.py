"""A plan prepared for replay: every choice that can be made before the day, in plain arrays.

It holds neither the map nor a matrix, so its size grows with the number of stops alone.
"""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints, Record, Records

NO_HANDOVER = -1
UNLIMITED = 0

LEG = np.dtype([("km", "f8"), ("minutes", "f8")])

# A way from a stop through a tip: a facility, or the route's depot if the scenario has none.
DETOUR = np.dtype([("tip", "i8"), ("there", LEG), ("onward", LEG), ("home", LEG)])

VISIT = np.dtype(
    [
        ("stop", "i8"),
        ("service_min", "f8"),
        ("earliest_min", "f8"),
        ("latest_min", "f8"),
        ("early_per_min", "f8"),
        ("late_per_min", "f8"),
        ("processing_per_kg", "f8"),
        ("onward", LEG),  # straight to the next stop
        ("home", LEG),  # straight to the depot
        ("tip_above_kg", "f8"),  # with a greater load, the crew takes `between`
        ("between", DETOUR),  # onward to the next stop
        ("forced", DETOUR),  # onward back to this stop
        ("exit", DETOUR),  # the quickest way home that unloads
        (
            "exit_min",
            "f8",
        ),  # the mean time home that rule 2 allows for; infinite if there is no way
        # The keys of time factors. A leg belongs to the stop it reaches, else the last one served.
        ("approach_key", "i8"),
        ("call_key", "i8"),
        ("tip_key", "i8"),
        ("home_key", "i8"),
    ]
)

ROUND = np.dtype(
    [
        ("route", "i8"),  # position in the plan
        ("handover", "i8"),  # the route that has the vehicle before, or NO_HANDOVER
        ("depot", "i8"),
        ("capacity_kg", "f8"),
        ("start_min", "f8"),  # as scheduled
        ("overtime_from_min", "f8"),
        ("deadline_min", "f8"),
        ("outward", LEG),  # to the first stop
        ("first_visit", "i8"),
        ("end_visit", "i8"),  # one past the last
    ]
)


@dataclass(frozen=True, eq=False)
class PreparedPlan:
    rounds: Records  # a ROUND for each route that runs, each after its vehicle's earlier ones
    visits: Records
    off_route: Ints  # the stops on no route
    hard_windows: bool
    unserved_per_kg: Floats  # per stop
    unload_min: Floats  # per place
    bays: Ints  # per place: how many can unload at once, or UNLIMITED
    first_facility: int  # places from this number up are facilities
    place_ids: tuple[str, ...]
    route_labels: tuple[str, ...]
    warnings: tuple[str, ...]


def as_objects(records: Records) -> list[Record]:
    """Rows with fields as attributes, as kernels see them. Python reads these ten times faster."""
    names = records.dtype.names
    if names is None:
        return list(records.tolist())
    rows = zip(*(as_objects(records[name]) for name in names), strict=True)
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in rows]
