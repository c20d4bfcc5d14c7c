"""The arrays that the kernels of the first stage work on. Places keep the scenario's numbers."""

from dataclasses import dataclass

from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records, record
from wastetwin.scenarios.bundle import Bundle

NONE = -1
UNSERVED = -2

# What is wrong with a route. Of several faults, a route keeps the lowest.
BARRED, OVERLOADED, OVERLONG, LATE, FEASIBLE = range(5)


# `streams` is a set, with a bit for each stream.
STOP = record("kg m3 service_min early_per_min late_per_min served_cost unserved_cost", "streams")
TIP = record("unload_min", "place streams")
# A vehicle in one shift. `first`, `earlier` and `later` are that vehicle's crews in other shifts.
CREW = record(
    "start_min end_min deadline_min capacity_kg room_m3 most_km most_kg most_stops "
    "per_route per_km per_min per_wait_min per_overtime_min",
    "vehicle shift depot first earlier later waits",
)
# A route as far as it has been driven. `overflowed` says that this trip has had a forced unload.
WALK = record("now_min km kg m3 route_kg cost", "crew here streams overflowed stops length fault")
CHANCE = record(bits="random")


@dataclass(frozen=True, eq=False)
class Problem(Bundle):
    km: Floats  # (vehicle types, places, places)
    minutes: Floats
    allowed: Bools  # (shifts, vehicle types, stops)
    windows: Floats  # (shifts, 2, stops): when each opens and closes
    loading_min: Floats  # (vehicle types, stops)
    stops: Records
    tips: Records
    crews: Records  # early shifts first
    # The rest is working space.
    chance: Records
    walks: Records  # the route in hand, and a copy to try a stop on
    trail: Ints  # the visits of the route in hand
    home_min: Floats  # by crew
    before: Ints  # by stop: the gene that leads to it
    crew_of: Ints  # by stop
    edges: Ints  # (stops, 4): its neighbours in two parents
