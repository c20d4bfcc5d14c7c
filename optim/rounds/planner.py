"""Completes today's rounds to a plan, and says what it added."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wastetwin.optim.rounds.crews import assign_crews
from wastetwin.optim.rounds.offers import offers_for
from wastetwin.optim.rounds.sites import with_named_sites
from wastetwin.optim.rounds.unloading import Unloader
from wastetwin.optim.rounds.vehicles import owned_by, plate_of
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.load import Heap
from wastetwin.scenarios.checker.schedule import Scheduler
from wastetwin.scenarios.checker.verdict import stops_on_no_route
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import is_cost
from wastetwin.scenarios.progress import Progress, silent

_MOST_CREWS_TOLD = 30


class Completed(NamedTuple):
    rounds: Sequence[Round]
    plan: Plan  # a route for each round, in their order
    notes: list[str]  # what was added
    warnings: list[str]  # where the table and the scenario disagree


def complete_rounds(
    scenario: Scenario, rounds: Sequence[Round], progress: Progress = silent
) -> Completed:
    """Raises InputError."""
    scenario = with_named_sites(scenario, rounds)
    scheduler = LimitedScheduler(scenario)
    listed = {name for it in rounds for name in it.visits}
    hopeful = Unloader(scheduler, frozenset(listed.intersection(scenario.settings.transfer_points)))
    offers = []
    for done, round_ in enumerate(rounds):
        progress("Choosing crews and unloads", done / len(rounds))
        offers.append(offers_for(hopeful, round_))
    routes = assign_crews(scenario, rounds, offers)
    plan = _with_unloads(scheduler, Plan(routes=tuple(routes)))
    left = [scenario.stops.ids[stop] for stop in stops_on_no_route(scenario, plan)]
    unserved = tuple(LeftStop(id=name, reason="on none of the rounds") for name in left)
    plan = plan.model_copy(update={"unserved": unserved, "sites": scenario.sites})
    pairs = list(zip(rounds, plan.routes, strict=True))
    warnings = [*_fleet_warnings(scenario, pairs), *_plate_warnings(pairs)]
    if left:
        count = f"{len(left):,} of the {len(scenario.stops):,}"
        warnings.append(f"stops on no round, and so unserved, are {count}: {some_of(left)}.")
    return Completed(rounds, plan, list(_notes(scenario, pairs)), warnings)


def _with_unloads(scheduler: Scheduler, plan: Plan) -> Plan:
    """In the checker's order: a truck takes what the carts tip, and may be late for a shift."""
    settings, routes = scheduler.scenario.settings, list(plan.routes)
    on_foot = [settings.vehicles[route.vehicle].on_foot for route in routes]
    driven = {name for k, route in enumerate(routes) if not on_foot[k] for name in route.visits}
    points = frozenset(driven.intersection(settings.transfer_points))
    heaps: dict[int, Heap] = {}
    free_min: dict[tuple[str, str, int], float] = {}
    for number in sorted(plan.working_order(settings), key=lambda k: not on_foot[k]):
        key = routes[number].vehicle_key
        unloader = Unloader(scheduler, points, heaps, free_min.get(key, 0.0))
        routes[number], schedule, _ = unloader.complete(routes[number], mend=True)
        free_min[key] = schedule.home_min
        for drop in schedule.drops:
            heaps[drop.point] = heaps.get(drop.point, Heap()).plus(drop)
    return Plan(routes=tuple(routes))


def _notes(scenario: Scenario, pairs: list[tuple[Round, Route]]) -> Iterator[str]:
    if crews := [
        f"{round_.name:.40} ({route.label})"
        for round_, route in pairs
        if not (round_.shift and round_.depot and round_.number == route.number)
    ]:
        yield f"crews were chosen from the fleet for {some_of(crews, _MOST_CREWS_TOLD)}."
    added = {it.name: len(route.visits) - len(it.visits) for it, route in pairs}
    if counts := [f"{name:.40} ({count})" for name, count in added.items() if count]:
        yield f"unloads were added, where they cost least, to {some_of(counts, _MOST_CREWS_TOLD)}."
    if (crews or counts) and not is_cost(scenario.settings):
        yield "crews and unloads were chosen by their cost, and not by [objective]."
    if opened := [site.label for site in scenario.sites]:
        yield f"the candidate sites that the table names are open: {some_of(opened)}."
    settings = scenario.settings
    tips = settings.facilities.keys() - settings.transfer_points
    if own := [f"{it.name:.40}" for it, _ in pairs if tips.intersection(it.visits)]:
        yield f"the table's own unloads were kept, and none added before them, on {some_of(own)}."
    visited = {name for _, route in pairs for name in route.visits}
    idle = [name for name in settings.transfer_points if name not in visited]
    if idle and any(settings.vehicles[route.vehicle].on_foot for _, route in pairs):
        yield (
            f"no round empties {some_of(idle)}, so no crew on foot tips there. "
            "List a transfer point among the stops of the truck that empties it."
        )


def _fleet_warnings(scenario: Scenario, pairs: list[tuple[Round, Route]]) -> Iterator[str]:
    crews = [(route.shift, route.depot, route.vehicle) for _, route in pairs]
    for (shift, depot, vehicle), needed in Counter(crews).items():
        if needed > (owned := owned_by(scenario, depot, vehicle)):
            extra = [
                f"{round_.name:.40}"
                for (round_, route), crew in zip(pairs, crews, strict=True)
                if crew == (shift, depot, vehicle) and route.number > owned
            ]
            yield (
                f"there are more rounds than crews: the {shift} shift needs {needed} of type "
                f"{vehicle} at {depot}, which has {owned}, so none is left for {some_of(extra)}. "
                f"If you have them, give --set depots.{depot}.fleet.{vehicle}={needed}. "
                "If one crew drives several rounds in turn, list those as one route."
            )


def _plate_warnings(pairs: list[tuple[Round, Route]]) -> Iterator[str]:
    vehicles: dict[str | None, tuple[str, str, int]] = {}
    plates: dict[tuple[str, str, int], Round] = {}
    for round_, route in (pair for pair in pairs if pair[0].plate):
        said = f"{round_.name:.40} names the vehicle {round_.plate:.40}"
        if vehicles.setdefault(plate_of(round_), route.vehicle_key) != route.vehicle_key:
            yield (
                f"{said}, which is taken or cannot drive it, so it got another. "
                "If one crew drives several rounds in a shift, list those as one route."
            )
        elif plate_of(other := plates.setdefault(route.vehicle_key, round_)) != plate_of(round_):
            yield f"{said}, but the fleet has too few, so it shares that of {other.name:.40}."
