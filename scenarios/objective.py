"""What planning minimises: the cost, or the weighted metrics of `[objective]`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings, Vehicle
from wastetwin.scenarios.stop_prices import stop_prices

_MORE_IS_BETTER = ("site_distance_km", "collected_kg")


def sign(metric: str) -> float:
    """A metric times this is to be minimised."""
    return -1.0 if metric in _MORE_IS_BETTER else 1.0


def weights_of(settings: Settings) -> dict[str, float]:
    """Signed, and with no zeros."""
    stated = {name: sign(name) * weight for name, weight in settings.objective.items() if weight}
    return stated or {"cost": 1.0}


def with_objective(scenario: Scenario, weights: Mapping[str, float]) -> Scenario:
    """For planning alone: its document still has the old one."""
    settings = scenario.settings.model_copy(update={"objective": dict(weights)})
    base = scenario.unsited and with_objective(scenario.unsited, weights)
    return replace(scenario, settings=settings, unsited=base)


def is_cost(settings: Settings) -> bool:
    return weights_of(settings) == {"cost": 1.0}


def may_leave_stops(settings: Settings) -> bool:
    """Collecting nothing emits nothing, so penalties count only beside the cost or the waste."""
    weighed = weights_of(settings).keys()
    return bool(weighed & {"cost", "unserved_kg", "unserved_stops", "collected_kg"})


def score(settings: Settings, metrics: Mapping[str, float]) -> float:
    return sum(weight * metrics[name] for name, weight in weights_of(settings).items())


def objective_rates(settings: Settings, vehicle: Vehicle = ledger.NO_VEHICLE) -> Floats:
    """What a unit of each of the ledger's quantities adds to the objective."""
    weights = weights_of(settings)
    columns = ledger.rates(vehicle).take([ledger.METRICS.index(name) for name in weights], axis=1)
    return np.asarray(columns @ np.array([*weights.values()]))


def stop_scores(scenario: Scenario) -> tuple[Floats, Floats]:
    """What each stop's waste adds to the objective if it is collected, and if it is left."""
    rates, prices = objective_rates(scenario.settings), stop_prices(scenario)
    taken = (
        rates[tallying.COLLECTED_KG] + rates[tallying.PROCESSING_CHARGE] * prices.processing_per_kg
    )
    left = rates[tallying.UNSERVED_KG] + rates[tallying.UNSERVED_CHARGE] * prices.unserved_per_kg
    return scenario.stops.kg * taken, scenario.stops.kg * left + rates[tallying.UNSERVED_STOPS]


def outbound_scores(scenario: Scenario) -> Floats:
    """(depots, stops): what a kilogram of a stop's waste adds on its way to the station."""
    if not scenario.settings.outbound:
        return np.zeros((len(scenario.settings.depots), len(scenario.stops)))
    weights = weights_of(scenario.settings)
    by_metric = np.array([weights.get(name, 0.0) for name in ledger.METRICS])
    return np.asarray(ledger.outbound_per_kg(scenario) @ by_metric)
