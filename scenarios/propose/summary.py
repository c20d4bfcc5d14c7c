"""Says what a proposal holds, what was guessed about its stops, and what it cannot serve."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.propose.access import FARTHEST_HOME_M, NEAR_HOME_M
from wastetwin.scenarios.propose.grouping import STRETCH_M
from wastetwin.scenarios.propose.proposal import Proposal
from wastetwin.scenarios.propose.stop import (
    HANDCART,
    ONLY_WIDTH_M,
    TIPPER,
    VEHICLES,
    kg_of,
    positions_of,
)


def stop_guesses(proposal: Proposal) -> Iterator[tuple[str, str]]:
    stops = proposal.stops
    if any(stop.is_home for stop in stops):
        grouped = f"The homes along up to {STRETCH_M} m of a street make one stop, served by day."
        yield "position", " ".join([grouped, *_remote_homes(proposal)])
    if untimed := sum("service_min" not in stop.given for stop in stops):
        basis = "a minute to halt, and the pace of Dutch collectors for the weight"
        yield "service_min", f"The time at {untimed:,} stops is estimated: {basis}."
    narrow = Counter(stop.vehicle for stop in stops if "width_m" not in stop.given)
    if narrow[HANDCART] or narrow[TIPPER]:
        why = (
            f"No truck gets near {narrow[HANDCART]:,} stops, which are for handcarts "
            f"({ONLY_WIDTH_M[HANDCART]} m), and only a tipper near {narrow[TIPPER]:,} "
            f"({ONLY_WIDTH_M[TIPPER]} m). Near is {NEAR_HOME_M} m from a building or "
            f"{proposal.ground.settings.reach_m:g} m from a bin; most street widths are inferred."
        )
        yield "width_m", why


def notes(proposal: Proposal) -> Iterator[str]:
    stops = proposal.stops
    by_hand = sum(stop.vehicle == HANDCART for stop in stops)
    narrow = f"; {by_hand:,} of them can be served by handcart only" if by_hand else ""
    yield f"{len(stops):,} stops hold {kg_of(stops).sum() / 1000:,.1f} t a day{narrow}."
    fleet = sum(map(Counter, proposal.fleets), Counter[str]())
    yield f"Proposed fleet: {', '.join(f'{count} × {name}' for name, count in fleet.items())}."
    if proposal.station:
        yield f"The haul goes through the station {proposal.station.name}."
    elif proposal.ground.town:
        yield "The map has no station on a main line that a truck gets to, so there is no haul."
    yield "Every stop is taken to be emptied every day. For other rhythms, add a [calendar]."
    yield (
        "Every guess is marked GUESS in scenario.toml. Start with the amounts, the fleet, "
        "and where the depot and the facility lie."
    )


def warnings(proposal: Proposal) -> Iterator[str]:
    yield from _remote_homes(proposal)
    if lost := [stop for stop in proposal.stops if not stop.vehicle]:
        gaps_m = np.min(
            [proposal.ground.kerb(it, positions_of(lost))[1] for it in VEHICLES], axis=0
        )
        listed = ", ".join(
            f"{it.id} ({gap_m:,.0f} m)" for it, gap_m in zip(lost, gaps_m, strict=True)
        )
        yield (
            f"{len(lost):,} bins lie off the map, or where no vehicle fits. They stay in the table "
            f"of stops, but cannot be served. Correct their positions, take a larger map, or raise "
            f"travel.reach_m. From the nearest street: {listed}."
        )
    in_duty = {stop.id for duty in proposal.duties for stop in duty.stops}
    if far := [stop.id for stop in proposal.stops if stop.vehicle and stop.id not in in_duty]:
        yield (
            f"{len(far):,} stops cannot be reached from any proposed depot within a shift. "
            f"Check their positions, or add a depot: {some_of(far)}."
        )


def _remote_homes(proposal: Proposal) -> Iterator[str]:
    if homes := proposal.remote_homes:
        yield (
            f"Left out: {len(homes):,} buildings or house fronts with {kg_of(homes).sum():,.0f} kg "
            f"a day, over {FARTHEST_HOME_M} m from any street that crews serve."
        )
