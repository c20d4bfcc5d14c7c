"""Prepares a plan for replay, once for any number of days."""

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Ints, Records
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.plan_file import require_known_names
from wastetwin.twin.collection.layout import NO_HANDOVER, ROUND, UNLIMITED, VISIT, PreparedPlan
from wastetwin.twin.collection.trips import Trip, trips_of
from wastetwin.twin.collection.ways import Ways
from wastetwin.twin.draws.keys import draw_keys


def prepare_plan(scenario: Scenario, plan: Plan, found_kg: Floats | None = None) -> PreparedPlan:
    """`found_kg` are a recorded day's amounts, which may put waste where the mean has none."""
    require_known_names(scenario, plan)
    holds_waste = scenario.stops.kg + (0 if found_kg is None else found_kg) > 0
    preparation = _Preparation(scenario, holds_waste)
    for number in plan.working_order(scenario.settings):
        preparation.add(number, plan.routes[number])
    facilities = scenario.settings.facilities.values()
    others = len(scenario.places) - len(facilities)
    return PreparedPlan(
        rounds=np.array(preparation.rounds, ROUND),
        visits=np.concatenate(preparation.visits),
        off_route=np.flatnonzero(~preparation.on_route),
        hard_windows=scenario.settings.rules.windows == "hard",
        unserved_per_kg=preparation.prices.unserved_per_kg,
        unload_min=np.array([0.0] * others + [site.unload_min for site in facilities]),
        bays=np.array([UNLIMITED] * others + [site.bays or UNLIMITED for site in facilities]),
        first_facility=others,
        place_ids=scenario.places.ids,
        route_labels=tuple(route.label for route in plan.routes),
        warnings=tuple(dict.fromkeys(preparation.warnings)),
    )


class _Preparation:
    def __init__(self, scenario: Scenario, holds_waste: Bools) -> None:
        self.scenario, self.settings, self.holds_waste = scenario, scenario.settings, holds_waste
        self.prices = ledger.stop_prices(scenario)
        shifts = self.settings.shifts
        self.windows = {name: scenario.stops.windows_min(shift) for name, shift in shifts.items()}
        self.rounds: list[Records] = []
        self.visits = [np.zeros(0, VISIT)]
        self.on_route = np.zeros(len(scenario.stops), dtype=bool)
        self.last_route: dict[tuple[str, str, int], int] = {}
        self.warnings: list[str] = []

    def add(self, number: int, route: Route) -> None:
        shift, row = self.settings.shifts[route.shift], np.zeros((), ROUND)
        row["route"], row["depot"] = number, self.scenario.places.index[route.depot]
        row["handover"] = self.last_route.get(route.vehicle_key, NO_HANDOVER)
        self.last_route[route.vehicle_key] = number
        row["capacity_kg"] = self.settings.vehicles[route.vehicle].capacity_kg
        row["start_min"] = start_min = route.scheduled_start_min(shift)
        row["overtime_from_min"] = max(shift.end_min, start_min)
        row["deadline_min"] = shift.deadline_min
        row["first_visit"] = self.on_route.sum()
        if trips := trips_of(self.scenario, self._claim_places(route), self.holds_waste):
            ways = Ways(self.scenario, route, trips)
            row["outward"] = ways.outward
            visits = self._visits(route, ways)
            self._set_unloading(route, ways, trips, visits)
            self.visits.append(visits)
        row["end_visit"] = self.on_route.sum()
        self.rounds.append(row)

    def _claim_places(self, route: Route) -> list[int]:
        """The route's visits. Waste can be taken once, so a stop keeps only its first listing."""
        claimed = []
        for name in route.visits:
            if self.scenario.places.is_stop(place := self.scenario.places.index[name]):
                if self.on_route[place]:
                    self._warn(route, f"{name} is listed again, and that visit is not replayed")
                    continue
                self.on_route[place] = True
            claimed.append(place)
        return claimed

    def _visits(self, route: Route, ways: Ways) -> Records:
        stops, ids = ways.stops, [self.scenario.stops.ids[stop] for stop in ways.stops]
        visits = np.zeros(len(stops), VISIT)
        visits["stop"], visits["service_min"] = stops, self.scenario.stops.service_min[stops]
        earliest_min, latest_min = self.windows[route.shift]
        visits["earliest_min"], visits["latest_min"] = earliest_min[stops], latest_min[stops]
        for price in ("early_per_min", "late_per_min", "processing_per_kg"):
            visits[price] = getattr(self.prices, price)[stops]
        for purpose in ("approach", "call", "tip", "home"):
            visits[f"{purpose}_key"] = draw_keys(purpose, ids)
        visits["forced"] = ways.detours(ways.quickest(ways.tip_to_stop), ways.tip_to_stop)
        visits["exit"] = ways.detours(ways.quickest(ways.tip_to_home), ways.tip_to_home)
        visits["onward"], visits["home"] = ways.onward, ways.empty_home(visits["exit"])
        via_tip_min = ways.minutes_via(ways.tip_to_home).min(axis=1)
        visits["exit_min"] = np.where(ways.stays_empty, visits["home"]["minutes"], via_tip_min)
        if stranded := [ids[k] for k in np.flatnonzero(np.isinf(visits["exit_min"]))]:
            self._warn(route, f"it could not unload and get home from {some_of(stranded, 3)}")
        return visits

    def _set_unloading(self, route: Route, ways: Ways, trips: list[Trip], visits: Records) -> None:
        """All three rules come down to a threshold and a tip at each stop."""
        ends = np.cumsum([len(trip.stops) for trip in trips]) - 1
        tips = ways.cheapest(ways.tip_to_next)
        for trip, end in zip(trips, ends, strict=True):
            if trip.tip is not None and ways.usable[end, trip.tip]:
                tips[end] = trip.tip
            elif trip.streams and self.settings.facilities and ways.usable[end].any():
                ids = self.scenario.places.ids
                stop, tip = ids[trip.stops[-1]], ids[ways.tips[tips[end]]]
                self._warn(route, f"no usable facility is planned after {stop}, so it takes {tip}")
        visits["between"] = ways.detours(tips, ways.tip_to_next)
        best = self.settings.rules.unloading == "best"
        visits["tip_above_kg"] = self._best_thresholds(ways, tips, ends) if best else np.inf
        visits["tip_above_kg"][ends] = 0

    def _best_thresholds(self, ways: Ways, tips: Ints, ends: Ints) -> Floats:
        from wastetwin.twin.collection.thresholds import thresholds_kg  # scipy is slow to import

        stops, rows = ways.stops, np.arange(len(ways.stops))
        straight_on = ways.cost(ways.onward["km"], ways.onward["minutes"])
        detour_cost = ways.cost_via(ways.tip_to_next)[rows, tips] - straight_on
        round_trip = ways.cost_via(ways.tip_to_stop)[rows, ways.quickest(ways.tip_to_stop)]
        second_call = ways.cost(np.zeros(len(stops)), self.scenario.stops.service_min[stops])
        above_kg = np.zeros(len(stops))
        for trip in np.split(rows, ends[:-1] + 1):
            above_kg[trip[:-1]] = thresholds_kg(
                self.settings.uncertainty,
                ways.vehicle.capacity_kg,
                self.scenario.stops.kg[stops[trip]],
                round_trip[trip] + second_call[trip],
                detour_cost[trip],
            )
        leads_on = np.isfinite(ways.minutes_via(ways.tip_to_next)[rows, tips])
        return np.where(leads_on, above_kg, np.inf)

    def _warn(self, route: Route, problem: str) -> None:
        self.warnings.append(f"{route.label}: {problem}.")
