"""Plans the rest of the day from the old routes, with a charge for every stop that it moves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import search_collection
from wastetwin.optim.midday.crews import Roster, is_released, roster_of
from wastetwin.optim.midday.remainder import MadeUp, Remainder
from wastetwin.optim.midday.standing import Situation, Standing
from wastetwin.optim.replan.pins import broken_pins
from wastetwin.optim.robust.judge import with_all_priced
from wastetwin.optim.search.circuits import circuits_of
from wastetwin.optim.search.risk.foresight import Foresight
from wastetwin.optim.search.stint import searching
from wastetwin.optim.start import Start
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.checker.limits import LimitedScheduler
from wastetwin.scenarios.checker.schedule import Schedule, Violation
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import LeftStop, Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress
from wastetwin.scenarios.stop_prices import stop_prices

_METRICS = ("cost", "km", "overtime_min")


class Onward(NamedTuple):
    """What one crew still has to do, on mean values."""

    route: Route  # with the visits ahead
    at: str
    leave_min: float
    home_min: float
    metrics: dict[str, float]  # without the fixed costs of a crew that has set out


@dataclass(frozen=True)
class RestOfDay:
    onward: tuple[Onward, ...]
    unserved: tuple[LeftStop, ...]
    violations: tuple[Violation, ...]
    overdue: tuple[Route, ...]  # crews that cannot keep their limits even if they go straight home
    iterations: int
    interrupted: bool


def plan_rest_of_day(
    whole: Scenario, situation: Situation, budget: Budget, move_cost: float, progress: Progress
) -> RestOfDay:
    working = _working(whole, situation)
    ways_home = _ways_home(whole, situation, working)
    going_home = [crew for crew in working if crew.route in ways_home]
    going_on = [crew for crew in working if crew.route not in ways_home]
    remainder = Remainder.of(whole, situation, going_on)
    roster = roster_of(whole, remainder.scenario, situation, going_on, going_home)
    rest, start = roster.scenario, _start(situation, remainder, roster, move_cost)
    with searching(budget, progress) as stint:
        found = search_collection(rest, stint, start, _foresight(rest, remainder, start))
    verdict, by_id = check_plan(rest, found.plan), {it.id: it for it in remainder.made_up}
    faults = [it for it in verdict.violations if it.rule != "unserved"]  # blind to barred vehicles
    onward = [
        _onward(rest, route, roster.for_crews(route), verdict.schedules[number], by_id)
        for number, route in enumerate(found.plan.routes)
    ]
    return RestOfDay(
        (*onward, *ways_home.values()),
        tuple(
            it.model_copy(update={"id": by_id[it.id].at}) if it.id in by_id else it
            for it in found.plan.unserved
        ),
        (*faults, *broken_pins(rest, start, found.plan)),
        tuple(it.route for it in going_home if not it.is_home),
        found.iterations,
        found.interrupted,
    )


def _working(whole: Scenario, situation: Situation) -> list[Standing]:
    """For each vehicle that can go on, the last of its crews to have set out."""
    shifts, last = whole.settings.shifts, {}
    for crew in sorted(situation.standings, key=lambda it: shifts[it.route.shift].start):
        if crew.on_duty and crew.route.vehicle_key not in situation.broken:
            last[crew.route.vehicle_key] = crew
    now_min = situation.now_min
    return [
        it
        for it in last.values()
        if not it.is_home or now_min < shifts[it.route.shift].deadline_min
        if not is_released(whole, it)
    ]


def _ways_home(whole: Scenario, situation: Situation, crews: list[Standing]) -> dict[Route, Onward]:
    """The quickest, for each crew that has no feasible one."""
    remainder = Remainder.of(whole, situation, crews)
    roster = roster_of(whole, remainder.scenario, situation, crews, [])
    rest, ways = roster.scenario, {}
    scheduler, by_id = LimitedScheduler(rest), {it.id: it for it in remainder.made_up}
    for crew, stop in zip(crews, remainder.made_up, strict=False):
        tips = list(_tips_for(rest, stop)) if stop.kg else []
        routes = [
            with_visits(roster.for_search(crew.route), (stop.id, *tip)) for tip in tips or [()]
        ]
        schedules = [scheduler.schedule(route) for route in routes]
        if all(schedule.violations for schedule in schedules):
            best = min(
                range(len(routes)),
                key=lambda k: (len(schedules[k].violations), schedules[k].home_min),
            )
            ways[crew.route] = _onward(
                rest, routes[best], roster.for_crews(routes[best]), schedules[best], by_id
            )
    return ways


def _tips_for(rest: Scenario, stop: MadeUp) -> Iterator[tuple[str, ...]]:
    """The ways to unload what a crew has on board."""
    places, sites = rest.places, rest.settings.facilities
    rows = [(places.index[name],) for name, site in sites.items() if not site.transfer]
    divided = stop.crew and stop.crew.compartments_kg
    for row in (*rows, *(circuits_of(rest) if divided else ())):
        taken = rest.accepts[np.array(row) - len(places)].any(axis=0)
        if taken[rest.holds[places.index[stop.id]]].all():
            yield tuple(places.ids[tip] for tip in row)


def with_visits(route: Route, visits: tuple[str, ...]) -> Route:
    """It keeps the headings and the speeds that are still of use."""
    headings = tuple(it for it in route.headings if it[0] in visits)
    speeds = tuple(it for it in route.speeds_kmh if {*it[:2]} <= {route.depot, *visits})
    changes = {"visits": visits, "start": None, "headings": headings, "speeds_kmh": speeds}
    return route.model_copy(update=changes)


def _start(situation: Situation, remainder: Remainder, roster: Roster, move_cost: float) -> Start:
    """The stops of a crew that cannot go on are on no route, and cost nothing to move."""
    firsts = {it.crew.route: it.id for it in remainder.made_up if it.crew}
    heaps = {it.at: it.id for it in remainder.made_up if not it.crew}
    routes = []
    for crew in situation.standings:
        route = roster.for_search(crew.route)
        if route.vehicle_key in roster.barred or (crew.on_duty and crew.route not in firsts):
            continue
        on_foot = roster.scenario.settings.vehicles[route.vehicle].on_foot
        visits = tuple(name if on_foot else heaps.get(name, name) for name in crew.ahead)
        routes.append(with_visits(route, (firsts[crew.route], *visits) if crew.on_duty else visits))
    return Start(
        Plan(routes=tuple(routes)), move_cost, frozenset(firsts.values()), barred=roster.barred
    )


def _foresight(rest: Scenario, remainder: Remainder, start: Start) -> Foresight | None:
    """A load on board is known."""
    if not rest.settings.is_uncertain:
        return None
    with np.errstate(invalid="ignore"):
        cost = np.nan_to_num(ledger.crews_cost(check_plan(rest, start.plan).metrics), posinf=0)
    foresight = Foresight.of(with_all_priced(rest, float(cost)))
    is_real = np.arange(len(rest.stops)) < len(rest.stops) - len(remainder.made_up)
    return replace(
        foresight,
        variance_kg2=foresight.variance_kg2 * is_real,
        loss_per_kg=foresight.loss_per_kg * is_real,
    )


def _onward(
    rest: Scenario, planned: Route, real: Route, schedule: Schedule, made_up: dict[str, MadeUp]
) -> Onward:
    first, tally = made_up.get(planned.visits[0]), schedule.tally.copy()
    under_way = bool(first and first.crew)
    tally[tallying.RUNS] = not under_way
    if first and under_way:  # its load was lifted and charged before now
        processing_per_kg = stop_prices(rest).processing_per_kg[rest.places.index[first.id]]
        tally[tallying.PROCESSING_CHARGE] -= first.kg * processing_per_kg
        tally[[tallying.COLLECTED_KG, tallying.CALLS]] -= first.kg, 1
    metrics = ledger.named(tally @ ledger.rates(rest.settings.vehicles[planned.vehicle]))
    visits = tuple(made_up[it].at if it in made_up else it for it in planned.visits[under_way:])
    names = {name: it.at for name, it in made_up.items()}
    speeds = tuple((names.get(a, a), names.get(b, b), kmh) for a, b, kmh in real.speeds_kmh)
    return Onward(
        with_visits(real, visits).model_copy(update={"speeds_kmh": speeds}),
        first.at if first and under_way else real.depot,
        schedule.calls[0].leave_min,
        schedule.home_min,
        {name: metrics[name] for name in _METRICS},
    )
