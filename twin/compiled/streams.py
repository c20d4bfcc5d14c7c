"""Each stop's mix of streams, as in `twin.collection.stock`."""

from wastetwin.scenarios.arrays import Floats, Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.compiled.records import Rounds, Town


@subkernel
def blend(town: Town, stop: int, old_kg: float, new_kg: float, new_shares: Floats) -> None:
    """The stop's shares become those of the two together."""
    shares = town.shares[stop]
    for stream in range(len(shares)):
        if old_kg:
            kg = old_kg * shares[stream] + new_kg * new_shares[stream]
            shares[stream] = kg / (old_kg + new_kg)
        else:
            shares[stream] = new_shares[stream]


@subkernel
def appraise(plan: Rounds, stop: int, pile: Record, shares: Floats) -> None:
    """Give waste of this stop the volume and the prices of these shares."""
    m3 = processing = penalty = loads = 0.0
    for stream in range(len(shares)):
        m3 += shares[stream] * plan.stream_per_kg[stream, 0]
        processing += shares[stream] * plan.stream_per_kg[stream, 1]
        penalty += shares[stream] * plan.stream_per_kg[stream, 2]
        loads += shares[stream] * plan.stream_per_kg[stream, 3]
    pile.m3_per_kg, pile.processing_per_kg, pile.loads_per_kg = m3, processing, loads
    if not plan.own_penalty[stop]:
        pile.unserved_per_kg = penalty


@inlined
def loading_min(plan: Rounds, town: Town, route: int, stop: int) -> float:
    """For all that lies at the stop."""
    min_per_kg = 0.0
    for stream in range(town.shares.shape[1]):
        min_per_kg += town.shares[stop, stream] * plan.loading_min_per_kg[route, stream]
    return float(town.piles[stop].kg * min_per_kg)
