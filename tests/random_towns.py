"""Small seeded towns that mix the rules, for property tests."""

import random
import tempfile

from tests.random_hauls import haul_data
from tests.random_operations import add_operations
from tests.support import write_scenario


def _clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _place(rng):
    return {"x": round(rng.uniform(0, 8), 2), "y": round(rng.uniform(0, 8), 2)}


def _shifts(rng):
    start = rng.choice([6 * 60, 8 * 60, 20 * 60])
    change = start + rng.choice([90, 150, 200])
    spans = {"first": (start, change), "second": (change, change + rng.choice([90, 180]))}
    return dict(list(spans.items())[: rng.choice([1, 2, 2])])


def _vehicles(rng, streams):
    def priced(**vehicle):
        return vehicle | {
            "fixed_cost": rng.choice([0, 5, 40]),
            "crew_cost": rng.choice([0, 10]),
            "cost_per_km": rng.choice([0.2, 1.0]),
            "cost_per_hour": rng.choice([0, 12, 30]),
            "overtime_cost_per_hour": rng.choice([30, 60]),
            "co2_kg_per_km": 1.1,
            "accidents_per_million_km": 2,
        }

    return {
        "cart": priced(capacity_kg=150, speed_kmh=12, width_m=0.8, shifts=["first"]),
        "van": priced(capacity_kg=400, speed_kmh=35, width_m=1.8, streams=streams[:1]),
        "truck": priced(capacity_kg=rng.choice([500, 2000]), speed_kmh=25, width_m=2.5),
    }


def _facilities(rng, streams):
    accepts = (
        [streams, streams[:1], streams[-1:]] if rng.random() < 0.5 else [streams[:1], streams[-1:]]
    )
    return {
        f"tip{number}": _place(rng) | {"accepts": taken, "unload_min": rng.choice([0, 4, 10])}
        for number, taken in enumerate(accepts if rng.random() < 0.85 else [])
    }


def _stop(rng, name, streams, shifts, window_share):
    shift = rng.choice([*shifts, ""])
    start, end = shifts.get(shift) or rng.choice(list(shifts.values()))
    stop = {"id": name, **_place(rng), "stream": rng.choice(streams), "shift": shift}
    stop["kg"] = rng.choices([rng.randint(10, 140), rng.randint(160, 900), 0], [12, 2, 1])[0]
    stop["service_min"] = rng.choice([0, 2, 5])
    stop["width_m"] = rng.choices(["", 2.0, 1.0, 0.5], [14, 3, 3, 1])[0]
    stop["unserved_cost_per_t"] = rng.choices(["", 40], [9, 1])[0]
    stop["late_cost_per_min"] = rng.choices(["", 3], [4, 1])[0]
    if rng.random() < window_share:
        opens = rng.randint(start - 20, end - 20)
        stop["earliest"] = rng.choice([_clock(opens), _clock(opens), ""])
        stop["latest"] = rng.choice([_clock(opens + rng.choice([15, 60]))] * 2 + [""])
    return stop


def town_data(seed, most_stops=14, haul=False, operations=()):
    """The settings and the stops of a town. Its facilities have no limit on bays.

    `operations` are names from `random_operations.OPERATIONS`. Each adds its rule to the town.
    """
    rng = random.Random(seed)
    shifts = _shifts(rng)
    streams = ["mixed", "glass"][: rng.choice([1, 1, 2])]
    penalty = rng.choice([{}, {"unserved_cost_per_t": 150}, {"unserved_cost_per_t": 2000}])
    vehicles = _vehicles(rng, streams)
    document = {
        "travel": {"kind": "plane"},
        "rules": {
            "windows": rng.choice(["soft", "hard"]),
            "early_cost_per_min": rng.choice([0, 0.3]),
            "late_cost_per_min": 1.0,
        },
        "streams": {name: {"processing_cost_per_t": 20, **penalty} for name in streams},
        "shifts": {
            name: {"start": _clock(a), "end": _clock(b), "max_overtime_min": rng.choice([0, 30])}
            for name, (a, b) in shifts.items()
        },
        "vehicles": vehicles,
        "depots": {
            f"yard{number}": _place(rng)
            | {"fleet": {v: rng.choice([0, 1, 1, 2]) for v in vehicles}}
            for number in range(rng.choice([1, 2]))
        },
        "facilities": _facilities(rng, streams),
        "uncertainty": {
            "demand": rng.choice(["gamma", "lognormal", "normal", "poisson"]),
            **{
                key: rng.choice([0, 0.2, 0.5])
                for key in ("demand_cv", "day_cv", "travel_cv", "service_cv")
            },
        },
    }
    window_share = rng.choice([0, 0.3, 0.9])
    count = rng.randint(1, most_stops)
    stops = [_stop(rng, f"s{k}", streams, shifts, window_share) for k in range(count)]
    if haul and document["facilities"]:
        document["haul"] = haul_data(rng, list(document["facilities"]), shifts["first"][0])
    add_operations(document, stops, shifts, seed, operations)
    return document, stops


def town_from(document, stops):
    with tempfile.TemporaryDirectory() as folder:
        return write_scenario(folder, document, stops)


def random_town(seed, most_stops=14, haul=False, operations=()):
    """With `haul`, a town that has facilities also ships what they receive."""
    return town_from(*town_data(seed, most_stops, haul, operations))
