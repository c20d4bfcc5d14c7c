"""Replays every plan of a front on the same days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wastetwin.analysis.stress import StressSummary
from wastetwin.analysis.stress.runner import Runner, Trial
from wastetwin.analysis.stress.summary import summarise
from wastetwin.analysis.tradeoff.abatement import Price, price_over_days
from wastetwin.analysis.tradeoff.contest import Contest, Standing
from wastetwin.optim.front.archive import weighs_waste_left
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import sign
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.statistics import Chance, Estimate, estimate

ALWAYS_TOLD = ("cost", "co2_kg", "unserved_kg")
_PLANS_AT_ONCE = 16  # each holds its own tables


@dataclass(frozen=True, eq=False)
class Replayed:
    """One plan over the days, in the objectives and in ALWAYS_TOLD."""

    metrics: dict[str, Estimate]
    differences: dict[str, Estimate]  # day by day, less the cheapest plan
    chances: dict[str, Chance]
    standing: Standing
    co2_price: Price | None  # against the cheapest plan
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        price = self.co2_price
        return {
            **self.standing._asdict(),
            "metrics": {name: it.to_dict() for name, it in self.metrics.items()},
            "differences": {name: it.to_dict() for name, it in self.differences.items()},
            "chances": {name: it.to_dict() for name, it in self.chances.items()},
            "cost_per_t_co2": price and {"mean": price.mean, "ci95": list(price.ci95)},
        }


def replay_front(
    scenario: Scenario,
    objectives: Sequence[str],
    plans: Sequence[Plan],
    cheapest: int,
    days: int,
    runner: Runner,
) -> tuple[list[Replayed], Contest]:
    names = list(dict.fromkeys([*objectives, *ALWAYS_TOLD]))
    summaries = [
        replace(it, daily={name: it.daily[name] for name in names})
        for it in _summaries(scenario, plans, days, runner)
    ]
    run_days, base = scenario.settings.uncertainty.run_days, summaries[cheapest].daily
    contest, replayed = _contest(scenario, objectives, summaries), []
    for summary, standing in zip(summaries, contest.standings, strict=True):
        extra = {name: summary.daily[name] - base[name] for name in names}
        replayed.append(
            Replayed(
                {name: summary.metrics[name] for name in names},
                {name: estimate(extra[name], run_days) for name in names},
                summary.chances,
                standing,
                price_over_days(extra["cost"], -extra["co2_kg"], run_days),
                summary.warnings,
            )
        )
    return replayed, contest


def _contest(
    scenario: Scenario, objectives: Sequence[str], summaries: Sequence[StressSummary]
) -> Contest:
    priced = "cost" in objectives and not stop_prices(scenario).unpriced.any()
    left_kg = np.array([it.daily["unserved_kg"] for it in summaries])
    return Contest(
        np.array([[sign(name) * it.daily[name] for name in objectives] for it in summaries]),
        scenario.settings.uncertainty.run_days,
        None if priced or weighs_waste_left(objectives) else left_kg,
    )


def _summaries(
    scenario: Scenario, plans: Sequence[Plan], days: int, runner: Runner
) -> Iterator[StressSummary]:
    for first in range(0, len(plans), _PLANS_AT_ONCE):
        some = plans[first : first + _PLANS_AT_ONCE]

        def report(
            stage: str, done: float | None, before: int = first, now: int = len(some)
        ) -> None:
            runner.progress(stage, (before + now * (done or 0)) / len(plans))

        trial = Trial(replace(runner, progress=report), [scenario] * len(some), some)
        yield from summarise(trial, trial.replay(days))
