"""Prepares a plan for replay, once for any number of days."""

from collections.abc import Iterator

import numpy as np

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Bools, Floats, Records
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.operations import Absence
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings, Vehicle
from wastetwin.scenarios.model.traffic import Pace, speed_profile
from wastetwin.scenarios.read.plan_file import require_known_names
from wastetwin.scenarios.sites import sited
from wastetwin.twin.collection import layout
from wastetwin.twin.collection.chain_tables import Chains, ChainTables
from wastetwin.twin.collection.layout import NO_HANDOVER, UNLIMITED, PreparedPlan
from wastetwin.twin.collection.reckoning import last_start_min
from wastetwin.twin.collection.sources import Sources
from wastetwin.twin.collection.streams import prepare_streams
from wastetwin.twin.collection.trips import Trip, trips_of
from wastetwin.twin.collection.unloading import AtOneTip, ThroughChains, Unloading
from wastetwin.twin.collection.ways import Ways
from wastetwin.twin.draws.keys import draw_key, draw_keys


def prepare_plan(scenario: Scenario, plan: Plan, found_kg: Floats | None = None) -> PreparedPlan:
    """`found_kg` are a recorded day's amounts, which may put waste where the mean has none.

    They are per stop, or per stop and stream.
    """
    require_known_names(scenario, plan)
    scenario = sited(scenario, plan)
    sources = Sources(scenario, plan, _holds(scenario, found_kg))
    preparation = _Preparation(sources)
    for number in plan.working_order(scenario.settings):
        preparation.add(number, plan.routes[number])
    facilities = scenario.settings.facilities.values()
    premises = scenario.settings.premises.values()
    stop_count, others = len(scenario.stops), len(scenario.places) - len(facilities)
    return PreparedPlan(
        rounds=np.array(preparation.rounds, layout.ROUND),
        visits=np.concatenate(preparation.visits),
        detours=np.concatenate(preparation.fallbacks),
        emptying=preparation.chain_tables.finished(),
        streams=prepare_streams(scenario, sources.prices.unpriced),
        loading_min_per_kg=_loading_min_per_kg(scenario.settings, plan),
        breaks=np.array(preparation.breaks, layout.BREAK),
        feeds=np.array(preparation.feeds, layout.FEED),
        wait_until_min=np.array(preparation.wait_until_min, dtype=float),
        emptiers={point: preparation.claims[point] for point in sources.heaps},
        speed_profile=preparation.speed_profile,
        off_route=np.flatnonzero([it not in preparation.claims for it in range(stop_count)]),
        hard_windows=scenario.settings.rules.windows == "hard",
        unserved_per_kg=sources.prices.unserved_per_kg,
        processing_per_kg=sources.prices.processing_per_kg,
        m3_per_kg=sources.m3_per_kg,
        loads_per_kg=sources.prices.loads_per_kg,
        unload_min=np.array([0.0] * stop_count + [site.unload_min for site in premises]),
        bays=np.array([UNLIMITED] * others + [site.bays or UNLIMITED for site in facilities]),
        first_facility=others,
        place_ids=scenario.places.ids,
        route_labels=tuple(route.label for route in plan.routes),
        warnings=tuple(dict.fromkeys([*preparation.warnings, *idle_absences(scenario, plan)])),
    )


def _holds(scenario: Scenario, found_kg: Floats | None) -> Bools:
    """(stops, streams): where there can be waste."""
    amounts = [scenario.stops.kg] if found_kg is None else [scenario.stops.kg, found_kg]
    by_stream = (kg if kg.ndim > 1 else kg[:, None] * scenario.shares for kg in amounts)
    return np.asarray(sum(by_stream)) > 0


def _loading_min_per_kg(settings: Settings, plan: Plan) -> Floats:
    vehicles = (settings.vehicles[route.vehicle] for route in plan.routes)
    rates = [list(map(vehicle.loading_min_per_kg, settings.streams)) for vehicle in vehicles]
    return np.array(rates, dtype=float).reshape(-1, len(settings.streams))


