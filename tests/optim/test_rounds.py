"""Crews and unloads for rounds whose order is given."""

import random
from itertools import permutations, product

import pytest

from tests.random_operations import OPERATIONS
from tests.random_towns import random_town
from tests.support import plan_of, route, write_scenario
from wastetwin.optim.rounds.planner import complete_rounds
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.round import Round

TRUCK = {"capacity_kg": 100, "speed_kmh": 60, "cost_per_km": 1}


def town(folder, stops, **tables):
    """A kilometre takes a minute and costs 1. A stop is its x, its kg, and perhaps more."""
    document = {
        "travel": {"kind": "plane"},
        "streams": {"mixed": {"unserved_cost_per_t": 0}},
        "shifts": {"morning": {"start": "08:00", "end": "12:00"}},
        "vehicles": {"truck": TRUCK},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
        "facilities": {"tip": {"x": 0, "y": 0}},
    }
    rows = [
        {"id": name, "x": x, "y": 0, "kg": kg, **dict(*more)}
        for name, (x, kg, *more) in stops.items()
    ]
    return write_scenario(folder, document | tables, rows)


def completed(scenario, *rounds):
    found = complete_rounds(scenario, rounds)
    return found, check_plan(scenario, found.plan)


def visits_for(scenario, *visits):
    found, verdict = completed(scenario, Round("A", visits))
    assert verdict.feasible
    return " ".join(found.plan.routes[0].visits)


def test_it_unloads_where_that_is_cheap_and_not_when_full(tmp_path):
    scenario = town(tmp_path, {"a": (1, 50), "b": (10, 50), "c": (11, 50)})
    assert visits_for(scenario, "a", "b", "c") == "a tip b c tip"  # 2 + 22 km, not 20 + 22


@pytest.mark.parametrize(("objective", "told"), [({"cost": 1}, False), ({"km": 1}, True)])
def test_it_says_that_an_objective_did_not_steer_its_choices(tmp_path, objective, told):
    found, _ = completed(town(tmp_path, {"a": (1, 50)}, objective=objective), Round("A", ("a",)))
    assert any("not by [objective]" in note for note in found.notes) == told


def test_the_tables_own_unloads_stay(tmp_path):
    scenario = town(tmp_path, {"a": (1, 10), "b": (2, 60), "c": (3, 60)})
    assert visits_for(scenario, "a", "tip", "b", "c") == "a tip b tip c tip"
    _, verdict = completed(scenario, Round("A", ("a", "b", "c", "tip")))
    assert [it.rule for it in verdict.violations] == ["capacity"]


def test_volume_fills_a_vehicle(tmp_path):
    scenario = town(
        tmp_path,
        {"a": (1, 30), "b": (2, 30)},
        streams={"mixed": {"density_kg_per_m3": 50}},
        vehicles={"truck": TRUCK | {"capacity_m3": 1}},
    )
    assert visits_for(scenario, "a", "b") == "a tip b tip"


def test_each_stream_goes_where_it_is_taken(tmp_path):
    sites = {name: {"x": 0, "y": 0, "accepts": [name]} for name in ("glass", "paper")}
    stops = {"a": (1, 10, {"stream": "glass"}), "b": (2, 10, {"stream": "paper"})}
    scenario = town(tmp_path, stops, streams={"glass": {}, "paper": {}}, facilities=sites)
    assert visits_for(scenario, "a", "b") == "a glass b paper"


@pytest.mark.parametrize(
    ("closes", "breaks", "tip"),
    [("08:25", False, "near"), ("08:15", False, "far"), ("08:25", True, "far")],
)
def test_a_facility_that_has_closed_is_passed(tmp_path, closes, breaks, tip):
    sites = {"near": {"x": 0, "y": 0, "closes": closes}, "far": {"x": 30, "y": 0}}
    rest = [{"earliest": "08:05", "latest": "08:15", "duration_min": 30}] * breaks
    shifts = {"morning": {"start": "08:00", "end": "12:00", "breaks": rest}}
    scenario = town(tmp_path, {"a": (10, 10)}, facilities=sites, shifts=shifts)
    assert visits_for(scenario, "a") == f"a {tip}"


def test_a_truck_empties_the_transfer_point_that_it_lists(tmp_path):
    scenario = town(
        tmp_path,
        {"a": (5, 40, {"width_m": 1}), "b": (6, 40, {"width_m": 1}), "c": (7, 50)},
        vehicles={
            "truck": TRUCK | {"width_m": 2},
            "cart": {"capacity_kg": 50, "speed_kmh": 6, "cost_per_hour": 6},
        },
        depots={"yard": {"x": 0, "y": 0, "fleet": {"truck": 1, "cart": 1}}},
        facilities={"tip": {"x": -1, "y": 0}, "point": {"x": 5, "y": 0, "transfer": True}},
    )
    found, verdict = completed(scenario, Round("T", ("c", "point")), Round("C", ("a", "b")))
    assert [" ".join(it.visits) for it in found.plan.routes] == [
        "c tip point tip",
        "a point b point",
    ]
    assert verdict.feasible


