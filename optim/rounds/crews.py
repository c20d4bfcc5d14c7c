"""Gives each round a crew: the fewest broken rules first, and then the least cost.

It is an assignment problem with side constraints, since a named vehicle ties its rounds together.
The constraints can be broken at a price, so that there is always a plan to check.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from wastetwin.optim.rounds.offers import Offer
from wastetwin.optim.rounds.vehicles import numbered, owned_by, plate_of
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.round import Round
from wastetwin.scenarios.model.scenario import Scenario

# As misfits. A vehicle that the fleet lacks is likelier than a crew that is far from fitting.
_EXTRA_VEHICLE = 2.0
_OTHER_VEHICLE = 0.9  # than the table names
_POINT_AMISS = 1.0
_MOST_NODES = 10_000

_Crew = tuple[str, str, str]  # shift, depot and type


class _Program:
    """Minimises over whole numbers, with rows of the form sum <= limit."""

    def __init__(self, misfit_cost: float) -> None:
        self.misfit_cost = misfit_cost
        self.costs: list[float] = []
        self.limits: list[float] = []
        self.entries: list[tuple[int, int, int]] = []

    def variable(self, cost: float = 0.0, misfit: float = 0.0) -> int:
        self.costs.append(cost + misfit * self.misfit_cost)
        return len(self.costs) - 1

    def at_most(
        self, limit: int, plus: Sequence[int], minus: Sequence[int] = (), misfit: float = 0.0
    ) -> None:
        """With a `misfit`, the limit may be passed for that much a unit."""
        minus = [*minus, self.variable(misfit=misfit)] if misfit else minus
        row = len(self.limits)
        self.entries += [(1, row, it) for it in plus] + [(-1, row, it) for it in minus]
        self.limits.append(limit)

    def exactly_one(self, variables: Sequence[int], misfit: float = 0.0) -> None:
        self.at_most(1, variables, misfit=misfit)
        self.at_most(-1, (), variables, misfit)

    def solve(self) -> list[float]:
        values, rows, columns = zip(*self.entries, strict=True)
        matrix = coo_array((values, (rows, columns)), (len(self.limits), len(self.costs)))
        found = milp(
            np.array(self.costs) * (1e6 / self.misfit_cost),
            constraints=LinearConstraint(matrix.tocsr(), ub=np.array(self.limits, float)),
            integrality=np.ones(len(self.costs)),
            bounds=Bounds(0, np.inf),
            options={"mip_rel_gap": 0, "node_limit": _MOST_NODES},
        )
        return list(found.x)


def assign_crews(
    scenario: Scenario, rounds: Sequence[Round], offers: Sequence[Sequence[Offer]]
) -> list[Route]:
    """A route for each round. One that finds no vehicle gets a number beyond the fleet."""
    dearest = sum(max(it.cost for it in own) for own in offers)
    program = _Program(10 * dearest + 1)
    picks = [{program.variable(it.cost, it.misfit): it for it in own} for own in offers]
    crews = defaultdict(list)
    for own in picks:
        program.exactly_one(list(own))
        for variable, offer in own.items():
            crews[offer.route.shift, offer.route.depot, offer.route.vehicle].append(variable)
    for (_, depot, vehicle), variables in crews.items():
        program.at_most(owned_by(scenario, depot, vehicle), variables, misfit=_EXTRA_VEHICLE)
    _limit_depots(program, scenario, crews)
    _tie_plates(program, scenario, rounds, picks)
    _empty_points_once(program, scenario, picks)
    values = program.solve()
    return numbered(scenario, rounds, [own[max(own, key=values.__getitem__)] for own in picks])


def _limit_depots(program: _Program, scenario: Scenario, crews: dict[_Crew, list[int]]) -> None:
    settings = scenario.settings
    sent_out: dict[tuple[str, str], list[int]] = defaultdict(list)
    for (shift, depot, vehicle), variables in crews.items():
        if not settings.vehicles[vehicle].hired:
            sent_out[shift, depot] += variables
    for (_, depot), variables in sent_out.items():
        if (most := settings.depots[depot].max_vehicles) is not None:
            program.at_most(most, variables, misfit=_EXTRA_VEHICLE)


def _tie_plates(
    program: _Program, scenario: Scenario, rounds: Sequence[Round], picks: list[dict[int, Offer]]
) -> None:
    """A named vehicle has one depot and type, and one round a shift."""
    homes: dict[str, dict[tuple[str, str], int]] = defaultdict(dict)
    shifts: dict[Hashable, list[int]] = defaultdict(list)
    for round_, own in zip(rounds, picks, strict=True):
        if not (plate := plate_of(round_)):
            continue
        for variable, offer in own.items():
            if (home := offer.route.vehicle_key[:2]) not in homes[plate]:
                homes[plate][home] = program.variable()
            program.at_most(0, [variable], [homes[plate][home]])
            shifts[plate, offer.route.shift].append(variable)
    for variables in (*shifts.values(), *(list(it.values()) for it in homes.values())):
        program.at_most(1, variables, misfit=_OTHER_VEHICLE)
    for home in dict.fromkeys(home for own in homes.values() for home in own):
        named = [own[home] for own in homes.values() if home in own]
        program.at_most(owned_by(scenario, *home), named, misfit=_OTHER_VEHICLE)


def _empty_points_once(
    program: _Program, scenario: Scenario, picks: list[dict[int, Offer]]
) -> None:
    """Of the rounds that list a transfer point, one is a truck's, and the rest tip there."""
    settings = scenario.settings
    for point in settings.transfer_points:
        if trucks := [
            variable
            for own in picks
            for variable, offer in own.items()
            if point in offer.route.visits and not settings.vehicles[offer.route.vehicle].on_foot
        ]:
            program.exactly_one(trucks, _POINT_AMISS)
