"""A scenario as each kind of crew meets it."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from wastetwin.optim.exact.goal import Goal
from wastetwin.optim.exact.loads import Compartments, Outlets
from wastetwin.optim.exact.tariff import Tariff
from wastetwin.optim.exact.waste import Waste
from wastetwin.scenarios import ledger, tallying
from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.scenarios.model.settings import Shift, Vehicle
from wastetwin.scenarios.model.stops import hours_min
from wastetwin.scenarios.travel.base import Legs

Fleet = tuple[str, str]  # a depot and a vehicle type


@dataclass(frozen=True, eq=False)
class Times:
    """By place, for one crew. Soft windows are `early` and `late`; hard ones open and close."""

    work_min: Floats
    recall_min: Floats  # the work of a further call at a stop, which leaves out the loading
    opens_min: Floats
    closes_min: Floats
    early_min: Floats
    late_min: Floats

    @classmethod
    def of(cls, scenario: Scenario, shift: Shift, vehicle: str) -> "Times":
        settings, places, stops = scenario.settings, scenario.places, scenario.stops
        hard = np.repeat([[-np.inf], [np.inf]], len(places), axis=1)
        soft, work_min = hard.copy(), np.zeros(len(places))
        windows = hard if settings.rules.windows == "hard" else soft
        windows[:, : len(stops)] = stops.windows_min(shift)
        hard[:, places.facilities] = hours_min(settings, shift)
        work_min[: len(stops)] = stops.service_min + stops.kg * scenario.loading_min_per_kg(vehicle)
        work_min[places.facilities] = [site.unload_min for site in settings.facilities.values()]
        return cls(work_min, stops.service_min, *hard, *soft)


@dataclass(frozen=True, eq=False)
class Crew:
    """All the crews of one shift, depot and vehicle type. A cost has a figure for each measure."""

    shift_name: str
    fleet: Fleet
    count: int
    shift: Shift
    vehicle: Vehicle
    depot: int  # for a hired vehicle, the legs from and to it have no length
    stops: list[int]  # those that it may serve
    outlets: Outlets
    waste: Waste
    compartments: Compartments
    times: Times
    tariff: Tariff
    km: Floats  # (places, places), with the way between the bins at a leg's end
    minutes: Floats
    start_min: float  # the earliest
    deadline_min: float
    unload_min: float  # at its depot

    @property
    def tips(self) -> list[int]:
        return self.outlets.places

    @property
    def divided(self) -> bool:
        return bool(self.vehicle.compartments_kg)

    @property
    def base(self) -> str | None:
        """The depot that it needs open, and whose limits it counts in."""
        return None if self.vehicle.hired else self.fleet[0]

    @property
    def wage_per_min(self) -> Floats:
        return self.tariff.per(tallying.REGULAR_MIN)

    @cached_property
    def overtime_extra_per_min(self) -> Floats:
        """Below zero if overtime is the cheaper."""
        has_overtime = self.deadline_min > self.shift.end_min
        return (self.tariff.per(tallying.OVERTIME_MIN) - self.wage_per_min) * has_overtime

    @property
    def longest_min(self) -> float:
        return min(self.vehicle.max_route_min or math.inf, self.deadline_min - self.start_min)

    def holds(self, kg: Floats, m3: Floats) -> Bools:
        return (kg <= self.vehicle.capacity_kg + SLACK_KG) & (m3 <= self.vehicle.room_m3 + SLACK_KG)

    @cached_property
    def oversized(self) -> Bools:
        """By stop: whether it is more than the empty vehicle holds."""
        fits = self.holds(self.waste.kg, self.waste.m3)
        return ~(fits & self.compartments.hold(self.compartments.kg))

    @cached_property
    def heavy(self) -> Bools:
        """By stop: whether it takes rule 4, which is not planned for compartments."""
        return self.oversized & (not self.divided)

    @cached_property
    def servable(self) -> list[int]:
        """Its stops, less those whose waste it could not hold or be rid of."""
        outlets = self.outlets
        if not outlets.needed:
            able = ~self.oversized
        else:
            able = outlets.cover & ~self.oversized if self.divided else outlets.takers != 0
        return [stop for stop in self.stops if able[stop]]

    @cached_property
    def leg_costs(self) -> Floats:
        """The least that each leg adds to a route, with the work at its end; infinite if barred."""
        wage_per_min = self.wage_per_min + np.minimum(0.0, self.overtime_extra_per_min)
        is_way, at_end = np.isfinite(self.minutes), self.tariff.call(self.times.work_min)
        at_end[: len(self.waste.kg)] += self.tariff.serving
        at_end[self.depot] = 0.0
        minutes = np.where(is_way, self.minutes + self.times.work_min, 0.0)
        costs = self.tariff.legs + minutes[..., None] * wage_per_min + at_end
        return np.where(is_way[..., None], costs, np.inf)

    @cached_property
    def quickest_min(self) -> Floats:
        return self._shortest(self.minutes)

    @cached_property
    def homeward_min(self) -> Floats:
        """By place: the least time from leaving it to being home and empty."""
        return self._homeward(self.quickest_min, self.times.work_min)

    @cached_property
    def homeward_km(self) -> Floats:
        return self._homeward(self._shortest(self.km), 0.0)

    def _shortest(self, legs: Floats) -> Floats:
        """Between places, by way of any others: a direct leg need not be the shortest."""
        for place in (*self.stops, *self.tips):
            legs = np.minimum(legs, legs[:, place, None] + legs[place])
        return legs

    def _homeward(self, shortest: Floats, tipping: Floats | float) -> Floats:
        home = shortest[:, self.depot].copy()
        if self.outlets.needed:
            loaded, onward = np.flatnonzero(self.waste.kg), (tipping + home)[self.tips]
            home[loaded] = (shortest[loaded][:, self.tips] + onward).min(axis=1, initial=np.inf)
        home[self.depot] = 0.0
        return home


def crews_of(scenario: Scenario, goal: Goal, waste: Waste) -> list[Crew]:
    """Early shifts first. Every candidate counts as open, and as taking all that it could."""
    settings, places, outlets = scenario.settings, scenario.places, Outlets.of(scenario)
    everywhere = np.arange(len(places))
    onward_per_kg = ledger.outbound_per_kg(scenario) @ goal.weights
    site_km = np.pad(settings.bins.site_km(scenario.stops.bins), (0, len(settings.premises)))

    @cache
    def legs(vehicle: str) -> Legs:
        return scenario.travel.table(settings.vehicles[vehicle], everywhere, everywhere)

    @cache
    def tariff(vehicle: str) -> Tariff:
        return Tariff.of(scenario, goal, settings.vehicles[vehicle], legs(vehicle))

    def with_outbound(own: Tariff, depot: str) -> Tariff:
        per_kg = onward_per_kg[list(settings.depots).index(depot)]
        return replace(own, serving=own.serving + scenario.stops.kg[:, None] * per_kg)

    return [
        Crew(
            shift_name=name,
            fleet=(depot, vehicle),
            count=min(count, places.stop_count),
            shift=(shift := settings.shifts[name]),
            vehicle=settings.vehicles[vehicle],
            depot=places.index[depot],
            stops=np.flatnonzero(
                scenario.open_to(vehicle, name) & scenario.served_from(depot)
            ).tolist(),
            outlets=outlets,
            waste=waste,
            compartments=Compartments.of(scenario, settings.vehicles[vehicle]),
            times=Times.of(scenario, shift, vehicle),
            tariff=with_outbound(tariff(vehicle), depot),
            km=legs(vehicle).km + site_km,
            minutes=legs(vehicle).minutes,
            start_min=shift.start,
            deadline_min=shift.deadline_min,
            unload_min=settings.depots[depot].unload_min,
        )
        for name, depot, vehicle, count in scenario.crews()
    ]
