"""What a search has found: routes, and a reason for each task that is left."""

from typing import NamedTuple

import numpy as np

from wastetwin.optim.search import records
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.chain import Chain, Tour
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.steering import with_headings

FLEET_FULL = "fleet full"
CHEAPER_TO_LEAVE = "cheaper to leave"
NO_ACCESS = "no access"
TOO_HEAVY = "too heavy"
SHIFT_TOO_SHORT = "shift too short"
OUT_OF_WINDOW = "window out of reach"
_BEYOND_ANY_CREW = {
    records.BARRED: NO_ACCESS,
    records.OVERLOADED: TOO_HEAVY,
    records.OVERLONG: SHIFT_TOO_SHORT,
    records.LATE: OUT_OF_WINDOW,
}
# When several searches have tried a task, the reason that comes first here is the true one.
REASONS = (CHEAPER_TO_LEAVE, FLEET_FULL, OUT_OF_WINDOW, SHIFT_TOO_SHORT, TOO_HEAVY, NO_ACCESS)


class Outcome(NamedTuple):
    costs: dict[Route, float]  # of its crew and vehicle, by the search's own sums, with any risk
    reasons: dict[int, str]  # by place
    iterations: int = 0

    @property
    def routes(self) -> list[Route]:
        return list(self.costs)


def outcome_of(brief: Brief, chain: Chain, iterations: int) -> Outcome:
    """The chain's present plan. Its reasons are true once the chain has finished."""
    costs = {
        route_of(brief, row, tour.nodes, tour.start_min): _cost(chain, tour)
        for row, tour in chain.current().items()
    }
    left = np.flatnonzero(chain.state.stops["route"] == records.NONE).tolist()
    return Outcome(costs, {int(brief.tasks[k]): _reason(chain, k) for k in left}, iterations)


def route_of(brief: Brief, row: int, nodes: Ints, start_min: float) -> Route:
    scenario = brief.scenario
    route: dict[str, object] = dict(
        zip(("shift", "depot", "vehicle", "number"), brief.slots[row], strict=True)
    )
    places = brief.places[brief.nodes.entries[nodes]].tolist()
    route["visits"] = [scenario.places.ids[place] for place in brief.places_at(nodes)]
    if start_min > scenario.settings.shifts[brief.slots[row][0]].start:
        route["start"] = format_clock(start_min)
    ranks = dict(zip(places, brief.nodes.ranks[nodes].tolist(), strict=True))
    return with_headings(scenario, Route.model_validate(route), ranks)


def _cost(chain: Chain, tour: Tour) -> float:
    crew, totals = chain.problem.crews[tour.totals["crew"]], tour.totals
    token = crew["drives_free"] * crew["toll_scale"] * totals["toll"]
    return float(totals["cost"] - totals["dislike"] - token)


def _reason(chain: Chain, task: int) -> str:
    faults = chain.problem.solos["fault"][chain.problem.poses["stop"] == task]
    if chain.state.stops["fits"][task]:
        return CHEAPER_TO_LEAVE
    return FLEET_FULL if (faults == records.FEASIBLE).any() else _BEYOND_ANY_CREW[faults.max()]
