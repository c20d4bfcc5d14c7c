"""Tells which vehicle of its crew drives each round."""

from collections import defaultdict
from collections.abc import Sequence

from wastetwin.optim.rounds.offers import Offer
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.spellings import plain


def plate_of(round_: Round) -> str | None:
    return plain(round_.plate) if round_.plate else None


def owned_by(scenario: Scenario, depot: str, vehicle: str) -> int:
    if scenario.settings.vehicles[vehicle].hired:
        return len(scenario.stops)
    return scenario.settings.depots[depot].fleet.get(vehicle, 0)


def numbered(scenario: Scenario, rounds: Sequence[Round], chosen: list[Offer]) -> list[Route]:
    """Named vehicles first. Each of the rest takes the vehicle that is back soonest."""
    shifts, numbers = scenario.settings.shifts, _plate_numbers(scenario, rounds, chosen)
    days: dict[tuple[str, str, int], dict[str, float]] = defaultdict(dict)  # home, by shift
    routes = {}

    def take(position: int, number: int) -> None:
        routes[position] = route = chosen[position].route.model_copy(update={"number": number})
        days[route.vehicle_key][route.shift] = chosen[position].home_min

    for position, (round_, (route, *_)) in enumerate(zip(rounds, chosen, strict=True)):
        number = numbers.get((plate_of(round_), route.depot, route.vehicle))
        if number and route.shift not in days[route.depot, route.vehicle, number]:
            take(position, number)
    rest = [position for position in range(len(rounds)) if position not in routes]
    for position in sorted(rest, key=lambda k: (shifts[chosen[k].route.shift].start, k)):
        route = chosen[position].route
        owned = owned_by(scenario, route.depot, route.vehicle)
        start_min, options = route.scheduled_start_min(shifts[route.shift]), []
        for number in range(1, len(rounds) + 1):
            if route.shift not in (day := days[route.depot, route.vehicle, number]):
                earlier = (day[it] for it in day if shifts[it].start <= start_min)
                options.append((number > owned, max([start_min, *earlier]), number))
        take(position, min(options)[-1])
    return [routes[position] for position in range(len(rounds))]


def _plate_numbers(
    scenario: Scenario, rounds: Sequence[Round], chosen: list[Offer]
) -> dict[tuple[str | None, str, str], int]:
    """By plate, depot and type. Plates beyond the fleet get none, and share what is free."""
    numbers: dict[tuple[str | None, str, str], int] = {}
    taken: dict[tuple[str, str], set[int]] = defaultdict(set)
    for round_, offer in sorted(zip(rounds, chosen, strict=True), key=lambda it: not it[0].number):
        home, plate = offer.route.vehicle_key[:2], plate_of(round_)
        if plate and (plate, *home) not in numbers:
            wanted = [round_.number or 1, *range(1, len(taken[home]) + 2)]
            owned = owned_by(scenario, *home)
            if free := [it for it in wanted if it not in taken[home] and it <= owned]:
                numbers[plate, *home] = free[0]
                taken[home].add(free[0])
    return numbers
