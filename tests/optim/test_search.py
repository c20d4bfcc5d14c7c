import itertools
import math
import os
import subprocess

import numpy as np
import pytest

from tests.random_operations import PLANNED_OPERATIONS, some_operations
from tests.random_towns import random_town, town_from
from tests.support import route
from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection
from wastetwin.optim.interrupt import interruption
from wastetwin.optim.search import districts, heats
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.harvest import Column
from wastetwin.optim.search.problem import build_problem
from wastetwin.optim.search.recombine import recombine
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.read.overrides import overridden
from wastetwin.twin.days import calm_day
from wastetwin.twin.replay import replay_day


def search(scenario, iterations=400, **more):
    return plan_collection(scenario, Budget(iterations=iterations, **{"workers": 1, **more}))


def reasons(scenario):
    return {left.id: left.reason for left in search(scenario).plan.unserved}


def line_town(stops, overrides=None):
    """A truck at x = 0 that makes a kilometre a minute for 1 a kilometre, and a tip beside it."""
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"day": {"start": "08:00", "end": "10:00"}},
        "vehicles": {
            "truck": {"capacity_kg": 100, "speed_kmh": 60, "width_m": 2, "cost_per_km": 1}
        },
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
        "facilities": {"tip": {"x": 0, "y": 0}},
    }
    stops = [{"y": 0, "kg": 10, **stop} for stop in stops]
    return town_from(overridden(document, overrides or {}), stops)


def assert_sound(town):
    """The plan is feasible, and costs what the search and a calm day say."""
    found = search(town)
    plan = Plan.model_validate_json(found.plan.to_json())
    verdict = check_plan(town, plan)
    assert verdict.violations == ()
    assert found.cost == pytest.approx(verdict.metrics["cost"], abs=1e-5)
    assert {left.id for left in plan.unserved} == {town.stops.ids[stop] for stop in verdict.left}
    calm = replay_day(town, plan, calm_day(town))
    assert calm.metrics == pytest.approx(verdict.metrics, abs=1e-5)


@pytest.mark.parametrize("seed", range(80))
def test_plans_of_random_towns_are_sound(seed):
    assert_sound(random_town(seed, most_stops=40 if seed % 4 == 0 else 14))


@pytest.mark.parametrize("seed", range(80))
def test_plans_under_real_operations_are_sound(seed):
    assert_sound(random_town(seed, operations=some_operations(seed, PLANNED_OPERATIONS)))


@pytest.fixture
def small_districts(monkeypatch):
    monkeypatch.setattr(districts, "MOST_TASKS_WHOLE", 10)
    monkeypatch.setattr(districts, "_DISTRICT_TASKS", 10)


@pytest.mark.parametrize("seed", [*range(12), 17, 32])
def test_plans_made_by_districts_are_sound(seed, small_districts):
    operations = some_operations(seed, PLANNED_OPERATIONS) if seed % 4 else ()
    assert_sound(random_town(seed, most_stops=60, operations=operations))


def test_a_stop_is_offered_to_busy_vehicles_of_other_districts(small_districts):
    assert_sound(random_town(2034, most_stops=60))


def test_districts_do_not_depend_on_the_workers(small_districts):
    town = random_town(32, most_stops=60)
    assert search(town, workers=1).plan == search(town, workers=2).plan


def test_handcarts_tip_at_a_transfer_point_that_a_truck_then_empties():
    lanes = [{"id": f"lane{k}", "x": 10, "kg": 30, "width_m": 1} for k in range(3)]
    cart = {"capacity_kg": 30, "speed_kmh": 4}
    town = line_town(
        lanes,
        {
            "vehicles.cart": cart,
            "depots.base": {"x": 10.1, "y": 0, "fleet": {"cart": 1}},
            "facilities.point": {"x": 10.1, "y": 0, "transfer": True, "unload_min": 2},
        },
    )
    found = search(town)
    by_vehicle = {it.vehicle: it for it in found.plan.routes}
    assert by_vehicle["cart"].visits[1::2] == ("point",) * 3
    assert by_vehicle["truck"].visits == ("point", "tip")
    assert found.cost == pytest.approx(2 * 10.1)
    assert_sound(town)


