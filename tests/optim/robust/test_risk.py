"""The search's two readings of risk, against theory and against the twin."""

import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.optim.test_search import line_town
from tests.random_towns import town_data, town_from
from tests.support import route
from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection, search_collection
from wastetwin.optim.robust.judge import with_all_priced
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.outcome import outcome_of
from wastetwin.optim.search.risk.foresight import Foresight, SampledDays
from wastetwin.optim.search.solver import start_chains
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios.checker.verdict import stops_on_no_route
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.progress import silent
from wastetwin.scenarios.stop_prices import stop_prices
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import prepare_model


def chain_for(town, routes, days=0, **more):
    """It holds these routes, and has played them if there are days."""
    sampled = SampledDays.of(town, RandomDays(town, 3), days) if days else None
    brief = replace(Brief.whole(town), foresight=replace(Foresight.of(town), days=sampled, **more))
    [chain] = start_chains(brief, routes, [(0,)])
    chain.problem.rules["rehearsing"] = bool(days)
    chain.follow(chain.current())
    return brief, chain


def twin_costs(town, routes, days):
    """Without what the stops on no route cost beyond their processing."""
    plan, source, numbers = Plan(routes=tuple(routes)), RandomDays(town, 3), range(1, days + 1)
    left, prices = stops_on_no_route(town, plan), stop_prices(town)
    beyond = (prices.unserved_per_kg - prices.processing_per_kg)[left]
    costs = prepare_model(town, plan).replay(source, numbers).daily["cost"]
    return costs - source.amounts(numbers)[:, left] @ beyond


def town_with(seed, unloading, **uncertainty):
    document, stops = town_data(seed, operations=["volume"] * (seed % 3 == 0))
    document["rules"]["unloading"] = unloading
    document["uncertainty"] |= {"demand_cv": 0.5, **uncertainty}
    for stop in stops:
        stop["unserved_cost_per_t"] = 3000
        if seed % 3 == 0:  # the search takes a trip's volume at its mean density
            stop["stream"] = "mixed"
    return town_from(document, stops)


def played(town, days):
    plan = plan_collection(town, Budget(iterations=100, workers=1)).plan
    brief, chain = chain_for(town, plan.routes, days)
    return chain.state.day_costs, twin_costs(town, outcome_of(brief, chain, 0).routes, days)


def is_plain(town):
    return len(town.stops) and town.crews()


@pytest.mark.parametrize("unloading", ["planned", "when-full"])
@pytest.mark.parametrize("seed", range(60))
def test_on_mean_times_each_rehearsed_day_costs_what_it_does_in_the_twin(seed, unloading):
    if is_plain(town := town_with(seed, unloading, travel_cv=0, service_cv=0)):
        ours, twins = played(town, 128)
        # In single precision, a crew that is a tenth of a second late may still go on.
        assert np.count_nonzero(~np.isclose(ours, twins, rtol=1e-4, atol=1e-2)) <= 1


@pytest.mark.parametrize(("unloading", "most_missed"), [("planned", 0), ("best", 1)])
def test_with_random_times_the_mean_of_the_rehearsed_days_is_the_twins(unloading, most_missed):
    """The thresholds of `best` come from a coarser grid, and near a deadline a tie can matter."""
    towns = (town_with(seed, unloading, travel_cv=0.2, service_cv=0.2) for seed in range(60, 80))
    missed = 0
    for ours, twins in (played(town, 4096) for town in filter(is_plain, towns)):
        error = np.std(ours - twins) / math.sqrt(len(ours))
        missed += abs(ours.mean() - twins.mean()) > 4 * error + 0.002 * twins.mean()
    assert missed <= most_missed


def test_the_rehearsals_objective_blends_the_mean_with_the_worst_days():
    town = town_with(4, "planned", travel_cv=0, service_cv=0)
    routes = plan_collection(town, Budget(iterations=100, workers=1)).plan.routes
    (_, plain), (_, wary) = (chain_for(town, routes, 1280, tail_weight=it) for it in (0, 0.25))
    costs = np.sort(plain.state.day_costs)
    added = 0.25 * (costs[-64:].mean() - costs.mean())
    assert added > 1
    assert wary.best_cost - plain.best_cost == pytest.approx(added, rel=1e-4)


@pytest.mark.parametrize("capacity_kg", [100, 115, 130])
def test_the_guide_prices_an_overflow_by_the_gamma_law(capacity_kg):
    """Four gammas of one scale add up to a gamma, and a forced unload drives 20 km."""
    stops = [{"id": f"s{k}", "x": 10, "kg": 25} for k in range(4)]
    changes = {"uncertainty.demand_cv": 0.4, "vehicles.truck.capacity_kg": capacity_kg}
    town = line_town(stops, changes)
    _, chain = chain_for(town, [route("s0", "s1", "s2", "s3", "tip", shift="day")])
    chance = stats.gamma.sf(capacity_kg, 4 / 0.4**2, scale=25 * 0.4**2)
    assert chain.current()[0].totals["risk"] == pytest.approx(20 * chance, rel=0.03)


def test_the_guide_prices_overtime_by_the_normal_law():
    """Home on the minute, give or take 10, is 10 / sqrt(2π) min over on average."""
    changes = {
        "uncertainty.service_cv": 0.1,
        "shifts.day.max_overtime_min": 120,
        "vehicles.truck.overtime_cost_per_hour": 60,
    }
    town = line_town([{"id": "s", "x": 10, "service_min": 100}], changes)
    _, chain = chain_for(town, [route("s", "tip", shift="day")])
    assert chain.current()[0].totals["risk"] == pytest.approx(10 / math.sqrt(2 * math.pi), rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_what_the_search_keeps_of_its_days_is_what_playing_them_afresh_gives(seed):
    town = with_all_priced(town_with(seed + 100, ["planned", "best"][seed % 2]), 100)
    if is_plain(town):
        _, chain = chain_for(town, plan_collection(town, Budget(iterations=1)).plan.routes, 256)
        chain.problem.hedge["leeway"] = 5
        chain.anneal(300, 20.0, 5.0, 3.0)
        cost, day_costs = chain.state.run["cost"][0], chain.state.day_costs.copy()
        chain.follow(chain.current())
        assert day_costs == pytest.approx(chain.state.day_costs, rel=1e-5)
        assert cost == pytest.approx(chain.best_cost, rel=1e-5)


def test_a_search_that_hedges_unloads_early_where_the_tip_is_on_its_way():
    """The tip lies between the two stops. On mean values they fit in one load, so a plan on those
    saves the 10 min at the tip, and overflows on half the days, for 40 km and 10 min each time."""
    changes = {
        "facilities.tip": {"x": 10, "y": 0, "unload_min": 10},
        "vehicles.truck.cost_per_hour": 30,
        "shifts.day.end": "16:00",
        "uncertainty.demand_cv": 0.2,
    }
    town = line_town([{"id": "a", "x": -10, "kg": 50}, {"id": "b", "x": 30, "kg": 50}], changes)
    budget = Budget(iterations=300, workers=1)
    stint, foresight = Stint.of(budget, silent, threading.Event()), Foresight.of(town)
    assert plan_collection(town, budget).plan.routes[0].visits == ("a", "b", "tip")
    hedged = search_collection(town, stint, foresight=foresight).plan
    assert hedged.routes[0].visits == ("a", "tip", "b", "tip")
