"""Seeded towns that mix every rule of a day, and plans for them from the sound to the senseless."""

import random

from tests.hand_plans import hand_plan
from tests.random_operations import some_operations
from tests.random_recycling import RECYCLING
from tests.random_towns import town_data
from tests.random_tradeoffs import TRADEOFFS
from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection
from wastetwin.optim.haul.planner import plan_haul
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul.plan import HaulPlan, TrainRun, Trip
from wastetwin.scenarios.haul.stage import Stage

SEEDS = range(176)


def mixed_town_data(seed):
    rng = random.Random(f"{seed} engines")
    operations = some_operations(seed) + (() if seed < 80 else some_operations(-seed, TRADEOFFS))
    operations += () if seed < 160 else some_operations(seed, RECYCLING)
    document, stops = town_data(seed, 25, haul=seed % 4 > 0, operations=operations)
    document["rules"]["unloading"] = rng.choice(["planned", "when-full", "best"])
    for facility in document["facilities"].values():
        facility |= rng.choice([{}, {"bays": 1}, {"bays": 1, "unload_min": 12}, {"bays": 2}])
    for station in document.get("haul", {}).get("stations", {}).values():
        for window in station["windows"].values():
            window["cancelled"] = rng.random() < 0.15
    if "haul" in document and rng.random() < 0.5:
        _crowd_the_stations(document)
    for absence in document.get("disruptions", {}).get("missing", ()):
        absence["number"] = document["depots"][absence["depot"]]["fleet"][absence["vehicle"]]
    if {"shared stops", "compartments"} <= set(operations) and rng.random() < 0.6:
        add_streams(document, stops, rng)
    for stop in stops:
        stop["early_cost_per_min"] = rng.choice(["", 2])
    return document, stops


def add_streams(document, stops, rng):
    """Two more, with facilities to spare, so that chains are long and there is a choice."""
    for name in ("paper", "food"):
        prices = {"processing_cost_per_t": rng.randint(5, 90), "unserved_cost_per_t": 400}
        document["streams"][name] = prices | {"density_kg_per_m3": rng.choice([50, 400])}
        for vehicle in document["vehicles"].values():
            if "compartments_kg" in vehicle:
                vehicle["compartments_kg"][name] = rng.choice([60, 200])
        if isinstance(held := document.get("outbound", {}).get("capacity_kg"), dict):
            held[name] = 900
        for stop in stops:
            stop[f"{name}_kg"] = rng.choice(["", rng.randint(5, 50)])
    if "haul" in document:
        document["haul"].setdefault("facilities", list(document["facilities"]))
    for number, tip in enumerate(list(document["facilities"].values())):
        for name in ("paper", "food"):
            hours = {key: tip[key] for key in ("opens", "closes") if key in tip}
            document["facilities"][f"{name}{number}"] = rng.choice([{}, hours]) | {
                **{axis: round(rng.uniform(0, 8), 2) for axis in "xy"},
                "accepts": rng.choice([[name], [name, "glass"]]),
                "unload_min": 2,
                "bays": 1,
            }


def _crowd_the_stations(document):
    """Many small packs on uncertain roads, so that loads reach their trains too late."""
    haul, trucks = document["haul"], document["haul"]["trucks"]
    document["uncertainty"]["travel_cv"] = 0.8
    haul |= {"pack_kg": 45, "pack_min": 1}
    trucks |= {"capacity_packs": 4, "fleet": dict.fromkeys(trucks["fleet"], 3)}
    for station in haul["stations"].values():
        station["load_min_per_pack"] = 9
    for train in haul["trains"].values():
        train["capacity_packs"] = 12


def searched_plan(town, seed):
    plan = plan_collection(town, Budget(seconds=None, iterations=100, seed=seed, workers=1)).plan
    if town.settings.haul:
        haul = plan_haul(town, check_plan(town, plan).deliveries, quick=True).plan
        plan = plan.model_copy(update={"haul": haul})
    return plan


def odd_plan(town, seed):
    """Feasible rounds that no optimiser would make, and a haul that pays no heed to them."""
    haul = town.settings.haul and _any_haul(Stage.of(town.settings), random.Random(seed))
    return hand_plan(town, seed).model_copy(update={"haul": haul})


def infeasible_plan(town, seed):
    """Places are dropped, added and listed twice, and a vehicle may have two routes in a shift."""
    rng, plan = random.Random(seed), odd_plan(town, seed)
    places = [*town.stops.ids, *town.settings.facilities]

    def spoilt(route):
        visits = [name for name in route.visits if rng.random() < 0.85]
        for _ in range(rng.choice([0, 2, 6])):
            visits.insert(rng.randint(0, len(visits)), rng.choice(places))
        return route.model_copy(update={"visits": tuple(visits), "number": 1})

    return plan.model_copy(update={"routes": tuple(map(spoilt, plan.routes))})


def plan_for(town, seed):
    return [searched_plan, odd_plan, odd_plan, odd_plan, infeasible_plan][seed % 5](town, seed)


def _any_haul(stage, rng):
    haul, windows = stage.haul, list(stage.loadings)
    targets = [*windows, *windows, *((name, None) for name in haul.destinations)]

    def train(station, window):
        kind, to = rng.choice(list(haul.trains)), rng.choice(list(haul.destinations))
        rails = tuple(rng.sample(list(haul.rails), 2))
        return TrainRun(train=kind, station=station, window=window, to=to, rails=rails)

    def trip(to, window):
        leave_by = rng.choice([None, stage.day_start_min + rng.randint(0, 300)])
        return Trip(
            facility=rng.choice(stage.facilities),
            truck=rng.choice([1, 1, 2, 3]),
            packs=rng.randint(1, 3),
            to=to,
            window=window,
            roads=tuple(rng.sample(list(haul.roads), rng.choice([1, 2]))),
        ).model_copy(update={"leave_by": leave_by})

    return HaulPlan(
        trains=tuple(train(*key) for key in windows if rng.random() < 0.8),
        trips=tuple(trip(*rng.choice(targets)) for _ in range(rng.randint(0, 8))),
        left_packs={name: rng.choice([0, 0, 2]) for name in stage.facilities},
    )
