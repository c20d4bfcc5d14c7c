"""What every estimate for one brief needs, whatever the objective."""

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.records import FAR
from wastetwin.optim.siting import reckoning
from wastetwin.optim.siting.layouts import Layouts
from wastetwin.optim.streams import mask_of, stop_masks
from wastetwin.scenarios.arrays import Floats, Ints, Records
from wastetwin.scenarios.model.demand import m3_per_kg
from wastetwin.scenarios.sites import nearest_home_km

_MOST_SAMPLED = 300


class Ground:
    """Each stop of its sample stands for `weight` of the brief's."""

    def __init__(self, brief: Brief) -> None:
        self.brief, self.scenario, self.layouts = brief, brief.scenario, Layouts(brief.scenario)
        count, places = min(len(brief.stops), _MOST_SAMPLED), brief.scenario.places
        self.sample = brief.stops[np.linspace(0, len(brief.stops) - 1, count).round().astype(int)]
        self.weight = len(brief.stops) / count
        self.names = list(dict.fromkeys(crew[2] for crew in self.scenario.crews()))
        nodes = np.concatenate([self.sample, places.depots, places.facilities])
        vehicles = self.scenario.settings.vehicles
        tables = [self.scenario.travel.table(vehicles[name], nodes, nodes) for name in self.names]
        self.km, self.minutes = np.minimum(tables, FAR).transpose(1, 0, 2, 3).copy()
        apart = self.minutes[:, :count, :count] + np.diag(np.full(count, FAR))
        self.neighbours = apart.argmin(axis=2)
        self.hops = (apart.min(axis=2) < FAR) * np.sqrt(self.weight)
        self.types = np.zeros(len(self.names), reckoning.TYPE)
        self.tasks = np.zeros((len(self.names), count), reckoning.TASK)
        for kind in range(len(self.names)):
            self._describe_type(kind)
        self.gates = [self._gates(kind) for kind in range(len(self.names))]
        self.stops, self.teams, self.yards = self._stops(), self._teams(), self._yards()
        self.options = self._options()
        self.standing = list(range(len(self.layouts.options), len(self.options)))

    def slate(self) -> reckoning.Slate:
        """With no prices yet."""
        return reckoning.Slate(
            stops=self.stops.copy(),
            tasks=self.tasks.copy(),
            types=self.types.copy(),
            teams=self.teams.copy(),
            yards=self.yards.copy(),
            options=self.options.copy(),
            prices=np.zeros_like(self.km),
            minutes=self.minutes,
            surcharges=np.zeros((len(self.teams), len(self.stops))),
            offers=np.zeros((len(self.teams), len(self.stops))),
        )

    def _node(self, place: int) -> int:
        return place - len(self.scenario.stops) + len(self.sample)

    def _shifts(self, name: str) -> list[str]:
        settings = self.scenario.settings
        return [shift for shift in settings.shifts if settings.vehicles[name].works(shift)]

    def _describe_type(self, kind: int) -> None:
        scenario, sample = self.scenario, self.sample
        name, tasks = self.names[kind], self.tasks[kind]
        vehicle, kg = scenario.settings.vehicles[name], scenario.stops.kg[sample]
        shifts = [scenario.settings.shifts[shift] for shift in self._shifts(name)]
        span_min = max(shift.deadline_min - shift.start for shift in shifts)
        self.types["span_min"][kind] = min(span_min, vehicle.max_route_min or np.inf)
        self.types["divided"][kind] = bool(vehicle.compartments_kg)
        tasks["allowed"] = np.any(
            [scenario.open_to(name, it)[sample] for it in self._shifts(name)], axis=0
        )
        loading_min = kg * scenario.loading_min_per_kg(name)[sample]
        tasks["work_min"] = self.weight * (scenario.stops.service_min[sample] + loading_min)
        tasks["hop_min"] = (
            self.hops[kind] * self.minutes[kind, range(len(sample)), self.neighbours[kind]]
        )
        rooms_kg = [vehicle.compartments_kg.get(it, np.inf) for it in scenario.settings.streams]
        m3 = kg * m3_per_kg(scenario.settings, scenario.stops)[sample]
        loads = [
            kg / vehicle.capacity_kg,
            m3 / vehicle.room_m3,
            *(kg * (scenario.shares[sample] / rooms_kg).T),
        ]
        limits = [
            kg / (vehicle.max_route_kg or np.inf),
            0 * kg + 1 / (vehicle.max_route_stops or FAR),
        ]
        limits += [] if scenario.settings.facilities else loads
        for field, shares in (("load", loads), ("limits", limits)):
            tasks[field] = self.weight * max(shares, key=lambda it: float(it @ tasks["allowed"]))

    def _gates(self, kind: int) -> Ints:
        """(stops, sites): a trip is entered and left by its stop that lies nearest to the site."""
        count, minutes = len(self.sample), self.minutes[kind]
        size = np.clip(1 / max(self.tasks["load"][kind].mean(), 1e-9), 1, count)
        size = min(size, 1 / max(self.tasks["limits"][kind].mean(), 1e-9))
        trips = minutes[:count, :count].argsort(axis=1, kind="stable")[:, : max(1, round(size))]
        gates = [trip[minutes[trip, count:].argmin(axis=0)] for trip in trips]
        return np.array(gates, np.int64)

    def _stops(self) -> Records:
        stops, kg = np.zeros(len(self.sample), reckoning.STOP), self.scenario.stops.kg
        stops["kg"] = kg[self.sample] * kg[self.brief.stops].sum() / (kg[self.sample].sum() or 1.0)
        stops["streams"] = stop_masks(self.scenario)[self.sample]
        return stops

    def _teams(self) -> Records:
        """Hired vehicles have a yard of their own, after the depots."""
        settings, index = self.scenario.settings, self.scenario.places.index
        fleet = dict.fromkeys(crew[1:] for crew in self.scenario.crews())
        teams = np.zeros(len(fleet), reckoning.TEAM)
        for team, (depot, name, count) in zip(teams, fleet, strict=True):
            team["type"], team["depot"] = self.names.index(name), self._node(index[depot])
            hired = settings.vehicles[name].hired
            team["yard"] = len(settings.depots) if hired else team["depot"] - len(self.sample)
            team["shifts"] = len(self._shifts(name))
            team["routes"] = count * team["shifts"]
        return teams

    def _yards(self) -> Records:
        depots = self.scenario.settings.depots
        yards = np.zeros(len(depots) + 1, reckoning.YARD)
        quotas = [self.brief.quotas.get(name, (np.inf, FAR)) for name in [*depots, ""]]
        yards["most_kg"], yards["most_vehicles"] = np.minimum(quotas, [np.inf, FAR]).T
        yards["standing"] = [*(not depot.candidate for depot in depots.values()), True]
        return yards

    def _options(self) -> Records:
        """Those of the layouts, and then the facilities that stand."""
        bare, places = self.layouts.bare, self.scenario.places
        rows = [(it.place, it.streams, it.home_km) for it in self.layouts.options]
        facts = zip(places.facilities, bare.accepts, nearest_home_km(bare), strict=True)
        for (place, takes, km), site in zip(facts, bare.settings.facilities.values(), strict=True):
            if takes.any() and not site.transfer:
                rows.append((place, frozenset(np.flatnonzero(takes).tolist()), km))
        options = np.zeros(len(rows), reckoning.OPTION)
        for option, (place, streams, home_km) in zip(options, rows, strict=True):
            facility = bare.settings.facilities.get(places.ids[place])
            option["node"], option["home_km"] = self._node(place), home_km
            option["streams"] = mask_of(streams)
            option["unload_min"] = facility.unload_min if facility else 0.0
            option["yard"] = -1 if facility else place - places.stop_count
        return options

    def through_gates(self, kind: int, prices: Floats) -> Floats:
        """With each leg between a stop and a site priced from the stop's gate."""
        count, gated = len(self.sample), prices.copy()
        sites = np.arange(count, len(prices))
        gated[:count, count:] = prices[self.gates[kind], sites]
        gated[count:, :count] = prices[sites, self.gates[kind]].T
        return gated
