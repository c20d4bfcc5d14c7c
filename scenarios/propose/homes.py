"""Estimates where people live, from a map's buildings or else from its residential streets."""

import math
from statistics import median

import numpy as np
import shapely

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.propose.features import Feature
from wastetwin.scenarios.propose.ground import TownMap
from wastetwin.scenarios.propose.stop import Estimate, Position, Stop, as_position
from wastetwin.scenarios.streets.measures import metres
from wastetwin.scenarios.streets.street_map import Street, StreetMap
from wastetwin.scenarios.travel.direct import great_circle_km
from wastetwin.scenarios.write.defaults import KG_PER_PERSON_DAY, PERSONS_PER_HOME

# All the figures below are assumptions.
FLOOR_M2_PER_PERSON = 50  # gross, with walls and stairs
UNTYPED_HOME_SHARE = 0.6  # of the floors of a building that is tagged only building=yes
FRONTAGE_M = 10  # of one home, where the map has no buildings
_LEVEL_M = 3.0
_MOST_LEVELS = 120
_SHED_M2 = 25
_HOUSE_M2 = 200  # an untyped building up to this size is taken for a house
_HOUSE_LEVELS, _BLOCK_LEVELS = 2.0, 3.0
_LEAST_STATED_BLOCKS = 10  # before the town's own median is trusted
_MOST_GUESSED_LEVELS = 6.0  # mappers state the levels of towers first
_LEAST_BUILDINGS_PER_KM = 1.0  # of residential street; with fewer, they were not mapped

_ONE_FAMILY = {
    *("house", "detached", "semidetached_house", "semi", "bungalow", "farm", "villa"),
    *("cabin", "static_caravan", "houseboat", "stilt_house", "ger"),
}
_DWELLINGS = {"apartments", "residential", "terrace", "dormitory", *_ONE_FAMILY}
_OTHER_USES = {
    *("amenity", "shop", "office", "tourism", "leisure", "craft", "man_made", "power"),
    *("industrial", "military", "railway", "public_transport", "aeroway", "healthcare"),
}
_UNINHABITED = {
    "landuse": (
        *("industrial", "depot", "landfill", "quarry", "railway", "port", "garages"),
        *("retail", "cemetery", "allotments", "greenhouse_horticulture"),
    ),
    "amenity": ("school", "university", "college", "hospital"),
}


def estimate_homes(town: TownMap) -> Estimate:
    """One stop for each building, or for each few metres of street. They are grouped later."""
    buildings = _dwellings(town.features)
    residential = _streets_of(town.streets, ("residential", "living_street"))
    street_km = sum(_chainage_m(street)[-1] for street in residential) / 1000
    if buildings and len(buildings) >= _LEAST_BUILDINGS_PER_KM * street_km:
        return _from_buildings(buildings)
    others = _streets_of(town.streets, ("unclassified", "road", "tertiary", "secondary"))
    walked = _streets_of(town.streets, ("pedestrian",))
    lanes = [street for street in walked if street.name and street.tags.get("area") != "yes"]
    lived_in = (residential or others) + lanes
    return _from_streets(lived_in or list(town.streets.streets), len(buildings))


def _home(position: Position, persons: float, radius_m: float = 0.0) -> Stop:
    kg = persons * KG_PER_PERSON_DAY
    return Stop("", position, kg, "household", "day", is_home=True, radius_m=radius_m)


def _dwellings(features: list[Feature]) -> list[Feature]:
    grounds = shapely.STRtree([f.shape for f in features if f.area_m2 and f.has(_UNINHABITED)])

    def may_be_lived_in(building: Feature) -> bool:
        return (
            building.area_m2 >= _SHED_M2
            and not _OTHER_USES & building.tags.keys()
            and not len(grounds.query(shapely.Point(building.position), "within"))
        )

    return [
        feature
        for feature in features
        if (kind := feature.tags.get("building")) in _DWELLINGS
        or (kind == "yes" and may_be_lived_in(feature))
    ]


def _from_buildings(buildings: list[Feature]) -> Estimate:
    stated = [_stated_levels(building) for building in buildings if not _is_house(building)]
    known = [levels for levels in stated if levels]
    trusted = len(known) >= _LEAST_STATED_BLOCKS
    block_levels = min(median(known), _MOST_GUESSED_LEVELS) if trusted else _BLOCK_LEVELS
    homes = [
        _home(building.position, _persons(building, block_levels), math.sqrt(building.area_m2) / 2)
        for building in buildings
    ]
    why = (
        f"Homes are estimated from {len(buildings):,} buildings: footprint times levels "
        f"({_HOUSE_LEVELS:g} for a house and {block_levels:g} for a block where the map has "
        f"none), {FLOOR_M2_PER_PERSON} m2 a person, and {UNTYPED_HOME_SHARE:.0%} of that where "
        f"the use is not mapped. {_amount(homes)}"
    )
    return Estimate(homes, {"homes": why})


def _is_house(building: Feature) -> bool:
    kind = building.tags["building"]
    return kind in _ONE_FAMILY or (kind != "apartments" and building.area_m2 <= _HOUSE_M2)


def _stated_levels(building: Feature) -> float | None:
    counted = metres(building.tags.get("building:levels", ""))  # a bare number reads the same
    measured = metres(building.tags.get("height", "")) / _LEVEL_M
    return next((max(1, round(n)) for n in (counted, measured) if n <= _MOST_LEVELS), None)


def _persons(building: Feature, block_levels: float) -> float:
    if building.tags["building"] in _ONE_FAMILY or not building.area_m2:
        return PERSONS_PER_HOME
    levels = _stated_levels(building) or (_HOUSE_LEVELS if _is_house(building) else block_levels)
    share = UNTYPED_HOME_SHARE if building.tags["building"] == "yes" else 1.0
    return max(1.0, share * levels * building.area_m2 / FLOOR_M2_PER_PERSON)


def _streets_of(street_map: StreetMap, classes: tuple[str, ...]) -> list[Street]:
    return [way for way in street_map.streets if way.highway in classes and way.has_kerb]


def _chainage_m(street: Street) -> Floats:
    steps_km = great_circle_km(street.positions[:-1], street.positions[1:])
    return np.concatenate([[0.0], 1000 * np.cumsum(steps_km)])


def _from_streets(streets: list[Street], building_count: int) -> Estimate:
    homes = []
    for street in streets:
        chainage_m = _chainage_m(street)
        count = max(1, round(chainage_m[-1] / FRONTAGE_M))
        doors_m = (np.arange(count) + 0.5) * chainage_m[-1] / count
        doors = np.column_stack([np.interp(doors_m, chainage_m, x) for x in street.positions.T])
        homes += [_home(as_position(door), 2 * PERSONS_PER_HOME) for door in doors]
    why = (
        f"The map has too few buildings ({building_count} that may be homes), so homes are "
        f"estimated from its residential streets: one every {FRONTAGE_M} m on each side, which "
        f"is far too few for blocks of flats. {_amount(homes)}"
    )
    return Estimate(homes, {"homes": why}, (why,))


def _amount(homes: list[Stop]) -> str:
    persons = sum(home.kg for home in homes) / KG_PER_PERSON_DAY
    return (
        f"That makes about {float(f'{persons:.2g}'):,.0f} people, each with {KG_PER_PERSON_DAY} kg "
        "a day (the EU mean), collected daily."
    )
