"""Reads the options that name metrics to plan for: --objective and --objectives."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import TypeAlias

import numpy as np

from wastetwin.api.arguments import exclusive
from wastetwin.api.inputs import Overrides
from wastetwin.scenarios import ledger
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal, suggest
from wastetwin.scenarios.haul.ledger import METRICS as HAUL_METRICS
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.scenario import Scenario

Objective: TypeAlias = str | Mapping[str, float] | None

_OF_WINDOWS = ("early_min", "late_min", "missed_windows", "inconvenience_min", "cost_windows")
_OF_CHANCE = ("queue_min", "carried_in_kg", "breakdowns", "accident_events", "down_min")


def items_of(given: object) -> list[object]:
    """Of a list, or of text with commas between its items."""
    if isinstance(given, str):
        return [part.strip() for part in given.split(",") if part.strip()]
    return list(given) if isinstance(given, Sequence | np.ndarray) else [given]


def read_number(given: object) -> float | None:
    """From 0 up, and also as text such as "1/3". None for anything else."""
    if isinstance(given, bool) or not isinstance(given, str | Real):
        return None
    above, slash, below = str(given).partition("/")
    try:
        value = float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return None
    return value if 0 <= value <= LARGEST else None


def named_weights(given: object, option: str) -> list[tuple[str, float]]:
    """Of a dict, or of text such as "cost=1,co2_kg=0.2". A name alone weighs 1."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        parts = (str(item).partition("=") for item in items_of(given))
        pairs = [(name.strip(), text.strip() if equals else 1) for name, equals, text in parts]
    raise_if_any(
        [
            Fault(option, str(name), f"{value!r} is not a weight", "Give a number from 0 up.")
            for name, value in pairs
            if read_number(value) is None
        ]
    )
    weights = [(str(name), read_number(value) or 0.0) for name, value in pairs]
    if not any(weight for _, weight in weights):
        raise refusal(option, "", "nothing has a weight", "Give one, such as cost=1.")
    return weights


def objective_overrides(overrides: Overrides | None, objective: Objective) -> Overrides | None:
    """--objective takes the place of the scenario's whole `[objective]`."""
    if objective is None:
        return overrides
    if any(key.partition(".")[0] == "objective" for key in overrides or ()):
        raise exclusive("--objective", "--set objective")
    weights = named_weights(objective, "--objective")
    raise_if_any(list(_unusable([name for name, _ in weights], "--objective")))
    return {**(overrides or {}), "objective": dict(weights)}


def read_objectives(given: str | Sequence[str]) -> tuple[str, ...]:
    names = tuple(map(str, items_of(given)))
    faults = list(_unusable(names, "--objectives"))
    if len(names) not in (2, 3):
        problem = f"a front needs two or three metrics, not {len(names)}"
        remedy = "Give them as cost,co2_kg. For one alone, use plan --objective."
        faults.append(Fault("--objectives", "", problem, remedy))
    raise_if_any(faults)
    return names


def metrics_of(scenario: Scenario) -> list[str]:
    """Those that a replay of it gives."""
    return list(dict.fromkeys([*ledger.METRICS, *(HAUL_METRICS if scenario.settings.haul else ())]))


def _unusable(names: Sequence[str], option: str) -> Iterator[Fault]:
    for name in dict.fromkeys(names):
        if name in ledger.METRICS:
            if names.count(name) > 1:
                yield Fault(option, "", f"{name} is given twice", "Give it once.")
        elif name in HAUL_METRICS:
            problem = f"{name} belongs to the haul, which is planned after the rounds"
            yield Fault(option, "", problem, "Steer the haul with [haul.weights].")
        else:
            yield Fault(option, "", f"unknown metric '{name}'", suggest(name, ledger.METRICS))


def idle_objectives(scenario: Scenario, names: Sequence[str]) -> dict[str, str]:
    """Those that no choice of rounds can change, each with a warning that says why."""
    reasons = {name: _why_idle(scenario, name) for name in names}
    return {
        name: f"No choice of rounds changes {name}: {reason}."
        for name, reason in reasons.items()
        if reason
    }


def _why_idle(scenario: Scenario, metric: str) -> str | None:
    settings, stops = scenario.settings, scenario.stops
    if metric == "generated_kg":
        return "it is the town's waste"
    if metric in _OF_CHANCE:
        return "plans are made on mean values, where it is zero"
    if metric in _OF_WINDOWS and np.isnan([stops.earliest, stops.latest]).all():
        return "no stop has an earliest or a latest time"
    if metric == "site_distance_km":
        choice = any(site.candidate for site in settings.facilities.values())
        return None if choice else "no facility is a candidate"
    if metric == "cost_sites":
        return None if settings.candidates else "no depot or facility is a candidate"
    column = ledger.METRICS.index(metric)
    if ledger.outbound_rates(scenario)[..., column].any():
        return None
    rated = any(ledger.rates(it)[:, column].any() for it in settings.vehicles.values())
    return None if rated or column == ledger.HOURS_SPREAD else "no vehicle has a rate for it"
