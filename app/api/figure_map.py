"""A plan's routes as a matplotlib figure, in the scenario's own coordinates."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from wastetwin.analysis.report.parts.map_sites import site_positions
from wastetwin.analysis.report.parts.palette import COLOURS, route_colour
from wastetwin.analysis.report.parts.route_map import shown_calls, shown_places
from wastetwin.api.figures import axes_for, figure_of, literal, require_content
from wastetwin.api.priced_plan import PricedPlan
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.sites import sited
from wastetwin.scenarios.steering import travel_of

_MARKERS = {"depot": "s", "facility": "^", "transfer": "D", "station": "P"}
_MOST_NAMED = 8  # routes in the legend: beyond that, colours recur


def routes_map(priced: PricedPlan | None, day: int | None, ax: Axes | None) -> Figure:
    if not priced:
        raise refusal("figure", "", "there is no plan to draw", "Give check a plan.")
    scenario, shown = priced.scenario, shown_places(priced.scenario)
    require_content(np.flatnonzero(shown), "Give the stops and sites positions.")
    calls = shown_calls(priced.verdict, shown)
    if day is not None:
        priced.require_day(day, "day")
        calls = {it: calls[it] for it in calls if priced.plan.routes[it].day == day}
    axes = axes_for(ax)
    for rank, (number, visited) in enumerate(calls.items()):
        route = priced.plan.routes[number]
        label = f"{number}: {route.label}" if len(calls) <= _MOST_NAMED else ""
        _draw_route(axes, scenario, route, visited, route_colour(rank), literal(label))
    if len(left := scenario.places.positions[[it for it in _left(priced, day) if shown[it]]]):
        axes.plot(*left.T, "x", color=COLOURS["alert"], label="not served")
    _draw_sites(axes, sited(scenario, priced.plan))
    _draw_frame(axes, scenario)
    return figure_of(axes)


def _left(priced: PricedPlan, day: int | None) -> Iterator[int]:
    for entry in priced.unserved:
        if day is None or entry["day"] == day:
            yield priced.scenario.places.index[entry["id"]]


def _draw_route(
    axes: Axes, scenario: Scenario, route: Route, visited: Ints, colour: str, label: str
) -> None:
    vehicle, places = scenario.settings.vehicles[route.vehicle], scenario.places
    legs = travel_of(scenario, route).paths(vehicle, visited[:-1], visited[1:])
    way = np.concatenate([np.zeros((0, 2)), *legs])
    axes.plot(*way.T, ":" if vehicle.on_foot else "-", color=colour, linewidth=1.2, label=label)
    stops = places.positions[visited[visited < places.stop_count]]
    axes.plot(*stops.T, ".", color=colour, markersize=np.clip(80 / len(places) ** 0.5, 1.5, 9))


def _draw_sites(axes: Axes, scenario: Scenario) -> None:
    sites = list(site_positions(scenario))
    for kind, marker in _MARKERS.items():
        if positions := [at for its, _, at in sites if its == kind]:
            # A depot is hollow and larger, since a facility often lies at the same place.
            size, face = (9, "white") if kind == "depot" else (6, None)
            across, up = np.transpose(positions)
            axes.plot(across, up, marker, color=COLOURS["ink"], ms=size, mfc=face, label=kind)


def _draw_frame(axes: Axes, scenario: Scenario) -> None:
    """The streets fill the view that the routes have set."""
    if streets := [line.positions for line in scenario.travel.backdrop()]:
        lines = LineCollection(streets, colors=COLOURS["rule"], linewidths=0.6, zorder=0)
        axes.add_collection(lines, autolim=False)
    if scenario.places.geographic:
        axes.set_aspect(1 / np.cos(np.radians(np.mean(axes.get_ylim()))), "datalim")
        axes.set(xlabel="Longitude, °", ylabel="Latitude, °")
        axes.ticklabel_format(useOffset=False)
        axes.locator_params(nbins=5)
    else:
        axes.set_aspect(1, "datalim")
        axes.set(xlabel="x, km", ylabel="y, km")
    if credit := scenario.travel.credit:
        axes.text(0.99, 0.01, credit, transform=axes.transAxes, ha="right", size="x-small")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="x-small", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
