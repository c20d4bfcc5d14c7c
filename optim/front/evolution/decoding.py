"""Turns the strings of a genome into open sites and routes, and prices them."""

import numpy as np

from wastetwin.optim.front.evolution.driving import go_home, set_out, take
from wastetwin.optim.front.evolution.records import (
    CENTRES,
    DEPOTS,
    HOURS_SPREAD_MIN,
    KEPT,
    MARK,
    NONE,
    SITE_DISTANCE_KM,
    SITES_COST,
    TOUR,
    Problem,
    Work,
)
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.jit import inlined, kernel, subkernel


@kernel
def decode_all(problem: Problem, work: Work, genes: Ints, losses: Floats, missed: Floats) -> None:
    """For each row of `genes`: its losses, and how much it leaves that it ought to serve."""
    for number in range(len(genes)):
        _clear(work)
        losses[number, :] = 0.0
        _open_centres(problem, work, genes[number])
        _drive_tour(problem, work, genes[number], losses[number])
        _add_sites_and_spread(problem, work, losses[number])
        missed[number] = _add_stops_left(problem, work, losses[number])


@inlined
def _string(problem: Problem, number: int) -> slice:
    return slice(problem.starts[number], problem.starts[number + 1])


@subkernel
def _clear(work: Work) -> None:
    work.built[:] = NONE
    work.centres[:] = 0
    work.visited[:] = False
    work.sent[:] = 0
    work.depot_kg[:] = 0.0
    work.route_count[0] = 0
    work.paid_min[0], work.paid_min[1] = np.inf, 0.0


@subkernel
def _open_centres(problem: Problem, work: Work, genes: Ints) -> None:
    """For each stream, the plants before the mark; and the next one, if it still has no outlet."""
    tips, streams = work.accepts.shape
    for stream in range(streams):
        for tip in range(tips):
            work.accepts[tip, stream] = problem.existing[tip, stream]
    for stream in range(streams):
        in_need = False
        for plant in genes[_string(problem, CENTRES + stream)]:
            in_need |= plant == MARK
            if in_need and _has_outlet(work, stream):
                break
            if plant != MARK:
                _build_if_allowed(problem, work, plant)
    count = 0
    for tip in range(tips):
        if work.built[tip] != NONE or not problem.tips[tip].candidate:
            work.open_tips[count] = tip
            count += 1
    work.open_tips[count] = NONE


@inlined
def _has_outlet(work: Work, stream: int) -> bool:
    found = False
    for tip in range(len(work.accepts)):
        found |= work.accepts[tip, stream]
    return found


@subkernel
def _build_if_allowed(problem: Problem, work: Work, plant: int) -> None:
    tip, accepts = problem.plants[plant].tip, problem.plant_accepts[plant]
    if work.built[tip] != NONE:
        return
    for stream in range(len(accepts)):
        if accepts[stream] and work.centres[stream] == problem.centres_per_stream[0]:
            return
    work.built[tip] = plant
    for stream in range(len(accepts)):
        work.accepts[tip, stream] = accepts[stream]
        work.centres[stream] += accepts[stream]


@subkernel
def _drive_tour(problem: Problem, work: Work, genes: Ints, losses: Floats) -> None:
    slots = (len(problem.starts) - 1 - CENTRES - len(work.centres)) // 2
    slot, count, leaving = 0, 0, False
    for gene in genes[_string(problem, TOUR)]:
        if gene > MARK:
            work.waiting[count] = gene
            count += not leaving or problem.stops[gene].missing > 0
        elif MARK - gene + 1 == slots:
            leaving = True
        else:
            _drive_slot(problem, work, genes, slot, count, losses)
            slot, count = MARK - gene + 1, 0
    _drive_slot(problem, work, genes, slot, count, losses)


@subkernel
def _drive_slot(
    problem: Problem, work: Work, genes: Ints, slot: int, count: int, losses: Floats
) -> None:
    """A route takes all that it can of the waiting stops, in order. The rest need another."""
    first = CENTRES + len(work.centres) + 2 * slot
    kinds, level = genes[_string(problem, first)], genes[_string(problem, first + 1)][0]
    while count:
        started, passed = False, 0
        for stop in work.waiting[:count]:
            if not started:
                started = _start(problem, work, genes[_string(problem, DEPOTS)], kinds, level, stop)
            elif not take(problem, work, stop):
                work.waiting[passed] = stop
                passed += 1
        if started:
            _finish(problem, work, losses)
        count = passed


