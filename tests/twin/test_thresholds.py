"""The `best` rule against enumeration, quadrature and published expected costs."""

import csv
import itertools
import random

import numpy as np
import pytest
from scipy import stats

from tests.support import plan_of, route
from tests.twin.roadside import drive, roadside, stop
from wastetwin.analysis.stress import stress_plans
from wastetwin.scenarios.model.settings import Uncertainty
from wastetwin.twin.collection.amounts import AmountLaw
from wastetwin.twin.collection.prepare import prepare_plan
from wastetwin.twin.collection.thresholds import thresholds_kg


def vrpsd_town(file, rule):
    words = file.read_text().replace(":", " ").split()
    count = int(words[words.index("DIMENSION") + 1])

    def section(name, width):
        first = words.index(name) + 1
        return np.array(words[first : first + count * width], dtype=float).reshape(count, width)

    places, kg = section("NODE_COORD_SECTION", 3)[:, 1:], section("DEMAND_SECTION", 2)[:, 1]
    places -= places[0]
    return roadside(
        [stop(str(k), places[k, 0], kg[k], y=places[k, 1]) for k in range(1, count)],
        truck={"capacity_kg": int(words[words.index("CAPACITY") + 1]), "speed_kmh": 6000},
        facilities={},
        rules={"unloading": rule},
        uncertainty={"demand": "poisson"},
    )


def expected_km(town, stops):
    """Carries the law of the load forward along the route, obeying the prepared thresholds."""
    prepared = prepare_plan(town, plan_of(route(*stops)))
    capacity = int(prepared.rounds["capacity_kg"][0])
    loads, km = np.eye(capacity + 1)[0], prepared.rounds["outward"]["km"][0]
    for visit in prepared.visits:
        mean = town.stops.kg[visit["stop"]]
        totals = np.convolve(loads, stats.poisson.pmf(np.arange(2 * mean + 50), mean))
        overflows = np.maximum(np.arange(len(totals)) - 1, 0) // capacity
        km += totals @ overflows * 2 * visit["home"]["km"]
        loads = np.bincount(np.arange(len(totals)) - overflows * capacity, totals)
        over = np.arange(capacity + 1) > visit["tip_above_kg"]
        tipping, detour = loads[over].sum(), visit["between"]
        km += tipping * (detour["there"]["km"] + detour["onward"]["km"])
        km += (1 - tipping) * visit["onward"]["km"]
        loads[over] = 0
        loads[0] += tipping
    return km


@pytest.mark.parametrize(
    ("name", "rule", "expected"),
    [
        ("E-n22-k4", "best", 377.384),
        ("P-n16-k8", "best", 514.652),
        ("P-n19-k2", "best", 229.257),
        ("P-n19-k2", "planned", 230.267),
        ("P-n21-k2", "best", 220.552),
    ],
)
def test_known_expected_costs(public_data, name, rule, expected):
    file = public_data / "benchmarks" / "vrpsd" / f"{name}.vrp"
    town, lines = vrpsd_town(file, rule), file.with_suffix(".opt").read_text().splitlines()
    routes = [line.split()[1:-1] for line in lines[1:] if line.strip()]
    km = sum(min(expected_km(town, way), expected_km(town, way[::-1])) for way in routes)
    assert km == pytest.approx(expected, abs=6e-4)


def test_the_optimal_routes_of_a32_replay_to_their_expected_cost(public_data):
    folder = public_data / "benchmarks" / "vrpsd"
    town = vrpsd_town(folder / "A-n32-k5.vrp", "best")
    rows = csv.DictReader((folder / "A-n32-k5_optimal_routes.csv").read_text().splitlines())
    routes = [row["route"].split()[1:-1] for row in rows]
    assert sum(expected_km(town, way) for way in routes) == pytest.approx(856.356, abs=6e-4)
    plan = plan_of(*(route(*way, number=k + 1) for k, way in enumerate(routes)))
    cost = stress_plans(town, [plan], 1500, workers=1)[0].metrics["cost"]
    assert cost.mean == pytest.approx(856.356, abs=3.3 * cost.sd / 1500**0.5)


@pytest.mark.parametrize("seed", range(12))
def test_with_known_amounts_best_equals_the_cheapest_of_all_ways_to_unload(seed):
    rng = random.Random(seed)
    amounts = [100 / 3, 100 / 3, 200 / 3, 50, 12.34, 0, 140]
    stops = [stop(f"s{k}", rng.uniform(0, 9), rng.choice(amounts), y=k % 3) for k in range(5)]
    names, planned = [row["id"] for row in stops], roadside(stops)
    costs = []
    for cuts in itertools.product([(), ("tip",)], repeat=4):
        pieces = [(name, *cut) for name, cut in zip(names, [*cuts, ("tip",)], strict=True)]
        costs.append(drive(planned, *itertools.chain(*pieces)).metrics["cost"])
    best = drive(roadside(stops, rules={"unloading": "best"}), *names, "tip")
    assert best.metrics["cost"] == pytest.approx(min(costs))


@pytest.mark.parametrize(
    ("uncertainty", "law"),
    [
        ({"demand_cv": 0.25}, stats.gamma(16, scale=200 / 16)),
        ({"demand": "normal", "day_cv": 0.25}, stats.gamma(16, scale=200 / 16)),
        ({"demand": "normal", "demand_cv": 0.08}, stats.norm(200, 16)),
        (
            {"demand": "lognormal", "demand_cv": 0.3},
            stats.lognorm(np.log(1.09) ** 0.5, scale=200 / 1.09**0.5),
        ),
        ({"demand": "poisson"}, stats.poisson(200)),
        ({"demand": "poisson", "day_cv": 0.25}, stats.nbinom(16, 16 / 216)),
    ],
)
def test_before_the_last_stop_the_threshold_is_a_quantile(uncertainty, law):
    """Unloading, at 3, pays once the chance of an overflow, at 10, passes 30%."""
    costs = np.full(2, 10.0), np.full(2, 3.0)
    (found,) = thresholds_kg(Uncertainty(**uncertainty), 1000.0, np.full(2, 200.0), *costs)
    assert found == pytest.approx(1000 - law.ppf(0.7), abs=0.75)


@pytest.mark.parametrize("law", ["gamma", "lognormal", "normal", "poisson"])
@pytest.mark.parametrize("mean_kg", [0.0, 0.4, 30.0])
def test_a_coarse_grid_keeps_the_mean(law, mean_kg):
    amounts = AmountLaw(Uncertainty(demand=law, demand_cv=0.8, day_cv=0.2))
    chances = amounts.on_grid(mean_kg, 5.0, 10_000)
    assert chances.sum() == pytest.approx(1)
    assert chances.min() > -1e-12
    assert chances @ np.arange(len(chances)) * 5 == pytest.approx(mean_kg, rel=1e-5)
