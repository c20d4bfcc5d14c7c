"""A haul small enough to work out by hand, and ways to feed a haul with deliveries."""

import copy
import random

import simpy

from tests.random_hauls import haul_data
from tests.random_towns import town_from
from wastetwin.scenarios.haul.deliveries import Deliveries, Delivery
from wastetwin.scenarios.haul.plan import HaulPlan, TrainRun, Trip
from wastetwin.scenarios.model.clock import parse_clock
from wastetwin.scenarios.read.overrides import overridden
from wastetwin.twin.days import calm_day
from wastetwin.twin.events import EventLog
from wastetwin.twin.haul.model import HaulModel


def link(one, other, km, travel_min, accidents=0):
    ends = {"between": [one, other], "accidents_per_million_km": accidents}
    return ends | {"km": km, "travel_min": travel_min}


# A trip to the station takes 30 min until the packs are down, and 50 in all. It costs 20 + 50.
# A trip to the plant takes 130 and 250 min, and costs 200 + 250.
_SMALL_HAUL = {
    "pack_kg": 1000,
    "pack_min": 10,
    "cost_per_pack": 3,
    "waiting_cost_per_pack": 500,
    "trucks": {
        "fleet": {"tip": 1},
        "capacity_packs": 2,
        "handling_min": 5,
        "fixed_cost": 100,
        "cost_per_km": 1,
        "cost_per_hour": 60,
        "co2_kg_per_km": 1,
    },
    "stations": {
        "halt": {
            "windows": {"noon": {"opens": "11:00", "closes": "12:00"}},
            "load_min_per_pack": 10,
            "cost_per_pack": 7,
            "late_cost_per_min": 2,
        }
    },
    "trains": {
        "goods": {"capacity_packs": 5, "fixed_cost": 50, "cost_per_km": 1, "co2_kg_per_t_km": 0.1}
    },
    "destinations": {"plant": {"gate_fee_per_t": 10}},
    "roads": {"lane": link("tip", "halt", 10, 20, 2), "highway": link("tip", "plant", 100, 120, 1)},
    "rails": {"line": link("halt", "plant", 120, 90, 0.5)},
}
NOON_TRAIN = TrainRun(train="goods", station="halt", window="noon", to="plant", rails=("line",))


def haul_town(haul, facilities=("tip",), travel_cv=0):
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"day": {"start": "08:00", "end": "16:00"}},
        "vehicles": {"truck": {"capacity_kg": 5000, "speed_kmh": 30}},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
        "facilities": {name: {"x": 1, "y": 0} for name in facilities},
        "uncertainty": {"travel_cv": travel_cv},
        "haul": haul,
    }
    return town_from(document, [{"id": "s", "x": 2, "y": 0, "kg": 2500}])


def small_haul(changes=None, facilities=("tip",), travel_cv=0):
    """`changes` are dotted keys under `haul`."""
    return haul_town(overridden(copy.deepcopy(_SMALL_HAUL), changes or {}), facilities, travel_cv)


def tipped(kg_by_clock, closed):
    loads = (Delivery(parse_clock(clock), "tip", kg) for clock, kg in kg_by_clock.items())
    return Deliveries(tuple(loads), parse_clock(closed))


# Packs of 1000, 1000 and 500 kg are ready at 09:10, 09:20 and 10:10.
MORNING = tipped({"09:00": 2500}, closed="10:00")


def rail_trip(packs, **changes):
    trip = {"facility": "tip", "to": "halt", "window": "noon", "roads": ("lane",)}
    return Trip(packs=packs, **trip | changes)


RAIL_PLAN = HaulPlan(trips=(rail_trip(2), rail_trip(1)), trains=(NOON_TRAIN,))


def random_deliveries(rng, facilities, most_loads):
    loads = sorted(
        Delivery(rng.randrange(500, 800, 10), rng.choice(facilities), rng.choice([150, 170.5, 400]))
        for _ in range(rng.randint(1, most_loads))
    )
    return Deliveries(tuple(loads), loads[-1].time_min + rng.choice([0, 25]))


def random_haul(seed, most_loads=6):
    """A scenario and its planned deliveries."""
    rng = random.Random(seed)
    facilities = ["east", "west"][: rng.choice([1, 2])]
    scenario = haul_town(haul_data(rng, facilities, 480), facilities, rng.choice([0, 0.4]))
    return scenario, random_deliveries(rng, facilities, most_loads)


def replay_haul(scenario, plan, deliveries, day=None):
    """The metrics and the events of the haul alone."""
    env, log = simpy.Environment(), EventLog()
    model = HaulModel(env, scenario.settings, plan, day or calm_day(scenario), log)

    def crews():
        for load in deliveries.loads:
            yield env.timeout(load.time_min - env.now)
            model.deliver(load.facility, load.kg)
        yield env.timeout(deliveries.closed_min - env.now)
        model.close()

    env.process(crews())
    env.run()
    return model.metrics(), log.events
