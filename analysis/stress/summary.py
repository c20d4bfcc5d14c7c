"""What many days say about each plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from wastetwin.analysis.calendar import dated_label
from wastetwin.analysis.stress.runner import Runner, Trial
from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.batches import Replayer
from wastetwin.twin.engines import Engine
from wastetwin.twin.levels import chances_of
from wastetwin.twin.many_days import MISHAPS, ManyDays
from wastetwin.twin.statistics import Chance, Estimate, chance, day_at_quantile, estimate
from wastetwin.twin.workers import run_in_threads

_DAYS_WORTH_THREADS = 20_000
_MOST_SORTERS = 4  # each holds copies of a metric's days
_NOTABLE_QUANTILES = {"typical": 0.5, "bad": 0.95, "worst": 1.0}
FEW_DAYS = 20  # with fewer, the worst 5% is less than one day


@dataclass(frozen=True)
class RouteRisk:
    route: int  # position in the plan
    label: str
    chances: dict[str, Chance]  # overtime, waste_left, forced_unload, and trouble: any of them
    means: dict[str, float]  # of each of ledger.METRICS
    excess_cost: float  # its mean cost less what the plan promised

    def to_dict(self) -> dict[str, Any]:
        return {
            "route": self.route,
            "label": self.label,
            "chances": {name: chance.to_dict() for name, chance in self.chances.items()},
            "mean_cost": self.means["cost"],
            "excess_cost": self.excess_cost,
        }


@dataclass(frozen=True, eq=False)
class StressSummary:
    """One plan over days 1 to `days` of a seed."""

    seed: int
    days: int
    daily: dict[str, Floats]  # each metric, day by day
    metrics: dict[str, Estimate]
    # overtime, waste_left, planned_waste_left (at a stop on a route), forced_unload, and with a
    # haul, missed_train and packs_left
    chances: dict[str, Chance]
    routes: tuple[RouteRisk, ...]  # those that run, the most often in trouble first
    stop_left_share: Floats  # per stop: the share of days on which waste stayed there
    notable_days: dict[str, int]  # by cost: typical (the median), bad (95th percentile) and worst
    differences: dict[str, Estimate]  # day by day, less the first plan; empty for that plan
    warnings: tuple[str, ...]
    period: str = "day"  # what each of the `days` is: a calendar is replayed whole

    def to_dict(self) -> dict[str, Any]:
        paired = {name: change.to_dict() for name, change in self.differences.items()}
        return {
            "metrics": {name: metric.to_dict() for name, metric in self.metrics.items()},
            "chances": {name: chance.to_dict() for name, chance in self.chances.items()},
            **({"differences": paired} if paired else {}),
            "notable_days": self.notable_days,
            "routes": [route.to_dict() for route in self.routes],
            "warnings": list(self.warnings),
        }


def stress_plans(
    scenario: Scenario,
    plans: Sequence[Plan],
    days: int,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
    engine: Engine = "compiled",
) -> list[StressSummary]:
    """The results are the same for any number of `workers`, which is by default that of cores."""
    runner = Runner(seed, engine, workers, progress)
    trial = Trial(runner, [scenario] * len(plans), plans)
    return summarise(trial, trial.replay(days))


def summarise(trial: Trial, results: Sequence[ManyDays]) -> list[StressSummary]:
    days, run_days = len(results[0]), trial.source.run_days
    period = trial.period
    return [
        StressSummary(
            seed=trial.source.seed,
            days=days,
            daily=result.daily,
            metrics=estimates_of(result, run_days, trial.runner.threads),
            chances=chances_of(result, run_days),
            routes=_route_risks(scenario, plan, result, days),
            stop_left_share=result.stop_left_days / days,
            notable_days=_notable_days(result.daily["cost"]),
            differences=differences(result, results[0], run_days),
            warnings=(*warnings_of(model, result), *_precision_warnings(days, run_days, period)),
            period=period,
        )
        for (scenario, plan), model, result in zip(trial.pairs, trial.models, results, strict=True)
    ]


def estimates_of(result: ManyDays, run_days: int, threads: int = 1) -> dict[str, Estimate]:
    """NumPy sorts without the GIL, and sorting is most of the work."""
    threads = min(threads, _MOST_SORTERS) if len(result) >= _DAYS_WORTH_THREADS else 1
    work, columns = partial(estimate, run_days=run_days), list(result.daily.values())
    return dict(zip(result.daily, run_in_threads(work, columns, threads), strict=True))


def warnings_of(model: Replayer, result: ManyDays) -> tuple[str, ...]:
    return model.warnings(result.stop_left_days > 0, bool(result.daily["stranded_kg"].any()))


def _route_risks(
    scenario: Scenario, plan: Plan, result: ManyDays, days: int
) -> tuple[RouteRisk, ...]:
    promised = check_plan(scenario, plan).route_metrics
    run_days, risks = scenario.settings.uncertainty.run_days, []
    for number in plan.working_order(scenario.settings):
        counts = zip((*MISHAPS, "trouble"), result.route_mishap_days[number].tolist(), strict=True)
        chances = {name: chance(count, days, run_days) for name, count in counts}
        means = ledger.named(result.route_sums[number] / days)
        excess_cost = means["cost"] - ledger.named(promised[number])["cost"]
        label = dated_label(scenario, plan.routes[number])
        risks.append(RouteRisk(number, label, chances, means, excess_cost))
    return tuple(sorted(risks, key=lambda risk: (-risk.chances["trouble"].days, -risk.excess_cost)))


def _notable_days(costs: Floats) -> dict[str, int]:
    return {name: day_at_quantile(costs, share) for name, share in _NOTABLE_QUANTILES.items()}


def differences(result: ManyDays, first: ManyDays, run_days: int) -> dict[str, Estimate]:
    """Day by day. There are none to tell of the yardstick itself."""
    if result is first:
        return {}
    shared = [name for name in result.daily if name in first.daily]
    return {name: estimate(result.daily[name] - first.daily[name], run_days) for name in shared}


def _precision_warnings(days: int, run_days: int, period: str) -> Iterator[str]:
    if days < FEW_DAYS * run_days:
        few = f"{period}s" if run_days == 1 else f"runs of {run_days} days"
        yield f"With under {FEW_DAYS} {few}, spreads, intervals and percentiles say little."
    if days % run_days:
        yield f"The last run is cut short. Give a multiple of {run_days} days to weigh all alike."
