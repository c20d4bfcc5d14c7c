"""Mixes the one-day rules of docs/recyclables.md into a random town."""

from tests.random_tradeoffs import ENGINE


def _bins(rng, document, stops, shifts):
    document["bins"] = {
        "empty_min": rng.choice([0, 0.5, 1]),
        "spacing_m": rng.choice([50, 300]),
        "speed_kmh": rng.choice([12, 40]),
    }
    for stop in stops:
        stop["bins"] = rng.choice(["", 1, 2, 5])


def _tip_at_depots(document):
    """Facilities go, with all that needs one."""
    document["facilities"] = {}
    document.pop("haul", None)
    document["vehicles"].pop("hired", None)
    document.get("disruptions", {})["closed"] = []


def _depot_unloading(rng, document, stops, shifts):
    _tip_at_depots(document)
    for depot in document["depots"].values():
        depot["unload_min"] = rng.choice([0, 6, 20])


def _outbound(rng, document, stops, shifts):
    _tip_at_depots(document)
    document["depots"]["sorting"] = {"x": rng.randint(-20, 20), "y": 12}
    standing = [name for name, depot in document["depots"].items() if not depot.get("candidate")]
    by_stream = {name: rng.choice([400, 3000]) for name in document["streams"]}
    document["outbound"] = {
        "station": rng.choice(standing),
        "capacity_kg": rng.choice([1000, by_stream, by_stream]),
        "speed_kmh": 50,
        "handling_min": rng.choice([0, 25]),
        "cost_per_km": rng.choice([0.5, 3]),
        "cost_per_hour": rng.choice([0, 40]),
        "co2_kg_per_km": rng.choice([0, 0.4]),
        "fuel": rng.choice([{}, ENGINE]) | {"price_per_l": rng.choice([0, 1.5])},
    }


def _areas(rng, document, stops, shifts):
    document["vehicles"].pop("hired", None)
    document["rules"]["areas"] = "today"
    depots = [name for name, depot in document["depots"].items() if "fleet" in depot]
    for number, stop in enumerate(stops):
        stop["depot"] = rng.choice(depots + [""] * bool(number))


ADDERS = {
    "bins": _bins,
    "depot unloading": _depot_unloading,
    "areas": _areas,
    "outbound": _outbound,
}
RECYCLING = tuple(ADDERS)
