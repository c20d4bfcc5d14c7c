"""Starting figures for the road and rail stage, each with its source or marked as assumed."""

import math
from collections.abc import Mapping

from wastetwin.scenarios.write.toml_text import Noted, Section

PACK_KG = 6000
PACKS_PER_TRUCK = 2
HANDLING_MIN = 10
TOWN_KMH = 25  # assumed, as are the other two speeds
HIGHWAY_KMH = 65
RAIL_KMH = 50
_PACKS_PER_PRESS = 30  # in a day; assumed, as is the next
_PACKS_PER_CRANE = 120
_DRIVING_DAY_MIN = 540

HAUL = Section(
    ("haul",),
    {
        "pack_kg": Noted(PACK_KG, "one sealed container"),
        "pack_min": 10,
        "cost_per_pack": 15,
        "windows": Noted("hard", 'or "soft": loading may run late, at a price'),
        "missed_train": Noted("wait", 'or "road"'),
        "waiting_cost_per_pack": 150,
    },
    "The onward haul: facilities pack what they receive, and it leaves by rail or by road.",
    "The size of a pack, the times and the prices are assumed.",
)


def sized_for(section: Section, daily_kg: float) -> Section:
    """[haul], a station or a train, with as many presses, cranes or wagons as a town needs."""
    packs = daily_kg / PACK_KG
    presses, cranes = (max(1, math.ceil(packs / n)) for n in (_PACKS_PER_PRESS, _PACKS_PER_CRANE))
    factors = {"pack_min": 1 / presses, "load_min_per_pack": 1 / cranes, "capacity_packs": cranes}
    sized = section.values.keys() & factors
    return section.changed(**{key: round(section.values[key] * factors[key], 2) for key in sized})


def trucks_needed(daily_kg: float, one_way_min: float) -> int:
    """Enough to take it all by road, so that rail can be compared with that."""
    trips = math.ceil(daily_kg / (PACK_KG * PACKS_PER_TRUCK))
    trips_per_truck = max(1, int(_DRIVING_DAY_MIN / (2 * (one_way_min + HANDLING_MIN))))
    return max(1, math.ceil(trips / trips_per_truck))


def container_trucks(fleet: Mapping[str, int]) -> Section:
    entries = {
        "fleet": Noted(dict(fleet), "by facility"),
        "capacity_packs": PACKS_PER_TRUCK,
        "handling_min": HANDLING_MIN,
        "fixed_cost": 90,
        "cost_per_km": 1.1,
        "cost_per_hour": 28,
        "co2_kg_per_km": Noted(0.94, "mean of empty and full, rigid over 17 t (UK government)"),
    }
    return Section(("haul", "trucks"), entries, guess="Numbers, times and prices are assumed.")


def station(name: str, position: Mapping[str, float], guess: str = "") -> Section:
    """`position` holds lon and lat, or x and y."""
    entries = {
        **position,
        "windows": {
            "midday": {"opens": "11:00", "closes": "15:30"},
            "night": {"opens": "23:00", "closes": "04:30"},
        },
        "load_min_per_pack": 5,
        "cost_per_pack": 20,
        "late_cost_per_min": 5,
    }
    assumed = "The loading windows (hours with few passengers), rate and prices are assumed."
    return Section(("haul", "stations", name), entries, guess=f"{guess} {assumed}".strip())


TRAIN = Section(
    ("haul", "trains", "freight"),
    {
        "capacity_packs": 40,
        "fixed_cost": 250,
        "cost_per_km": 1.5,
        "cost_per_t_km": 0.03,
        "co2_kg_per_t_km": Noted(0.0278, "freight train (UK government factors, 2025)"),
    },
    guess="The size and prices are assumed, as for wagons on a train that runs anyway.",
)


def road(name: str, between: tuple[str, str], km: float, kmh: float, guess: str = "") -> Section:
    accidents = Noted(1.0, "police-reported crashes of large trucks (FMCSA, 2016)")
    return Section(("haul", "roads", name), _link(between, km, kmh, accidents), guess=guess)


def rail(name: str, between: tuple[str, str], km: float, guess: str = "") -> Section:
    accidents = Noted(0.374, "significant accidents, all trains (EU Agency for Railways, 2024)")
    return Section(("haul", "rails", name), _link(between, km, RAIL_KMH, accidents), guess=guess)


def _link(between: tuple[str, str], km: float, kmh: float, accidents: Noted) -> dict[str, object]:
    return {
        "between": between,
        "km": round(km, 2),
        "travel_min": round(60 * km / kmh, 1),
        "accidents_per_million_km": accidents,
    }
