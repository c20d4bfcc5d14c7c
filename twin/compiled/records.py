"""The arrays that the kernels of the collection work on."""

from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints, Records
from wastetwin.scenarios.bundle import Bundle

NONE = -1


def record(floats: str = "", ints: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((floats, "f8"), (ints, "i8"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


RULES = record(ints="first_tip", flags="hard_windows")

TIP = record(floats="unload_min", ints="bays")

# `visit` is the one it wants next, and `call` counts its calls there. `turn_min` is when it next
# meets the others: on arriving at the tip where it stands, or, if `tipping`, when that ends.
CREW = record(
    floats="now_min turn_min load_kg onward_km onward_min homeward_km homeward_min",
    ints="route here visit call last_visit last_call",
    flags="tipping",
)

DAY = record(floats="travel_sigma service_sigma closed_min", ints="key waiting")


@dataclass(frozen=True, eq=False)
class Rounds(Bundle):
    """Read only. `rounds` and `visits` are the very arrays that the SimPy model reads."""

    rules: Records  # one
    rounds: Records
    visits: Records
    tips: Records  # from the place `first_tip` on
    next_round: Ints  # per round: the one that takes its vehicle over, or NONE
    off_route: Ints
    unserved_per_kg: Floats


@dataclass(frozen=True, eq=False)
class Town(Bundle):
    """The working space of one day's collection."""

    day: Records  # one
    crews: Records  # per round
    agenda: Ints  # a heap of the `waiting` crews, the one whose turn comes first on top
    tipped: Ints  # per tip: how many vehicles it has had
    bay_free_min: Floats  # (tips, bays)
    left_kg: Floats  # per stop
    tally: Floats  # (routes + 1, quantities)
