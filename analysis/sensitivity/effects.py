"""One factor at a time: the tornado and the sweeps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wastetwin.analysis.sensitivity.choices import Sweep
from wastetwin.analysis.sensitivity.experiment import Experiment, Response
from wastetwin.analysis.sensitivity.factors import Factor
from wastetwin.scenarios.arrays import Floats

ROUNDING = 1e-9  # a change of this share of the metric is no change


@dataclass(frozen=True)
class Effect:
    """The metric at one value, against the scenario's own value on the same days."""

    value: float
    mean: float
    change: float
    ci95: tuple[float, float]  # of the change: for the days' noise, and for the search's if any
    search_sd: float  # between the plans made at this value
    unserved_kg: float

    @property
    def clear(self) -> bool:
        return not self.ci95[0] <= 0 <= self.ci95[1]


class Curve(NamedTuple):
    factor: Factor
    replanned: bool
    base: float  # with new plans, that of plans made by the same effort
    effects: tuple[Effect, ...]

    @property
    def swing(self) -> float:
        changes = [0.0, *(effect.change for effect in self.effects)]
        return max(changes) - min(changes)


def trace(experiment: Experiment, stage: str, sweeps: Sequence[Sweep], replan: bool) -> list[Curve]:
    """A fleet's size is tried with new plans, whatever `replan` says."""
    curves = {}
    for anew in (False, True):
        if chosen := [it for it in sweeps if (replan or it.factor.sizes_the_fleet) == anew]:
            points = [{it.factor: value} for it in chosen for value in it.values]
            responses = iter(
                experiment.measure(stage + ", with new plans" * anew, [{}, *points], anew)
            )
            base = next(responses)
            for factor, values in chosen:
                effects = (effect(it, next(responses), base, it == factor.base) for it in values)
                curves[factor] = Curve(factor, anew, base.mean, tuple(effects))
    return [curves[sweep.factor] for sweep in sweeps]


def tornado(experiment: Experiment, factors: Sequence[Factor], replan: bool) -> list[Curve]:
    """The widest swing first."""
    sweeps = [Sweep(factor, tuple(factor.steps())) for factor in factors]
    curves = trace(experiment, "One factor at a time", sweeps, replan)
    return sorted(curves, key=lambda curve: -curve.swing)


def effect(value: float, response: Response, base: Response, is_base: bool = False) -> Effect:
    """Days are paired. Searches are not: a small change sends one down another path."""
    changes = response.blocks.mean(axis=0) - base.blocks.mean(axis=0)
    by_plan = [it.blocks.mean(axis=1) for it in (response, base)]
    least = ROUNDING * max(abs(base.mean), abs(response.mean))
    change, margin = float(changes.mean()), 0.0 if is_base else _margin([changes, *by_plan])
    change, margin = (it if abs(it) > least else 0.0 for it in (change, margin))
    search_sd = float(np.std(by_plan[0] - by_plan[0][0], ddof=1)) if len(by_plan[0]) > 1 else 0.0
    interval = change - margin, change + margin
    return Effect(value, response.mean, change, interval, search_sd, response.unserved_kg)


def _margin(samples: Sequence[Floats]) -> float:
    """For a sum of the samples' means, with Welch and Satterthwaite's degrees of freedom."""
    from scipy.special import stdtrit

    parts = [(np.var(it - it[0], ddof=1) / len(it), len(it) - 1) for it in samples if len(it) > 1]
    if not (total := sum(variance for variance, _ in parts)):
        return 0.0
    freedom = 1 / sum((variance / total) ** 2 / degrees for variance, degrees in parts)
    return float(stdtrit(freedom, 0.975)) * math.sqrt(total)
