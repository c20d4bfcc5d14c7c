"""Service levels: something that goes right on a stated share of days."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.faults import refusal, suggest
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.twin.many_days import MISHAPS, ManyDays
from wastetwin.twin.statistics import Chance, chance

WAITING_METRICS = ("at_facility_kg", "at_station_kg")  # packed, but not shipped that day

_USUAL_PERCENT = 95.0


class Service(NamedTuple):
    promise: str
    failure: str
    event: str  # among a stress test's chances
    route_mishap: str | None  # that which the routes are ranked by


SERVICES = {
    "all-collected": Service(
        "all collected on the routes", "waste left", "planned_waste_left", "waste_left"
    ),
    "no-overtime": Service("no overtime", "overtime", "overtime", "overtime"),
    "no-forced-unload": Service(
        "no forced unload", "a forced unload", "forced_unload", "forced_unload"
    ),
    "train-caught": Service("every train caught", "a missed train", "missed_train", None),
    "all-shipped": Service("every pack shipped", "packs left waiting", "packs_left", None),
}


def chances_of(result: ManyDays, run_days: int) -> dict[str, Chance]:
    counts = {
        name: int((result.daily[metric] > limit).sum()) for name, (metric, limit) in MISHAPS.items()
    }
    counts["planned_waste_left"] = result.mishap_days.item(list(MISHAPS).index("waste_left"))
    if "missed_trains" in result.daily:
        counts["missed_train"] = int((result.daily["missed_trains"] > 0).sum())
        waiting_kg = sum(result.daily[metric] for metric in WAITING_METRICS)
        counts["packs_left"] = int(np.count_nonzero(waiting_kg > SLACK_KG))
    return {name: chance(count, len(result), run_days) for name, count in counts.items()}


@dataclass(frozen=True)
class Level:
    service: str
    percent: float  # of days
    period: str = "day"  # what stands for a day: a calendar is replayed whole

    @classmethod
    def parse(cls, asked: object, option: str = "--breaking-point") -> "Level":
        """Reads `no-overtime` or `no-overtime=90%`."""
        service, equals, amount = (part.strip() for part in str(asked).partition("="))
        if service not in SERVICES:
            raise refusal(option, "", f"there is no level '{service}'", suggest(service, SERVICES))
        try:
            percent = float(amount.removesuffix("%")) if equals else _USUAL_PERCENT
        except ValueError:
            percent = 0.0
        if not 1 < percent < 100:  # 0.95 is surely a slip, and no number of days can show 100
            remedy = f"Give a percentage above 1 and below 100, such as {service}=99%."
            raise refusal(option, "", f"'{amount}' is not a share of days", remedy)
        return cls(service, percent)

    @property
    def allowed(self) -> float:
        """The share of days that may go wrong."""
        return round(1 - self.percent / 100, 12)

    def is_broken_by(self, failure: Chance) -> bool:
        return failure.share > self.allowed

    def __str__(self) -> str:
        return f"{SERVICES[self.service].promise} on {self.percent:g}% of {self.period}s"
