"""Where packs can go that the plan has no place for. None of it depends on the day."""

from collections.abc import Iterator

from wastetwin.scenarios.haul.ledger import HaulLedger, Quantity
from wastetwin.scenarios.haul.network import Path
from wastetwin.scenarios.haul.plan import HaulPlan, Trip
from wastetwin.scenarios.haul.stage import Stage


def outlets(stage: Stage, ledger: HaulLedger, plan: HaulPlan, facility: str) -> Iterator[Trip]:
    """For a facility's surplus: the planned trains in order of closing, and then by road."""
    planned = {(trip.to, trip.window): trip for trip in plan.trips if trip.facility == facility}
    paths = ledger.road_paths(facility)
    trains = dict.fromkeys((run.station, run.window) for run in plan.trains)
    for station, window in sorted(trains, key=lambda key: stage.loadings[key].closes_min):
        if (station, window) in planned:
            yield planned[station, window]
        elif station in paths:
            trip = Trip(facility=facility, packs=1, to=station, roads=paths[station][0])
            yield trip.model_copy(update={"window": window, "leave_by": 0.0})
    yield from (trip for trip in planned.values() if trip.window is None)
    if stage.haul.missed_train == "road":
        for destination, roads in roads_to_destinations(ledger, facility):
            yield Trip(facility=facility, packs=1, to=destination, roads=roads)


def roads_to_destinations(ledger: HaulLedger, origin: str) -> list[tuple[str, Path]]:
    """The best road to each destination, the best for a full truck first."""
    truckload_kg = ledger.haul.trucks.capacity_packs * ledger.haul.pack_kg
    paths = ledger.road_paths(origin)

    def weight(name: str) -> float:
        there_and_back = 2 * sum(map(ledger.road_weight, paths[name][0]))
        return there_and_back + truckload_kg * ledger.weight((Quantity.BY_ROAD_KG, name))

    names = sorted((name for name in ledger.haul.destinations if name in paths), key=weight)
    return [(name, paths[name][0]) for name in names]
