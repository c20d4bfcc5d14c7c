"""A plan prepared for replay: every choice that can be made before the day, in plain arrays.

It holds neither the map nor a matrix, so its size grows with the number of stops alone.
"""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats, Ints, Record, Records
from wastetwin.scenarios.model.demand import SITE_DRIVE

NO_HANDOVER = -1
NO_FALLBACK = -1
UNLIMITED = 0
AFTER_THE_VISIT = 2**31  # more overflows than any stop has

# Why a crew goes to unload: by rule 5, rule 4 or rule 7. Each has its detours in a visit.
BETWEEN, FORCED, EXIT = range(3)
PURPOSES = ("between", "forced", "exit")
# The time factor of a chain's next leg is that of a repeat so much later, which no call reaches.
REPEATS_PER_HOP = 2**16

LEG = np.dtype([("km", "f8"), ("minutes", "f8")])

# A way from a stop through a tip: a facility, or the route's depot if the scenario has none.
# Where the clock can change the choice, `fallback` leads to the next best, and so on.
DETOUR = np.dtype(
    [
        ("tip", "i8"),
        ("there", LEG),
        ("onward", LEG),
        ("home", LEG),
        ("opens_min", "f8"),
        ("closes_min", "f8"),
        ("unload_min", "f8"),
        ("fallback", "i8"),  # a row of `PreparedPlan.detours`, or NO_FALLBACK
    ]
)

VISIT = np.dtype(
    [
        ("stop", "i8"),  # or a transfer point that a truck empties
        ("service_min", "f8"),
        ("loading_min", "f8"),  # of the mean amount, on top of the first call's service
        ("site", SITE_DRIVE),  # its minutes are a part of the service
        ("earliest_min", "f8"),  # at a transfer point, when the plan has the last tip end
        ("latest_min", "f8"),
        ("first_wait", "i8"),  # at a transfer point: where its rows of `wait_until_min` begin
        ("early_per_min", "f8"),
        ("late_per_min", "f8"),
        ("early_weight", "f8"),
        ("late_weight", "f8"),
        ("onward", LEG),  # straight to the next stop
        ("home", LEG),  # straight to the depot
        ("tip_above_kg", "f8"),  # with a greater load, the crew takes `between`
        ("between", DETOUR),  # onward to the next stop
        ("forced", DETOUR),  # onward back to this stop
        ("exit", DETOUR),  # the quickest way home that unloads
        ("stays_empty", "?"),  # its trip holds no waste, so rule 2 reckons with `home`, not `exit`
        ("exit_min", "f8"),  # that way home in free flow, with no wait; infinite if there is none
        # With compartments, these take the place of the three detours.
        ("first_spoke", "i8"),
        ("first_menu", "i8"),
        ("filled", "i8"),  # the mask of those that its trip has had waste for, up to here
        # The keys of time factors. A leg belongs to the stop it reaches, else the last one served.
        ("approach_key", "i8"),
        ("call_key", "i8"),
        ("tip_key", "i8"),
        ("home_key", "i8"),
    ]
)

COMPARTMENT = np.dtype([("stream", "i8"), ("capacity_kg", "f8")])

# A visit has one for each tip: the legs to it, and from it to this stop, the next and the depot.
SPOKE = np.dtype([("there", LEG), ("back", LEG), ("onward", LEG), ("home", LEG)])

# A trip has one for each mask of compartments: the chains that would empty those.
MENU = np.dtype([("first_chain", "i8"), ("end_chain", "i8"), ("planned", "?")])  # the first is

CHAIN = np.dtype(
    [
        ("first", "i8"),  # its two ends, among a visit's spokes
        ("last", "i8"),
        ("inner", LEG),  # between them, with all the unloading
        ("first_hop", "i8"),
        ("end_hop", "i8"),
    ]
)

HOP = np.dtype(
    [
        ("tip", "i8"),
        ("there", LEG),  # from the hop before
        ("opens_min", "f8"),
        ("closes_min", "f8"),
        ("unload_min", "f8"),
        ("empties", "i8"),  # a mask of compartments
    ]
)

