"""The most that a plan can fetch from a stop in one visit."""

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.scenario import Scenario


def largest_visits_kg(scenario: Scenario) -> Floats:
    """By the best crew for each stop. With a facility to shuttle to, a visit may be many loads."""
    most_kg = np.zeros(len(scenario.stops))
    for shift, depot, name, _ in scenario.crews():
        vehicle = scenario.settings.vehicles[name]
        limit_kg = np.full(len(most_kg), vehicle.max_route_kg or np.inf)
        if not scenario.settings.facilities:
            limit_kg = np.minimum(limit_kg, _load_kg(scenario, name))
        serves = scenario.open_to(name, shift) & scenario.served_from(depot)
        most_kg = np.where(serves, np.maximum(most_kg, limit_kg), most_kg)
    return np.where(most_kg > 0, most_kg, np.inf)


def _load_kg(scenario: Scenario, name: str) -> Floats:
    """Of each stop's waste, what fills this vehicle by weight, by volume, or in a compartment."""
    settings, vehicle = scenario.settings, scenario.settings.vehicles[name]
    rooms_kg = np.array([vehicle.compartments_kg.get(it, np.inf) for it in settings.streams])
    with np.errstate(divide="ignore"):
        by_volume_kg = vehicle.room_m3 / m3_per_kg(settings, scenario.stops)
        by_stream_kg = (rooms_kg / scenario.shares).min(axis=1)
    return np.asarray(np.minimum(by_volume_kg, by_stream_kg).clip(max=vehicle.capacity_kg))
