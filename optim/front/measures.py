"""How good a front is. Each measure takes losses: (points, objectives), where less is better.

Spacing and diversity are equations 39 and 38 of the siting study.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wastetwin.scenarios.arrays import Floats

REFERENCE = 1.1  # on the common scale; beyond 1, so that the ends of a front count too
_NO_RANGE = 1e-9  # relative: rounding must not be stretched into a range


@dataclass(frozen=True)
class Measures:
    points: int
    spacing: float
    diversity: float
    hypervolume: float


def hypervolume(losses: Floats, reference: Floats | Sequence[float]) -> float:
    """The volume of what some point beats and that itself beats the reference. More is better."""
    import moocore

    return float(moocore.hypervolume(losses, ref=reference)) if len(losses) else 0.0


def spacing(losses: Floats) -> float:
    """How uneven the gaps between successive points are, as a share of their mean; 0 is even.

    Points succeed each other by the first objective, and then by the next.
    """
    losses = np.asarray(losses, dtype=float)
    if len(losses) < 3:
        return 0.0
    gaps = np.linalg.norm(np.diff(losses[np.lexsort(losses.T[::-1])], axis=0), axis=1)
    return float(np.abs(gaps - gaps.mean()).sum() / gaps.sum()) if gaps.any() else 0.0


def diversity(losses: Floats) -> float:
    """The root of the sum of the objectives' ranges. More is better."""
    return float(np.sqrt(np.ptp(losses, axis=0).sum())) if len(losses) else 0.0


def normalised(fronts: Sequence[Floats]) -> list[Floats]:
    """On one scale: 0 is an objective's best figure on any of the fronts, and 1 its worst."""
    if not (filled := [front for front in fronts if len(front)]):
        return list(fronts)
    every = np.vstack(filled)
    best, ranges = every.min(axis=0), np.ptp(every, axis=0)
    ranges = np.where(ranges > _NO_RANGE * np.abs(best), ranges, np.inf)
    return [(np.reshape(front, (-1, len(best))) - best) / ranges for front in fronts]


def compare(fronts: Sequence[Floats]) -> list[Measures]:
    """Each front's measures on the common scale. Those of different calls do not compare."""
    return [
        Measures(len(it), spacing(it), diversity(it), hypervolume(it, [REFERENCE] * it.shape[-1]))
        for it in normalised(fronts)
    ]
