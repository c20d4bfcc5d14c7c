"""The user's own planner: what it is given, and how its answer is read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from wastetwin.api.checking import CheckResult
from wastetwin.api.priced_plan import price
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.faults import refusal, suggest
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.stops import ANY_SHIFT
from wastetwin.scenarios.read.frame import plain
from wastetwin.scenarios.read.plan_file import require_known_names
from wastetwin.scenarios.read.validation import validated

if TYPE_CHECKING:
    import pandas as pd

Routes: TypeAlias = "Plan | Iterable[Mapping[str, Any] | Route] | pd.DataFrame"
Planner: TypeAlias = Callable[["Problem"], Routes]

_NAME = "the planner's plan"
_MOST_LEGS = 25_000_000  # in one table: 200 MB
_CREW = ("shift", "depot", "vehicle", "number")
_LIMITS = ("capacity_kg", "start_min", "end_min", "deadline_min")


@dataclass(frozen=True, eq=False)
class Problem:
    """What a planner of your own is given. Each table is made afresh, so it may be changed.

    `seed`, `seconds` and `iterations` are those of the call, for the planner to heed. It has a
    limit on one of the last two. Clock times are minutes after midnight.
    """

    scenario: Scenario
    _: KW_ONLY
    seed: int = 0
    seconds: float | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.scenario, Scenario):
            problem = f"{type(self.scenario).__name__} is not a scenario"
            raise refusal("scenario", "", problem, "Give what load_scenario returns.")

    @property
    def stops(self) -> "pd.DataFrame":
        """By id, in the scenario's order: position, mean amount, service time and limits."""
        import pandas as pd

        settings, stops = self.scenario.settings, self.scenario.stops
        streams, shifts = list(settings.streams), list(settings.shifts)
        columns: dict[str, Any] = {
            **self._positions(self.scenario.stops.ids),
            "kg": stops.kg,
            "stream": [streams[it] for it in stops.stream],
            "shift": [None if it == ANY_SHIFT else shifts[it] for it in stops.shift],
            "service_min": stops.service_min,
            "earliest_min": stops.earliest,
            "latest_min": stops.latest,
            "width_m": stops.width_m,
        }
        if stops.shares is not None:
            columns |= {f"{it}_kg": stops.kg * stops.shares[:, k] for k, it in enumerate(streams)}
        if settings.calendar:
            needs = needs_of(self.scenario)
            columns["kg"] = needs.kg_per_day * needs.days / np.maximum(needs.frequency, 1)
            columns |= {"kg_per_day": needs.kg_per_day, "frequency": needs.frequency}
            columns["patterns"] = [
                [tuple(day + 1 for day in days) for days in choices] for choices in needs.patterns
            ]
        return pd.DataFrame(columns, index=pd.Index(stops.ids, name="id"), copy=True)

    @property
    def crews(self) -> "pd.DataFrame":
        """A row for each vehicle in each shift that it may work, early shifts first."""
        import pandas as pd

        settings, rows = self.scenario.settings, []
        for shift, depot, vehicle, count in self.scenario.crews():
            hours, kind = settings.shifts[shift], settings.vehicles[vehicle]
            limits = kind.capacity_kg, hours.start, hours.end_min, hours.deadline_min
            rows += [(shift, depot, vehicle, k, *limits) for k in range(1, count + 1)]
        return pd.DataFrame(rows, columns=[*_CREW, *_LIMITS])

    @property
    def facilities(self) -> "pd.DataFrame":
        """By id: position, the streams that each accepts, and the time to unload."""
        import pandas as pd

        settings = self.scenario.settings
        sites = settings.facilities.values()
        columns: dict[str, Any] = {
            **self._positions(settings.facilities),
            "accepts": [[name for name in settings.streams if it.takes(name)] for it in sites],
            **{key: [getattr(it, key) for it in sites] for key in ("unload_min", "transfer")},
        }
        return pd.DataFrame(columns, index=pd.Index(list(settings.facilities), name="id"))

    def open_to(self, vehicle: str, shift: str) -> list[str]:
        """The stops whose shift, width and streams allow this type of `vehicle` in this `shift`."""
        _require_among(self.scenario.settings.vehicles, "vehicle", vehicle)
        _require_among(self.scenario.settings.shifts, "shift", shift)
        ids = self.scenario.stops.ids
        return [ids[stop] for stop in np.flatnonzero(self.scenario.open_to(vehicle, shift))]

    def km(self, vehicle: str, places: Sequence[str] | None = None) -> "pd.DataFrame":
        """The length of the quickest way for this type of `vehicle`, from each row to each column.

        `places` are ids; by default every stop, depot and facility. No way is infinite.
        """
        return self._table("km", vehicle, places)

    def minutes(self, vehicle: str, places: Sequence[str] | None = None) -> "pd.DataFrame":
        """As `km`: the mean time of that `vehicle` between the `places`, with no traffic."""
        return self._table("minutes", vehicle, places)

    def check(self, routes: Routes) -> CheckResult:
        """Check and price a trial of `routes` on mean values. No haul is planned for them."""
        return CheckResult(self.scenario, (), price(_NAME, self.scenario, self._plan_of(routes)))

    def _plan_of(self, routes: Routes) -> Plan:
        if not isinstance(routes, Plan):
            routes = validated(Plan, {"routes": _listed(routes)}, lambda _: _NAME)
        require_known_names(self.scenario, routes, _NAME)
        return routes

    def _positions(self, names: Iterable[str]) -> dict[str, Any]:
        places = self.scenario.places
        positions = places.positions[[places.index[name] for name in names]]
        return dict(zip(("lon", "lat") if places.geographic else "xy", positions.T, strict=True))

    def _table(self, measure: str, vehicle: str, places: Sequence[str] | None) -> "pd.DataFrame":
        import pandas as pd

        vehicles, index = self.scenario.settings.vehicles, self.scenario.places.index
        names = list(index if places is None else places)
        _require_among(vehicles, "vehicle", vehicle)
        _require_among(index, "place", *names)
        if len(names) ** 2 > _MOST_LEGS:
            problem = f"a table of {len(names):,} places is too large to hold"
            raise refusal("places", "", problem, f"Name at most {_MOST_LEGS**0.5:,.0f} at a time.")
        numbers = np.array([index[name] for name in names], dtype=np.int64)
        legs = self.scenario.travel.table(vehicles[vehicle], numbers, numbers)
        return pd.DataFrame(np.array(getattr(legs, measure), dtype=float), names, names)


def plan_by(planner: Planner, problem: Problem) -> Plan:
    """An exception of the planner's own passes through, with its traceback."""
    return problem._plan_of(planner(problem))


def _listed(routes: object) -> list[object]:
    """A row of `Problem.crews` with visits added is a route too."""
    import pandas as pd

    if isinstance(routes, pd.DataFrame):
        routes = routes.to_dict("records")
    if isinstance(routes, str | Mapping) or not isinstance(routes, Iterable):
        remedy = f"Return a Plan, or a list of dicts with {', '.join(_CREW)} and visits."
        raise refusal(_NAME, "", f"{routes!r:.60} is not a plan", remedy)
    return [
        plain({key: it[key] for key in it if key not in _LIMITS}) if isinstance(it, Mapping) else it
        for it in routes
    ]


def _require_among(known: Mapping[str, object], kind: str, *names: str) -> None:
    for name in names:
        if name not in known:
            raise refusal(kind, "", f"unknown {kind} {name!r}", suggest(str(name), known))
