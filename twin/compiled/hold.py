"""What is loaded, tipped and left, as in `twin.collection.hold`."""

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Record
from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.compiled.records import Rounds, Town
from wastetwin.twin.compiled.streams import blend


@inlined
def load(town: Town, round_: Record, crew: Record, is_stop: bool) -> bool:
    """As much as fits by weight and by volume. Returns whether any is left."""
    pile = town.piles[crew.here]
    room_kg, room_m3 = round_.capacity_kg - crew.load_kg, round_.room_m3 - crew.load_m3
    kg, m3 = pile.kg, pile.kg * pile.m3_per_kg
    if kg > room_kg + SLACK_KG or m3 > room_m3 + SLACK_KG:
        kg = max(0.0, min(room_kg, room_m3 * kg / m3 if m3 else room_kg))
    town.aboard[crew.visit] = pile
    town.aboard[crew.visit].kg, crew.end_aboard = kg, crew.visit + 1
    pile.kg -= kg
    crew.load_kg += kg
    crew.load_m3 += kg * pile.m3_per_kg
    if is_stop:
        count_collected(town.tally[crew.route], pile, kg)
    return bool(pile.kg != 0)


@inlined
def count_collected(tally: Floats, pile: Record, kg: float) -> None:
    tally[tallying.COLLECTED_KG] += kg
    tally[tallying.PROCESSING_CHARGE] += kg * pile.processing_per_kg
    tally[tallying.OUTBOUND_LOADS] += kg * pile.loads_per_kg


@inlined
def count_unserved(tally: Floats, pile: Record, stops: int) -> None:
    tally[tallying.UNSERVED_KG] += pile.kg
    tally[tallying.UNSERVED_STOPS] += stops
    tally[tallying.UNSERVED_CHARGE] += pile.kg * pile.unserved_per_kg


@subkernel
def pour(pile: Record, part: Record) -> None:
    if part.kg:
        pile.kg += part.kg
        share = part.kg / pile.kg
        pile.m3_per_kg += (part.m3_per_kg - pile.m3_per_kg) * share
        pile.processing_per_kg += (part.processing_per_kg - pile.processing_per_kg) * share
        pile.unserved_per_kg += (part.unserved_per_kg - pile.unserved_per_kg) * share
        pile.loads_per_kg += (part.loads_per_kg - pile.loads_per_kg) * share


@inlined
def settle(plan: Rounds, town: Town, round_: Record, crew: Record) -> None:
    """At the depot. What is still on board counts as left where it was loaded."""
    tally = town.tally[crew.route]
    for position in range(crew.first_aboard, round_.end_visit):
        place, part = plan.visits[position].stop, town.aboard[position]
        stranded_kg = part.kg if position < crew.end_aboard else 0.0
        if stranded_kg:
            if crew.divided:
                blend(town, place, town.piles[place].kg, part.kg, town.aboard_shares[position])
            pour(town.piles[place], part)
        if place < plan.rules[0].first_tip and (stranded_kg or position >= crew.visit):
            count_collected(tally, part, -stranded_kg)
            count_unserved(tally, town.piles[place], 1)
            tally[tallying.STRANDED_KG] += stranded_kg
