"""The arrays that the kernels work on.

A node is a stop, a depot or a tip (a facility), numbered in that order. A route is a row of
visits from its depot to its depot, and a gap is the leg into the visit of the same number.

A stop that a truck can pass in several directions has a node for each of these poses. The first
poses of all stops come first, and only they stand in `State.stops`, the pool and the neighbours.

The last tips are circuits: several facilities in a row, for vehicles with compartments. The leg
into a circuit includes the driving within it.
"""

from dataclasses import dataclass
from typing import TypeAlias

from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records, Singles, record
from wastetwin.scenarios.bundle import Bundle

NONE = -1
FAR = 1e9  # the minutes and the toll of a leg that does not exist; infinity would breed NaN
TINY = 1e-9

# Why a route is infeasible. A stop that is left is given the highest of these that any crew meets.
FEASIBLE = 0
BARRED = 1  # no access, or no way
OVERLOADED = 2
OVERLONG = 3
LATE = 4


# In a `simple` problem a route is one trip, and only its total minutes matter. A `choosy` one
# weighs more than the cost. In a `refitting` one, a simple route can change its type of vehicle.
# One that is `hedging` adds each route's risk to its cost, and may be `rehearsing` sampled days.
# A `metered` one follows kilometres, loads and calls. In a `gated` one some tip has opening hours.
# A `gauge` prices routes as they start.
RULES = record(
    floats="scatter_per_km2",
    ints="stop_count first_tip first_circuit tip_count route_count",
    flags="simple windowed choosy refitting hedging rehearsing metered gated gauge",
)

# A node as the crews of one sheet meet it. A crew waits for `opens_min` and may not come after
# `closes_min`; it pays before `early_min` and after `late_min`. `streams` is a mask of what a stop
# holds, or of what any other node accepts. `leave_cost` is what leaving a stop adds to the cost.
# `least_cost` is what it adds whether served or left, unless the crew would have waited anyway.
# `gate_min` is when a tip really closes; a transfer point may be closed to the plan before that.
# Any call outside the window costs `miss_cost`.
SITE = record(
    floats="kg m3 service_min opens_min closes_min early_min late_min early_per_min late_per_min "
    "miss_cost gate_min leave_cost least_cost move_cost remoteness east_km north_km",
    ints="streams home_route",
)

# What the engine costs at a stop, at the first call and at any other. Only the first loads, and
# bears the way on to the sorting station. Tolls and kilometres into a stop include its `site_km`.
CALL = record(floats="first_cost repeat_cost loading_min site_km")

# The vehicles of one type, at one depot, in one shift. Their routes lie side by side.
# In traffic, their table of minutes is for the day's highest speed, `top_speed_factor`.
# Crews that share a shift and loading times share a `sheet` of sites. The costs from `drive_cost`
# on are for a unit of the ledger's quantities; tolls include those of driving without traffic.
# The tolls and minutes into its depot include the `unload_min` there, and the tolls its
# `unload_cost` beside the pay. A route that loads nothing is spared both.
CREW = record(
    floats="capacity_kg capacity_m3 fixed_cost toll_scale cost_per_min overtime_extra_per_min "
    "start_min end_min deadline_min handover_min top_speed_factor unload_min unload_cost "
    "most_min most_kg most_km fair_min balance_per_min2 "
    "drive_cost drag_cost slow_cost middling_cost fast_cost "
    "kg_km_cost wait_cost break_cost shuttle_cost",
    ints="most_stops shift sheet depot tolls minutes km first_route route_count break_count "
    "load_table yard first_vehicle",
    flags="in_traffic divided drives_free",
)

# What a depot's limits leave. The last yard is that of hired vehicles.
YARD = record(floats="spare_kg", ints="spare_vehicles")

# What a yard has been charged for a route.
BOOKING = record(floats="kg", ints="busy")

BREAK = record(floats="earliest_min latest_min duration_min")

# A stretch of the clock, and the speed in it as a share of the day's highest.
PERIOD = record(floats="end_min speed")

# The poses of a stop form a ring.
POSE = record(ints="stop next")

# A route of one crew to one stop alone.
SOLO = record(floats="cost", ints="tip fault", flags="allowed")

# `free_min` is when the vehicle is back from its earlier shifts, and `next_route` its route in
# the next one, if the two can overlap. A later start may not bring it home after `due_min`.
# `rebate` is the most that a detour can save in waiting and earliness. An `intricate` route is one
# whose marks give only estimates. `metered_cost` is what tolls, pay and windows leave out. The
# fields from `risk` on are those of `risk.guide`, and
# `first_route` is the earliest of its vehicle's that can hold it up.
ROUTE = record(
    floats="cost toll kg driving_min busy_min free_min due_min start_min home_min delay_min "
    "km idle_cost metered_cost time_cost window_cost rebate dislike east_km north_km "
    "risk charge overflows overflow_min overflow_cost dispersion queue_min variance_min2 "
    "limit_min loss_per_min loss_per_stop",
    ints="slot crew size stop_count first_route next_route fault touched scanned",
    flags="intricate pinned unsaved",
)

VISIT = record(floats="toll minutes", ints="node")  # with the leg that leads to it