@pytest.mark.parametrize("seed", range(25))
def test_unloads_are_the_cheapest_of_all(tmp_path, seed):
    rng = random.Random(seed)
    stops = {name: (rng.uniform(-9, 9), rng.choice([0, 20, 45, 70, 230])) for name in "abcde"}
    sites = {
        name: {"x": rng.uniform(-9, 9), "y": rng.uniform(0, 4), "unload_min": rng.choice([0, 6])}
        for name in ("one", "two")
    }
    tables = {"shifts": {"morning": {"start": "00:00", "end": "24:00"}}, "facilities": sites}
    scenario = town(tmp_path, stops, vehicles={"truck": TRUCK | {"cost_per_hour": 30}}, **tables)
    orders = (
        [name for pair in zip(stops, tips, strict=True) for name in pair if name]
        for tips in product(["", *sites], repeat=5)
        if tips[-1]
    )
    verdicts = [check_plan(scenario, plan_of(route(*order))) for order in orders]
    _, ours = completed(scenario, Round("A", tuple(stops)))
    assert ours.feasible
    assert ours.metrics["cost"] <= min(it.metrics["cost"] for it in verdicts if it.feasible) + 1e-6


def test_crews_are_the_cheapest_of_all(tmp_path):
    depots = {f"d{x}": {"x": x, "y": 0, "fleet": {"truck": 1}} for x in (0, 10, 20)}
    stops = {"a": (9, 10), "b": (11, 10), "c": (12, 10)}
    scenario = town(tmp_path, stops, depots=depots, facilities={})
    _, verdict = completed(scenario, *(Round(name, (name,)) for name in stops))
    costs = (2 * (abs(9 - a) + abs(11 - b) + abs(12 - c)) for a, b, c in permutations((0, 10, 20)))
    assert verdict.metrics["cost"] == pytest.approx(min(costs))


def test_more_rounds_than_crews(hamlet):
    found, verdict = completed(hamlet, Round("A", ("b1",)), Round("B", ("b2",)))
    assert [(it.vehicle, it.number) for it in found.plan.routes] == [("truck", 1), ("truck", 2)]
    assert [it.rule for it in verdict.violations] == ["fleet"]
    assert "--set depots.yard.fleet.truck=2" in found.warnings[0]


def test_one_narrow_lane_does_not_give_a_trucks_round_to_a_handcart(hamlet):
    found, verdict = completed(hamlet, Round("A", ("h1", "h2", "h3", "lane")))
    assert found.plan.routes[0].vehicle == "truck"
    assert "access" in [it.rule for it in verdict.violations]


def test_a_plate_is_one_vehicle_all_day(tmp_path):
    shifts = {"am": {"start": "08:00", "end": "12:00"}, "pm": {"start": "13:00", "end": "17:00"}}
    scenario = town(
        tmp_path,
        {"a": (1, 10), "b": (9, 10), "c": (2, 10)},
        shifts=shifts,
        vehicles={"truck": TRUCK, "van": TRUCK | {"cost_per_km": 2}},
        depots={"yard": {"x": 0, "y": 0, "fleet": {"truck": 1, "van": 1}}},
    )
    plates = {"a": ("am", "X"), "b": ("am", "Y"), "c": ("pm", "x")}
    rounds = [Round(it, (it,), shift, plate=plate) for it, (shift, plate) in plates.items()]
    found, verdict = completed(scenario, *rounds)
    assert [it.vehicle for it in found.plan.routes] == ["van", "truck", "van"]
    assert (verdict.metrics["cost"], found.warnings) == (4 + 18 + 8, [])


def test_a_plate_with_two_rounds_in_a_shift_is_told(tmp_path):
    depots = {"yard": {"x": 0, "y": 0, "fleet": {"truck": 2}}}
    scenario = town(tmp_path, {"a": (1, 10), "b": (9, 10)}, depots=depots)
    found, verdict = completed(scenario, *(Round(it, (it,), plate="X") for it in "ab"))
    assert verdict.feasible
    assert "b names the vehicle X" in found.warnings[0]


@pytest.mark.parametrize("seed", range(60))
def test_no_stop_is_moved_and_no_vehicle_has_two_rounds(seed):
    rng = random.Random(seed)
    scenario = random_town(seed, operations=[it for it in OPERATIONS if rng.random() < 0.5])
    ids, count = scenario.stops.ids, rng.randint(1, 6)
    rounds = [
        Round(str(k), ids[k::count], plate=rng.choice([None, "X", "Y"]))
        for k in range(min(count, len(ids)))
    ]
    routes = completed(scenario, *rounds)[0].plan.routes
    assert [tuple(filter(ids.__contains__, it.visits)) for it in routes] == [
        it.visits for it in rounds
    ]
    assert len({it.label for it in routes}) == len(rounds)
