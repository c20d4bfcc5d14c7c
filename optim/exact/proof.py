"""Closes in on the optimum from both sides: the best plan so far, and the bound."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from wastetwin.optim.exact.allowance import Allowance
from wastetwin.optim.exact.choosing import choices, closes
from wastetwin.optim.exact.crews import Crew, Fleet, Waste
from wastetwin.optim.exact.draft import draft_catalogues
from wastetwin.optim.exact.labels import joined
from wastetwin.optim.exact.listing import Catalogue, Ceiling, Lister
from wastetwin.optim.exact.outlook import Handover
from wastetwin.optim.exact.program import Menu, Pick
from wastetwin.optim.exact.relaxation import Relaxation, relax, stop_floors
from wastetwin.optim.exact.roster import Duty, roster
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario

_MARGIN = 1e-5  # as a share of the cost, for the tolerances of the linear programme
_Catalogues = Sequence[tuple[int, Catalogue]]  # each with the number of its crew


class Proof:
    """Its findings hold at every moment, so `run` may be cut short anywhere."""

    def __init__(self, scenario: Scenario, waste: Waste, crews: Sequence[Crew]) -> None:
        self.scenario, self.waste, self.crews = scenario, waste, crews
        self.floors = stop_floors(waste, crews)
        self.plan: Plan | None = None
        self.owed_kg = self.cost = math.inf
        self.bound = 0.0
        self.proven = False
        self._offer(Plan(routes=()))

    def run(self, allowance: Allowance) -> None:
        allowance.stage = "Drafting a first plan"
        drafts = list(draft_catalogues(self.crews, self.floors, allowance))
        self._choose(lambda _: drafts, allowance, complete=False)
        allowance.stage = "Bounding the cost"
        relaxation = relax(self.waste, self.crews, self.owed_kg, allowance)
        self.bound = relaxation.bound
        allowance.stage = "Proving the optimum"

        @cache
        def listed(index: int, handover: Handover) -> Catalogue:
            ceiling = self._ceiling(index, relaxation)
            return Lister(self.crews[index], allowance, handover, ceiling=ceiling).catalogue()

        def in_full(tracked: frozenset[Fleet]) -> _Catalogues:
            return [
                (
                    index,
                    listed(index, self._handover(index) if crew.fleet in tracked else Handover()),
                )
                for index, crew in enumerate(self.crews)
            ]

        self._choose(in_full, allowance, complete=True)

    def _choose(
        self,
        catalogues_for: Callable[[frozenset[Fleet]], _Catalogues],
        allowance: Allowance,
        complete: bool,
    ) -> None:
        """Handovers seldom bind, so a fleet's are modelled only once they have been broken."""
        tracked: frozenset[Fleet] = frozenset()
        while not self.proven:
            catalogues, delayed = catalogues_for(tracked), tracked
            menu = self._menu(catalogues, tracked)
            for choice in choices(menu, allowance):
                plan, delayed = roster(self.scenario, _duties(menu, catalogues, choice.picks))
                owed_kg = self._offer(plan)
                if complete and all(map(self._has_one_order, tracked)):
                    self.bound = max(self.bound, choice.bound)
                    least_owed = choice.proven and self.owed_kg <= owed_kg + SLACK_KG
                    self.proven = least_owed and closes(self.cost, self.bound)
            if delayed <= tracked:
                return
            tracked |= delayed

    def _offer(self, plan: Plan) -> float:
        """Keep it if the checker finds it the best so far. Returns the unpriced waste it leaves."""
        verdict = check_plan(self.scenario, plan)
        owed_kg, cost = float(self.waste.owed_kg[verdict.left].sum()), verdict.metrics["cost"]
        as_much = abs(owed_kg - self.owed_kg) <= SLACK_KG
        if verdict.feasible and (cost < self.cost if as_much else owed_kg < self.owed_kg):
            self.plan, self.owed_kg, self.cost = plan, owed_kg, cost
        return owed_kg

    def _menu(self, catalogues: _Catalogues, tracked: frozenset[Fleet]) -> Menu:
        routes = [catalogue.routes for _, catalogue in catalogues]
        numbers = np.array([index for index, _ in catalogues], dtype=np.int64)
        crew_of = np.repeat(numbers, [len(part) for part in routes])
        return Menu(self.waste, self.crews, joined(routes), crew_of, tracked)

    def _ceiling(self, index: int, relaxation: Relaxation) -> Ceiling | None:
        """The best plan's cost caps the optimum's only if no plan can leave less unpriced waste."""
        if self.owed_kg > self.waste.owed_kg[np.isinf(self.floors)].sum() + SLACK_KG:
            return None
        crew = self.crews[index]
        overtime_min = crew.deadline_min - crew.shift.end_min
        rebate = max(0.0, -crew.overtime_extra_per_min) * overtime_min  # comes off at the depot
        gap = self.cost - relaxation.bound + _MARGIN * (1 + self.cost)
        return Ceiling(relaxation.credits[index], gap + rebate)

    def _handover(self, index: int) -> Handover:
        fleet = self.crews[index].fleet
        before = [crew.deadline_min for crew in self.crews[:index] if crew.fleet == fleet]
        after = [crew.start_min for crew in self.crews[index + 1 :] if crew.fleet == fleet]
        return Handover(max(before, default=-math.inf), min(after, default=math.inf))

    def _has_one_order(self, fleet: Fleet) -> bool:
        """A vehicle may work shifts that start together in any order, and the model tries one."""
        starts = [crew.start_min for crew in self.crews if crew.fleet == fleet]
        return len(set(starts)) == len(starts)


def _duties(menu: Menu, catalogues: _Catalogues, picks: list[Pick]) -> list[Duty]:
    ends = np.cumsum([len(catalogue.routes) for _, catalogue in catalogues])
    duties = []
    for pick in sorted(picks, key=lambda it: (menu.crew_of[it.route], it.number, it.start_min)):
        index, catalogue = catalogues[bisect_right(ends, pick.route)]
        visits = catalogue.trail.visits(menu.routes["trail"][pick.route])
        duties.append(Duty(menu.crews[index], visits, pick.start_min, pick.number))
    return duties
