"""A plan together with the checker's verdict, and with a haul where the scenario has one."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from wastetwin.analysis.calendar import frequencies, missed_visits, workdays
from wastetwin.analysis.territories import Territories, measure_territories
from wastetwin.api.inputs import Inputs
from wastetwin.scenarios.checker.verdict import Verdict, check_plan
from wastetwin.scenarios.faults import refusal, some_of
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import is_cost, score
from wastetwin.scenarios.sites import open_sites, sited
from wastetwin.scenarios.steering import u_turns_in

# Violations after which no day can be told, as (rule, words of the message).
_SENSELESS = (("duplicate", ""), ("access", "there is no way"), ("fleet", "routes in one shift"))


@dataclass(frozen=True, eq=False)
class PricedPlan:
    name: str
    scenario: Scenario
    plan: Plan
    verdict: Verdict

    @property
    def violations(self) -> list[str]:
        return list(map(str, self.verdict.violations))

    @property
    def replayable(self) -> bool:
        """An overloaded or late plan can still be driven, but one that visits a stop twice not."""
        return not any(
            found.rule == rule and words in found.message
            for found in self.verdict.violations
            for rule, words in _SENSELESS
        )

    @cached_property
    def unserved(self) -> list[dict[str, Any]]:
        return missed_visits(self.scenario, self.plan, self.verdict)

    def require_day(self, day: int, option: str = "--on") -> None:
        """Raises InputError unless it is one of the calendar's."""
        if not self.scenario.settings.calendar:
            raise refusal(option, "", "the scenario has no calendar", "Leave it out.")
        if day not in self.verdict.days:
            remedy = f"Give one of {some_of([*map(str, self.verdict.days)], 31)}."
            raise refusal(option, "", f"day {day} is not a working day of the calendar", remedy)

    @property
    def lacks_a_haul(self) -> bool:
        return bool(self.scenario.settings.haul and not (self.plan.haul or self.plan.hauls))

    @cached_property
    def territories(self) -> Territories:
        return measure_territories(self.scenario, self.plan, self.verdict)

    @cached_property
    def u_turns(self) -> int:
        return u_turns_in(self.scenario, self.plan)

    def to_dict(self, metrics_key: str) -> dict[str, Any]:
        """Beside the metrics of a replay, those on mean values go by another key."""
        return {
            "feasible": self.verdict.feasible,
            "violations": self.violations,
            metrics_key: dict(self.verdict.metrics),
            "unserved": self.unserved,
            "territories": asdict(self.territories),
            "u_turns": self.u_turns,
            **sites_entry(self.scenario, self.plan),
            **self._objective(),
            **self._calendar(),
        }

    def _calendar(self) -> dict[str, Any]:
        if not self.scenario.settings.calendar:
            return {}
        days = [it._asdict() for it in workdays(self.scenario, self.plan, self.verdict)]
        counts = {str(visits): n for visits, n in frequencies(self.scenario, self.plan).items()}
        return {"calendar": {"days": days, "frequencies": counts}}

    def _objective(self) -> dict[str, Any]:
        settings, metrics = self.scenario.settings, self.verdict.metrics
        if is_cost(settings) or not metrics:
            return {}
        weights = {name: weight for name, weight in settings.objective.items() if weight}
        return {"objective": {"weights": weights, "value": score(settings, metrics)}}


def opened_sites(scenario: Scenario, plan: Plan) -> list[dict[str, Any]]:
    """The candidates that a plan opens, each with its cost a day."""
    settings = sited(scenario, plan).settings
    return [
        {
            "id": site.id,
            "kind": "depot" if site.id in settings.depots else "facility",
            "technology": site.technology,
            "cost": settings.premises[site.id].running_cost,
        }
        for site in open_sites(scenario, plan)
    ]


def sites_entry(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    return {"sites": opened_sites(scenario, plan)} if scenario.settings.candidates else {}


def price(name: str, scenario: Scenario, plan: Plan) -> PricedPlan:
    return PricedPlan(name, scenario, plan, check_plan(scenario, plan))


def with_haul(
    inputs: Inputs, priced: PricedPlan, *, road_only: bool = False, quick: bool = False
) -> PricedPlan:
    """The same routes, with a haul planned for what they deliver on each day."""
    from wastetwin.optim.haul.planner import plan_haul

    def haul_for(verdict: Verdict, opening: str = "") -> HaulPlan:
        haul = plan_haul(priced.scenario, verdict.deliveries, road_only=road_only, quick=quick)
        inputs.warn(opening + text for text in haul.warnings)
        return haul.plan

    update: dict[str, object]
    if days := priced.verdict.days:
        update = {"hauls": {day: haul_for(it, f"Day {day}: ") for day, it in days.items()}}
    else:
        update = {"haul": haul_for(priced.verdict)}
    return price(priced.name, priced.scenario, priced.plan.model_copy(update=update))


def price_given_plans(inputs: Inputs) -> list[PricedPlan]:
    """Routes written by hand come without a haul. They get one, so that all costs compare."""
    results = []
    for name, plan in zip(inputs.names, inputs.plans, strict=True):
        priced = price(name, inputs.scenario, plan)
        if priced.lacks_a_haul and priced.replayable:
            inputs.warn([f"{name} has no haul, so one was planned for what its routes deliver."])
            priced = with_haul(inputs, priced)
        results.append(priced)
    return results
