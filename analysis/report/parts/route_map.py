"""The map of a plan, as the `route_map` macro draws it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from wastetwin.analysis.calendar import day_title
from wastetwin.analysis.numbers import counted, mass, number
from wastetwin.analysis.report.parts.map_frame import Frame
from wastetwin.analysis.report.parts.map_sites import Site, drawn_sites, site_positions
from wastetwin.analysis.report.parts.palette import route_colour
from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.checker.verdict import Verdict
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import unopened
from wastetwin.scenarios.steering import travel_of

_DENSE_STOPS = 2_000  # from here on, lines and dots are drawn finer
_MOST_BACKDROP_POINTS = 700_000  # about 5 MB
_BACKDROP_KINDS = ("rail", "main", "street", "lane")  # the last are the first to be left out
_STRAIGHT = "The scenario has no streets, so routes are drawn as straight lines."


class DrawnRoute(NamedTuple):
    number: int  # position in the plan
    label: str
    shift: str
    day: int
    facts: str
    colour: str
    on_foot: bool
    way: str  # SVG path data, as are the next two
    transit: str  # on a dense map, what `way` leaves out: the legs to and from sites
    stops: str


@dataclass(frozen=True)
class RouteMap:
    frame: Frame
    backdrop: dict[str, str]  # path data by kind of line, the lowest layer first
    routes: list[DrawnRoute]
    unserved: str
    sites: list[Site]
    shifts: list[str]
    days: dict[int, str]  # of a calendar, those with routes, each with its name
    dense: bool
    credit: str
    straight: bool  # for want of streets
    gaps: list[str]  # sentences on what it does not show

    @property
    def notes(self) -> list[str]:
        return [_STRAIGHT] * self.straight + self.gaps


def route_map(scenario: Scenario, plan: Plan, verdict: Verdict) -> RouteMap | None:
    """None where no place has a position."""
    places, shown = scenario.places, shown_places(scenario)
    if not shown.any():
        return None
    calls = shown_calls(verdict, shown)
    ways = _ways(scenario, plan, calls)
    in_use = np.concatenate(
        [places.positions[shown], *(leg for way in ways.values() for leg in way if len(leg))]
    )
    frame = _frame(scenario, in_use)
    backdrop = _backdrop(scenario, frame)
    return RouteMap(
        frame=frame,
        backdrop=backdrop,
        routes=list(_drawn_routes(scenario, plan, verdict, frame, ways, calls)),
        unserved=frame.dots(places.positions[verdict.left[shown[verdict.left]]]),
        sites=drawn_sites(scenario, frame, unopened(scenario, plan)),
        shifts=list(dict.fromkeys(plan.routes[route].shift for route in calls)),
        days={day: day_title(day) for day, it in verdict.days.items() if it.schedules},
        dense=_is_dense(scenario),
        credit=scenario.travel.credit,
        straight=scenario.settings.travel.kind != "streets",
        gaps=list(_gaps(scenario, frame, shown)),
    )


def _is_dense(scenario: Scenario) -> bool:
    return len(scenario.stops) > _DENSE_STOPS


def shown_places(scenario: Scenario) -> Bools:
    """A stop off the map may lie anywhere, and would shrink the town to a speck."""
    shown: Bools = np.isfinite(scenario.places.positions[:, 0])
    shown[[scenario.places.index[name] for name in scenario.travel.off_map()]] = False
    return shown


def shown_calls(verdict: Verdict, shown: Bools) -> dict[int, Ints]:
    """The places at which each route halts."""
    calls = {
        route: np.array([call.place for call in schedule.calls])
        for route, schedule in verdict.schedules.items()
    }
    return {route: visited[shown[visited]] for route, visited in calls.items()}


def _ways(scenario: Scenario, plan: Plan, calls: dict[int, Ints]) -> dict[int, list[Floats]]:
    """The legs of each route as they are driven. One that has no way is empty."""
    ways = {}
    for route, visited in calls.items():
        vehicle = scenario.settings.vehicles[plan.routes[route].vehicle]
        travel = travel_of(scenario, plan.routes[route])
        ways[route] = list(travel.paths(vehicle, visited[:-1], visited[1:]))
    return ways


def _frame(scenario: Scenario, in_use: Floats) -> Frame:
    """Around the routes, and the stations too, unless those would more than double its width."""
    geographic = scenario.places.geographic
    frame = Frame.around(in_use, geographic)
    stations = [at for kind, _, at in site_positions(scenario) if kind == "station"]
    wider = Frame.around(np.vstack([in_use, *stations]), geographic)
    return wider if wider.width_km <= 2 * frame.width_km else frame


def _backdrop(scenario: Scenario, frame: Frame) -> dict[str, str]:
    by_kind = defaultdict(list)
    for line in scenario.travel.backdrop():
        by_kind[line.kind].append(line.positions)
    drawn, points = {}, 0
    for kind in _BACKDROP_KINDS:
        lines = frame.lines_in_view(by_kind[kind])
        points += sum(map(len, lines))
        if lines and points <= _MOST_BACKDROP_POINTS:
            drawn[kind] = frame.lines(lines)
    return dict(reversed(drawn.items()))


def _drawn_routes(
    scenario: Scenario,
    plan: Plan,
    verdict: Verdict,
    frame: Frame,
    ways: dict[int, list[Floats]],
    calls: dict[int, Ints],
) -> Iterator[DrawnRoute]:
    places, ranks = scenario.places, defaultdict[int, Iterator[int]](count)
    for position, visited in calls.items():
        route, metrics = plan.routes[position], ledger.named(verdict.route_metrics[position])
        stops = counted(sum(places.is_stop(places.index[name]) for name in route.visits), "stop")
        legs, at_stop = ways[position], visited < places.stop_count
        driven = np.array([len(leg) > 0 for leg in legs], dtype=bool)
        apart = ~(at_stop[:-1] & at_stop[1:]) & _is_dense(scenario)
        yield DrawnRoute(
            number=position,
            label=route.label,
            shift=route.shift,
            day=route.day,
            facts=f"{stops}, {number(metrics['km'], 2)} km, {mass(metrics['collected_kg'])}",
            colour=route_colour(next(ranks[route.day])),
            on_foot=scenario.settings.vehicles[route.vehicle].on_foot,
            way=frame.lines([*compress(legs, driven & ~apart)]),
            transit=frame.lines([*compress(legs, driven & apart)]),
            stops=frame.dots(places.positions[visited[at_stop]]),
        )


def _gaps(scenario: Scenario, frame: Frame, shown: Bools) -> Iterator[str]:
    if hidden := [scenario.places.ids[place] for place in np.flatnonzero(~shown)]:
        yield f"Not drawn, for want of a position on the map: {some_of(hidden)}."
    if beyond := [name for _, name, at in site_positions(scenario) if not frame.shows(at)]:
        yield f"Beyond the edge of the map: {some_of(beyond)}."