class _Preparation:
    def __init__(self, sources: Sources) -> None:
        self.sources, self.scenario = sources, sources.scenario
        self.settings = self.scenario.settings
        self.speed_profile = speed_profile(self.settings)
        self.windows = {name: self._windows(name) for name in self.settings.shifts}
        prices = ("early_per_min", "late_per_min", "early_weight", "late_weight")
        self.prices = {name: sources.per_place(getattr(sources.prices, name)) for name in prices}
        self.loading_min = {
            name: sources.per_place(self.scenario.stops.kg * self.scenario.loading_min_per_kg(name))
            for name in self.settings.vehicles
        }
        self.rounds: list[Records] = []
        self.visits, self.fallbacks = [np.zeros(0, layout.VISIT)], [np.zeros(0, layout.DETOUR)]
        self.chain_tables = ChainTables()
        self.breaks: list[tuple[float, float, float]] = []
        self.feeds: list[tuple[int, int, int]] = []
        self.wait_until_min: list[float] = []
        self.claims: dict[int, int] = {}  # the route that loads at each place
        self.last_route: dict[tuple[str, str, int], int] = {}
        self.warnings: list[str] = []

    def _windows(self, shift: str) -> tuple[Floats, Floats]:
        earliest_min, latest_min = self.scenario.stops.windows_min(self.settings.shifts[shift])
        earliest_min = self.sources.per_place(earliest_min)
        for point, heap in self.sources.heaps.items():
            earliest_min[point] = heap.ready_min
        return earliest_min, self.sources.per_place(latest_min, np.inf)

    def add(self, number: int, route: Route) -> None:
        row = self._round(number, route)
        row["first_visit"], row["first_break"], row["first_feed"] = self._counts()
        self.breaks += self.settings.shifts[route.shift].due_breaks
        if trips := trips_of(self.sources, route, self._claim_places(number, route)):
            ways = Ways(self.sources, number, route, trips)
            row["outward"], row["cost_per_km"], row["cost_per_min"] = (
                ways.outward,
                ways.per_km,
                ways.per_min,
            )
            row["origin"] = ways.stops[0] if row["hired"] else row["depot"]
            visits = self._visits(route, ways)
            if ways.vehicle.compartments_kg:
                unloading = self._set_chains(ways, trips, row, visits)
            else:
                unloading = self._set_detours(route, ways, trips, visits)
            visits["tip_above_kg"] = unloading.thresholds_kg()
            self._warn_of_unloading(route, unloading, visits)
            self._set_waits(route, visits)
            self.visits.append(visits)
            self.feeds += [] if row["missing"] else _feeds(ways)
        row["end_visit"], row["end_break"], row["end_feed"] = self._counts()
        self.rounds.append(row)

    def _counts(self) -> tuple[int, int, int]:
        return len(self.claims), len(self.breaks), len(self.feeds)

    def _round(self, number: int, route: Route) -> Records:
        shift, vehicle = self.settings.shifts[route.shift], self.settings.vehicles[route.vehicle]
        row = np.zeros((), layout.ROUND)
        row["route"], row["handover"] = number, NO_HANDOVER
        row["depot"] = row["origin"] = self.scenario.places.index[route.depot]
        row["missing"] = any(_hits(absence, route) for absence in self.settings.disruptions.missing)
        if not row["missing"]:
            row["handover"] = self.last_route.get(route.vehicle_key, NO_HANDOVER)
            self.last_route[route.vehicle_key] = number
        row["on_foot"], row["hired"] = vehicle.on_foot, vehicle.hired
        row["metered"] = self.sources.rates[route.vehicle][
            tallying.KG_KM : tallying.WORK_MIN + 1
        ].any()
        row["capacity_kg"], row["room_m3"] = vehicle.capacity_kg, vehicle.room_m3
        row["start_min"] = start_min = route.scheduled_start_min(shift)
        row["overtime_from_min"] = max(shift.end_min, start_min)
        row["deadline_min"] = shift.deadline_min
        row["incident_key"] = draw_key("incident", route.label)
        _set_incidents(row, vehicle)
        return row

    def _claim_places(self, number: int, route: Route) -> list[int]:
        """The route's visits. Waste can be taken once, so a stop keeps only its first listing."""
        claimed = []
        for name in route.visits:
            if self.sources.loads_at(route, place := self.scenario.places.index[name]):
                if name in self.settings.disruptions.closed:
                    continue
                if place in self.claims:
                    self._warn(route, f"{name} is listed again, and that visit is not replayed")
                    continue
                if self._lacks_a_compartment(route, place):
                    self._warn(
                        route, f"it has no compartment for a stream of {name}, so passes it by"
                    )
                    continue
                self.claims[place] = number
            claimed.append(place)
        return claimed

    def _lacks_a_compartment(self, route: Route, stop: int) -> bool:
        if not (compartments := self.settings.vehicles[route.vehicle].compartments_kg):
            return False
        names = list(self.settings.streams)
        return any(names[stream] not in compartments for stream in self.sources.streams[stop])

    def _visits(self, route: Route, ways: Ways) -> Records:
        stops, ids = ways.stops, [self.scenario.places.ids[stop] for stop in ways.stops]
        visits = np.zeros(len(stops), layout.VISIT)
        visits["stop"], visits["service_min"] = stops, self.sources.service_min[stops]
        visits["site"] = self.sources.sites[stops]
        visits["loading_min"] = self.loading_min[route.vehicle][stops]
        earliest_min, latest_min = self.windows[route.shift]
        visits["earliest_min"], visits["latest_min"] = earliest_min[stops], latest_min[stops]
        for name, prices in self.prices.items():
            visits[name] = prices[stops]
        for purpose in ("approach", "call", "tip", "home"):
            visits[f"{purpose}_key"] = draw_keys(purpose, ids)
        visits["onward"], visits["stays_empty"] = ways.onward, ways.stays_empty
        return visits

    def _set_detours(
        self, route: Route, ways: Ways, trips: list[Trip], visits: Records
    ) -> Unloading:
        back, home, fallbacks = ways.tip_to_stop, ways.tip_to_home, self.fallbacks
        visits["forced"] = ways.detours(ways.quickest(back), back, fallbacks)
        visits["exit"] = ways.detours(
            ways.quickest(home), home, fallbacks, self._timed(route, ways)
        )
        visits["home"] = ways.empty_home(visits["exit"])
        via_tip_min = ways.minutes_via(home).min(axis=1)
        visits["exit_min"] = np.where(ways.stays_empty, visits["home"]["minutes"], via_tip_min)
        unloading = AtOneTip(self.sources, ways, trips)
        visits["between"] = ways.detours(unloading.ranking, ways.tip_to_next, fallbacks)
        return unloading

    def _set_chains(
        self, ways: Ways, trips: list[Trip], row: Records, visits: Records
    ) -> Unloading:
        chains, home = Chains(self.sources, ways, trips), ways.tip_to_home
        self.chain_tables.add(chains, row, visits)
        for purpose in layout.PURPOSES:
            visits[purpose]["fallback"] = layout.NO_FALLBACK
        visits["home"] = ways.empty_home(ways.detours(ways.quickest(home), home, []))
        visits["stays_empty"] = empty = visits["filled"] == 0
        visits["exit_min"] = np.where(empty, visits["home"]["minutes"], chains.best_via(home)[1])
        return ThroughChains(self.sources, chains)

    def _warn_of_unloading(self, route: Route, unloading: Unloading, visits: Records) -> None:
        ids = self.scenario.places.ids
        if cut_off := [ids[stop] for stop in visits["stop"][np.isinf(visits["exit_min"])]]:
            self._warn(route, f"it could not unload and get home from {some_of(cut_off, 3)}")
        for problem in unloading.replaced_tips():
            self._warn(route, problem)

    def _timed(self, route: Route, ways: Ways) -> bool:
        """Whether the quickest way home can depend on the clock."""
        in_traffic = self.settings.traffic and not ways.vehicle.on_foot
        has_hours = np.isfinite([ways.opens_min, ways.closes_min]).any()
        return bool(in_traffic or has_hours or self.settings.shifts[route.shift].breaks)

    def _set_waits(self, route: Route, visits: Records) -> None:
        if not len(rows := np.flatnonzero(visits["stop"] >= len(self.scenario.stops))):
            return
        shift, pace = self.settings.shifts[route.shift], Pace.of(*self.speed_profile)
        points = layout.visit_objects(visits[rows], np.concatenate(self.fallbacks))
        for row, point in zip(rows, points, strict=True):
            visits["first_wait"][row] = len(self.wait_until_min)
            self.wait_until_min += [
                last_start_min(point, shift.due_breaks[taken:], pace, shift.deadline_min)
                for taken in range(len(shift.breaks), -1, -1)
            ]

    def _warn(self, route: Route, problem: str) -> None:
        self.warnings.append(f"{route.label}: {problem}.")


