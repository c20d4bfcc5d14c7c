"""Replays one day of a plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wastetwin.scenarios.arrays import Floats
from wastetwin.twin.days import Day

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Replay:
    """What really happened."""

    day: Day
    metrics: dict[str, float]
    route_metrics: Floats  # (routes + 1, ledger.METRICS); the last row is the stops on no route
    left_kg: Floats  # per stop
    events: "pd.DataFrame"  # its columns are the fields of `events.Event`
    warnings: tuple[str, ...]
