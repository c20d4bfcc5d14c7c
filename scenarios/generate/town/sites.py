"""The depots and facilities, with a fleet and bays that suffice."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.generate.town.layout import Layout, polar
from wastetwin.scenarios.generate.town.network import Stretch
from wastetwin.scenarios.generate.town.osm_text import position_keys
from wastetwin.scenarios.generate.town.stops import LANES, Stop
from wastetwin.scenarios.write import defaults
from wastetwin.scenarios.write.fleet import Workload, vehicles_needed
from wastetwin.scenarios.write.toml_text import Noted, Section

_TOUR_CONSTANT = 1.1  # a round of n stops over an area A is about this times sqrt(n A) on streets
_VEHICLES_PER_BAY = 5
_STATION_STEP_M = 40  # between the sites tried along the railway, and from there to a street


class Sites(NamedTuple):
    """Points by id. The first depot and facility stand by the old quarter, for the handcarts."""

    depots: dict[str, Floats]
    facilities: dict[str, Floats]
    stations: dict[str, Floats]


def choose_sites(layout: Layout, stretches: list[Stretch]) -> Sites:
    wall = shapely.get_coordinates(layout.old_quarter)
    main_roads = [item.line for item in stretches if item.highway in ("primary", "secondary")]
    kerbs = shapely.get_coordinates(
        shapely.line_interpolate_point(main_roads, 0.5, normalized=True)
    )
    rails = shapely.points(shapely.get_coordinates(layout.railway.segmentize(_STATION_STEP_M)))
    streets = shapely.STRtree([item.line for item in stretches])
    by_a_street = streets.query(rails, "dwithin", _STATION_STEP_M)[0]
    platforms = shapely.get_coordinates(rails[by_a_street])

    def nearest(points_m: Floats, share: float, degrees: float) -> Floats:
        wanted_m = polar(share * layout.radius_m, math.radians(degrees))
        return np.array(points_m[np.hypot(*(points_m - wanted_m).T).argmin()])

    return Sites(
        depots={"centre-yard": nearest(wall, 1, 100), "west-yard": nearest(kerbs, 0.9, 170)},
        facilities={
            "centre-transfer": nearest(wall, 1, -100),
            "east-transfer": nearest(kerbs, 0.9, 10),
        },
        stations={
            "west-station": nearest(platforms, 0.8, -140),
            "east-station": nearest(platforms, 1.05, -25),
        },
    )


def site_sections(sites: Sites, stops: list[Stop]) -> list[Section]:
    in_lanes = [stop for stop in stops if stop.kind is LANES]
    by_day = [stop for stop in stops if stop.kind.shift == "day" and stop.kind is not LANES]
    by_evening = [stop for stop in stops if stop.kind.shift == "evening"]
    handcarts = _needed(in_lanes, sites, defaults.HANDCART, defaults.DAY)
    handcarts += bool(handcarts)  # a spare, since no other vehicle can stand in for one
    compactors = _needed(by_day, sites, defaults.COMPACTOR, defaults.DAY)
    tippers = _needed(by_evening, sites, defaults.TIPPER, defaults.EVENING)
    fleets = (
        {"handcart": handcarts, "tipper": tippers - tippers // 2, "compactor": compactors // 2},
        {"tipper": tippers // 2, "compactor": compactors - compactors // 2},
    )
    bays = math.ceil((handcarts + compactors) / _VEHICLES_PER_BAY) + 1
    tipping = defaults.FACILITY_ENTRIES | {"bays": Noted(bays, "vehicles that can unload at once")}
    depots = (
        Section(("depots", name), {**position_keys(point_m), "fleet": fleet})
        for (name, point_m), fleet in zip(sites.depots.items(), fleets, strict=True)
    )
    facilities = (
        Section(("facilities", name), {**position_keys(point_m), **tipping})
        for name, point_m in sites.facilities.items()
    )
    return [*depots, *facilities]


def _needed(stops: list[Stop], sites: Sites, vehicle: Section, shift: Section) -> int:
    if not stops:
        return 0
    points_m = np.array([stop.point_m for stop in stops])

    def mean_km(targets: dict[str, Floats]) -> float:
        gaps_m = [np.hypot(*(points_m - target).T) for target in targets.values()]
        return defaults.DETOUR_FACTOR * float(np.min(gaps_m, axis=0).mean()) / 1000

    area_km2 = shapely.multipoints(points_m).convex_hull.area / 1e6
    work = Workload(
        kg=sum(stop.kg for stop in stops),
        service_min=sum(stop.service_min for stop in stops),
        round_km=_TOUR_CONSTANT * defaults.DETOUR_FACTOR * math.sqrt(len(stops) * area_km2),
        tip_km=mean_km(sites.facilities),
        depot_km=mean_km(sites.depots),
        unload_min=defaults.FACILITY_ENTRIES["unload_min"].value,
    )
    return vehicles_needed(work, vehicle, shift)
