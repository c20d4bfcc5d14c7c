"""`windows`: a station's gaps between passenger trains, from a GTFS feed."""

import datetime
import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.api.inputs import AnyPath, log_warnings
from wastetwin.api.notebook import Summarised
from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.scenarios.gtfs.gaps import Gap, StationDay, station_day
from wastetwin.scenarios.gtfs.trains import Train
from wastetwin.scenarios.haul.settings import CLEARANCE_MIN, MIN_GAP_MIN, Timetable
from wastetwin.scenarios.model.clock import DAY_MIN, format_clock, parse_clock
from wastetwin.scenarios.read.validation import validated
from wastetwin.scenarios.read.vocabulary import folded
from wastetwin.scenarios.write.toml_text import toml_value

if TYPE_CHECKING:
    import pandas as pd

_WINDOW_COLUMNS = ["name", "opens", "closes", "opens_min", "closes_min", "length_min"]
_OPTIONS = {"feed": "FEED", "min_gap_min": "--min-gap", "clearance_min": "--clearance"}


@dataclass(frozen=True, eq=False)
class WindowsResult(Summarised):
    """The trains and gaps of 24 hours. Minutes count from the midnight that begins the date."""

    station: str
    stop_ids: tuple[str, ...]
    date: datetime.date
    warnings: tuple[str, ...]
    _start_min: float = field(repr=False)
    _timetable: Timetable = field(repr=False)
    _day: StationDay = field(repr=False)

    @property
    def trains(self) -> "pd.DataFrame":
        """Those that stop, and those that seem to pass, in order of time."""
        import pandas as pd

        return pd.DataFrame(self._day.trains, columns=Train._fields)

    @property
    def windows(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(map(_window_row, self._day.gaps), columns=_WINDOW_COLUMNS)

    @property
    def toml(self) -> str:
        """The station's table for a scenario, with these windows written out."""
        gaps = self._day.gaps
        name = "-".join(re.findall("[a-z0-9]+", folded(self.station))) or "station"
        # A scenario moves a window from before its first shift to the next morning, where the last
        # gap may still run. Any start but midnight is taken for that shift's.
        early = () if self._start_min else gaps[:-1]
        doubled = [it for it in early if it.opens_min + DAY_MIN < gaps[-1].closes_min]
        source = self._timetable.model_dump(mode="json", exclude_defaults=True)
        lines = [
            f"[haul.stations.{name}]",
            *(f"# {it.name} is left out, as the last window covers its hours" for it in doubled),
            *(f"windows.{it.name} = {toml_value(it.window())}" for it in gaps if it not in doubled),
            "# Or, in place of the windows, with the feed's path from the scenario's folder:",
            f"# timetable = {toml_value(source)}",
        ]
        return "\n".join(lines) + "\n"

    def _chief_table(self) -> "pd.DataFrame":
        return self.windows

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        trains = self._day.trains
        return {
            "station": self.station,
            "stop_ids": list(self.stop_ids),
            "date": str(self.date),
            "start": format_clock(self._start_min),
            **self._timetable.model_dump(include={"min_gap_min", "clearance_min", "passing"}),
            "stopping_trains": sum(it.stops for it in trains),
            "passing_trains": sum(not it.stops for it in trains),
            "windows": [_window_row(gap) for gap in self._day.gaps],
            "trains": [it._asdict() | {"service_date": str(it.service_date)} for it in trains],
            "toml": self.toml,
            "warnings": list(self.warnings),
        }


def windows(
    feed: AnyPath,
    *,
    station: str,
    date: str | datetime.date,
    start: str = "00:00",
    min_gap: float = MIN_GAP_MIN,
    clearance: float = CLEARANCE_MIN,
    passing: bool = False,
) -> WindowsResult:
    """Find the gaps between a station's trains, in the 24 hours from `start` on the date.

    A gap lasts at least `min_gap` minutes, and keeps `clearance` minutes from each train.
    With `passing`, it also keeps clear of the trains that seem to pass without stopping.
    """
    source = {"feed": os.fspath(feed), "station": station, "date": date, "passing": passing}
    timetable = _timetable(source | {"min_gap_min": min_gap, "clearance_min": clearance})
    start_min = _start_min(start)
    day = station_day(timetable, Path(), start_min)
    log_warnings(day.warnings)
    return WindowsResult(
        day.station, day.stop_ids, timetable.date, day.warnings, start_min, timetable, day
    )


def _timetable(keys: dict[str, Any]) -> Timetable:
    try:
        return validated(Timetable, keys, lambda key: _OPTIONS.get(key, f"--{key}"))
    except InputError as error:
        raise InputError(replace(fault, where="") for fault in error.faults) from None


def _start_min(start: str) -> float:
    try:
        if (start_min := parse_clock(start)) <= DAY_MIN:
            return start_min
    except ValueError:
        pass
    raise refusal("--start", "", f"{start!r} is not a time of day", "Write it like 06:00.")


def _window_row(gap: Gap) -> dict[str, Any]:
    minutes = gap.opens_min, gap.closes_min, gap.closes_min - gap.opens_min
    return dict(zip(_WINDOW_COLUMNS, (gap.name, *gap.window().values(), *minutes), strict=True))
