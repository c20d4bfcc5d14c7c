"""Measures a metric at many points, always on the same days."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wastetwin.analysis.sensitivity.factors import Factor, Point, changed
from wastetwin.analysis.sensitivity.prices import PRICES, passive_prices
from wastetwin.optim.budget import Budget
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.batches import batches_of
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import prepare_model
from wastetwin.twin.many_days import ManyDays
from wastetwin.twin.workers import run_in_threads

_MOST_BLOCKS = 200


class Response(NamedTuple):
    """The metric at one point."""

    blocks: Floats  # (plans, blocks of days); a held plan is one. See `_block_means`
    day_variance: float  # of single days
    unserved_kg: float  # a day, since leaving waste can look like a saving

    @property
    def mean(self) -> float:
        return float(self.blocks.mean())


class _Trial(NamedTuple):
    values: tuple[tuple[Factor, float], ...]  # those that differ from the scenario's own
    search: int | None  # which of the point's new plans; None for the held plan


class _Replayed(NamedTuple):
    """The metric and the components of the cost, from which any repricing follows."""

    blocks: Floats  # (1 + PRICES, blocks)
    covariance: Floats
    unserved_kg: float
    left_unpriced: bool


@dataclass
class Experiment:
    scenario: Scenario
    plan: Plan
    metric: str
    days: int
    budget: Budget  # of one search. Its seed and workers are the whole study's
    searches: int  # at each point where the plan is made again
    progress: Progress = silent

    def __post_init__(self) -> None:
        self._replayed: dict[_Trial, _Replayed] = {}
        self._tips_as_planned = check_plan(self.scenario, self.plan).feasible

    @property
    def left_unpriced(self) -> bool:
        """Whether waste with no penalty stayed behind at some point."""
        return any(replayed.left_unpriced for replayed in self._replayed.values())

    def measure(self, stage: str, points: Sequence[Point], replan: bool) -> list[Response]:
        """Nothing is replayed twice, nor for a price that only changes the bill."""
        passive = set() if replan else self._passive_prices(points)
        searches = list(range(self.searches)) if replan else [None]
        trials = [[_Trial(_steering(it, passive), search) for search in searches] for it in points]
        wanted = dict.fromkeys(trial for of_point in trials for trial in of_point)
        self._run(stage, [trial for trial in wanted if trial not in self._replayed])
        return [
            _response([self._replayed[it] for it in of_point], self._weights(point, passive))
            for point, of_point in zip(points, trials, strict=True)
        ]

    def _passive_prices(self, points: Sequence[Point]) -> set[str]:
        """Some keys give crews or trucks a choice that the scenario itself does not."""
        names = {factor.name for point in points for factor in point}
        closing = any(name.endswith(".closes") for name in names)
        passive = passive_prices(self.scenario.settings, self._tips_as_planned and not closing)
        weighing = any(name.startswith("haul.weights.") for name in names)
        return passive - {"cost_haul_road"} if weighing else passive

    def _weights(self, point: Point, passive: set[str]) -> Floats:
        moved = {it.name: value - 1 for it, value in point.items() if it.name in passive}
        counted = [moved.get(name, 0.0) * (self.metric in ("cost", name)) for name in PRICES]
        return np.array([1.0, *counted])

    def _run(self, stage: str, trials: Sequence[_Trial]) -> None:
        """A search uses every worker by itself, and hears Ctrl-C only in the main thread."""
        jobs = []
        for done, trial in enumerate(trials):
            if trial.search is not None:
                self.progress(f"Making {len(trials):,} plans", done / len(trials))
            jobs.append((trial, self._routes(trial)))
        results = run_in_threads(self._replay, jobs, self.budget.threads)
        for done, (trial, replayed) in enumerate(zip(trials, results, strict=True), 1):
            self._replayed[trial] = replayed
            self.progress(stage, done / len(trials))

    def _routes(self, trial: _Trial) -> Plan:
        if trial.search is None:
            return self.plan
        from wastetwin.optim.collection import plan_collection

        budget = replace(self.budget, seed=self.budget.seed + 1 + trial.search)
        with _naming(trial):
            found = plan_collection(changed(self.scenario, dict(trial.values)), budget)
        if found.interrupted:  # a plan cut short would pass for an effect
            raise KeyboardInterrupt
        return found.plan

    def _replay(self, job: tuple[_Trial, Plan]) -> _Replayed:
        trial, plan = job
        with _naming(trial):
            scenario = changed(self.scenario, dict(trial.values))
            model = prepare_model(
                scenario, plan if trial.search is None else _hauled(scenario, plan)
            )
            source = RandomDays(scenario, self.budget.seed)
            batches = batches_of([model], range(1, self.days + 1))
            days = ManyDays.joined([model.replay(source, numbers) for numbers in batches])
        absent = np.zeros(self.days)
        daily = np.array([days.daily.get(name, absent) for name in (self.metric, *PRICES)])
        return _Replayed(
            blocks=_block_means(daily, self.scenario.settings.uncertainty.run_days),
            covariance=np.cov(daily - daily[:, :1]),  # so that a constant has exactly none
            unserved_kg=float(days.daily["unserved_kg"].mean()),
            left_unpriced=bool(days.stop_left_days[stop_prices(scenario).unpriced].any()),
        )


def _steering(point: Point, passive: set[str]) -> tuple[tuple[Factor, float], ...]:
    return tuple(
        (factor, value)
        for factor, value in point.items()
        if value != factor.base and factor.name not in passive
    )


def _hauled(scenario: Scenario, plan: Plan) -> Plan:
    if not scenario.settings.haul:
        return plan
    from wastetwin.optim.haul.planner import plan_haul

    haul = plan_haul(scenario, check_plan(scenario, plan).deliveries, quick=True)
    return plan.model_copy(update={"haul": haul.plan})


def _block_means(daily: Floats, run_days: int) -> Floats:
    """Independent blocks of whole runs, so that memory does not grow with the days.

    Each block's deviation is weighted by its length. So the blocks' plain mean is that of the
    days, and their plain standard error is the days' too.
    """
    days = daily.shape[1]
    runs = -(-days // run_days)
    count = min(runs, _MOST_BLOCKS)
    starts = np.arange(count) * runs // count * run_days
    mean = daily[:, :1] + (daily - daily[:, :1]).mean(axis=1, keepdims=True)
    return np.asarray(mean + np.add.reduceat(daily - mean, starts, axis=1) * (count / days))


def _response(plans: Sequence[_Replayed], weights: Floats) -> Response:
    return Response(
        blocks=np.array([weights @ it.blocks for it in plans]),
        day_variance=max(0.0, float(np.mean([weights @ it.covariance @ weights for it in plans]))),
        unserved_kg=float(np.mean([it.unserved_kg for it in plans])),
    )


@contextmanager
def _naming(trial: _Trial) -> Iterator[None]:
    """Values that are each allowed alone may not be so together."""
    try:
        yield
    except InputError as error:
        if not trial.values:
            raise
        values = ", ".join(f"{it.name} = {it.shown(value)}" for it, value in trial.values)
        raise InputError(
            replace(it, file=f"With {values}", remedy="Narrow the ranges, or the values swept.")
            for it in error.faults
        ) from None
