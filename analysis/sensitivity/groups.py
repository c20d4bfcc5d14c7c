"""The factors that move many keys, or a column of the stops, at once."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from wastetwin.analysis.sensitivity.factors import Factor, Kind
from wastetwin.analysis.sensitivity.keys import WIDEST_CHANGE, span_around
from wastetwin.analysis.sensitivity.prices import PRICES, priced_components, scaled, with_prices
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.model.demand import with_demand
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.travel.base import Legs, Travel

WINDOW_WIDENING = "window_widening_min"
_MULTIPLIER_LIMITS = (0.01, 100.0)
_FLEET_LIMITS = (0, 10_000)
_CAPACITIES = "vehicles.*.capacity_kg vehicles.*.capacity_m3 vehicles.*.compartments_kg.*"


def default_factors(scenario: Scenario) -> list[Factor]:
    prices = [
        _multiplier(name, PRICES[name][0], partial(with_prices, name), least=0.0)
        for name in priced_components(scenario)
    ]
    return [
        _multiplier("demand", "Amount of waste", _with_demand),
        _multiplier("capacity", "Vehicle capacity", _with_capacity),
        _multiplier("travel_time", "Travel time", _with_travel_time),
        *prices,
    ]


def group_factors(scenario: Scenario) -> dict[str, Factor]:
    factors = [
        *default_factors(scenario),
        *(
            _fleet(scenario, name)
            for name, it in scenario.settings.vehicles.items()
            if not it.hired
        ),
    ]
    if np.isfinite([scenario.stops.earliest, scenario.stops.latest]).any():
        label, span, limits = "Widening of the windows", (-60.0, 60.0), (-DAY_MIN, DAY_MIN)
        factors.append(
            Factor(WINDOW_WIDENING, label, Kind.NUMBER, 0.0, span, limits, _with_windows, "min")
        )
    return {factor.name: factor for factor in factors}


def _multiplier(
    name: str,
    label: str,
    change: Callable[[Scenario, float], Scenario],
    least: float = _MULTIPLIER_LIMITS[0],
) -> Factor:
    span, limits = (1 - WIDEST_CHANGE, 1 + WIDEST_CHANGE), (least, _MULTIPLIER_LIMITS[1])
    return Factor(name, label, Kind.MULTIPLIER, 1.0, span, limits, change)


def _with_demand(scenario: Scenario, by: float) -> Scenario:
    settings = scaled(scenario.settings, "demand.factor", by)
    return replace(scenario, settings=settings, stops=with_demand(scenario.stops, settings.demand))


def _with_capacity(scenario: Scenario, by: float) -> Scenario:
    """The vehicles keep to the same streets, although a weight limit may go by capacity."""
    settings = scaled(scenario.settings, _CAPACITIES, by)
    capacities = (it.capacity_kg for it in scenario.settings.vehicles.values())
    former_kg = dict(
        zip((it.capacity_kg for it in settings.vehicles.values()), capacities, strict=True)
    )
    return replace(scenario, settings=settings, travel=_Rescaled(scenario.travel, 1.0, former_kg))


def _with_travel_time(scenario: Scenario, by: float) -> Scenario:
    """On every leg, on foot and on the haul's roads too. The ways taken stay the same."""
    settings = scaled(scenario.settings, "haul.roads.*.travel_min", by)
    return replace(scenario, settings=settings, travel=_Rescaled(scenario.travel, by, {}))


class _Rescaled(Travel):
    def __init__(self, travel: Travel, time_factor: float, former_kg: Mapping[float, float]):
        super().__init__(travel.places)
        self._travel, self._time_factor, self._former_kg = travel, time_factor, former_kg

    def _former(self, vehicle: Vehicle) -> Vehicle:
        capacity_kg = self._former_kg.get(vehicle.capacity_kg)
        return vehicle.model_copy(update={"capacity_kg": capacity_kg}) if capacity_kg else vehicle

    def legs(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        km, minutes = self._travel.legs(self._former(vehicle), origins, targets)
        return Legs(km, minutes * self._time_factor)

    def table(self, vehicle: Vehicle, origins: Ints, targets: Ints) -> Legs:
        """A city finds a table far sooner than it would the same legs one by one."""
        km, minutes = self._travel.table(self._former(vehicle), origins, targets)
        return Legs(km, minutes * self._time_factor)

    def headings(self, vehicle: Vehicle) -> Floats:
        return self._travel.headings(self._former(vehicle))

    def off_map(self) -> dict[str, float]:
        return self._travel.off_map()


def _with_windows(scenario: Scenario, wider_min: float) -> Scenario:
    """Half at each end. A window shrinks to an instant at most, and never grows to a whole day."""
    stops = scenario.stops
    overnight = stops.latest < stops.earliest
    width_min = stops.latest - stops.earliest + DAY_MIN * overnight
    most_min = np.where(overnight, DAY_MIN - 1 - width_min, np.inf)
    half_min = np.fmin(np.fmax(wider_min, -width_min), most_min) / 2
    earliest, latest = stops.earliest - half_min, stops.latest + half_min
    # Rounding must not turn an instant into a window that runs past midnight.
    latest = np.where(~overnight & (latest < earliest), earliest, latest)
    return replace(scenario, stops=replace(stops, earliest=earliest, latest=latest))


def _fleet(scenario: Scenario, vehicle: str) -> Factor:
    owned = sum(depot.fleet.get(vehicle, 0) for depot in scenario.settings.depots.values())
    span = span_around(owned, max(math.ceil(owned * WIDEST_CHANGE), 1), _FLEET_LIMITS)
    name, label = f"fleet.{vehicle}", f"Size of the {vehicle} fleet"
    return Factor(
        name, label, Kind.WHOLE, owned, span, _FLEET_LIMITS, partial(_with_fleet, vehicle)
    )


def _with_fleet(vehicle: str, scenario: Scenario, total: float) -> Scenario:
    """Shared among the depots as now, by Sainte-Laguë's rule: no depot loses as the total grows."""
    depots = scenario.settings.depots
    shares = {name: depot.fleet.get(vehicle, 0) for name, depot in depots.items()}
    shares = shares if any(shares.values()) else dict.fromkeys(depots, 1)
    counts = dict.fromkeys(depots, 0)
    for _ in range(round(total)):
        counts[max(counts, key=lambda name: shares[name] / (2 * counts[name] + 1))] += 1
    depots = {
        name: depot.model_copy(update={"fleet": depot.fleet | {vehicle: counts[name]}})
        for name, depot in depots.items()
    }
    return replace(scenario, settings=scenario.settings.model_copy(update={"depots": depots}))
