"""A plan, as `plan.json` holds it."""

import json
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainSerializer

from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.model.base import Ordinal, Positive, Table
from wastetwin.scenarios.model.calendar import MOST_DAYS
from wastetwin.scenarios.model.clock import Clock
from wastetwin.scenarios.model.settings import Settings, Shift

# Ids are text, but people write "visits": [1, 2, 3].
Id = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]

# A table from stop to degrees in the file, and pairs here, so that a route can be hashed.
Headings = Annotated[
    tuple[tuple[Id, Annotated[int, Field(strict=True, ge=0, le=360)]], ...],
    BeforeValidator(lambda value: tuple(value.items()) if isinstance(value, dict) else value),
    PlainSerializer(dict, return_type=dict[str, int]),
]

_DayKey = Annotated[int, Field(ge=1, le=MOST_DAYS)]  # not strict, as JSON's keys are text


class Route(Table):
    shift: Id
    depot: Id
    vehicle: Id
    number: Ordinal = 1
    visits: tuple[Id, ...]
    start: Clock | None = None
    day: Ordinal = 1
    headings: Headings = ()  # see `steering`
    speeds_kmh: tuple[tuple[Id, Id, Positive], ...] = ()  # from, to, speed; else the top speed

    @property
    def vehicle_key(self) -> tuple[str, str, int]:
        return self.depot, self.vehicle, self.number

    @property
    def label(self) -> str:
        return f"{self.vehicle} {self.number} of {self.depot}, {self.shift}"

    def scheduled_start_min(self, shift: Shift) -> float:
        return shift.start if self.start is None else shift.within_min(self.start)


class LeftStop(Table):
    id: Id
    reason: str = ""
    day: Ordinal = 1


class OpenSite(Table):
    """A candidate depot or facility that the plan opens."""

    id: Id
    technology: Id | None = None

    @property
    def label(self) -> str:
        return f"{self.id} ({self.technology})" if self.technology else self.id


class Plan(Table):
    """The routes, what they leave, and any sites and haul. It has the keys of plan.json."""

    format: Literal[1] = 1
    sites: tuple[OpenSite, ...] = ()
    routes: tuple[Route, ...]
    unserved: tuple[LeftStop, ...] = ()
    haul: HaulPlan | None = None
    hauls: dict[_DayKey, HaulPlan] = Field(default_factory=dict)  # of a calendar, by day

    def __hash__(self) -> int:
        return hash((self.sites, self.routes, self.unserved))  # its table has no hash

    def working_order(self, settings: Settings) -> list[int]:
        """The numbers of the routes that have visits, each after its vehicle's earlier ones."""
        working = [number for number, route in enumerate(self.routes) if route.visits]
        return sorted(working, key=lambda number: settings.shifts[self.routes[number].shift].start)

    def to_json(self) -> str:
        """One route to a line, so that people can read and edit it."""
        document = self.model_dump(mode="json", exclude_none=True)
        dated = [*document["routes"], *document["unserved"]]
        for entry in dated if all(it["day"] == 1 for it in dated) else ():
            del entry["day"]
        for route in document["routes"]:
            for key in ("headings", "speeds_kmh"):
                if not route[key]:
                    del route[key]
        for key in ("sites", "hauls"):
            if not document[key]:
                del document[key]
        return _layout(document) + "\n"


def _layout(value: object, indent: str = "") -> str:
    """Each key of a table on a line of its own, and each entry of a list."""
    if isinstance(value, dict) and value:
        lines = [f"{_line(key)}: {_layout(item, indent + '  ')}" for key, item in value.items()]
        opening, closing = "{", "}"
    elif isinstance(value, list) and value:
        lines = [_line(item) for item in value]
        opening, closing = "[", "]"
    else:
        return _line(value)
    body = ",\n".join(f"{indent}  {line}" for line in lines)
    return f"{opening}\n{body}\n{indent}{closing}"


def _line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
