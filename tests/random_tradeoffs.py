"""Mixes the rules of docs/vehicles.md, emissions.md and siting.md into a random town."""

import copy


def _shared_stops(rng, document, stops, shifts):
    """Most stops now hold glass too. One facility takes both streams."""
    streams = document["streams"]
    streams.setdefault("glass", copy.copy(streams["mixed"]))["processing_cost_per_t"] = 35
    tips = [site for site in document["facilities"].values() if not site.get("transfer")]
    for tip in tips[:1]:
        tip["accepts"] = ["mixed", "glass"]
    for stop in stops:
        stream, kg = stop.pop("stream"), stop.pop("kg")
        glass_kg = round(kg * rng.uniform(0.1, 0.6)) if rng.random() < 0.7 else None
        parts = {stream: kg} if glass_kg is None else {"mixed": kg - glass_kg, "glass": glass_kg}
        stop |= {f"{name}_kg": parts.get(name, "") for name in streams}


def _compartments(rng, document, stops, shifts):
    """Transfer points go. Where there are two streams, most facilities take only one."""
    streams, truck = list(document["streams"]), document["vehicles"]["truck"]
    sites = document["facilities"] = {
        name: site for name, site in document["facilities"].items() if not site.get("transfer")
    }
    disruptions = document.get("disruptions", {})
    disruptions["closed"] = [name for name in disruptions.get("closed", ()) if name in sites]
    for number, site in enumerate(sites.values()) if rng.random() < 0.7 else ():
        site["accepts"] = [streams[number % len(streams)]]
    truck.pop("capacity_m3", None)
    truck["compartments_kg"] = {name: rng.choice([150, 300, 900]) for name in streams}
    if rng.random() < 0.6:
        del truck["capacity_kg"]


def _hired(rng, document, stops, shifts):
    if document["facilities"]:
        terms = {"hired": True, "fixed_cost": rng.choice([8, 30, 60])}
        document["vehicles"]["hired"] = document["vehicles"]["truck"] | terms


def _loading(rng, document, stops, shifts):
    document["rules"] |= {"early_weight": rng.choice([0.5, 1]), "late_weight": rng.choice([1, 3])}
    for vehicle in document["vehicles"].values():
        by_stream = {name: rng.choice([5, 30]) for name in document["streams"]}
        vehicle["loading_min_per_t"] = rng.choice([0, 12, by_stream])
        vehicle["wait_cost_per_hour"] = rng.choice([0, 20])


def _length(rng, document, stops, shifts):
    for vehicle in document["vehicles"].values():
        vehicle["max_route_km"] = rng.choice([15, 25, 40])


ENGINE = {
    "kerb_kg": 3000,
    "co2_kg_per_l": 2.7,
    "engine_friction_kj_per_rev_l": 0.25,
    "engine_rev_per_s": 30,
    "engine_displacement_l": 4,
    "drag_coefficient": 0.8,
    "air_density_kg_per_m3": 1.1,
    "frontal_area_m2": 6,
    "rolling_resistance": 0.03,
    "slope_degrees": 1,
    "drivetrain_efficiency": 0.45,
    "engine_efficiency": 0.8,
    "fuel_kj_per_g": 43,
    "fuel_g_per_l": 835,
    "stopping_kmh": 20,
    "lifting_kj_per_kg": 3,
    "idles": False,
}


def _emissions(rng, document, stops, shifts):
    for vehicle in (it for name, it in document["vehicles"].items() if name != "cart"):
        vehicle["euro_class"] = rng.choice(["II", "V", "VI"])
        vehicle["co2_kg_per_hour"] = rng.choice([0, 9])
        vehicle["pollutants_g_per_km"] = rng.choice([{}, {"co": 0.9}])
        vehicle["pollutants_g_per_hour"] = rng.choice([{}, {"nox": 40}])
        vehicle["fuel"] = rng.choice([{}, ENGINE]) | {"price_per_l": rng.choice([0, 1.5, 4])}


def _speeds(rng, document, stops, shifts):
    van = document["vehicles"]["van"]
    van |= {"speed_kmh": 90, "min_speed_kmh": 20, "cost_per_hour": rng.choice([0, 3])}
    van["fuel"] = van.get("fuel", {}) | {"price_per_l": 2}


def _depot_limits(rng, document, stops, shifts):
    for depot in document["depots"].values():
        depot |= rng.choice([{}, {"max_vehicles": 1}, {"max_vehicles": 2}])
        depot |= rng.choice([{}, {"capacity_kg": 300}, {"capacity_kg": 900}])


def _siting(rng, document, stops, shifts):
    def costs():
        return {"opening_cost": rng.choice([0, 20, 90]), "running_cost": rng.choice([0, 6])}

    document["siting"] = {
        "centres_per_stream": rng.choice([1, 1, 2]),
        "write_off_days": rng.choice([1, 4]),
    }
    tips = [site for site in document["facilities"].values() if not site.get("transfer")]
    for site in (*document["depots"].values(), *tips):
        site |= {"candidate": True, **costs()} if rng.random() < 0.8 else {"running_cost": 3}
    for tip in tips:
        if tip.get("candidate") and rng.random() < 0.5:
            kinds = [tip.pop("accepts"), [rng.choice(list(document["streams"]))]]
            tip["technologies"] = {
                f"t{k}": {"accepts": it, **costs()} for k, it in enumerate(kinds)
            }


ADDERS = {
    "shared stops": _shared_stops,
    "compartments": _compartments,
    "length": _length,
    "loading": _loading,
    "emissions": _emissions,
    "hired": _hired,
    "speeds": _speeds,
    "depot limits": _depot_limits,
    "siting": _siting,
}
TRADEOFFS = tuple(ADDERS)