# What lets a detour beside a visit be priced without driving the route again.
MARK = record(
    floats="load_kg load_m3 "  # on leaving
    "spare_kg spare_m3 "  # what more the trip can take in the gap before the visit
    "arrive_min leave_min "  # if the route starts as early as it can
    "busy_min "  # driving and working until it leaves, without waits
    "start_by_min "  # the latest start that keeps the windows up to here
    "arrive_by_min "  # the latest arrival that keeps the windows from here on
    "rest_min "  # driving and working from its arrival to the depot
    "home_floor_min "  # the earliest return that later windows allow
    "onward_km "  # from here to the trip's tip
    "delay_per_min calm_min",  # what a delay here costs in soft windows, and up to what delay
    ints="aboard accepted "  # masks of the load, and of what the trip's tip takes
    "trip_end "  # the position of that tip
    "shuttles trip_streams",  # how often a heavy stop fills the vehicle, and what its tip must take
)

STOP = record(floats="sort_key", ints="route position spared", flags="absent hopeful fits")

# One or two nodes to put in a gap, and what that adds to the cost.
OFFER = record(floats="cost", ints="route gap first second")

# The cheapest way to unload after a stop, in the shortest path over cut points.
CUT = record(floats="total cost", ints="node streams tip previous chosen_tip")

# Where a route that is driven step by step stands. It could have left `spare_min` later.
WATCH = record(
    floats="now_min idle_min spare_min shuttle_toll shuttle_min shuttle_km metered_cost",
    ints="next_break",
    flags="late",
)

# `reach` is how many of a crew's routes have ever been used. A `shunned` crew starts no more.
FLEET = record(ints="reach", flags="shunned")

# `change` is what the iteration under way has added to `cost` so far. A scan for a stop's place
# tries `joining` a trip as it is, `cutting` one in two, or both.
RUN = record(
    floats="cost best_cost change",
    ints="iteration scan pool_size touched_count absent_count offer_count",
    flags="thorough joining cutting",
    bits="random",
)

# One objective of a front, and the plan's `value` in it, of which `base` is beyond the routes. Past
# its `bound` a plan is fined, at once and for each unit. One that `spreads` is the spread of hours.
DIAL = record(floats="value base bound fine fine_per_unit", flags="spreads")

LOOKOUT = record(ints="find_count")


@dataclass(frozen=True, eq=False)
class Problem(Bundle):
    """Read only, and shared by all chains.

    A toll is what a leg costs in distance and pay, up to a crew's `toll_scale`. The last node of
    the toll tables stands for whichever tip is cheapest, which bounds the price of an unload.
    """

    rules: Records  # one
    sites: Records  # (sheets, nodes)
    calls: Records  # as `sites`
    crews: Records
    breaks: Records  # (shifts, breaks)
    traffic: Records  # periods, the last without end
    poses: Records
    solos: Records  # (poses, crews)
    tolls: Floats  # (tables, from, to)
    tolls_into: Floats  # (tables, to, from), so that both legs of a detour are read along a row
    minutes: Floats  # (tables, from, to)
    km: Floats  # likewise, if the problem is metered
    circuits: Ints  # (nodes, calls): a circuit's tips, and then NONE
    parts_kg: Floats  # (poses, streams), if any vehicle has compartments
    rooms_kg: Floats  # (crews, streams)
    stream_masks: Ints
    yards: Records  # as they stand with no route; none if no depot has a limit
    neighbours: Ints  # (stops, nearest), each stop being its own first
    hedge: Records  # one; from here on, see `risk.records`
    exposures: Records  # per node
    draws: Records  # (blocks, poses)
    processing_costs: Floats  # per sampled day
    amount_chances: Singles  # (load tables, poses, grid steps)


@dataclass(frozen=True, eq=False)
class State(Bundle):
    """One chain's plan and working space.

    The rows of `routes` and `visits` are the plan's routes, one for trials, a copy of each from
    before this iteration, and a copy of each from the best plan.
    """

    run: Records  # one
    watch: Records  # one, and one to look ahead with
    routes: Records
    visits: Records
    marks: Records
    stops: Records
    fleets: Records
    offers: Records  # the best so far, then those that wait for a trial
    squeeze: Records  # one: the best offer that only a larger vehicle could take
    cuts: Records
    pool: Ints  # the stops to put back
    touched: Ints  # the routes that this iteration has changed
    absent: Ints  # the stops on no route that some crew could serve
    bins_kg: Floats  # (as `marks`, streams): in each compartment, on leaving
    trip_kg: Floats  # per stream, for placing tips
    yards: Records
    bookings: Records  # per route
    duties: Ints  # per vehicle, how many routes it drives
    lookout: Records  # one; from here on, see `lookout`
    dials: Records
    binding: Bools  # the stops that a find must serve
    readings: Floats  # (kept and tried, routes, dials)
    find_values: Floats  # (finds, dials)
    find_tours: Floats  # (finds, entries): each route's row, start, size and visits; then NONE
    stage: Records  # one; from here on, see `risk.records`
    hazards: Records  # as `marks`
    acts: Records
    cues: Records
    troupe: Records  # one
    outlooks: Singles  # the cost to come for each load, before and after a stop
    day_costs: Floats  # of the plan, per sampled day
    day_changes: Floats
    vehicle_costs: Singles  # (kept and tried, routes, days)


# The problem as each objective of a front would price it. Those beyond the dials are not read.
Gauges: TypeAlias = tuple[Problem, Problem, Problem]
