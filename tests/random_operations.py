"""Mixes the rules of docs/operations.md into a random town. Each draws its own numbers."""

import random

from tests import random_recycling, random_tradeoffs


def _clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _span(shifts):
    return min(start for start, _ in shifts.values()), max(end for _, end in shifts.values())


def _transfer(rng, document, stops, shifts):
    """Carts now go on foot, and every depot has one, and a truck."""
    document["vehicles"]["cart"]["network"] = "foot"
    for depot in document["depots"].values():
        depot["fleet"] |= {kind: max(1, depot["fleet"][kind]) for kind in ("cart", "truck")}
    streams = list(document["streams"])
    for number in range(rng.choice([1, 2]) if document["facilities"] else 0):
        near = rng.choice([*document["depots"].values(), *stops])
        document["facilities"][f"point{number}"] = {
            **{axis: round(near[axis] + rng.uniform(-1, 1), 2) for axis in "xy"},
            "transfer": True,
            "accepts": rng.choice([streams, streams, streams[:1]]),
            "unload_min": rng.choice([0, 2]),
            "service_min": rng.choice([0, 3, 8]),
        }


def _hours(rng, document, stops, shifts):
    start, end = _span(shifts)
    for site in document["facilities"].values():
        opens = start + rng.choice([-60, 20, 45, 70])
        if rng.random() < 0.6:
            site["opens"] = _clock(opens)
        if rng.random() < 0.6:
            site["closes"] = _clock(rng.randint(opens + 15, max(opens + 15, end + 20)))


def _breaks(rng, document, stops, shifts):
    for name, (start, end) in shifts.items():
        breaks, latest = [], start
        for _ in range(rng.choice([1, 1, 2])):
            earliest = latest + rng.randint(5, (end - start) // 3)
            latest = earliest + rng.choice([0, 10, 30])
            times = {"earliest": _clock(earliest), "latest": _clock(latest)}
            if latest <= end:
                breaks.append(times | {"duration_min": rng.choice([5, 15])})
        document["shifts"][name]["breaks"] = breaks


def _traffic(rng, document, stops, shifts):
    start, end = _span(shifts)
    document["traffic"] = {}
    for number in range(rng.choice([1, 2, 3])):
        begins = rng.randint(start - 30, end - 20)
        document["traffic"][f"period{number}"] = {
            "start": _clock(begins),
            "end": _clock(begins + rng.choice([15, 45, 120])),
            "speed_factor": rng.choice([0.4, 0.7, 1.5]),
        }


def _volume(rng, document, stops, shifts):
    for name, stream in document["streams"].items():
        stream["density_kg_per_m3"] = {"mixed": rng.choice([60, 120]), "glass": 300}[name]
    for vehicle in document["vehicles"].values():
        if rng.random() < 0.8:
            vehicle["compaction"] = compaction = rng.choice([1, 1, 4])
            vehicle["capacity_m3"] = vehicle["capacity_kg"] / rng.choice([100, 150]) / compaction


def _neighbourhoods(rng, document, stops, shifts):
    document["uncertainty"] |= {"neighbourhood_cv": rng.choice([0.2, 0.6]), "neighbourhood_km": 3}
    for stop in stops:
        stop["neighbourhood"] = rng.choice(["old town", "harbour", ""])


def _calendar(rng, document, stops, shifts):
    document["uncertainty"] |= {
        "weekday_factors": {"mon": 1.3, "fri": 0.7},
        "month_factors": {"jan": 0.8, "dec": 1.2},
        "first_date": f"2025-12-{rng.randint(20, 31)}",
        "collection_days": ["mon", "tue", "wed", "thu", "fri", "sat"][: rng.choice([5, 6])],
    }


def _incidents(rng, document, stops, shifts):
    for vehicle in document["vehicles"].values():
        vehicle["accidents_per_million_km"] = rng.choice([2, 10_000])
        vehicle["breakdowns_per_million_km"] = rng.choice([0, 20_000, 100_000])
        for kind in ("accident", "breakdown"):
            vehicle[f"{kind}_delay_min"] = rng.choice([0, 10, 40])
            vehicle[f"{kind}_stop_share"] = rng.choice([0, 0.3, 1])


def _disruptions(rng, document, stops, shifts):
    missing = [
        {"depot": name, "vehicle": vehicle, **rng.choice([{}, {"shift": rng.choice([*shifts])}])}
        for name, depot in document["depots"].items()
        for vehicle, count in depot["fleet"].items()
        if count and rng.random() < 0.25
    ]
    closed = [name for name in document["facilities"] if rng.random() < 0.25]
    document["disruptions"] = {"missing": missing, "closed": closed}


def _runs(rng, document, stops, shifts):
    document["uncertainty"]["run_days"] = rng.choice([2, 3, 5])


# A plan is made and checked under the first five. The others show only in a replay.
_PLANNED = {
    "transfer": _transfer,
    "hours": _hours,
    "breaks": _breaks,
    "traffic": _traffic,
    "volume": _volume,
}
_ADDERS = _PLANNED | {
    "neighbourhoods": _neighbourhoods,
    "calendar": _calendar,
    "incidents": _incidents,
    "disruptions": _disruptions,
    "runs": _runs,
}
PLANNED_OPERATIONS, OPERATIONS = tuple(_PLANNED), tuple(_ADDERS)


def add_operations(document, stops, shifts, seed, operations):
    adders = _ADDERS | random_tradeoffs.ADDERS | random_recycling.ADDERS
    for name in sorted(operations, key=list(adders).index):
        adders[name](random.Random(f"{seed} {name}"), document, stops, shifts)


def some_operations(seed, among=OPERATIONS):
    """A mix in which each rule is more often present than not."""
    rng = random.Random(f"{seed} mix")
    return tuple(name for name in among if rng.random() < 0.6)
