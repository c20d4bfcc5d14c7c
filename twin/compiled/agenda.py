"""The crews that wait for their turn, as a binary heap."""

from wastetwin.scenarios.jit import inlined, subkernel
from wastetwin.twin.compiled.records import Town


@inlined
def _comes_before(town: Town, number: int, other: int) -> bool:
    crew, rival = town.crews[number], town.crews[other]
    if crew.turn_min != rival.turn_min:
        return bool(crew.turn_min < rival.turn_min)
    if crew.tie_min != rival.tie_min:
        return bool(crew.tie_min < rival.tie_min)
    return bool(crew.route < rival.route)


@subkernel
def rise(town: Town, number: int, slot: int) -> None:
    """Put a crew that has this slot, or is new at the end, as far forward as its turn is."""
    agenda = town.agenda
    while slot and _comes_before(town, number, agenda[(slot - 1) >> 1]):
        agenda[slot] = agenda[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    agenda[slot] = number


@inlined
def next_turn(town: Town) -> int:
    day, agenda = town.day[0], town.agenda
    day.waiting -= 1
    first: int = agenda[0]
    last, slot = agenda[day.waiting], 0
    while 2 * slot + 1 < day.waiting:
        child = 2 * slot + 1
        if child + 1 < day.waiting and _comes_before(town, agenda[child + 1], agenda[child]):
            child += 1
        if not _comes_before(town, agenda[child], last):
            break
        agenda[slot], slot = agenda[child], child
    agenda[slot] = last
    return first
