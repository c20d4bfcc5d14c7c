"""Seeded scenarios that mix all the rules, on every kind of travel, for one day or a calendar."""

import itertools
import math
import random

from tests.random_operations import OPERATIONS, PLANNED_OPERATIONS
from tests.random_recycling import RECYCLING
from tests.random_towns import town_data
from tests.random_tradeoffs import TRADEOFFS
from tests.scenarios.streets.maps import lon_lat, osm_xml
from tests.support import write_scenario

# These two do away with the facilities, and so with hiring, transfer points and the haul.
_AT_DEPOTS = ("depot unloading", "outbound")
_ROUGH = tuple(it for it in OPERATIONS if it not in PLANNED_OPERATIONS)
_HORIZONS = [{"days": 2}, {"days": 4}, {"days": 7, "weekdays": ["mon", "tue", "fri"]}]
_BLOCK_KM = 2


class Mix:
    """A scenario's settings and stops, which a test may change before it writes them.

    A `smooth` mix is the same but for what no plan foresees: queues, incidents, missing vehicles
    and crews that choose when to unload.
    """

    def __init__(self, seed, *, calendar=False, smooth=False, most_stops=14, without=()):
        rng = random.Random(f"{seed} all")
        share, at_depots = rng.choice([0.25, 0.5, 0.75]), rng.random() < 0.2
        rules = [it for it in (*OPERATIONS, *TRADEOFFS, *RECYCLING) if rng.random() < share]
        barred = {*without, *_AT_DEPOTS * (not at_depots), *_ROUGH * smooth}
        barred |= {"siting", "runs"} if calendar else set()
        barred |= {"areas"} if "hired" in rules else set()
        self.seed, self.rules = seed, [it for it in rules if it not in barred]
        haul = rng.random() < 0.5 and "haul" not in without
        self.travel = rng.choice(["plane", "plane", "globe", "matrix", "streets"])
        self.document, self.stops = town_data(seed, most_stops, haul, self.rules)
        if calendar:
            self._add_calendar(random.Random(f"{seed} days"))
        if not smooth:
            self.document["rules"]["unloading"] = rng.choice(["planned", "when-full", "best"])
            for facility in self.document["facilities"].values():
                facility |= rng.choice([{}, {"bays": 1}])

    @property
    def places(self):
        sites = self.document["depots"] | self.document["facilities"]
        return {stop["id"]: stop for stop in self.stops} | sites

    def _add_calendar(self, rng):
        horizon = rng.choice(_HORIZONS)
        self.document["calendar"] = horizon | {"balance": rng.choice([0, 1])}
        if "hired" not in self.document["vehicles"]:
            self.document["rules"].setdefault("areas", rng.choice(["any", "by-stream", "by-depot"]))
        for stop in self.stops:
            stop["frequency"] = rng.choice([1, 1, 2])
            stop["site"] = rng.choice([stop["id"], stop["id"], "north", "south"])
            stop["capacity_kg"] = rng.choice(["", 100, 300, 1500])
            if "weekdays" in horizon:
                stop["weekdays"] = rng.choice(["", "", "mon fri", "tue-fri"])

    def write(self, folder):
        """Returns the scenario. Call it once: it turns the positions into those of its travel."""
        folder.mkdir(exist_ok=True)
        rng = random.Random(f"{self.seed} travel")
        self.document["travel"] = _TRAVEL[self.travel](rng, self.places, folder)
        return write_scenario(folder, self.document, self.stops)


def _plane(rng, places, folder):
    return {"kind": "plane"} | rng.choice([{}, {"metric": "manhattan"}, {"rounding": "nearest"}])


def _globe(rng, places, folder):
    for place in places.values():
        place["lon"], place["lat"] = lon_lat((1000 * place.pop("x"), 1000 * place.pop("y")))
    return {"kind": "globe", "detour_factor": rng.choice([1, 1.3])}


def _matrix(rng, places, folder):
    """No leg is as long as its way back, and a detour may be a short cut."""
    lines = ["from,to,km,minutes"]
    for (one, a), (other, b) in itertools.permutations(places.items(), 2):
        km = math.dist((a["x"], a["y"]), (b["x"], b["y"])) * rng.uniform(1, 1.8)
        lines.append(f"{one},{other},{km:.3f},{km * rng.uniform(1, 2.5):.3f}")
    (folder / "legs.csv").write_text("\n".join(lines))
    return {"kind": "matrix", "file": "legs.csv"}


def _streets(rng, places, folder):
    """A grid, with streets that are one-way, narrow or missing. Each place moves to a kerb."""
    names = {(i, j): chr(ord("A") + 5 * i + j) for i in range(5) for j in range(5)}
    nodes = {name: (1000 * _BLOCK_KM * i, 1000 * _BLOCK_KM * j) for (i, j), name in names.items()}
    tags = [{}] * 7 + [{"oneway": "yes"}, {"oneway": "-1"}, {"width": "2.2"}, {"maxspeed": "20"}]
    ways = {
        name + names[end]: rng.choice(tags)
        for (i, j), name in names.items()
        for end in ((i + 1, j), (i, j + 1))
        if end in names and (end[0] > i or rng.random() < 0.8)
    }
    (folder / "map.osm").write_text(osm_xml(nodes, ways))
    for place in places.values():
        x, y = (min(max(place.pop(axis), 0), 4 * _BLOCK_KM) for axis in "xy")
        kerb_m = 1000 * _BLOCK_KM * round(y / _BLOCK_KM) + math.copysign(4, math.sin(y))
        place["lon"], place["lat"] = lon_lat((1000 * x, kerb_m))
    return {"kind": "streets", "file": "map.osm"}


_TRAVEL = {"plane": _plane, "globe": _globe, "matrix": _matrix, "streets": _streets}
