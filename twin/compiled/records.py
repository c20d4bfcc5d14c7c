"""The arrays that the kernels of the collection work on."""

from dataclasses import dataclass

from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records, record
from wastetwin.scenarios.bundle import Bundle

NONE = -1

# What a crew awaits its turn for: a bay, the end of its tipping, the carts at a transfer point,
# and the end of its call there. A crew that is UNDER_WAY awaits nothing.
UNDER_WAY, QUEUING, TIPPING, WAITING, LOADING = range(5)


RULES = record(ints="first_tip", flags="hard_windows drives_in_sites")

# What every call reads of its visit. Packed apart, those of a city stay in the processor's cache.
BRIEF_FIELDS = [
    *("stop", "service_min", "loading_min", "earliest_min", "latest_min", "onward", "home"),
    *("tip_above_kg", "exit_min", "approach_key", "call_key"),
]

# A depot or a facility. A transfer point in use has the round that is its `emptier`, and as many
# `feeds` as carts to wait for. Of those, `carts_due` are not yet done with it, and the last of the
# others was at `brought_min`.
TIP = record(floats="unload_min brought_min", ints="bays emptier feeds carts_due tipped")

# Waste at a place or on board, with the mean properties of what went into it.
PILE = record(floats="kg m3_per_kg processing_per_kg unserved_per_kg loads_per_kg")

# `visit` is the one it wants next, `call` counts its calls there, and `end_visit` comes forward if
# it gives up. It has on board what it loaded from `first_aboard` to `end_aboard`. A crew is `timed`
# if the clock can change its way home. Turns go by `turn_min`, then by `tie_min`, then by `route`.
# Four figures spare it most reckoning: no leg takes more than `slowness` times its free flow, its
# breaks last `breaks_min` and may all begin by `breaks_from_min`, and the next by `break_by_min`.
# One that is `divided` has compartments, and the hops of its chain up to `end_hop` still to make.
CREW = record(
    floats="now_min turn_min tie_min load_kg load_m3 onward_km onward_min homeward_km homeward_min "
    "incident_km slowness breaks_min breaks_from_min break_by_min",
    ints="route next_round stage here visit end_visit call last_visit last_call "
    "first_aboard end_aboard next_break end_break next_feed incidents next_hop end_hop hop_repeat",
    flags="in_traffic metered loads_slowly divided timed stopped",
)

DAY = record(
    floats="travel_sigma service_sigma closed_min", ints="key waiting", flags="has_incidents"
)


@dataclass(frozen=True, eq=False)
class Rounds(Bundle):
    """Read only. From `rounds` on, these are the very arrays that the SimPy model reads."""

    rules: Records  # one
    briefs: Records  # the BRIEF_FIELDS of `visits`
    rounds: Records
    visits: Records
    detours: Records
    compartments: Records
    spokes: Records
    menus: Records
    chains: Records
    hops: Records
    stream_per_kg: Floats
    own_penalty: Bools
    loading_min_per_kg: Floats
    breaks: Records
    feeds: Records
    wait_until_min: Floats
    speed_from_min: Floats
    speed_factors: Floats
    off_route: Ints


@dataclass(frozen=True, eq=False)
class Town(Bundle):
    """The working space of the collection. Only the piles and their shares outlast a day."""

    day: Records  # one
    crews: Records  # per round
    agenda: Ints  # a heap of the `waiting` crews, the one whose turn comes first on top
    tips: Records  # from the place `first_tip` on
    bay_free_min: Floats  # (tips, bays)
    piles: Records  # per place
    aboard: Records  # per visit: the pile that its latest call loaded
    shares: Floats  # (stops, streams) of the piles
    aboard_shares: Floats  # (visits, streams) of what went into compartments
    held_kg: Floats  # (rounds, compartments)
    tally: Floats  # (routes + 1, quantities)