def _feeds(ways: Ways) -> list[tuple[int, int, int]]:
    stops = ways.stops.tolist()
    last = {
        drop.point: (stops.index(drop.stop), drop.overflows or layout.AFTER_THE_VISIT)
        for drop in ways.drops
    }
    return [(point, *last[point]) for point in sorted(last, key=lambda point: last[point])]


def _set_incidents(row: Records, vehicle: Vehicle) -> None:
    """An accident with no delay and no chance of a stop remains an expected number alone."""
    row["accident"] = accident = vehicle.accident_delay_min, vehicle.accident_stop_share
    row["breakdown"] = vehicle.breakdown_delay_min, vehicle.breakdown_stop_share
    accidents = vehicle.accidents_per_million_km if any(accident) else 0.0
    if incidents := accidents + vehicle.breakdowns_per_million_km:
        row["incidents_per_km"], row["accident_share"] = incidents / 1e6, accidents / incidents


def _hits(absence: Absence, route: Route) -> bool:
    vehicle_key = absence.depot, absence.vehicle, absence.number
    return vehicle_key == route.vehicle_key and absence.shift in (None, route.shift)


def idle_absences(scenario: Scenario, plan: Plan) -> Iterator[str]:
    for absence in scenario.settings.disruptions.missing:
        if not any(route.visits and _hits(absence, route) for route in plan.routes):
            who = f"{absence.vehicle} {absence.number} of {absence.depot}"
            yield f"The plan has no route for the missing {who}, so that changes nothing."
