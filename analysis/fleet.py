"""What fresh days say of the fleets that were tried for a service level."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from wastetwin.analysis.measures import measure
from wastetwin.analysis.numbers import counted, listed, plain_text
from wastetwin.analysis.outlook import LevelVerdict, share_text
from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.stress import stress_plans
from wastetwin.optim.robust.fleets import (
    Fleet,
    fleet_keys,
    fleet_of,
    owned_fleet,
    with_room_to_grow,
)
from wastetwin.optim.robust.judge import failure_of
from wastetwin.optim.robust.sizing import Sizing, owning_cost
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress
from wastetwin.twin.levels import Level
from wastetwin.twin.statistics import Chance, Estimate, estimate


@dataclass(frozen=True)
class Point:
    """A fleet with its plan. The cost is that of the collection and of owning, without the haul."""

    fleet: Fleet
    cost: Estimate
    extra_cost: Estimate  # day by day, beyond the fleet that is advised
    failure: Chance
    advised: bool
    hired_routes: int

    @property
    def reliability(self) -> tuple[float, float, float]:
        """The share of days that go right, and its interval."""
        return 1 - self.failure.share, 1 - self.failure.ci95[1], 1 - self.failure.ci95[0]

    @property
    def text(self) -> str:
        hired = f", and hire for {counted(self.hired_routes, 'route')}" if self.hired_routes else ""
        return fleet_text(self.fleet) + hired

    def to_row(self) -> dict[str, Any]:
        return {
            "advised": self.advised,
            "vehicles": sum(self.fleet.values()),
            "hired_routes": self.hired_routes,
            "fleet": plain_text(self.text),
            **dict(zip(("share", "share_low", "share_high"), self.reliability, strict=True)),
            **dict(
                zip(
                    ("cost", "cost_low", "cost_high"),
                    (self.cost.mean, *self.cost.ci95),
                    strict=True,
                )
            ),
        }


@dataclass(frozen=True)
class FleetStudy:
    scenario: Scenario  # as given
    level: Level
    owning_costs: Mapping[str, float]
    days: int
    advised: Point
    curve: tuple[Point, ...]  # from the least reliable to the most
    today: Point | None  # the best that the scenario's own fleet can do
    warnings: tuple[str, ...]

    @property
    def verdict(self) -> LevelVerdict:
        return LevelVerdict(self.level, self.advised.failure)

    def cheapest(self) -> list[Point]:
        """The advised plan, and those of the curve that no plan as reliable undercuts."""

        def undercuts(one: Point, other: Point) -> bool:
            return one.reliability[0] >= other.reliability[0] and one.cost.mean < other.cost.mean

        return [
            point
            for point in self.curve
            if point.advised or not any(undercuts(it, point) for it in self.curve)
        ]

    def fleet_rows(self) -> list[tuple[str, str, int, int]]:
        owned, needed = owned_fleet(self.scenario), self.advised.fleet
        return [(*key, owned.get(key, 0), needed.get(key, 0)) for key in sorted({*owned, *needed})]

    def overrides(self) -> dict[str, int]:
        return fleet_keys({row[:2]: row[3] for row in self.fleet_rows() if row[2] != row[3]})

    def headline(self) -> str:
        fleet = self.advised.text
        if self.verdict.met:
            return f"For {self.level}, use {fleet}."
        if self.verdict.is_broken:
            return f"The best fleet found does not keep {self.level}. It is {fleet}."
        days = counted(self.days, "fresh day")
        return f"For {self.level}, {fleet} may do, but {days} cannot show it."

    def findings(self) -> Iterator[str]:
        money = measure("cost", self.scenario.settings.currency)
        share, low, high = map(share_text, self.advised.reliability)
        cost = f"{money.amount(self.advised.cost.mean)} a day"
        yield (
            f"With it the level held on {share} of {counted(self.days, 'fresh day')} "
            f"(95% interval: {low} to {high}), and the collection cost {cost}."
        )
        if self.verdict.is_broken:
            yield "More vehicles do not mend it: plan with the same --service to see what would."
        elif not self.verdict.met:
            yield "More --days may settle it."
        if self.today and self.overrides():
            extra, (low_cost, high_cost) = self.today.extra_cost, self.today.extra_cost.ci95
            price = f"{money.part(abs(extra.mean))} a day {'more' if extra.mean > 0 else 'less'}"
            price = "no clear difference in cost" if low_cost <= 0 <= high_cost else price
            share = share_text(self.today.reliability[0])
            yield f"The scenario’s own fleet reaches {share} of days, for {price}."
        elif self.today:
            yield "That is the scenario’s own fleet."

    def to_dict(self) -> dict[str, Any]:
        keys = ("depot", "vehicle", "owned", "needed")
        return {
            "summary": plain_text(" ".join([self.headline(), *self.findings()])),
            "level": self.level.service,
            "percent": self.level.percent,
            "met": self.verdict.met,
            "days": self.days,
            "fleet": [dict(zip(keys, row, strict=True)) for row in self.fleet_rows()],
            "overrides": self.overrides(),
            "curve": [point.to_row() for point in self.curve],
            "own_fleet": self.today and self.today.to_row(),
        }


def fleet_text(fleet: Fleet) -> str:
    """Such as "2 × truck and 1 × cart at yard; 1 × truck at west"."""
    by_depot: dict[str, list[str]] = {}
    for (depot, vehicle), count in fleet.items():
        by_depot.setdefault(depot, []).append(
            f"{count}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}{vehicle}"
        )
    return "; ".join(f"{listed(kinds)} at {it}" for it, kinds in by_depot.items()) or "no vehicle"


def study_fleets(
    scenario: Scenario,
    sizing: Sizing,
    level: Level,
    owning_costs: Mapping[str, float],
    study: Provenance,
    workers: int | None,
    progress: Progress,
) -> FleetStudy:
    advised, owned = sizing.plan.model_copy(update={"haul": None}), sizing.with_owned_fleet
    plans = [advised, *(it for it in sizing.curve if it != advised)]
    fleets = [
        *(fleet_of(scenario, it) for it in plans),
        *([owned_fleet(scenario)] if owned else []),
    ]
    plans += [owned] if owned else []
    summaries = stress_plans(
        with_room_to_grow(scenario), plans, study.days, study.seed, workers, progress
    )
    run_days = scenario.settings.uncertainty.run_days
    costs = [
        it.daily["cost"] + owning_cost(fleet, owning_costs)
        for it, fleet in zip(summaries, fleets, strict=True)
    ]
    points = [
        Point(
            fleet,
            estimate(cost, run_days),
            estimate(cost - costs[0], run_days),
            failure_of(scenario, plan, level, summary.chances),
            advised=cost is costs[0],
            hired_routes=sum(scenario.settings.vehicles[it.vehicle].hired for it in plan.routes),
        )
        for plan, fleet, cost, summary in zip(plans, fleets, costs, summaries, strict=True)
    ]
    today = points.pop() if owned else None
    curve = tuple(sorted(points, key=lambda it: (-it.failure.share, it.cost.mean)))
    return FleetStudy(
        scenario, level, owning_costs, study.days, points[0], curve, today, summaries[0].warnings
    )
