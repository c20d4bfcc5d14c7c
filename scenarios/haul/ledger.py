"""The haul's ledger: the one place where what was moved becomes money, CO2 and accidents.

Engines fill a tally of physical quantities. A quantity whose price differs from one link, train,
station or destination to the next is counted under that name. Every metric is linear in the tally.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import Enum, auto

from wastetwin.scenarios.haul.network import Path, efficient_paths
from wastetwin.scenarios.haul.settings import HaulSettings


class Quantity(Enum):
    PACKS = auto()
    TRUCKS = auto()
    TRIPS = auto()
    TRUCK_MIN = auto()
    MISSED_TRAINS = auto()
    MISSED_PACKS = auto()
    WAITING_PACKS = auto()
    AT_STATION_KG = auto()
    AT_FACILITY_KG = auto()
    NOT_HAULED_KG = auto()
    CARRIED_IN_KG = auto()
    ROAD_RUNS = auto()  # by road link: times driven, either way
    RAIL_RUNS = auto()  # by rail link
    TRAINS = auto()  # by type of train
    TRAIN_KM = auto()
    TRAIN_KG_KM = auto()
    LOADED_PACKS = auto()  # by station
    LATE_MIN = auto()
    BY_RAIL_KG = auto()  # by destination
    BY_ROAD_KG = auto()


Entry = Quantity | tuple[Quantity, str]
Tally = defaultdict[Entry, float]
_Rates = Iterator[tuple[Entry, dict[str, float]]]

_COSTS = ("packing", "road", "loading", "windows", "rail", "gate", "waiting")
FATES = ("by_rail_kg", "by_road_kg", "at_station_kg", "at_facility_kg", "not_hauled_kg")
METRICS = (
    "cost",
    *(f"cost_haul_{part}" for part in _COSTS),
    *("co2_kg", "haul_co2_kg", "accidents", "rail_accidents", "haul_road_km", "haul_rail_km"),
    *("haul_packs", "haul_trucks", "haul_trips", "haul_trains"),
    *("haul_late_min", "missed_trains", "missed_packs"),
    *FATES,
    "haul_carried_in_kg",
)


def blank_tally() -> Tally:
    return defaultdict(float)


def _general_rates(haul: HaulSettings) -> _Rates:
    yield Quantity.PACKS, {"haul_packs": 1, "cost_haul_packing": haul.cost_per_pack}
    yield Quantity.MISSED_TRAINS, {"missed_trains": 1}
    yield Quantity.MISSED_PACKS, {"missed_packs": 1}
    yield Quantity.WAITING_PACKS, {"cost_haul_waiting": haul.waiting_cost_per_pack}
    yield Quantity.AT_STATION_KG, {"at_station_kg": 1}
    yield Quantity.AT_FACILITY_KG, {"at_facility_kg": 1}
    yield Quantity.NOT_HAULED_KG, {"not_hauled_kg": 1}
    yield Quantity.CARRIED_IN_KG, {"haul_carried_in_kg": 1}
    for name, destination in haul.destinations.items():
        fee = {"cost_haul_gate": destination.gate_fee_per_t / 1000}
        yield (Quantity.BY_RAIL_KG, name), {"by_rail_kg": 1, **fee}
        yield (Quantity.BY_ROAD_KG, name), {"by_road_kg": 1, **fee}


def _road_rates(haul: HaulSettings) -> _Rates:
    trucks = haul.trucks
    yield Quantity.TRUCKS, {"haul_trucks": 1, "cost_haul_road": trucks.fixed_cost}
    yield Quantity.TRIPS, {"haul_trips": 1}
    yield Quantity.TRUCK_MIN, {"cost_haul_road": trucks.cost_per_hour / 60}
    for name, road in haul.roads.items():
        per_km = {
            "haul_road_km": 1,
            "cost_haul_road": trucks.cost_per_km,
            "haul_co2_kg": trucks.co2_kg_per_km,
            "accidents": road.accidents_per_million_km / 1e6,
        }
        yield (Quantity.ROAD_RUNS, name), {key: rate * road.km for key, rate in per_km.items()}


def _rail_rates(haul: HaulSettings) -> _Rates:
    for name, station in haul.stations.items():
        late = {"haul_late_min": 1, "cost_haul_windows": station.late_cost_per_min}
        yield (Quantity.LOADED_PACKS, name), {"cost_haul_loading": station.cost_per_pack}
        yield (Quantity.LATE_MIN, name), late
    for name, train in haul.trains.items():
        per_km = {"cost_haul_rail": train.cost_per_km, "haul_co2_kg": train.co2_kg_per_km}
        per_t_km = {"cost_haul_rail": train.cost_per_t_km, "haul_co2_kg": train.co2_kg_per_t_km}
        yield (Quantity.TRAINS, name), {"haul_trains": 1, "cost_haul_rail": train.fixed_cost}
        yield (Quantity.TRAIN_KM, name), per_km
        yield (Quantity.TRAIN_KG_KM, name), {key: rate / 1000 for key, rate in per_t_km.items()}
    for name, rail in haul.rails.items():
        accidents = rail.km * rail.accidents_per_million_km / 1e6
        yield (Quantity.RAIL_RUNS, name), {"haul_rail_km": rail.km, "rail_accidents": accidents}


def _with_totals(rates: dict[str, float]) -> dict[str, float]:
    cost = sum(rate for metric, rate in rates.items() if metric.startswith("cost_"))
    return {**rates, "cost": cost, "co2_kg": rates.get("haul_co2_kg", 0.0)}


class HaulLedger:
    def __init__(self, haul: HaulSettings) -> None:
        self.haul = haul
        rows = (*_general_rates(haul), *_road_rates(haul), *_rail_rates(haul))
        self.rates = {entry: _with_totals(rates) for entry, rates in rows}
        self.weights = haul.weights.model_dump()
        if haul.weights.rail_accidents is None:
            self.weights["rail_accidents"] = haul.weights.accidents

    def metrics(self, tally: Mapping[Entry, float]) -> dict[str, float]:
        totals = dict.fromkeys(METRICS, 0.0)
        for entry, amount in tally.items():
            for metric, rate in self.rates[entry].items():
                totals[metric] += rate * amount
        return totals

    def objective(self, metrics: Mapping[str, float]) -> float:
        return float(sum(weight * metrics.get(key, 0.0) for key, weight in self.weights.items()))

    def weight(self, entry: Entry) -> float:
        """What one unit of a quantity adds to the objective."""
        return self.objective(self.rates[entry])

    def road_weight(self, road: str) -> float:
        """What driving this road once adds to the objective, the driver's time included."""
        time_weight = self.weight(Quantity.TRUCK_MIN) * self.haul.roads[road].travel_min
        return self.weight((Quantity.ROAD_RUNS, road)) + time_weight

    def road_paths(self, origin: str) -> dict[str, list[Path]]:
        """To each place, the paths worth taking: from the best by the weights to the quickest."""
        roads = self.haul.roads
        return efficient_paths(
            roads, origin, lambda name: (self.road_weight(name), roads[name].travel_min)
        )
