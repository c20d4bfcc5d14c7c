"""All factors at once: Morris's screening and Sobol's indices, by SALib.

Both describe the metric's mean over the common days. Three things blur them, and each is measured
apart: the sample of points (SALib's bootstrap), the choice of days (a jackknife over groups of
days), and the search where plans are made again (the differences between plans at one point).
"""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wastetwin.analysis.sensitivity.effects import ROUNDING
from wastetwin.analysis.sensitivity.experiment import Experiment, Response
from wastetwin.analysis.sensitivity.factors import Factor
from wastetwin.scenarios.arrays import Floats

_DAY_GROUPS = 10
_RESAMPLES = 500
_FEWEST_RESAMPLES = 2  # where SALib's interval is not wanted


@dataclass(frozen=True)
class Index:
    value: float
    ci95: tuple[float, float]  # for the sample of points and the choice of days together
    day_noise: float  # the half-width that the days alone would give
    search_noise: float  # what the search's luck alone amounts to


class Screened(NamedTuple):
    """Elementary effects, each scaled to the factor's whole range."""

    factor: Factor
    mu_star: Index  # their mean size, search noise included
    mu: float
    sigma: float


class Share(NamedTuple):
    """Of the variance that the factors cause. Search noise has been taken out."""

    factor: Factor
    first: Index  # by itself
    total: Index  # with its interactions


class Sobol(NamedTuple):
    shares: list[Share]
    factor_variance: float  # of the mean, from point to point
    day_variance: float  # of single days, at the average point
    search_variance: float  # of the mean, between plans made for one point

    @property
    def day_share(self) -> float:
        total = self.factor_variance + self.day_variance + self.search_variance
        return self.day_variance / total if total else 0.0


class _Sample:
    """The responses at the points of a design."""

    def __init__(self, responses: Sequence[Response]) -> None:
        blocks = np.array([it.blocks for it in responses])
        self.day_variance = float(np.mean([it.day_variance for it in responses]))
        self.least = ROUNDING * float(np.abs(blocks).max())
        self.by_plan, self.by_block = blocks.mean(axis=2), blocks.mean(axis=1)
        self.means: Floats = self.by_plan.mean(axis=1)

    def search_errors(self) -> list[Floats]:
        """Series that hold no effect, and as much search noise as the means do."""
        plans = self.by_plan.shape[1]
        errors = self.by_plan.T - self.means
        return list(errors / math.sqrt(plans - 1)) if plans > 1 else []

    def day_noise(self, statistic: Callable[[Floats], Floats]) -> Floats:
        from scipy.special import stdtrit

        blocks = np.arange(self.by_block.shape[1])
        groups = np.array_split(blocks, count := min(_DAY_GROUPS, len(blocks)))
        left_out = [statistic(np.delete(self.by_block, it, axis=1).mean(axis=1)) for it in groups]
        error = np.std(left_out - left_out[0], axis=0) * math.sqrt(count - 1)
        return np.asarray(stdtrit(count - 1, 0.975) * error)


def _problem(factors: Sequence[Factor]) -> dict[str, Any]:
    names = [factor.name for factor in factors]
    return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}


def _measured(
    experiment: Experiment, stage: str, factors: Sequence[Factor], design: Floats, replan: bool
) -> _Sample:
    points = [
        {factor: factor.at(share) for factor, share in zip(factors, row, strict=True)}
        for row in design.tolist()
    ]
    return _Sample(experiment.measure(stage, points, replan))


def _index(
    value: float, margin: float, day_noise: float, search_noise: float, most: float = math.inf
) -> Index:
    """An estimate can stray beyond what is possible, and is then held at that limit."""
    margin = math.hypot(margin, day_noise)
    value, low, high = np.clip([value, value - margin, value + margin], 0.0, most).tolist()
    return Index(value, (low, high), float(day_noise), float(search_noise))


def morris(
    experiment: Experiment, factors: Sequence[Factor], trajectories: int, replan: bool
) -> list[Screened]:
    """The strongest first."""
    from SALib.analyze.morris import analyze
    from SALib.sample.morris import sample as draw

    problem, seed = _problem(factors), experiment.budget.seed + 1  # SALib takes 0 for no seed
    design = draw(problem, trajectories, seed=seed)
    sample = _measured(experiment, "Morris screening", factors, design, replan)

    def figures(means: Floats, resamples: int = _FEWEST_RESAMPLES) -> Floats:
        found = analyze(problem, design, means, resamples, seed=seed)
        rows = np.array([found[key] for key in ("mu_star", "mu_star_conf", "mu", "sigma")])
        return np.where(np.abs(rows) > sample.least, rows, 0.0)

    mu_star, margin, mu, sigma = figures(sample.means, _RESAMPLES).tolist()
    day_noise = sample.day_noise(lambda means: figures(means)[0])
    luck = np.mean([figures(it)[0] for it in sample.search_errors()] or [0 * day_noise], axis=0)
    screened = [
        Screened(factor, _index(mu_star[k], margin[k], day_noise[k], luck[k]), mu[k], sigma[k])
        for k, factor in enumerate(factors)
    ]
    return sorted(screened, key=lambda it: -it.mu_star.value)


def sobol(experiment: Experiment, factors: Sequence[Factor], samples: int, replan: bool) -> Sobol:
    """The largest total index first. There are none if the factors move nothing."""
    from SALib.sample.sobol import sample as draw

    problem, seed = _problem(factors), experiment.budget.seed + 1
    design = draw(problem, samples, calc_second_order=False, seed=seed)
    sample = _measured(experiment, "Sobol indices", factors, design, replan)

    def parts(means: Floats, resamples: int = _FEWEST_RESAMPLES) -> Floats:
        return _variances(problem, means, sample.least, resamples, seed)

    raw, errors = parts(sample.means, _RESAMPLES), sample.search_errors()
    luck = np.mean([parts(it) for it in errors] or [0 * raw], axis=0)
    variance = max(0.0, float((raw - luck)[0, 0]))
    result = Sobol([], variance, sample.day_variance, float(luck[0, 0]) * sample.by_plan.shape[1])
    if not variance:
        return result

    def indices(means: Floats) -> Floats:
        cleared = parts(means) - luck
        return np.asarray(cleared[1:3] / max(cleared[0, 0], sample.least**2))

    value, day_noise = indices(sample.means), sample.day_noise(indices)
    margin, search_noise = raw[3:] / variance, luck[1:3] / variance
    for k, factor in enumerate(factors):
        first, total = (
            _index(value[at], margin[at], day_noise[at], search_noise[at], most=1.0)
            for at in ((0, k), (1, k))
        )
        result.shares.append(Share(factor, first, total))
    result.shares.sort(key=lambda share: -share.total.value)
    return result


def _variances(
    problem: dict[str, Any], means: Floats, least: float, resamples: int, seed: int
) -> Floats:
    """(5, factors): the whole variance, its first-order and total parts, and their margins.

    Unlike shares, these can be subtracted.
    """
    from SALib.analyze.sobol import analyze

    count = problem["num_vars"]
    independent = means.reshape(-1, count + 2)[:, [0, -1]]  # Saltelli's matrices A and B
    if np.ptp(independent) <= least:
        return np.zeros((5, count))
    with warnings.catch_warnings():  # a resample may happen to be constant
        warnings.filterwarnings("ignore", "Constant values")
        found = analyze(problem, means, calc_second_order=False, num_resamples=resamples, seed=seed)
    shares = [np.ones(count), *(found[key] for key in ("S1", "ST", "S1_conf", "ST_conf"))]
    return np.asarray(np.array(shares) * independent.var())