@subkernel
def _start(problem: Problem, work: Work, depots: Ints, kinds: Ints, level: int, stop: int) -> bool:
    """With the first kind that can serve the stop, at the slot's speed or else at its fastest."""
    fastest = problem.speeds_kmh.shape[1] - 1
    for attempt in range(1 + (level < fastest)):
        pace = fastest if attempt else level
        for kind in kinds:
            depot = _depot_for(problem, work, depots, kind, pace, stop)
            if depot != NONE:
                set_out(problem, work, kind, depot, pace)
                return take(problem, work, stop)
    return False


@subkernel
def _depot_for(problem: Problem, work: Work, depots: Ints, kind: int, level: int, stop: int) -> int:
    """The nearest before the mark that could send it, or else the first after the mark."""
    crew, best, least_km, in_need = problem.kinds[kind], NONE, np.inf, False
    for depot in depots:
        in_need |= depot == MARK
        if in_need and best != NONE:
            break
        if depot == MARK or not _has_vehicle(problem, work, depot, kind):
            continue
        km = problem.km[crew.vehicle, problem.depots[depot].place, stop]
        if km < least_km:
            set_out(problem, work, kind, depot, level)
            if take(problem, work, stop):
                best, least_km = depot, km
    return best


@subkernel
def _has_vehicle(problem: Problem, work: Work, depot: int, kind: int) -> bool:
    crew = problem.kinds[kind]
    if work.sent[depot, crew.vehicle, crew.shift] >= problem.fleet[depot, crew.vehicle]:
        return False
    vehicles = 0  # with this one; the same vehicles work every shift
    for vehicle in range(work.sent.shape[1]):
        most = 0
        for shift in range(work.sent.shape[2]):
            is_this = vehicle == crew.vehicle and shift == crew.shift
            most = max(most, work.sent[depot, vehicle, shift] + is_this)
        vehicles += most
    return bool(crew.hired or vehicles <= problem.depots[depot].most_vehicles)


@subkernel
def _finish(problem: Problem, work: Work, losses: Floats) -> None:
    go_home(problem, work, KEPT)
    walk, tally, done = work.walks[KEPT], work.tallies[KEPT], work.route_count[0]
    crew = problem.kinds[walk.kind]
    for place in work.trail[work.routes[done - 1].length if done else 0 : walk.length]:
        work.visited[place] = True
    work.routes[done] = walk
    work.route_count[0] += 1
    if not crew.hired:
        work.visited[problem.depots[walk.depot].place] = True
        work.sent[walk.depot, crew.vehicle, crew.shift] += 1
        work.depot_kg[walk.depot] += tally[tallying.COLLECTED_KG]
    paid_min = walk.now_min - crew.start_min
    work.paid_min[0] = min(work.paid_min[0], paid_min)
    work.paid_min[1] = max(work.paid_min[1], paid_min)
    for objective in range(len(losses)):
        for quantity in range(tallying.QUANTITY_COUNT):
            losses[objective] += problem.rates[crew.vehicle, objective, quantity] * tally[quantity]


@subkernel
def _add_sites_and_spread(problem: Problem, work: Work, losses: Floats) -> None:
    """A candidate that no route uses stays closed. What existing sites cost is left out."""
    cost, home_km = 0.0, np.inf
    for depot in problem.depots:
        cost += depot.cost * work.visited[depot.place]
    for number, tip in enumerate(problem.tips):
        if tip.candidate and work.visited[tip.place]:
            cost += problem.plants[work.built[number]].cost
        if not tip.candidate or work.visited[tip.place]:
            home_km = min(home_km, tip.home_km)
    spread_min = max(0.0, work.paid_min[1] - work.paid_min[0])
    for objective, rates in enumerate(problem.plan_rates):
        losses[objective] += rates[SITES_COST] * cost + rates[HOURS_SPREAD_MIN] * spread_min
        losses[objective] += rates[SITE_DISTANCE_KM] * (home_km if home_km < np.inf else 0.0)


@subkernel
def _add_stops_left(problem: Problem, work: Work, losses: Floats) -> float:
    """Returns what is missed."""
    missed = 0.0
    for stop, waste in enumerate(problem.stops):
        if work.visited[stop]:
            continue
        missed += waste.missing
        for objective, rates in enumerate(problem.rates[0]):  # these are the same for every type
            losses[objective] += (
                rates[tallying.UNSERVED_KG] * waste.kg + rates[tallying.UNSERVED_STOPS]
            )
            losses[objective] += rates[tallying.UNSERVED_CHARGE] * waste.unserved_charge
    return missed
