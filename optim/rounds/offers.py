"""The crews that could drive a round, each with what it would cost and how badly it would fit."""

from itertools import product
from typing import NamedTuple

from wastetwin.optim.rounds.unloading import Unloader
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario

# Each broken rule is a misfit of 1, and up to this much more as it covers the whole round or
# shift. So a truck keeps a round with one narrow lane, which a handcart would need days for.
_GRAVITY = 4.0


class Offer(NamedTuple):
    route: Route  # with the table's visits, and no number yet
    misfit: float  # 0 if it breaks no rule
    cost: float
    home_min: float


def offers_for(unloader: Unloader, round_: Round) -> list[Offer]:
    """Crews barred from a stop are considered only if no other can drive the round."""
    scenario = unloader.scheduler.scenario
    routes = [
        Route(shift=shift, depot=depot, vehicle=vehicle, visits=round_.visits).model_copy(
            update={"start": round_.start}
        )
        for shift, depot, vehicle in _crews(scenario, round_)
    ]
    barred = [(route, _barred_share(scenario, route)) for route in routes]
    offers = [_offer(unloader, route, share) for route, share in barred if not share]
    if all(offer.misfit for offer in offers):
        offers += [_offer(unloader, route, share) for route, share in barred if share]
    return offers


def _crews(scenario: Scenario, round_: Round) -> list[tuple[str, ...]]:
    """What the table states holds, even if the fleet has no such crew."""
    settings, stated = scenario.settings, (round_.shift, round_.depot, round_.vehicle)
    known = ([*settings.shifts], [*settings.depots], [*settings.vehicles])
    choices = ([name] if name else names for name, names in zip(stated, known, strict=True))
    crews, real = list(product(*choices)), {crew[:3] for crew in scenario.crews()}
    if round_.depot and not round_.vehicle:  # a round that leaves a depot is no hired one
        real = {crew for crew in real if not settings.vehicles[crew[2]].hired}
    return [crew for crew in crews if crew in real] or crews


def _barred_share(scenario: Scenario, route: Route) -> float:
    allowed = scenario.open_to(route.vehicle, route.shift) & scenario.served_from(route.depot)
    stops = scenario.places.stops_among(route.visits)
    return float((~allowed[stops]).mean()) if stops else 0.0


def _offer(unloader: Unloader, route: Route, barred_share: float) -> Offer:
    settings = unloader.scheduler.scenario.settings
    shift, trial = settings.shifts[route.shift], unloader.complete(route)
    violations, home_min = trial.schedule.violations, trial.schedule.home_min
    early_min = max(0.0, shift.start - route.scheduled_start_min(shift))
    outside = (early_min + max(0.0, home_min - shift.deadline_min)) / (shift.end_min - shift.start)
    unreached = sum(it.rule == "access" for it in violations) / len(route.visits)
    rules = len({it.rule for it in violations}) + bool(barred_share) + bool(early_min)
    rules += not settings.vehicles[route.vehicle].works(route.shift)
    misfit = rules and rules + _GRAVITY * (barred_share + unreached + min(outside, 100.0))
    return Offer(route, misfit, trial.cost, home_min)
