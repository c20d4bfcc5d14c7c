"""Gives a scenario the user's own law of demand, once a sample has shown that it is sound."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.model.demand_law import DemandFunction, DemandLaw, faulty_law
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.scenario_file import with_overrides

_SAMPLE_AMOUNTS, _LEAST_DAYS, _MOST_DAYS = 2_000_000, 100, 1000
_TRIAL_DAYS = 20
_MOST_CV = 10.0  # that a scenario may state
_NOTABLE_BIAS = 0.02
_STANDARD_ERRORS = 4.0


def with_law(scenario: Scenario, function: DemandFunction) -> tuple[Scenario, list[str]]:
    """With warnings. Raises InputError."""
    if not callable(function):
        remedy = "Give a function of the stops' means and a numpy Generator."
        raise faulty_law(f"{function!r:.60} is not a function", remedy)
    law, stops = DemandLaw(function, scenario.stops.ids), scenario.stops
    mean_kg = needs_of(scenario).kg_per_day if scenario.settings.calendar else stops.kg
    days = min(max(_SAMPLE_AMOUNTS // max(len(stops), 1), _LEAST_DAYS), _MOST_DAYS)
    sample_kg = _sample_kg(law, mean_kg, days)
    _require_sound(law, mean_kg, sample_kg[:_TRIAL_DAYS])
    # About the stated means and not the sample's, since those are what a plan reckons with.
    variance = np.square(sample_kg - mean_kg).mean(axis=0).sum()
    cv = round(min(math.sqrt(variance / (mean_kg @ mean_kg or 1.0)), _MOST_CV), 4)
    law = replace(law, cv=cv, fingerprint=hashlib.sha256(sample_kg.tobytes()).hexdigest())
    stand_in = {"uncertainty.demand": "gamma", "uncertainty.demand_cv": cv}
    changed = with_overrides(replace(scenario, stops=replace(stops, law=law)), stand_in)
    return changed, list(_bias(sample_kg.sum(axis=1), float(mean_kg.sum())))


def _sample_kg(law: DemandLaw, mean_kg: Floats, days: int) -> Floats:
    return np.array([law.draw(mean_kg, key) for key in range(days)])


def _require_sound(law: DemandLaw, mean_kg: Floats, sample_kg: Floats) -> None:
    if not np.array_equal(sample_kg, _sample_kg(law, mean_kg, len(sample_kg))):
        problem = "it drew the same day twice with other amounts, so plans could not be compared"
        raise faulty_law(problem, "Draw from the generator that it is given, and keep no state.")
    if sample_kg.any() and np.array_equal(sample_kg, _sample_kg(law, 2 * mean_kg, len(sample_kg))):
        problem = "it ignores the means, so growth, surges and seasons would change nothing"
        raise faulty_law(problem, "Scale the amounts by the means that it is given.")


def _bias(totals_kg: Floats, stated_kg: float) -> Iterator[str]:
    error_kg = totals_kg.std() / math.sqrt(len(totals_kg))
    if abs(totals_kg.mean() - stated_kg) > _NOTABLE_BIAS * stated_kg + _STANDARD_ERRORS * error_kg:
        yield (
            f"The demand law gives {totals_kg.mean():,.0f} kg a day, and the stops' means add up "
            f"to {stated_kg:,.0f} kg. Plans are checked on the stops' means."
        )
