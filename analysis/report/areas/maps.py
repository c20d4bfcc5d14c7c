"""Service areas as small maps, with a line from each site to its depot."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wastetwin.analysis.areas import AreaStudy, Combination
from wastetwin.analysis.numbers import counted
from wastetwin.analysis.report.areas.wording import FORMS, label
from wastetwin.analysis.report.parts.palette import route_colour
from wastetwin.analysis.report.parts.route_map import DrawnRoute, RouteMap, shown_places
from wastetwin.scenarios.arrays import Bools
from wastetwin.scenarios.model.scenario import Scenario

_LANDMARKS = ("main", "rail")  # every street on each of so many maps would swell the page


class AreaMap(NamedTuple):
    title: str
    caption: str
    picture: RouteMap  # in which an area is drawn as one route


def area_atlas(study: AreaStudy, base: RouteMap) -> dict[str, list[AreaMap]]:
    """By heading. Today's areas are the same for every objective."""
    atlas: dict[str, list[AreaMap]] = {}
    base = replace(base, backdrop={k: it for k, it in base.backdrop.items() if k in _LANDMARKS})
    for it in study.combinations:
        maps = list(_maps(study, it, base))
        if it.form == "by-stream":
            atlas[label(it)] = maps
        elif it.form == "by-depot" or (it.form == "today" and not atlas):
            atlas.setdefault("All streams together", []).extend(maps)
    return atlas


def _maps(study: AreaStudy, combination: Combination, base: RouteMap) -> Iterator[AreaMap]:
    scenario, depots = study.scenario, np.array(combination.depots, object)
    moved = (depots != "") & (depots != np.array(scenario.stops.depots, object))
    left = (depots == "") & shown_places(scenario)[: len(depots)]
    for title, members in _views(combination).items():
        caption = f"{(moved & members).sum():,} of {counted(members.sum(), 'stop')} moved."
        by_depot = {name: members & (depots == name) for name in scenario.settings.depots}
        unserved = base.frame.dots(scenario.stops.positions[members & left])
        picture = replace(base, routes=[*_areas(scenario, base, by_depot)], unserved=unserved)
        yield AreaMap(title, caption * (combination.form != "today"), picture)


def _views(combination: Combination) -> dict[str, Bools]:
    """The stops of each map, by its title: one for each stream, unless all have the same areas."""
    scenario, apart = combination.scenario, combination.form == "by-stream"
    title = FORMS["today"] if combination.form == "today" else label(combination)
    served = set(filter(all, zip(scenario.stops.sites, combination.depots, strict=True)))
    if not apart and len(served) == len(dict(served)):
        return {title: np.ones(len(scenario.stops), bool)}
    names = (it.capitalize() if apart else f"{title}: {it}" for it in scenario.settings.streams)
    return {name: held for name, held in zip(names, scenario.holds.T, strict=True) if held.any()}


def _areas(scenario: Scenario, base: RouteMap, members: dict[str, Bools]) -> Iterator[DrawnRoute]:
    places, shown = scenario.places, shown_places(scenario)
    for rank, (depot, own) in enumerate(members.items()):
        points = np.unique(places.positions[np.flatnonzero(own & shown[: len(own)])], axis=0)
        home = places.index[depot]
        spokes = [np.array([places.positions[home], it]) for it in points if shown[home]]
        way, dots = base.frame.lines(spokes), base.frame.dots(points)
        facts = counted(int(own.sum()), "stop")
        yield DrawnRoute(
            rank,
            depot,
            shift="",
            day=1,
            facts=facts,
            colour=route_colour(rank),
            on_foot=False,
            way=way,
            transit="",
            stops=dots,
        )
