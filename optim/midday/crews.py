"""Which vehicles the rest of the day has, and under what limits."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wastetwin.optim.midday.standing import Situation, Standing
from wastetwin.optim.search.brief import VehicleKey
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.steering import travel_of

_LEAST = 1e-6  # of a limit that is used up


class Roster(NamedTuple):
    """A vehicle whose crew must go home, or has used up a part of a route's limits, is no longer
    like the others of its type. It is barred, and types of its own stand in for it."""

    scenario: Scenario
    barred: frozenset[VehicleKey]
    stand_ins: dict[tuple[VehicleKey, str], str]  # a type for a vehicle in a shift

    def for_search(self, route: Route) -> Route:
        name = self.stand_ins.get((route.vehicle_key, route.shift))
        return route.model_copy(update={"vehicle": name, "number": 1}) if name else route

    def for_crews(self, route: Route) -> Route:
        real = next((key for (key, _), it in self.stand_ins.items() if it == route.vehicle), None)
        return route.model_copy(update={"vehicle": real[1], "number": real[2]}) if real else route


def roster_of(
    whole: Scenario,
    rest: Scenario,
    situation: Situation,
    going_on: list[Standing],
    going_home: list[Standing],
) -> Roster:
    settings = rest.settings
    vehicles, stand_ins = dict(settings.vehicles), {}
    fleets = {name: dict(depot.fleet) for name, depot in settings.depots.items()}
    for depot, name, number in (it.route.vehicle_key for it in situation.standings):
        if vehicles[name].hired:  # beyond the plan's own, there is still one for each stop
            fleets[depot][name] = max(fleets[depot].get(name, 0), number + len(rest.stops))
    limited = [it for it in going_on if _limits_left(whole, it, situation.now_min)]
    for crew in (*limited, *going_home):
        route, vehicle = crew.route, settings.vehicles[crew.route.vehicle]
        for shift, times in settings.shifts.items():
            is_later = times.start > settings.shifts[route.shift].start
            if is_later and vehicle.works(shift) and not vehicle.hired:
                changes = {}
            elif shift == route.shift and crew in limited:
                changes = _limits_left(whole, crew, situation.now_min)
            else:
                continue
            name = stand_ins[route.vehicle_key, shift] = f"{route.label}, in {shift}"
            vehicles[name] = vehicle.model_copy(update={"shifts": (shift,), **changes})
            fleets[route.depot][name] = 1
    # A depot's limit would count each stand-in as one more vehicle, so barring keeps it instead.
    split = {depot for (depot, _, _), _ in stand_ins}
    depots = {
        name: it.model_copy(
            update={
                "fleet": fleets[name],
                "max_vehicles": None if name in split else it.max_vehicles,
            }
        )
        for name, it in settings.depots.items()
    }
    settings = settings.model_copy(update={"vehicles": vehicles, "depots": depots})
    barred = {*situation.broken, *(crew.route.vehicle_key for crew in (*limited, *going_home))}
    barred.update(*(_beyond_the_limit(whole, situation, depot) for depot in split))
    barred |= {it.route.vehicle_key for it in situation.standings if is_released(whole, it)}
    return Roster(replace(rest, settings=settings), frozenset(barred), stand_ins)


def _beyond_the_limit(whole: Scenario, situation: Situation, name: str) -> list[VehicleKey]:
    """The depot's vehicles over its `max_vehicles`. Those of the plan come first, then spares."""
    depot = whole.settings.depots[name]
    planned = {it.route.vehicle_key for it in situation.standings}
    if depot.max_vehicles is None:
        return []
    keys = [(name, kind, k + 1) for kind, count in depot.fleet.items() for k in range(count)]
    sound = (key for key in keys if key not in situation.broken)
    return sorted(sound, key=lambda key: key not in planned)[depot.max_vehicles :]


def is_released(whole: Scenario, crew: Standing) -> bool:
    """A hired vehicle that has ended its route is gone. To go on would be to hire it again."""
    return whole.settings.vehicles[crew.route.vehicle].hired and crew.on_duty and crew.is_home


def _limits_left(whole: Scenario, crew: Standing, now_min: float) -> dict[str, float]:
    """The made-up first stop counts as one, and with the load on board."""
    vehicle: Vehicle = whole.settings.vehicles[crew.route.vehicle]
    stops = whole.places.stops_among(crew.past)
    used = {
        "max_route_min": now_min
        - crew.route.scheduled_start_min(whole.settings.shifts[crew.route.shift]),
        "max_route_km": _driven_km(whole, crew) if vehicle.max_route_km else 0.0,
        "max_route_kg": max(0.0, whole.stops.kg[stops].sum() - crew.load_kg),
        "max_route_stops": len(stops) - 1,
    }
    floors = {"max_route_kg": crew.load_kg + _LEAST, "max_route_stops": 1}
    return {
        key: max(most - used[key], floors.get(key, _LEAST))
        for key in used
        if (most := getattr(vehicle, key))
    }


def _driven_km(whole: Scenario, crew: Standing) -> float:
    route = crew.route
    path = np.array([whole.places.index[name] for name in (route.depot, *crew.past, crew.at)])
    vehicle = whole.settings.vehicles[route.vehicle]
    km = travel_of(whole, route).legs(vehicle, path[:-1], path[1:]).km
    return float(km[np.isfinite(km)].sum())