BREAK = np.dtype([("earliest_min", "f8"), ("latest_min", "f8"), ("duration_min", "f8")])

# The last tip that the plan has a cart make at a transfer point. The truck waits for it.
FEED = np.dtype(
    [
        ("point", "i8"),
        ("position", "i8"),  # among the round's visits, from 0
        ("overflows", "i8"),  # the tip follows this many at that visit, or is AFTER_THE_VISIT
    ]
)

INCIDENT = np.dtype([("delay_min", "f8"), ("stop_share", "f8")])

ROUND = np.dtype(
    [
        ("route", "i8"),  # position in the plan
        ("handover", "i8"),  # the route that has the vehicle before, or NO_HANDOVER
        ("depot", "i8"),
        ("origin", "i8"),  # the depot, or the first stop of a hired vehicle
        ("hired", "?"),  # so its day ends where it stands
        ("missing", "?"),  # its crew or vehicle; no other round's `handover` names it
        ("on_foot", "?"),  # so it meets no traffic
        ("metered", "?"),  # its fuel or exhaust depends on loads, speeds or calls
        ("capacity_kg", "f8"),
        ("room_m3", "f8"),  # before compaction; infinite if only weight counts
        ("first_compartment", "i8"),
        ("end_compartment", "i8"),
        ("cost_per_km", "f8"),  # as its crew weighs detours
        ("cost_per_min", "f8"),
        ("start_min", "f8"),  # as scheduled
        ("overtime_from_min", "f8"),
        ("deadline_min", "f8"),
        ("outward", LEG),  # to the first stop
        ("first_visit", "i8"),
        ("end_visit", "i8"),  # one past the last
        ("first_break", "i8"),
        ("end_break", "i8"),
        ("first_feed", "i8"),
        ("end_feed", "i8"),
        ("incident_key", "i8"),
        ("incidents_per_km", "f8"),  # of both kinds
        ("accident_share", "f8"),  # of those
        ("accident", INCIDENT),
        ("breakdown", INCIDENT),
    ]
)


class Emptying(NamedTuple):
    """The tables of the vehicles that have compartments. See `chain_tables`."""

    compartments: Records
    spokes: Records
    menus: Records
    chains: Records
    hops: Records


class Streams(NamedTuple):
    names: tuple[str, ...]
    per_kg: Floats  # (streams, 4): cubic metres, processing charge, penalty and outbound loads
    own_penalty: Bools  # per stop: its penalty is the same for any mix
    shares: Floats  # (stops, streams), on average


@dataclass(frozen=True, eq=False)
class PreparedPlan:
    rounds: Records  # a ROUND for each route that runs, each after its vehicle's earlier ones
    visits: Records
    detours: Records  # the fallbacks
    emptying: Emptying
    streams: Streams
    loading_min_per_kg: Floats  # (routes, streams)
    breaks: Records
    feeds: Records  # each round's in the order of its visits
    # The latest that a truck can begin to empty a transfer point, with 0, 1... breaks still to take
    wait_until_min: Floats
    emptiers: dict[int, int]  # for each transfer point in use, the route that empties it
    speed_profile: tuple[Floats, Floats]
    off_route: Ints  # the stops on no route
    hard_windows: bool
    unserved_per_kg: Floats  # per stop
    processing_per_kg: Floats
    m3_per_kg: Floats
    loads_per_kg: Floats  # of the outbound trucks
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


def visit_objects(visits: Records, detours: Records) -> list[Record]:
    """As `as_objects`, but each of a visit's detours becomes a list with its fallbacks.

    Only a chain has further tips, which `then` lists.
    """
    rows, fallbacks = as_objects(visits), as_objects(detours)
    for visit in rows:
        for purpose in PURPOSES:
            options = [getattr(visit, purpose)]
            while options[-1].fallback != NO_FALLBACK:
                options.append(fallbacks[options[-1].fallback])
            for option in options:
                option.then = ()
            setattr(visit, purpose, options)
    return rows
