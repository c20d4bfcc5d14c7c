"""Splits the variation into the day's, the neighbourhood's and a series' own, and finds its law."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import stats

from wastetwin.analysis.calibration.means import LEAST_VALUES
from wastetwin.analysis.calibration.panel import Panel, cells_of, means_by
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.twin.draws.laws import FIXED, GAMMA, LOGNORMAL, Law, factor_law

LAWS = ("gamma", "lognormal", "normal")
_DRAWS = 200_000
_NODES = 40  # of the shared factor, over which a Poisson law is mixed
_MOST_JUDGED = 50_000
_MOST_CV = 5.0
_SURE = 2.0  # standard errors by which a neighbourhood's effect must show


@dataclass(frozen=True)
class Variation:
    """Of a value about its mean, as the twin draws it."""

    law: str
    own_cv: float  # unused under a Poisson law
    day_cv: float
    neighbourhood_cv: float

    @cached_property
    def _factors(self) -> Floats:
        """In order. Under a Poisson law, the shared ones alone."""
        random = np.random.default_rng(0)
        laws = [factor_law("gamma", it) for it in (self.day_cv, self.neighbourhood_cv)]
        if self.law in LAWS:
            laws.append(factor_law(self.law, self.own_cv))
        return np.sort(np.prod([_draws(law, random) for law in laws], axis=0))

    def chances(self, means: Floats, values: Floats) -> tuple[Floats, Floats]:
        """Of a value below each of these, and of one that is not above it."""
        if self.law in LAWS:
            ratios = values / means
            below = self._factors.searchsorted(ratios * (1 - 1e-9), "left")
            return below / _DRAWS, self._factors.searchsorted(ratios * (1 + 1e-9), "right") / _DRAWS
        nodes = self._factors.reshape(_NODES, -1).mean(axis=1)
        fewer, within = (
            stats.poisson.cdf(it, np.outer(nodes, means)).mean(axis=0)
            for it in (np.ceil(values) - 1, values)
        )
        return fewer, within

    def ranks(self, means: Floats, values: Floats) -> Floats:
        """Uniform, if the fit is right. Equal values, such as zeros, are spread at random."""
        below, within = self.chances(means, values)
        return below + np.random.default_rng(0).random(len(values)) * (within - below)

    def sample(self, means: Floats) -> Floats:
        random = np.random.default_rng(0)
        values = means * random.choice(self._factors, len(means))
        return np.asarray(values if self.law in LAWS else random.poisson(values), float)


def combined(*cvs: float) -> float:
    """Of a product of independent factors."""
    return math.sqrt(math.prod(1 + cv**2 for cv in cvs) - 1)


def beyond(whole_cv: float, part_cv: float) -> float:
    """What must be combined with the part to give the whole."""
    return math.sqrt(max(0.0, (1 + whole_cv**2) / (1 + part_cv**2) - 1))


def _draws(law: Law, random: np.random.Generator) -> Floats:
    if law.kind == FIXED:
        return np.ones(_DRAWS)
    if law.kind == GAMMA:
        return random.gamma(law.centre, law.spread, _DRAWS)
    values = random.normal(law.centre, law.spread, _DRAWS)
    return np.exp(values) if law.kind == LOGNORMAL else values.clip(0)


def fit_variation(
    panel: Panel, means: Floats, groups: Ints, all_shared: bool
) -> tuple[Variation, dict[str, float]]:
    """By moments. With it comes each law's misfit. `groups` are the series' neighbourhoods."""
    counts = panel.counts[panel.series]
    kept = (counts >= min(LEAST_VALUES, counts.max())) & (counts > 1) & (means > 0)
    panel, means, counts = panel.only(kept), means[kept], counts[kept]
    # A level that is fitted to n values takes 1/n of their variance with it.
    residuals = (panel.values / means - 1) * np.sqrt(counts / (counts - 1))
    # A quiet day varies more for its size, and matters less.
    residuals *= np.sqrt(means / means_by(panel.series, means, panel.series_count)[panel.series])
    whole_cv = min(math.sqrt(np.mean(residuals**2)), _MOST_CV) if len(panel) else 0.0
    if all_shared or not len(panel):
        return Variation("gamma", 0.0, whole_cv, 0.0), {}
    day_cv, near_cv = (min(it, whole_cv) for it in _shared(panel, residuals, groups))
    fitted = Variation("gamma", beyond(whole_cv, near_cv), day_cv, beyond(near_cv, day_cv))
    step = slice(None, None, 1 + len(panel) // _MOST_JUDGED)
    laws = [*LAWS, *["poisson"] * bool((panel.values % 1 == 0).all())]
    misfits = {
        law: _misfit(replace(fitted, law=law).ranks(means[step], panel.values[step]))
        for law in laws
    }
    return replace(fitted, law=min(misfits, key=misfits.__getitem__)), misfits


def _shared(panel: Panel, residuals: Floats, groups: Ints) -> tuple[float, float]:
    """The variation that any two series share on a date, and that which two neighbours do."""
    _, date = np.unique(panel.day, return_inverse=True)
    cell, firsts = cells_of(groups[panel.series], panel.day)
    all_pairs = _pair_sums(date, residuals)
    near_pairs = np.array(
        [np.bincount(date[firsts], it) for it in _pair_sums(cell, residuals)], float
    )
    far_pairs = all_pairs - near_pairs

    def covariance(pairs: Floats) -> float:
        return float(pairs[0].sum() / max(pairs[1].sum(), 1))

    far, near, count = covariance(far_pairs), covariance(near_pairs), len(all_pairs[0])
    if near_pairs[1].any() and far_pairs[1].any():
        gaps = sum(
            sign * (pairs[0] - covariance(pairs) * pairs[1]) / pairs[1].sum()
            for sign, pairs in ((1, near_pairs), (-1, far_pairs))
        )
        if near - max(far, 0) > _SURE * np.std(gaps) * math.sqrt(count):
            return math.sqrt(max(far, 0)), math.sqrt(near)
    return (math.sqrt(max(covariance(all_pairs), 0)),) * 2


def _pair_sums(cell: Ints, residuals: Floats) -> Floats:
    """For each cell: the sum of the products of its pairs, and how many pairs it has."""
    sizes = np.bincount(cell)
    products = np.bincount(cell, residuals) ** 2 - np.bincount(cell, residuals**2)
    return np.array([products, sizes * (sizes - 1)])


def _misfit(ranks: Floats) -> float:
    """The root mean square gap between the fitted and the seen distribution function."""
    even = (np.arange(len(ranks)) + 0.5) / len(ranks)
    return float(np.sqrt(np.mean((np.sort(ranks) - even) ** 2)))
