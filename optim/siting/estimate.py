"""Guesses the objective of a layout: its sites, and the stops shared out among its fleets."""

from collections.abc import Mapping

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.records import FAR
from wastetwin.optim.search.sites import binding_stops
from wastetwin.optim.search.tables import leg_prices
from wastetwin.optim.siting.ground import Ground
from wastetwin.optim.siting.layouts import Layout
from wastetwin.optim.siting.reckoning import reckon
from wastetwin.optim.speeds.cruise import cruise_speeds
from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.scenarios.objective import (
    objective_rates,
    outbound_scores,
    stop_scores,
    weights_of,
    with_objective,
)

_MUST_SERVE = 10  # leaving a stop of mean weight counts as this many of the dearest layouts
_FLOW_UNITS = 1e6  # whole numbers, for all the waste, and for the dearest kilogram


class Estimate:
    def __init__(self, ground: Ground, objective: Mapping[str, float]) -> None:
        self.ground, self.layouts = ground, ground.layouts
        scenario = with_objective(ground.scenario, objective)
        weights = weights_of(scenario.settings)
        self.per_home_km = weights.get("site_distance_km", 0.0)
        self.slate = ground.slate()
        per_cost = weights.get("cost", 0.0) + weights.get("cost_sites", 0.0)
        charges = [per_cost * option.daily_cost for option in self.layouts.options]
        self.slate.options["charge"][: len(charges)] = charges
        self._price_types(scenario)
        self._price_depots(scenario)
        self._price_leaving(scenario)

    def _price_types(self, scenario: Scenario) -> None:
        """At half load, which is the mean of the way to a facility and back."""
        ground, slate, cruise_kmh = self.ground, self.slate, cruise_speeds(scenario.settings)
        for kind, name in enumerate(ground.names):
            vehicle, km = scenario.settings.vehicles[name], ground.km[kind]
            rates = objective_rates(scenario.settings, vehicle)
            minutes = np.maximum(ground.minutes[kind], km * 60 / cruise_kmh.get(name, np.inf))
            carrying = rates[tallying.KG_KM] * min(vehicle.capacity_kg, slate.stops["kg"].sum()) / 2
            prices = leg_prices(rates, km, minutes) + carrying * km
            hops = prices[range(len(slate.stops)), ground.neighbours[kind]]
            slate.tasks["hop_price"][kind] = ground.hops[kind] * hops
            slate.prices[kind] = ground.through_gates(kind, prices)
            slate.types["fixed_price"][kind] = rates[tallying.RUNS]
            slate.types["min_price"][kind] = rates[tallying.REGULAR_MIN] + rates[tallying.WORK_MIN]

    def _price_depots(self, scenario: Scenario) -> None:
        sample, slate = self.ground.sample, self.slate
        onward = outbound_scores(scenario)[:, sample] * slate.stops["kg"]
        in_area = [scenario.served_from(depot)[sample] for depot in scenario.settings.depots]
        slate.surcharges[:] = np.where(in_area, onward, np.inf)[slate.teams["depot"] - len(sample)]

    def _price_leaving(self, scenario: Scenario) -> None:
        ground, slate, kg = self.ground, self.slate, self.slate.stops["kg"]
        route = slate.types["fixed_price"].max() + 4 * slate.prices.max(
            where=ground.km < FAR, initial=0
        )
        far_km = np.nan_to_num(slate.options["home_km"], posinf=0).max(initial=0)
        dearest = slate.options["charge"].sum() + route * len(ground.brief.stops)
        onward = slate.surcharges.max(axis=0, where=np.isfinite(slate.surcharges), initial=0)
        dearest = dearest + onward.sum() - self.per_home_km * far_km or 1.0
        taken, left = (ground.weight * it[ground.sample] for it in stop_scores(scenario))
        binding = binding_stops(
            Brief(scenario, ground.sample, (), serve_all=ground.brief.serve_all)
        )
        must_serve = _MUST_SERVE * dearest * (0.01 + kg / (kg.mean() or 1.0))
        slate.stops["leaving"] = np.where(binding, must_serve, left - taken)

    def _reckon(self, layout: Layout) -> tuple[float, float]:
        numbers = np.array([*sorted(layout), *self.ground.standing], np.int64)
        has_tips = bool(self.ground.scenario.settings.facilities)
        return reckon(self.slate, numbers, has_tips, self.per_home_km)

    def least(self, layout: Layout) -> float:
        """Quick, and no more than `full`."""
        return sum(self._reckon(layout))

    def full(self, layout: Layout) -> float:
        (sites, least), slate = self._reckon(layout), self.slate
        teams, kg = slate.teams[slate.teams["working"]], slate.stops["kg"]
        prices = np.vstack([slate.offers[slate.teams["working"]], slate.stops["leaving"]])
        team_kg = np.bincount(prices.argmin(axis=0), kg, len(prices))[:-1]
        crowded = np.bincount(teams["yard"], team_kg, len(slate.yards)) > slate.yards["room_kg"]
        if not (crowded.any() or (team_kg > teams["room_kg"]).any()):
            return sites + least
        shares = _shared_out(prices, kg, teams["room_kg"], teams["yard"], slate.yards["room_kg"])
        return sites + float(prices[shares > 0] @ shares[shares > 0])

    def is_short(self, layout: Layout) -> bool:
        """Whether its depots' limits on the load add up to less than the waste."""
        self._reckon(layout)
        yards = np.unique(self.slate.teams["yard"][self.slate.teams["working"]])
        return bool(
            self.slate.yards["most_kg"][yards].sum() < self.slate.stops["kg"].sum() - SLACK_KG
        )


def _shared_out(
    prices: Floats, kg: Floats, team_kg: Floats, yards: Ints, yard_kg: Floats
) -> Floats:
    """Each team's share of each stop, by a flow of least cost. The last row is what is left."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    unit_kg, (team_count, stop_count) = kg.sum() / _FLOW_UNITS, prices.shape
    units = np.maximum(1, np.floor(kg / unit_kg))
    teams, stops = np.nonzero(np.isfinite(prices))
    per_unit = (prices - prices.min(axis=0))[teams, stops] / units[stops]
    scale = per_unit.max(where=teams < team_count - 1, initial=0.0) or per_unit.max() or 1.0
    first_yard = stop_count + team_count
    sink = first_yard + len(yard_kg)
    room = np.minimum(np.concatenate([team_kg, [np.inf], yard_kg]) / unit_kg + 1, units.sum())
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        np.append(stops, np.arange(stop_count, sink)),
        np.concatenate([stop_count + teams, first_yard + yards, np.full(1 + len(yard_kg), sink)]),
        np.append(units[stops], room).astype(np.int64),
        np.append(np.minimum(per_unit / scale, 1e3) * _FLOW_UNITS, 0 * room).astype(np.int64),
    )
    flow.set_nodes_supplies(
        np.append(np.arange(stop_count), sink), np.append(units, -units.sum()).astype(np.int64)
    )
    flow.solve()
    shares = np.zeros(prices.shape)
    shares[teams, stops] = flow.flows(arcs[: len(stops)]) / units[stops]
    return shares
