"""Reads a chromosome of the second stage as container trips and trains."""

import math
from collections import Counter
from collections.abc import Iterable

from wastetwin.optim.haul.options import TOLERANCE_MIN, Options, Service, Way
from wastetwin.optim.haul.roster import Duty, weight_of_moving
from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.stage import WindowKey


class Shipping:
    """Packs take the first way that has room and time, and each window its first possible train."""

    def __init__(
        self, options: Options, ways: Iterable[list[Way]], services: list[Service]
    ) -> None:
        self.options, self.haul, self.services = options, options.haul, services
        self.duties: list[Duty] = []
        self.trains: dict[WindowKey, Service] = {}
        self.left = {name: len(made) for name, made in options.packs.items()}
        self._received: Counter[str] = Counter()
        self._arrivals: dict[WindowKey, list[tuple[float, int]]] = {}  # when, and how many packs
        for of_one_facility in ways:
            self._ship(of_one_facility)

    @property
    def objective(self) -> float:
        """Under `haul.weights`, without the packing, which no plan changes."""
        waiting = self.options.ledger.weight(Quantity.WAITING_PACKS) * sum(self.left.values())
        return waiting + weight_of_moving(self.options, self.duties, list(self.trains.values()))

    def _ship(self, ways: list[Way]) -> None:
        facility = ways[0].facility
        made = self.options.packs[facility]
        back_min = [0.0] * min(self.haul.trucks.fleet[facility], len(made))
        last_min = 0.0  # a facility's trips leave in order
        for way in ways:
            while self.left[facility] and (duty := self._next_trip(way, back_min, last_min)):
                last_min = duty.start_min
                back_min[duty.truck - 1] = duty.start_min + way.round_min

    def _next_trip(self, way: Way, back_min: list[float], last_min: float) -> Duty | None:
        """Book the fullest truck that is in time."""
        service = None if way.train is None else self._service(way.train)
        if way.train and service is None:
            return None
        waiting = self.options.packs[way.facility][-self.left[way.facility] :]
        most = min(len(waiting), self.haul.trucks.capacity_packs, self._room(way, service))
        for packs in range(int(most), 0, -1):
            start_min = max(last_min, min(back_min), waiting[packs - 1].ready_min)
            if self._in_time(way, packs, start_min):
                truck = next(k for k, free_min in enumerate(back_min, 1) if free_min <= start_min)
                duty = Duty(way, truck, packs, sum(it.kg for it in waiting[:packs]), start_min)
                self._book(duty, service)
                return duty
        return None

    def _service(self, key: WindowKey) -> Service | None:
        if key in self.trains:
            return self.trains[key]
        runs = [service.run.train for service in self.trains.values()]
        for service in self.services:
            run = service.run
            spare = runs.count(run.train) != self.haul.trains[run.train].per_day
            if (run.station, run.window) == key and spare and self._room_at(run.to):
                return service
        return None

    def _room(self, way: Way, service: Service | None) -> float:
        if way.train is None or service is None:
            return self._room_at(way.to)
        aboard = sum(packs for _, packs in self._arrivals.get(way.train, ()))
        return min(service.capacity_packs - aboard, self._room_at(service.run.to))

    def _room_at(self, destination: str) -> float:
        most = self.haul.destinations[destination].capacity_packs
        return math.inf if most is None else most - self._received[destination]

    def _in_time(self, way: Way, packs: int, start_min: float) -> bool:
        if start_min > way.last_start_min + TOLERANCE_MIN:
            return False
        if way.train is None:
            return True
        loading = self.options.stage.loadings[way.train]
        arrivals = [*self._arrivals.get(way.train, ()), (start_min + way.outward_min, packs)]
        loaded_min = loading.opens_min
        for arrive_min, count in sorted(arrivals):
            loaded_min = max(loaded_min, arrive_min) + count * loading.min_per_pack
        return loaded_min <= loading.limit_min + TOLERANCE_MIN

    def _book(self, duty: Duty, service: Service | None) -> None:
        self.duties.append(duty)
        self.left[duty.way.facility] -= duty.packs
        self._received[service.run.to if service else duty.way.to] += duty.packs
        if (key := duty.way.train) and service:
            self.trains[key] = service
            self._arrivals.setdefault(key, []).append((duty.arrive_min, duty.packs))
