"""Compares forms of service areas, each planned for each objective."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from wastetwin.optim.areas.planner import search_areas
from wastetwin.optim.budget import Budget
from wastetwin.optim.interrupt import interruption
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios import ledger
from wastetwin.scenarios.areas import with_form
from wastetwin.scenarios.checker.verdict import Verdict, check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import score, with_objective
from wastetwin.scenarios.progress import Progress

# Each with its share of the budget.
FORMS = {"today": 1, "by-stream": 2, "by-depot": 5}
OBJECTIVES = {
    "distance": {"km": 1.0, "outbound_km": 1.0},
    "energy": {"fuel_kwh": 1.0},
    "cost": {"cost": 1.0},
}
FIGURES = ("km", "hours", "cost", "kwh", "co2_kg")
_NOTHING = Plan(routes=())


class Flows(NamedTuple):
    inbound: float  # from the sites to the depots
    outbound: float  # and on to the sorting station

    @property
    def total(self) -> float:
        return self.inbound + self.outbound


def flows_of(metrics: dict[str, float]) -> dict[str, Flows]:
    """By each of FIGURES."""

    def parted(both: str, outbound: str) -> Flows:
        return Flows(metrics[both] - metrics[outbound], metrics[outbound])

    return {
        "km": Flows(metrics["km"], metrics["outbound_km"]),
        "hours": Flows(metrics["crew_min"] / 60, metrics["outbound_min"] / 60),
        "cost": parted("cost", "cost_outbound"),
        "kwh": parted("fuel_kwh", "outbound_fuel_kwh"),
        "co2_kg": parted("co2_kg", "outbound_co2_kg"),
    }


class DepotWork(NamedTuple):
    depot: str
    stops: int
    kg: float
    vehicles: int  # on its busiest day
    flows: dict[str, Flows]


@dataclass(frozen=True, eq=False)
class Combination:
    """A plan for one form of areas and one objective. Routes that were given have no objective."""

    form: str
    objective: str
    scenario: Scenario  # with that form and that objective
    plan: Plan
    proven: bool | None = None  # by the exact method

    @property
    def name(self) -> str:
        return f"{self.form}-{self.objective}" if self.objective else self.form

    @cached_property
    def verdict(self) -> Verdict:
        return check_plan(self.scenario, self.plan)

    @property
    def rank(self) -> tuple[bool, float, float]:
        """The lower the better."""
        metrics = self.verdict.metrics
        left_kg = 0.0 if self.objective == "cost" else round(metrics["unserved_kg"], 6)
        return not self.verdict.feasible, left_kg, score(self.scenario.settings, metrics)

    @property
    def flows(self) -> dict[str, Flows]:
        return flows_of(self.verdict.metrics)

    @cached_property
    def depots(self) -> list[str]:
        """By stop: that of its first route, or empty."""
        served = {name: it.depot for it in reversed(self.plan.routes) for name in it.visits}
        return [served.get(name, "") for name in self.scenario.stops.ids]

    def depot_work(self) -> Iterator[DepotWork]:
        routes = self.plan.routes
        for depot in self.scenario.settings.depots:
            own = [k for k, it in enumerate(routes) if it.depot == depot and it.visits]
            metrics = ledger.named(self.verdict.route_metrics[own].sum(axis=0))
            out = Counter(day for day, _ in {(routes[k].day, routes[k].vehicle_key) for k in own})
            stops, vehicles = self.depots.count(depot), max(out.values(), default=0)
            yield DepotWork(depot, stops, metrics["collected_kg"], vehicles, flows_of(metrics))


@dataclass(frozen=True, eq=False)
class AreaStudy:
    scenario: Scenario  # with today's depot for every stop
    combinations: Sequence[Combination]  # the first is today, against which savings count
    iterations: int
    interrupted: bool
    starved: bool = False  # some plan had no time to get beyond a first draft

    def saving(self, combination: Combination, figure: str) -> float | None:
        """As a share of today's total, unless that is nothing."""
        today = self.combinations[0].flows[figure].total
        return 1 - combination.flows[figure].total / today if today else None

    def moved(self, combination: Combination) -> int:
        """How many stops are served from another depot than today."""
        pairs = zip(combination.depots, self.scenario.stops.depots, strict=True)
        return sum(depot not in ("", today) for depot, today in pairs)

    def entry(self, combination: Combination) -> dict[str, Any]:
        """For JSON."""
        verdict, work = combination.verdict, list(combination.depot_work())
        return {
            "areas": combination.form,
            "objective": combination.objective or None,
            "feasible": verdict.feasible,
            "violations": list(map(str, verdict.violations)),
            "proven": combination.proven,
            **_flow_entries(combination.flows),
            "saving": {figure: self.saving(combination, figure) for figure in FIGURES},
            "stops_moved": self.moved(combination),
            "vehicles": sum(it.vehicles for it in work),
            "depots": [
                {key: value for key, value in it._asdict().items() if key != "flows"}
                | _flow_entries(it.flows)
                for it in work
            ],
            "metrics": dict(verdict.metrics),
        }


def _flow_entries(flows: dict[str, Flows]) -> dict[str, dict[str, float]]:
    return {figure: it._asdict() | {"total": it.total} for figure, it in flows.items()}


def study_areas(
    scenario: Scenario,
    forms: Sequence[str],
    objectives: Sequence[str],
    budget: Budget,
    progress: Progress,
    exact: bool = False,
) -> AreaStudy:
    """`forms` begin with today. The combinations share the budget."""
    wanted = [
        Combination(form, it, with_objective(with_form(scenario, form), OBJECTIVES[it]), _NOTHING)
        for form, it in product(forms, objectives)
    ]
    if exact:
        return _proved(scenario, wanted, budget, progress)
    ends = np.cumsum([0, *(FORMS[it.form] for it in wanted)]).tolist()
    found, iterations = [], []
    with interruption() as pressed:
        stint = Stint.of(budget, progress, pressed)
        for combination, begin, end in zip(wanted, ends, ends[1:], strict=False):
            result = search_areas(
                combination.scenario, stint.part(begin / ends[-1], end / ends[-1])
            )
            found.append(replace(combination, plan=result.plan))
            iterations.append(result.iterations)
    best = [_best_of(it, found) for it in found]
    starved = budget.starved(min(iterations), len(scenario.stops))
    return AreaStudy(scenario, best, sum(iterations), pressed.is_set(), starved)


def _best_of(own: Combination, found: Sequence[Combination]) -> Combination:
    """Another's plan may keep to this form too, and do better for this objective."""
    for other in found:
        if score(own.scenario.settings, other.verdict.metrics) < own.rank[2] or any(own.rank[:2]):
            own = min(own, replace(own, plan=other.plan), key=lambda it: it.rank)
    return own


def _proved(
    scenario: Scenario, wanted: Sequence[Combination], budget: Budget, progress: Progress
) -> AreaStudy:
    """A combination that got no plan in its time has one of no routes, which is infeasible."""
    from wastetwin.optim.areas.exact import plan_areas_exactly

    share = replace(budget, seconds=budget.seconds and budget.seconds / len(wanted))
    found, interrupted = [], False
    for combination in wanted:
        result = None if interrupted else plan_areas_exactly(combination.scenario, share, progress)
        interrupted = result is None or result.interrupted
        plan, proven = (result.plan, result.proven) if result else (None, False)
        found.append(replace(combination, plan=plan or _NOTHING, proven=proven))
    return AreaStudy(scenario, found, 0, interrupted)
