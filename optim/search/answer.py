"""Turns a chain's routes into a plan, with a reason for each stop that is left."""

from collections.abc import Mapping, Sequence

import numpy as np

from wastetwin.optim.search import records
from wastetwin.optim.search.chain import Chain, Tour
from wastetwin.optim.search.problem import TOKEN_TOLL_SCALE, Team, places_of
from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario

FLEET_FULL = "fleet full"
_BEYOND_ANY_CREW = {
    records.BARRED: "no access",
    records.OVERLOADED: "too heavy",
    records.OVERLONG: "shift too short",
    records.LATE: "window out of reach",
}


def routes_of(
    scenario: Scenario, stops: Ints, teams: Sequence[Team], tours: Mapping[int, Tour]
) -> list[Route]:
    ids = np.array(scenario.places.ids, dtype=object)[places_of(scenario, stops)]
    vehicles = [(team, number) for team in teams for number in team.numbers]
    routes = []
    for row, tour in tours.items():
        (team, number), start_min = vehicles[row], float(tour.totals["start_min"])
        later = start_min > scenario.settings.shifts[team.shift].start
        route = {"shift": team.shift, "depot": team.depot, "vehicle": team.vehicle}
        route |= {"start": format_clock(start_min)} if later else {}
        routes.append(
            Route.model_validate({**route, "number": number, "visits": [*ids[tour.nodes]]})
        )
    return routes


def reasons(chain: Chain) -> dict[int, str]:
    """By node, once the chain has finished."""
    stops, solos = chain.state.stops, chain.problem.solos

    def reason(stop: int) -> str:
        if stops["fits"][stop]:
            return "cheaper to leave"
        if (solos["fault"][stop] == records.FEASIBLE).any():
            return FLEET_FULL
        return _BEYOND_ANY_CREW[solos["fault"][stop].max()]

    return {stop: reason(stop) for stop in np.flatnonzero(stops["route"] == records.NONE).tolist()}


def routes_cost(chain: Chain) -> float:
    """What the search holds the crews to cost."""
    total = 0.0
    for tour in chain.current().values():
        free = chain.problem.crews["toll_scale"][tour.totals["crew"]] == TOKEN_TOLL_SCALE
        total += tour.totals["cost"] - free * TOKEN_TOLL_SCALE * tour.totals["toll"]
    return float(total)


def waste_cost(scenario: Scenario, left: Sequence[int]) -> float:
    """Processing what is collected, and the penalties for what is not."""
    prices = ledger.stop_prices(scenario)
    is_left = np.isin(np.arange(len(scenario.stops)), left)
    per_kg = np.where(is_left, prices.unserved_per_kg, prices.processing_per_kg)
    return float(per_kg @ scenario.stops.kg)
