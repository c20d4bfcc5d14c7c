"""The recyclables study: three materials from rural sites, through depots to a sorting station."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.generate.draws import position_keys
from wastetwin.scenarios.generate.studies.draft import study_draft
from wastetwin.scenarios.model.stops import MOST_STOPS
from wastetwin.scenarios.write.draft import Draft
from wastetwin.scenarios.write.files import StopRow
from wastetwin.scenarios.write.toml_text import Noted, Section


class Material(NamedTuple):
    frequency: int  # in four weeks
    inbound_kg: int
    outbound_kg: int
    # Ours: the study publishes no amounts.
    density_kg_per_m3: int
    kg_per_bin: int  # at a visit
    share_of_bins: float


SITES = 230
MATERIALS = {
    "glass": Material(1, 4500, 12_000, 250, 250, 0.40),
    "paper": Material(4, 3400, 4000, 60, 95, 0.30),
    "plastic": Material(2, 600, 2000, 25, 33, 0.30),
}
MOST_SITES = MOST_STOPS // len(MATERIALS)

# Its section 5. Braking, lifting and idling are no part of its energy model.
_BINS_PER_SITE = 1622 / SITES
_BINS = {"empty_min": 7, "spacing_m": 650, "speed_kmh": 30}
_DRIVING = {"speed_kmh": 60, "cost_per_km": 0.7}
_UNLOAD_MIN = 15
_ENGINE = {
    "engine_friction_kj_per_rev_l": 0.2,
    "engine_rev_per_s": 33.3333,
    "engine_efficiency": 0.45,
    "drivetrain_efficiency": 0.4,
    "rolling_resistance": 0.01,
    "air_density_kg_per_m3": 1.204,
    "slope_degrees": 0,
    "fuel_kj_per_g": 43.2,
    "fuel_g_per_l": Noted(850, "implied by its figures"),
    "co2_kg_per_l": 2.672,
    "stopping_kmh": 0,
    "lifting_kj_per_kg": 0,
    "idles": False,
}
_BODY = ("kerb_kg", "engine_displacement_l", "drag_coefficient", "frontal_area_m2")
_INBOUND_FUEL = dict(zip(_BODY, (8000, 9, 0.77, 6.5), strict=True)) | _ENGINE
_OUTBOUND_FUEL = dict(zip(_BODY, (14_000, 11.7, 0.86, 8), strict=True)) | _ENGINE

# Ours: seven municipalities, each with where its seat lies and the depot that serves it today.
# The first five have that depot at their seat, and the fifth holds the sorting station.
_MUNICIPALITIES = (
    ((12, 96), "north"),
    ((74, 82), "east"),
    ((4, 42), "west"),
    ((28, -16), "south"),
    ((36, 52), "station"),
    ((72, 30), "station"),
    ((44, 108), "north"),
)
_DEPOTS = [depot for _, depot in _MUNICIPALITIES[:5]]
_SPREAD_KM = 13  # of a municipality's sites around its seat
_DETOUR_FACTOR = 1.3
_SIZE_SIGMA = 0.9  # of the log of a site's size: many hamlets and a few towns
_MOST_BINS = 14  # of one material at a site, so that a vehicle can empty them in one call
_BIN_M3 = 2.5
_SITES_PER_VEHICLE = 25  # ample at any one depot, since the study does not limit the fleet


def recyclables_files(site_count: int, seed: int) -> Draft:
    rng = np.random.default_rng(seed)
    seats = np.array([seat for seat, _ in _MUNICIPALITIES]) + rng.uniform(-3, 3, (7, 2))
    homes = rng.permutation(np.arange(site_count) % len(seats))
    points = seats[homes] + _SPREAD_KM * rng.normal(size=(site_count, 2)).clip(-2, 2)
    stops = list(_stops(points, homes, _bins(site_count, rng), rng))
    sections = [*_rules(), *_vehicles(), *_depots(seats, site_count)]
    arguments = f"recyclables DIR --stops {site_count} --seed {seed}"
    name, travel = f"Recyclables at {site_count:,} sites", {"detour_factor": _DETOUR_FACTOR}
    return study_draft(name, "km,fuel_kwh", arguments, sections, stops, travel, "EUR")


def _bins(site_count: int, rng: np.random.Generator) -> Ints:
    """(sites, materials). A site has one at least, but need not have every material."""
    shares = np.array([it.share_of_bins for it in MATERIALS.values()])
    sizes = rng.lognormal(0, _SIZE_SIGMA, site_count)
    bins = rng.multinomial(np.ones(site_count, np.int64), shares)
    weights = np.outer(sizes, shares)
    while missing := round(_BINS_PER_SITE * site_count) - bins.sum():
        chances = (weights * (bins < _MOST_BINS)).ravel()
        more = rng.multinomial(missing, chances / chances.sum()).reshape(bins.shape)
        bins = np.minimum(bins + more, _MOST_BINS)
    return np.asarray(bins)


def _stops(points: Floats, homes: Ints, bins: Ints, rng: np.random.Generator) -> Iterator[StopRow]:
    for number, (point, home, counts) in enumerate(zip(points, homes, bins, strict=True), 1):
        for (stream, material), count in zip(MATERIALS.items(), counts.tolist(), strict=True):
            if count:
                yield {
                    "id": f"{number}-{stream}",
                    **position_keys(point),
                    "kg": round(count * material.kg_per_bin * rng.uniform(0.8, 1.15)),
                    "stream": stream,
                    "site": str(number),
                    "depot": _MUNICIPALITIES[home][1],
                    "bins": count,
                }


def _rules() -> Iterator[Section]:
    yield Section(("calendar",), {"days": 28, "weekdays": ["mon", "tue", "wed", "thu", "fri"]})
    yield Section(("rules",), {"areas": Noted("today", "or by-stream, or by-depot")})
    yield Section(("bins",), _BINS)
    for name, it in MATERIALS.items():
        entries = {"frequency": it.frequency, "density_kg_per_m3": it.density_kg_per_m3}
        yield Section(("streams", name), entries | {"bin_m3": _BIN_M3})
    yield Section(("shifts", "day"), {"start": "08:00", "end": "16:00"})


def _vehicles() -> Iterator[Section]:
    for name, it in MATERIALS.items():
        body = {"streams": [name], "capacity_kg": it.inbound_kg}
        yield Section(("vehicles", name), body | _DRIVING, f"A truck on a day for {name}.")
        yield Section(("vehicles", name, "fuel"), _INBOUND_FUEL)
    held = {name: it.outbound_kg for name, it in MATERIALS.items()}
    yield Section(("outbound",), {"station": "station", "capacity_kg": held} | _DRIVING)
    yield Section(("outbound", "fuel"), _OUTBOUND_FUEL)


def _depots(seats: Floats, site_count: int) -> Iterator[Section]:
    trucks = max(2, math.ceil(site_count / _SITES_PER_VEHICLE))
    for name, seat in zip(_DEPOTS, seats, strict=False):
        entries = {
            "unload_min": _UNLOAD_MIN,
            "max_vehicles": Noted(trucks, "each takes any one material on a day"),
            "fleet": dict.fromkeys(MATERIALS, trucks),
        }
        yield Section(("depots", name), position_keys(seat) | entries)
