"""The names, streets, streams and hours of a scenario's places."""

import math
from itertools import compress

import numpy as np

from wastetwin.scenarios.arrays import Bools
from wastetwin.scenarios.model.clock import DAY_MIN
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import hours_min


class Gazetteer:
    """What is told of a place. It keeps what is slow to look up route by route."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, settings = scenario, scenario.settings
        self._streams = list(settings.streams)
        self._streets: dict[str, list[str]] = {}
        self._windows = {
            name: np.array(scenario.stops.windows_min(it)) for name, it in settings.shifts.items()
        }
        self._hours = {
            name: np.array(hours_min(settings, it)) for name, it in settings.shifts.items()
        }

    def label(self, place: int) -> str:
        return self.scenario.stops.labels[place] if self.scenario.places.is_stop(place) else ""

    def stream(self, place: int) -> str:
        is_stop = self.scenario.places.is_stop(place)
        return self.streams(self.scenario.holds[place]) if is_stop else ""

    def streams(self, among: Bools) -> str:
        return ", ".join(compress(self._streams, among))

    def street(self, place: int, vehicle: str) -> str:
        if vehicle not in self._streets:
            names = self.scenario.travel.street_names(self.scenario.settings.vehicles[vehicle])
            self._streets[vehicle] = names
        return self._streets[vehicle][place]

    def window_min(self, place: int, shift: str) -> tuple[float | None, float | None]:
        places = self.scenario.places
        if places.is_stop(place):
            opens, closes = self._windows[shift][:, place].tolist()
        elif places.is_facility(place):
            opens, closes = self._hours[shift][:, place - len(places)].tolist()  # they come last
        else:
            return None, None
        return _on_the_clock(opens), _on_the_clock(closes)


def _on_the_clock(time_min: float) -> float | None:
    """A window may have opened on the evening before."""
    if not math.isfinite(time_min):
        return None
    return time_min % DAY_MIN if time_min < 0 else time_min
