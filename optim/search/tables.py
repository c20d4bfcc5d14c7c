"""The search's tables of tolls, minutes and kilometres."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.records import FAR
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.demand import site_drives
from wastetwin.scenarios.model.emissions import CURVE_KMH
from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.objective import objective_rates

# A vehicle that costs nothing to drive should still not wander.
TOKEN_TOLL_SCALE = 1e-6

_BY_SPEED = slice(tallying.KM_KMH2, tallying.FAST_KM + 1)


class TableNumbers(NamedTuple):
    tolls: int
    minutes: int
    km: int
    toll_scale: float
    drives_free: bool


def leg_prices(rates: Floats, km: Floats, minutes: Floats) -> Floats:
    """What legs add to the objective with an empty vehicle, in regular hours."""
    prices = (
        rates[tallying.KM] * km
        + (rates[tallying.REGULAR_MIN] + rates[tallying.DRIVE_MIN]) * minutes
    )
    if rates[_BY_SPEED].any():
        paces = np.divide(minutes, km, out=np.zeros_like(prices), where=km > 0)
        drag, *by_class = rates[_BY_SPEED]
        prices += km * np.interp(paces, 60 / np.array(CURVE_KMH[::-1]), by_class[::-1])
        prices += km * drag * np.divide(60, paces, out=np.zeros_like(paces), where=paces > 0) ** 2
    return np.asarray(prices)


def call_prices(rates: Floats, minutes: Floats | float) -> Floats:
    """What calls of this length add, apart from the crew's pay."""
    return np.asarray(rates[tallying.CALLS] + rates[tallying.WORK_MIN] * minutes)


class Tables:
    """One table serves all the vehicle types that share it."""

    def __init__(self, brief: Brief, with_km: bool) -> None:
        self.brief, self.with_km = brief, with_km
        self.tolls: list[Floats] = []
        self.minutes: list[Floats] = []
        self.km: list[Floats] = [] if with_km else [np.zeros((0, 0))]
        self._known: dict[str, TableNumbers] = {}

    def of(self, name: str, top_speed_factor: float) -> TableNumbers:
        if name not in self._known:
            self._known[name] = self._add(name, top_speed_factor)
        return self._known[name]

    def _add(self, name: str, top_speed_factor: float) -> TableNumbers:
        brief, vehicle = self.brief, self.brief.scenario.settings.vehicles[name]
        places, first_tip = brief.places[brief.nodes.entries], brief.first_tip
        km, minutes = brief.scenario.travel.posed_table(vehicle, places, brief.nodes.ranks)
        if name in brief.cruise_kmh:
            minutes = np.maximum(minutes, km * 60 / brief.cruise_kmh[name])
        km, minutes = np.minimum(km, FAR), np.minimum(minutes / top_speed_factor, FAR)
        rates = objective_rates(brief.scenario.settings, vehicle)
        scale = float(leg_prices(rates, np.ones(1), np.ones(1))[0] + call_prices(rates, 1.0))
        tolls = np.zeros((len(places) + 1, len(places) + 1))
        legs = tolls[:-1, :-1]
        legs[:] = leg_prices(rates / scale, km, minutes) if scale else minutes
        self._charge_tips(vehicle, rates, legs, minutes, scale or TOKEN_TOLL_SCALE)
        self._add_sites(rates / (scale or 1.0), legs, km)
        self._add_unloading(rates / (scale or 1.0), legs, minutes)
        self._link_circuits(vehicle, legs, minutes, km)
        legs[minutes >= FAR] = FAR
        tolls[:-1, -1] = legs[:, first_tip:].min(axis=1, initial=FAR)
        tolls[-1, :-1] = legs[first_tip:].min(axis=0, initial=FAR)
        return TableNumbers(
            _number_in(self.tolls, tolls),
            _number_in(self.minutes, minutes),
            _number_in(self.km, km) if self.with_km else 0,
            scale or TOKEN_TOLL_SCALE,
            not scale,
        )

    def _charge_tips(
        self, vehicle: Vehicle, rates: Floats, legs: Floats, minutes: Floats, scale: float
    ) -> None:
        brief, scenario = self.brief, self.brief.scenario
        gate_costs = brief.foresight.gate_costs if brief.foresight else {}
        for tip, (place, *_) in enumerate(brief.tips[: len(brief.facilities)], brief.first_tip):
            site = scenario.settings.facilities[name := scenario.places.ids[place]]
            legs[:, tip] += (gate_costs.get(name, 0) + call_prices(rates, site.unload_min)) / scale
            if site.transfer and not vehicle.on_foot:
                minutes[:, tip] = FAR
            elif terms := brief.transfers.get(place):
                legs[:, tip] += terms.onward_cost_per_kg * vehicle.capacity_kg / scale

    def _add_sites(self, rates: Floats, legs: Floats, km: Floats) -> None:
        """Every leg into a stop goes on between its bins. Its service time has those minutes."""
        brief, scenario = self.brief, self.brief.scenario
        if not scenario.settings.bins.spacing_m:
            return
        nodes = np.flatnonzero(brief.nodes.entries < len(brief.stops))
        stops = brief.stops[brief.nodes.entries[nodes]]
        drives = site_drives(scenario.settings.bins, scenario.stops)[stops]
        counted = (rates[tallying.REGULAR_MIN] + rates[tallying.WORK_MIN]) * drives["minutes"]
        legs[:, nodes] += leg_prices(rates, drives["km"], drives["minutes"]) - counted
        km[:, nodes] += drives["km"]

    def _add_unloading(self, rates: Floats, legs: Floats, minutes: Floats) -> None:
        """The leg home ends when the vehicle is empty."""
        count = self.brief.nodes.pose_count
        for node, depot in enumerate(self.brief.scenario.settings.depots.values(), count):
            if unload_min := depot.unload_min:
                pay = rates[tallying.REGULAR_MIN] * unload_min
                legs[:count, node] += pay + call_prices(rates, unload_min)
                minutes[:count, node] += unload_min

    def _link_circuits(self, vehicle: Vehicle, *tables: Floats) -> None:
        first_tip, first = self.brief.first_tip, self.brief.first_tip + len(self.brief.facilities)
        for table in tables:
            for node, tips in enumerate(self.brief.circuit_tips, first):
                within = sum(table[first_tip + a, first_tip + b] for a, b in pairwise(tips))
                into = table[:, first_tip + tips[0]] + within
                table[:, node] = np.minimum(into, FAR) if vehicle.compartments_kg else FAR


def _number_in(tables: list[Floats], table: Floats) -> int:
    for number, known in enumerate(tables):
        if np.array_equal(known[0], table[0]) and np.array_equal(known, table):
            return number
    tables.append(table)
    return len(tables) - 1
