"""What the search weighs beside the cost: stops moved, scattered territories and uneven hours."""

from wastetwin.optim.search.edits import is_stop
from wastetwin.optim.search.records import Problem, State
from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined, subkernel


@inlined
def imbalance(crew: Record, duration_min: float) -> float:
    return float(crew.balance_per_min2 * (duration_min - crew.fair_min) ** 2)


@inlined
def _move_cost(site: Record, route: Record) -> float:
    return 0.0 if site.home_route == route.slot else float(site.move_cost)


@subkernel
def weigh_liking(problem: Problem, state: State, row: int) -> None:
    """Scatter is the sum of the stops' squared distances from their centre."""
    route = state.routes[row]
    east_km, north_km, squares, moves = 0.0, 0.0, 0.0, 0.0
    for position in range(1, route.size - 1):
        if is_stop(problem, state.visits[row, position].node):
            site = problem.sites[0, state.visits[row, position].node]
            east_km, north_km = east_km + site.east_km, north_km + site.north_km
            squares += site.east_km**2 + site.north_km**2
            moves += _move_cost(site, route)
    count = max(1, route.stop_count)
    route.east_km, route.north_km = east_km / count, north_km / count
    scatter = squares - count * (route.east_km**2 + route.north_km**2)
    uneven = imbalance(problem.crews[route.crew], route.home_min - route.start_min)
    route.dislike = moves + problem.rules[0].scatter_per_km2 * scatter + uneven
    route.cost += route.dislike
    route.rebate += uneven


@inlined
def joining_cost(problem: Problem, route: Record, stop: int) -> float:
    """What a stop adds to a route's dislike, wherever in it, apart from the hours."""
    site = problem.sites[0, stop]
    away = (site.east_km - route.east_km) ** 2 + (site.north_km - route.north_km) ** 2
    scatter = away * route.stop_count / (route.stop_count + 1)
    return _move_cost(site, route) + float(problem.rules[0].scatter_per_km2 * scatter)