@pytest.mark.parametrize("seed", range(40))
def test_no_stop_is_left_that_an_idle_vehicle_could_serve_for_less(seed):
    town = random_town(seed)
    plan = search(town, iterations=1).plan
    cost = check_plan(town, plan).metrics["cost"]
    busy = {(r.shift, *r.vehicle_key) for r in plan.routes}
    ends = [[name] for name in town.settings.facilities] or [[]]
    for left, (shift, depot, vehicle, count), end in itertools.product(
        plan.unserved, town.crews(), ends
    ):
        for number in range(1, count + 1):
            if (shift, depot, vehicle, number) not in busy:
                extra = route(
                    left.id, *end, shift=shift, depot=depot, vehicle=vehicle, number=number
                )
                verdict = check_plan(town, Plan(routes=(*plan.routes, extra)))
                assert not verdict.feasible or verdict.metrics["cost"] >= cost - 1e-6


def every_round(names):
    """Each order of each subset of stops, with an unload or none between any two."""
    for count in range(1, len(names) + 1):
        for order in itertools.permutations(names, count):
            for unloads in itertools.product([(), ("tip",)], repeat=count - 1):
                pairs = zip(order, [*unloads, ("tip",)], strict=True)
                yield [visit for name, after in pairs for visit in (name, *after)]


@pytest.mark.parametrize("seed", range(6))
def test_one_truck_gets_the_best_of_all_rounds(seed):
    stops = [
        {"id": f"s{k}", "x": 9 * math.sin(7 * k + seed), "y": 9 * math.cos(k * k + 3 * seed)}
        | {"kg": [30, 45, 60, 130][(k + seed) % 4], "latest": f"08:{15 + 10 * k}"}
        for k in range(4)
    ]
    prices = {"streams.mixed.unserved_cost_per_t": 400 + 100 * seed, "rules.late_cost_per_min": 0.5}
    town = line_town(stops, {"facilities.tip.x": 3, **prices})
    plans = [Plan(routes=(route(*visits, shift="day"),)) for visits in every_round(town.stops.ids)]
    verdicts = [check_plan(town, plan) for plan in [Plan(routes=()), *plans]]
    best = min(verdict.metrics["cost"] for verdict in verdicts if verdict.feasible)
    assert search(town, 4000).cost == pytest.approx(best)


def test_hamlet_is_planned_at_least_as_well_as_by_hand(hamlet):
    assert search(hamlet).cost <= 288


def test_the_plan_depends_on_the_seed_but_not_on_the_workers():
    town = line_town([{"id": f"s{k}", "x": math.sin(k), "y": math.cos(k * k)} for k in range(60)])
    plans = [search(town, 200, seed=5, workers=workers).plan for workers in (1, 2, 3)]
    assert plans[0] == plans[1] == plans[2] != search(town, 200, seed=6).plan


def test_each_stop_left_has_its_true_reason():
    stops = [
        {"id": "served", "x": 1},
        {"id": "lane", "x": 1, "width_m": 2},
        {"id": "too early", "x": 20, "latest": "08:10"},
        {"id": "too late", "x": 1, "earliest": "11:00"},
        {"id": "far", "x": 61},
        {"id": "trifle", "x": 10, "unserved_cost_per_t": 100},
        {"id": "in grams", "x": 0, "kg": 200_000},
    ]
    assert reasons(line_town(stops, {"rules.windows": "hard"})) == {
        "lane": "no access",
        "too early": "window out of reach",
        "too late": "window out of reach",
        "far": "shift too short",
        "trifle": "cheaper to leave",
        "in grams": "too heavy",
    }


def test_with_no_penalty_the_least_waste_is_left_whatever_it_costs():
    stops = [{"id": "near", "x": 20, "kg": 40}, {"id": "far", "x": -55, "kg": 41}]
    assert reasons(line_town(stops)) == {"near": "fleet full"}


def test_stops_that_pay_for_a_truck_only_together_are_served():
    stops = [{"id": f"s{k}", "x": 10} for k in range(8)]  # each is worth 10; the trip costs 70
    costs = {"streams.mixed.unserved_cost_per_t": 1000, "vehicles.truck.fixed_cost": 50}
    assert search(line_town(stops, costs)).cost == pytest.approx(70)
    assert search(line_town(stops[:6], costs)).cost == pytest.approx(60)


def mixed_fleet(stop_count, large_cost):
    """Stops of 10 kg at the depot, vans that take two for 10, and a truck that takes twenty."""
    fleet = {
        "vehicles.van": {"capacity_kg": 20, "speed_kmh": 60, "fixed_cost": 10},
        "vehicles.truck.capacity_kg": 200,
        "vehicles.truck.fixed_cost": large_cost,
        "depots.yard.fleet": {"truck": 2, "van": 30},
        "facilities": {},
    }
    return line_town([{"id": f"s{k}", "x": 0} for k in range(stop_count)], fleet)


