"""The frozen scenario. A change makes a copy: see `read.scenario_file.with_overrides`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from wastetwin.scenarios.arrays import Bools, Floats
from wastetwin.scenarios.model.demand import per_stop
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.model.plan import OpenSite
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.model.stops import ANY_SHIFT, Stops
from wastetwin.scenarios.travel.base import Travel

# Sums of floats may miss a limit by rounding alone; every engine allows this much.
SLACK_KG = 1e-6
SLACK_MIN = 1e-6
SLACK_KM = 1e-6
# A stop that would fill a vehicle more often than this is beyond it (and is probably in grams).
MOST_LOADS_PER_STOP = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    settings: Settings
    stops: Stops
    places: Places
    travel: Travel
    file: Path  # scenario.toml; the paths in it are relative to its folder
    document: Mapping[str, Any]  # that file as read, with any overrides
    warnings: tuple[str, ...] = ()
    # Once candidates are settled (see `sites.with_sites`): those opened, and the scenario before.
    sites: tuple[OpenSite, ...] = ()
    unsited: "Scenario | None" = None

    def __repr__(self) -> str:
        return f"<Scenario {self.settings.name!r}: {len(self.stops)} stops>"

    @cached_property
    def accepts(self) -> Bools:
        """(facilities, streams): which facility takes which stream."""
        streams = self.settings.streams
        rows = [
            [site.takes(name) for name in streams] for site in self.settings.facilities.values()
        ]
        return np.array(rows, dtype=bool).reshape(-1, len(streams))

    @cached_property
    def shares(self) -> Floats:
        """(stops, streams): each stream's share of a stop's mean amount."""
        if self.stops.shares is not None:
            return self.stops.shares
        return np.eye(len(self.settings.streams))[self.stops.stream]

    @cached_property
    def holds(self) -> Bools:
        """(stops, streams). A stop with no waste still has its bin's stream."""
        return self.shares > 0

    def loading_min_per_kg(self, vehicle: str) -> Floats:
        """Per stop. All of it is spent at the first call, on top of the service time."""
        rate = self.settings.vehicles[vehicle].loading_min_per_kg
        return per_stop(self.stops, np.array([rate(name) for name in self.settings.streams]))

    def due_in(self, shift: str) -> Bools:
        """Which stops may be served in this shift."""
        number = list(self.settings.shifts).index(shift)
        return np.isin(self.stops.shift, (ANY_SHIFT, number))

    def wide_enough_for(self, vehicle: str) -> Bools:
        return ~(self.stops.width_m <= self.settings.vehicles[vehicle].width_m)

    def carried_by(self, vehicle: str) -> Bools:
        """Which stops hold only streams that this vehicle type takes."""
        carries = self.settings.vehicles[vehicle].carries
        barred = [not carries(name) for name in self.settings.streams]
        return np.asarray(~self.holds[:, barred].any(axis=1))

    def served_from(self, depot: str) -> Bools:
        """Which stops lie in this depot's area, as far as the areas are settled."""
        if self.settings.rules.areas != "today":
            return np.ones(len(self.stops), dtype=bool)
        return np.array([name in ("", depot) for name in self.stops.depots], dtype=bool)

    def open_to(self, vehicle: str, shift: str) -> Bools:
        """Which stops this vehicle type may serve in this shift, if it can get there."""
        return self.due_in(shift) & self.wide_enough_for(vehicle) & self.carried_by(vehicle)

    def crews(self) -> list[tuple[str, str, str, int]]:
        """(shift, depot, vehicle type, how many) for every crew on offer, early shifts first."""
        settings = self.settings
        return [
            (shift, depot, vehicle, count)
            for shift in sorted(settings.shifts, key=lambda name: settings.shifts[name].start)
            for (depot, vehicle), count in self.fleet.items()
            if count and settings.vehicles[vehicle].works(shift)
        ]

    @cached_property
    def fleet(self) -> dict[tuple[str, str], int]:
        """By depot and type. Hired vehicles are booked to the first depot, one for each stop.

        No file may give their number, but the rest of a day does: see `optim.midday`.
        """
        depots, vehicles = self.settings.depots, self.settings.vehicles
        own = {(name, it): n for name, depot in depots.items() for it, n in depot.fleet.items()}
        hired = [(next(iter(depots)), name) for name, it in vehicles.items() if it.hired]
        return own | {key: own.get(key) or len(self.stops) for key in hired}
