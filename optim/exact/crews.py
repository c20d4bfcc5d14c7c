"""A scenario as each kind of crew meets it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.scenarios.model.settings import Shift, Vehicle
from wastetwin.scenarios.model.stops import hours_min

_EMPTY_STOP_KG = 0.001  # an unpriced stop must be served even if it holds nothing

Fleet = tuple[str, str]  # a depot and a vehicle type


@dataclass(frozen=True, eq=False)
class Waste:
    """By stop."""

    kg: Floats
    m3: Floats
    takers: Ints  # the facilities that accept it, as bits
    processing_cost: Floats
    penalty: Floats
    owed_kg: Floats  # what leaving it adds to the unpriced waste left

    @classmethod
    def of(cls, scenario: Scenario) -> "Waste":
        stops, prices = scenario.stops, ledger.stop_prices(scenario)
        accepts = scenario.accepts[:, stops.stream] | (stops.kg == 0)
        return cls(
            kg=stops.kg,
            m3=stops.kg * m3_per_kg(scenario.settings, stops),
            takers=(1 << np.arange(len(accepts))) @ accepts,
            processing_cost=stops.kg * prices.processing_per_kg,
            penalty=stops.kg * prices.unserved_per_kg,
            owed_kg=np.maximum(stops.kg, _EMPTY_STOP_KG) * prices.unpriced,
        )


@dataclass(frozen=True, eq=False)
class Sites:
    """By place, in one shift. Soft windows are `early` and `late`; hard ones open and close."""

    work_min: Floats
    opens_min: Floats
    closes_min: Floats
    early_min: Floats
    late_min: Floats
    early_per_min: Floats
    late_per_min: Floats

    @classmethod
    def of(cls, scenario: Scenario, shift: Shift) -> "Sites":
        settings, places, prices = scenario.settings, scenario.places, ledger.stop_prices(scenario)
        count = places.stop_count
        hard = np.repeat([[-np.inf], [np.inf]], len(places), axis=1)
        soft, rates, work_min = hard.copy(), np.zeros_like(hard), np.zeros(len(places))
        windows = hard if settings.rules.windows == "hard" else soft
        windows[:, :count] = scenario.stops.windows_min(shift)
        hard[:, places.facilities] = hours_min(settings, shift)
        rates[:, :count] = prices.early_per_min, prices.late_per_min
        rates[~np.isfinite(soft)] = 0.0
        work_min[:count] = scenario.stops.service_min
        work_min[places.facilities] = [site.unload_min for site in settings.facilities.values()]
        return cls(work_min, *hard, *soft, *rates)


@dataclass(frozen=True, eq=False)
class Crew:
    """All the crews of one shift, depot and vehicle type."""

    shift_name: str
    fleet: Fleet
    count: int
    shift: Shift
    vehicle: Vehicle
    depot: int
    stops: list[int]  # those that it may serve
    tips: list[int]
    waste: Waste
    sites: Sites
    km: Floats  # (places, places)
    minutes: Floats
    start_min: float  # the earliest
    deadline_min: float

    @cached_property
    def _rates(self) -> list[float]:
        return list(ledger.rates(self.vehicle)[:, ledger.METRICS.index("cost")].tolist())

    @property
    def fixed_cost(self) -> float:
        return self._rates[ledger.RUNS]

    @property
    def cost_per_km(self) -> float:
        return self._rates[ledger.KM]

    @property
    def wage_per_min(self) -> float:
        return self._rates[ledger.REGULAR_MIN]

    @property
    def overtime_extra_per_min(self) -> float:
        """Below zero if overtime is the cheaper."""
        has_overtime = self.deadline_min > self.shift.end_min
        return self._rates[ledger.OVERTIME_MIN] - self.wage_per_min if has_overtime else 0.0

    @property
    def longest_min(self) -> float:
        return min(self.vehicle.max_route_min or math.inf, self.deadline_min - self.start_min)

    def holds(self, kg: Floats, m3: Floats) -> Bools:
        return (kg <= self.vehicle.capacity_kg + SLACK_KG) & (m3 <= self.vehicle.room_m3 + SLACK_KG)

    @cached_property
    def heavy(self) -> Bools:
        """By stop: whether it is more than a whole load."""
        return ~self.holds(self.waste.kg, self.waste.m3)

    @cached_property
    def leg_costs(self) -> Floats:
        """The least that each leg adds to a route, with the work at its end; infinite if barred."""
        wage_per_min = self.wage_per_min + min(0.0, self.overtime_extra_per_min)
        with np.errstate(invalid="ignore"):  # a rate of zero, on a leg that is barred
            costs = self.cost_per_km * self.km + wage_per_min * (self.minutes + self.sites.work_min)
        costs[:, : len(self.waste.kg)] += self.waste.processing_cost
        return np.where(np.isfinite(self.minutes), costs, np.inf)

    @cached_property
    def quickest_min(self) -> Floats:
        """Between places, by way of any others: a direct leg need not be the quickest."""
        minutes = self.minutes
        for place in (*self.stops, *self.tips):
            minutes = np.minimum(minutes, minutes[:, place, None] + minutes[place])
        return minutes

    @cached_property
    def homeward_min(self) -> Floats:
        """By place: the least time from leaving it to being home and empty."""
        home_min = self.quickest_min[:, self.depot].copy()
        if self.tips:
            loaded = np.flatnonzero(self.waste.kg)
            onward_min = (self.sites.work_min + home_min)[self.tips]
            home_min[loaded] = (self.quickest_min[loaded][:, self.tips] + onward_min).min(axis=1)
        home_min[self.depot] = 0.0
        return home_min


def crews_of(scenario: Scenario, waste: Waste) -> list[Crew]:
    """Early shifts first."""
    settings, places = scenario.settings, scenario.places
    everywhere, offered = np.arange(len(places)), scenario.crews()
    tables = {
        vehicle: scenario.travel.table(settings.vehicles[vehicle], everywhere, everywhere)
        for vehicle in {vehicle for _, _, vehicle, _ in offered}
    }
    return [
        Crew(
            shift_name=name,
            fleet=(depot, vehicle),
            count=min(count, places.stop_count),
            shift=(shift := settings.shifts[name]),
            vehicle=settings.vehicles[vehicle],
            depot=places.index[depot],
            stops=np.flatnonzero(scenario.open_to(vehicle, name)).tolist(),
            tips=places.facilities.tolist(),
            waste=waste,
            sites=Sites.of(scenario, shift),
            km=tables[vehicle].km,
            minutes=tables[vehicle].minutes,
            start_min=shift.start,
            deadline_min=shift.deadline_min,
        )
        for name, depot, vehicle, count in offered
    ]