@pytest.mark.parametrize(
    ("stop_count", "large_cost", "least"),
    [(20, 95, 95), (20, 105, 100), (22, 95, 95 + 10), (44, 95, 2 * 95 + 2 * 10)],
)
def test_a_large_vehicle_is_used_where_it_pays_only_when_full(stop_count, large_cost, least):
    found = search(mixed_fleet(stop_count, large_cost), 2000)
    assert found.cost == pytest.approx(least)


def test_a_heavy_stop_gets_repeated_calls():
    assert search(line_town([{"id": "market", "x": 5, "kg": 250}])).cost == pytest.approx(3 * 10)


@pytest.mark.parametrize("windows", ["soft", "hard"])
def test_a_crew_starts_later_rather_than_come_early(windows):
    prices = {"rules.early_cost_per_min": 1, "vehicles.truck.cost_per_hour": 60}
    town = line_town(
        [{"id": "a", "x": 5, "earliest": "09:00"}], {"rules.windows": windows, **prices}
    )
    found = search(town)
    assert (found.plan.routes[0].start, found.cost) == (8 * 60 + 55, 10 + 10)


def test_a_vehicle_that_costs_nothing_still_takes_the_short_way():
    town = line_town(
        [{"id": f"s{k}", "x": (7 * k) % 9} for k in range(9)], {"vehicles.truck.cost_per_km": 0}
    )
    found = search(town)
    assert (found.cost, check_plan(town, found.plan).metrics["km"]) == (0, 16)


@pytest.mark.parametrize("seed", range(4))
def test_plans_from_several_heats_are_sound(seed, monkeypatch):
    monkeypatch.setattr(heats, "_SHORTEST_HEAT", 50)
    monkeypatch.setattr(heats, "_HEAT_ITERATIONS", 0)
    town = random_town(seed, most_stops=40, operations=some_operations(seed, PLANNED_OPERATIONS))
    assert_sound(town)
    assert search(town, workers=1).plan == search(town, workers=2).plan


@pytest.mark.parametrize(("trucks", "chosen"), [(2, [[0, 2], [1, 3]]), (3, [[0], [1, 3], [2]])])
def test_recombining_serves_each_stop_once_within_the_fleet(trucks, chosen):
    stops = [{"id": f"s{k}", "x": k} for k in range(5)]
    problem = build_problem(Brief.whole(line_town(stops, {"depots.yard.fleet.truck": trucks})))
    costs = {(0, 1): 10, (2, 3): 10, (0, 2): 6, (1, 3): 7, (0,): 2, (2,): 2}
    costs |= {(0, 1, 2): 1, (3, 4): 1}  # the plan leaves stop 4, and no route has stop 3 alone
    columns = [Column(cost, 0, np.array(nodes), 0.0) for nodes, cost in costs.items()]
    routes = recombine(problem, columns[:2], columns[2:], None)
    assert sorted(nodes.tolist() for nodes in routes.values()) == chosen


def test_ctrl_c_while_recombining_is_heard_and_prints_nothing(capfd):
    stops, rng = [{"id": f"s{k}", "x": k} for k in range(100)], np.random.default_rng(0)
    problem = build_problem(Brief.whole(line_town(stops, {"depots.yard.fleet.truck": 100})))
    plan = [Column(10.0, 0, np.array([stop]), 0.0) for stop in range(100)]
    hard = [Column(10 + rng.random(), 0, rng.permutation(100)[:5], 0.0) for _ in range(2000)]
    recombine(problem, plan, [], None)  # so that the solver is loaded
    with interruption() as pressed:
        key = subprocess.Popen(f"sleep 0.5; kill -INT {os.getpid()}", shell=True)
        recombine(problem, plan, hard, 1.5)
        key.wait()
    assert pressed.is_set()
    assert capfd.readouterr().out == ""


def test_no_stops_or_no_fleet_give_an_empty_plan():
    assert search(line_town([])).plan == Plan(routes=())
    idle = line_town([{"id": "a", "x": 1}], {"depots.yard.fleet.truck": 0})
    assert reasons(idle) == {"a": "fleet full"}


def test_an_interrupted_search_keeps_its_plan(hamlet):
    def press(stage, done):
        if done:
            raise KeyboardInterrupt

    found = plan_collection(hamlet, Budget(seconds=600), press)
    assert found.interrupted
    assert check_plan(hamlet, found.plan).feasible
    assert found.plan.routes
