"""Small seeded `[haul]` tables that mix the rules, for property tests."""

from wastetwin.scenarios.model.clock import format_clock


def _link(rng, one, other, minutes):
    return {
        "between": rng.sample([one, other], 2),
        "km": rng.randint(1, 60),
        "travel_min": rng.choice(minutes),
        "accidents_per_million_km": rng.choice([0.4, 1, 5]),
    }


def _station(rng, start_min):
    windows, opens_min = {}, start_min
    for name in ["early", "late"][: rng.choice([1, 2, 2])]:
        opens_min += rng.choice([70, 150, 300])
        closes_min = opens_min + rng.choice([20, 60])
        windows[name] = {"opens": format_clock(opens_min), "closes": format_clock(closes_min)}
    return {
        "windows": windows,
        "load_min_per_pack": rng.choice([0, 4, 12.5]),
        "cost_per_pack": rng.choice([0, 3]),
        "late_cost_per_min": rng.choice([0.1, 2]),
        "max_late_min": rng.choice([15, 90]),
    }


def _train(rng):
    return {
        "capacity_packs": rng.choice([2, 4, 20]),
        "fixed_cost": rng.choice([0, 20, 90]),
        "cost_per_km": rng.choice([0, 0.2]),
        "cost_per_t_km": rng.choice([0, 0.3]),
        "co2_kg_per_km": rng.choice([0, 2]),
        "co2_kg_per_t_km": 0.03,
    }


def _trucks(rng, facilities):
    return {
        "fleet": {name: rng.choice([0, 1, 1, 1, 1, 2, 2, 3]) for name in facilities},
        "capacity_packs": rng.choice([1, 2, 3]),
        "handling_min": rng.choice([0, 5]),
        "fixed_cost": rng.choice([0, 50]),
        "cost_per_km": rng.choice([0.2, 1]),
        "cost_per_hour": rng.choice([0, 30]),
        "co2_kg_per_km": 1,
    }


def _network(rng, facilities, stations):
    near, far = [0, 10, 17.3, 40], [45, 100, 170.1]
    roads = [_link(rng, "fork", place, near) for place in [*facilities, *stations]]
    roads += [_link(rng, name, rng.choice(stations), near) for name in facilities]
    roads += [_link(rng, "fork", rng.choice(["plant", "pit"]), far)]
    rails = [_link(rng, name, "plant", far) for name in stations]
    rails += [_link(rng, "plant", "pit", far), _link(rng, stations[0], "pit", far)]
    return {
        "roads": {f"road{number}": link for number, link in enumerate(roads)},
        "rails": {f"rail{number}": link for number, link in enumerate(rails)},
    }


def haul_data(rng, facilities, start_min):
    shipping = facilities[: rng.choice([1, 3, 3, 3])]
    stations = ["north", "south"][: rng.choice([1, 2])]
    trains = {"short": _train(rng), "long": _train(rng) | {"per_day": 1, "destinations": ["pit"]}}
    return {
        "pack_kg": rng.choice([150, 400]),
        "pack_min": rng.choice([0, 7]),
        "cost_per_pack": 2,
        "facilities": shipping,
        **rng.choice([{}, {}, {"end": format_clock(start_min + 400)}]),
        "windows": rng.choice(["soft", "hard"]),
        "missed_train": rng.choice(["wait", "road"]),
        "waiting_cost_per_pack": 70,
        "prefer_rail": rng.random() < 0.2,
        "weights": rng.choice([{}, {"co2_kg": 0.5, "accidents": 1e5}, {"cost": 0, "co2_kg": 1}]),
        "trucks": _trucks(rng, shipping),
        "stations": {name: _station(rng, start_min) for name in stations},
        "trains": trains,
        "destinations": {
            "plant": {"gate_fee_per_t": 40, **rng.choice([{}, {"capacity_packs": 3}])},
            "pit": {"gate_fee_per_t": rng.choice([0, 90])},
        },
        "junctions": {"fork": {}},
        **_network(rng, shipping, stations),
    }
