"""The user's own law of the amounts, a Python function."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.model.base import LARGEST

# From each stop's mean on one day, and that day's generator, to each stop's amount.
DemandFunction: TypeAlias = Callable[[Floats, np.random.Generator], ArrayLike]


def faulty_law(problem: str, remedy: str, where: str = "") -> InputError:
    return refusal("demand law", where, problem, remedy)


@dataclass(frozen=True, eq=False)
class DemandLaw:
    """Days are drawn from `function`. What needs a law in closed form takes a gamma with `cv`."""

    function: DemandFunction
    ids: tuple[str, ...]  # of the stops that it was made for, in their order
    cv: float = 0.0
    fingerprint: str = ""  # of a sample

    @property
    def name(self) -> str:
        return str(getattr(self.function, "__name__", type(self.function).__name__))

    def draw(self, mean_kg: Floats, key: int) -> Floats:
        """The same key gives the same amounts. Raises InputError."""
        drawn = self.function(mean_kg.copy(), np.random.default_rng(key % 2**64))
        remedy = "Return an array with the kilograms of each stop, in the order of the means."
        try:
            kg = np.array(drawn, dtype=float)
        except (TypeError, ValueError):
            raise faulty_law(f"it returned {drawn!r:.60}", remedy) from None
        if kg.shape != mean_kg.shape:
            found = f"the shape {kg.shape}" if kg.ndim else f"{drawn!r:.60}"
            raise faulty_law(f"it returned {found} for {len(mean_kg):,} stops", remedy)
        if not (usable := (kg >= 0) & (kg <= LARGEST)).all():
            stop = int(usable.argmin())
            remedy = "Return kilograms, zero or more; numpy.maximum(kg, 0) cuts a law at zero."
            raise faulty_law(f"{kg[stop]:g} is no amount", remedy, f"stop {self.ids[stop]}")
        return kg

    def __reduce__(self) -> tuple[Any, ...]:
        """By value, since a worker cannot import what a notebook or a script has defined."""
        import cloudpickle

        try:
            function = cloudpickle.dumps(self.function)
        except Exception as error:
            raise pickle.PicklingError(f"the demand law cannot be pickled: {error}") from error
        return _unpickled, (function, *(getattr(self, it.name) for it in fields(self)[1:]))


def _unpickled(function: bytes, *rest: Any) -> DemandLaw:
    return DemandLaw(pickle.loads(function), *rest)
