import math
import random

import pytest

import wastetwin
from tests.random_operations import PLANNED_OPERATIONS, some_operations
from tests.random_towns import town_data, town_from
from tests.support import plan_of, route
from wastetwin.optim.budget import Budget
from wastetwin.optim.replan.changes import Move, changes_between
from wastetwin.optim.replan.planner import replan, take_over
from wastetwin.optim.search import districts
from wastetwin.scenarios.objective import with_objective
from wastetwin.scenarios.progress import silent

DEAR = 1e5  # more than any of these plans costs


def plan(town, iterations=300, **more):
    return wastetwin.plan(town, iterations=iterations, workers=1, **more)


def mixed_town(seed, most_stops=14):
    """One in five has random days, and so a robust plan, which takes a dozen searches."""
    operations = some_operations(seed, PLANNED_OPERATIONS) if seed % 2 else ()
    document, stops = town_data(seed, most_stops, operations=operations)
    if seed % 5:
        del document["uncertainty"]
    return town_from(document, stops)


def open_town(count=60, seed=0):
    """Trucks that hold 14 stops each, with their yard in a corner, so that territories cross."""
    rng = random.Random(seed)
    truck = {"capacity_kg": 140, "speed_kmh": 30, "cost_per_km": 1, "fixed_cost": 20}
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"morning": {"start": "06:00", "end": "14:00"}},
        "vehicles": {"truck": truck},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 5}}},
    }
    stops = [
        {"id": f"s{k}", "x": 10 * rng.random(), "y": 10 * rng.random(), "kg": 10, "service_min": 3}
        for k in range(count)
    ]
    return town_from(document, stops)


def dealt_out(town):
    """A poor plan: the stops in turn to five trucks."""
    return plan_of(*(route(*town.stops.ids[k::5], number=k + 1) for k in range(5)))


def assert_nothing_moves(town):
    first = plan(town, 30)
    again = plan(town, from_=first.plan, move_cost=DEAR, seed=1)
    assert again.feasible
    assert again.search.changes.moved == ()
    if not again.search.changes.added:  # a longer search may find room for a stop that was left
        assert again.plan.routes == first.plan.routes


@pytest.mark.parametrize("seed", range(40))
def test_planning_an_unchanged_day_again_moves_nothing(seed):
    assert_nothing_moves(mixed_town(seed))


@pytest.mark.parametrize("seed", range(6))
def test_nor_does_it_in_a_city_of_districts(seed, monkeypatch):
    monkeypatch.setattr(districts, "MOST_TASKS_WHOLE", 10)
    monkeypatch.setattr(districts, "_DISTRICT_TASKS", 10)
    assert_nothing_moves(mixed_town(seed, most_stops=60))


@pytest.mark.parametrize("seed", range(3))
def test_the_default_charge_holds_a_good_plan_and_fits_a_new_stop_in(seed):
    first = plan(open_town(60, seed), 2000).plan
    assert plan(open_town(60, seed), from_=first, seed=1).plan == first
    found = plan(open_town(61, seed), from_=first, seed=1)
    changes = found.search.changes
    assert [move.id for move in changes.added] == ["s60"]
    assert len(changes.moved) <= 60 // 10
    # What moves must pay its charge, against the plan in which nothing may move.
    still = plan(open_town(61, seed), from_=first, seed=1, move_cost=1e6)
    assert not still.search.changes.moved
    charges = changes.move_cost * len(changes.moved)
    assert found.metrics["cost"] + charges <= still.metrics["cost"] + 1e-6


def test_poor_routes_are_mended_as_far_as_the_charge_allows():
    town = open_town()
    free, usual, dear = (plan(town, from_=dealt_out(town), move_cost=it) for it in (0, None, DEAR))
    assert free.metrics["cost"] < 0.8 * dear.metrics["cost"]
    assert usual.metrics["cost"] < 0.8 * dear.metrics["cost"]
    assert len(free.moves) > len(usual.moves) > len(dear.moves) == 0


@pytest.mark.parametrize("seed", range(30))
def test_pins_hold(seed):
    town, rng = mixed_town(seed, most_stops=25), random.Random(seed)
    first = plan(town, 1).plan
    served = [name for it in first.routes for name in it.visits if name in town.stops.ids]
    stops = rng.sample(served, len(served) // 3)
    whole = [k for k, it in enumerate(first.routes) if set(it.visits) & set(served)][:1]
    pins = [*stops, *(f"route:{k + 1}" for k in whole)]
    again = plan(town, from_=first, pin=pins, move_cost=0, seed=1)
    assert again.violations == []
    assert set(stops).isdisjoint(again.moves["id"])
    assert all(first.routes[k] in again.plan.routes for k in whole)


def test_pins_hold_while_all_else_is_mended():
    town = open_town()
    old = dealt_out(town)
    late = old.routes[1].model_copy(update={"start": 7 * 60})
    old = plan_of(old.routes[0], late, *old.routes[2:])
    again = plan(town, from_=old, pin=["s0,s2", "route:2"], move_cost=0)
    assert late in again.plan.routes
    assert {"s0", "s2"}.isdisjoint(again.moves["id"])
    assert len(again.moves) > 20


@pytest.mark.parametrize("seed", range(20))
def test_any_old_routes_lead_to_a_feasible_plan(seed):
    town, rng = mixed_town(seed), random.Random(seed)
    settings, names = town.settings, [*town.places.ids, "gone"]
    old = [
        route(
            town.stops.ids[0],
            *rng.choices(names, k=rng.randint(0, 12)),
            shift=rng.choice(list(settings.shifts)),
            depot=rng.choice(list(settings.depots)),
            vehicle=rng.choice([*settings.vehicles, "sold"]),
            number=rng.choice([1, 1, 2]),
        )
        for _ in range(6)
    ]
    assert plan(town, from_=plan_of(*old)).violations == []


@pytest.mark.parametrize(
    ("weight", "measure"), [("compactness", "spread_km"), ("balance", "hours_sd_min")]
)
def test_each_weight_improves_its_measure(weight, measure):
    def total(value):
        results = (
            plan(open_town(seed=seed), 1000, overrides={f"preferences.{weight}": value})
            for seed in range(3)
        )
        return math.fsum(result.territories[measure] for result in results)

    assert total(1) < 0.9 * total(0)


def test_changes_by_hand(hamlet):
    old = plan_of(route("h1", "h2", "gone", "h3", "tip"), route("b1", "tip", shift="midday"))
    new = plan_of(route("h2", "h1", "tip"), route("h3", "lane", "tip", vehicle="handcart"))
    truck, cart = "truck 1 of yard, morning", "handcart 1 of yard, morning"
    changes = changes_between(hamlet, old, new, 1.0)
    assert changes.moved == (Move("h3", truck, cart), Move("b1", "truck 1 of yard, midday", None))
    assert (changes.added, changes.reordered) == ((Move("lane", None, cart),), (truck,))


def test_routes_that_are_kept_are_priced_by_the_objective():
    town = with_objective(open_town(10), {"km": 1})
    existing = take_over(town, dealt_out(town), "plan.json", [], DEAR)
    found = replan(town, Budget(iterations=5, workers=1), silent, existing)
    assert found.plan.routes == existing.start.plan.routes
    assert found.cost == pytest.approx(existing.verdict.metrics["cost"] - 5 * 20)  # 1 a km
