"""The search for a calendar, against the checker, enumeration and cases worked by hand."""

import itertools
import math
import random
import threading

import numpy as np
import pytest

import wastetwin
from tests.optim.test_search import line_town
from tests.random_operations import PLANNED_OPERATIONS, some_operations
from tests.random_recycling import RECYCLING
from tests.random_towns import town_data, town_from
from tests.random_tradeoffs import TRADEOFFS
from tests.scenarios.streets.maps import BLOCK_WAYS, BLOCKS, lon_lat, osm_xml
from tests.support import plan_of, route, write_scenario
from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar import planner
from wastetwin.optim.calendar.chain import CalendarChain
from wastetwin.optim.calendar.draft import swept
from wastetwin.optim.calendar.layout import lay_out
from wastetwin.optim.search.stint import Stint
from wastetwin.optim.start import Start
from wastetwin.scenarios.calendar.days import days_of
from wastetwin.scenarios.calendar.needs import needs_of
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.plan import LeftStop, OpenSite, Plan
from wastetwin.scenarios.progress import silent

RULES = tuple(it for it in (*PLANNED_OPERATIONS, *TRADEOFFS, *RECYCLING) if it != "siting")
# The search of all days together leaves these to that of each day.
ROUTED_BY_DAY = ("transfer", "speeds")
WORKING_WEEK = {"days": 7, "weekdays": ["mon", "tue", "wed", "thu", "fri"]}


def search(scenario, iterations=400, start=None, **more):
    budget = Budget(iterations=iterations, **{"workers": 1, **more})
    return planner.plan_calendar(scenario, budget, start=start)


def random_calendar(seed, rules=RULES, balance=(0, 1)):
    rng = random.Random(f"{seed} calendar")
    document, stops = town_data(seed, 20, operations=some_operations(seed, rules) * (seed % 3 > 0))
    horizon = rng.choice([{"days": 3}, {"days": 4}, {"days": 7, "weekdays": ["mon", "tue", "fri"]}])
    document["calendar"] = horizon | {"balance": rng.choice(balance)}
    if "hired" not in document["vehicles"]:
        document["rules"].setdefault("areas", rng.choice(["any", "by-stream", "by-depot"]))
    for stop in stops:
        stop["frequency"] = rng.choice([1, 1, 2, 2, 3])
        stop.setdefault("site", rng.choice(["", "north", "south"]))
    return town_from(document, stops)


def assert_sound(town, found):
    verdict = check_plan(town, Plan.model_validate_json(found.plan.to_json()))
    assert verdict.violations == ()
    assert found.cost == pytest.approx(verdict.metrics["cost"], abs=1e-5)
    assert len(found.plan.unserved) == verdict.metrics["unserved_stops"]


def days_by_stop(plan):
    days = {}
    for tour in plan.routes:
        for name in tour.visits:
            days.setdefault(name, []).append(tour.day)
    return {name: visits for name, visits in days.items() if name != "tip"}


@pytest.mark.parametrize("seed", range(20))
def test_calendars_of_random_towns_are_sound(seed):
    assert_sound(town := random_calendar(seed), search(town))


@pytest.mark.parametrize("seed", range(30, 54))
def test_the_running_sums_over_all_days_are_the_checkers(seed):
    """Before any day is searched alone, which would mend a mistake."""
    town = random_calendar(seed, [it for it in RULES if it not in ROUTED_BY_DAY])
    needs = needs_of(town)
    if not town.crews():
        return
    chain = CalendarChain(lay_out(town, needs), (seed,))
    chain.take_up(swept(town, needs))
    chain.construct()
    chain.anneal(1500, 5.0, 1.0, 4)
    draft, sums = chain.draft(), chain.horizon.days
    routes = [it.model_copy(update={"day": d + 1}) for d, day in draft.routes.items() for it in day]
    served = {(name, it.day) for it in routes for name in it.visits}
    due = [
        (name, d + 1) for name, it in zip(town.stops.ids, draft.patterns, strict=True) for d in it
    ]
    left = [LeftStop(id=name, day=day) for name, day in due if (name, day) not in served]
    verdict = check_plan(town, Plan(routes=routes, unserved=left))
    assert {it.rule for it in verdict.violations} <= {"unserved"}
    by_route = verdict.route_metrics[:-1, list(verdict.metrics).index("cost")].sum()
    by_route -= verdict.metrics["cost_processing"]
    assert sums["route_cost"].sum() == pytest.approx(by_route, abs=1e-3)
    assert sum(day.state.stops["absent"].sum() for day in chain.days) == len(left)


@pytest.mark.parametrize("seed", range(4))
def test_a_calendar_too_large_to_hold_whole_is_sound(seed, monkeypatch):
    monkeypatch.setattr(planner, "MOST_NODES_WHOLE", 0)
    assert_sound(town := random_calendar(seed), search(town))


def test_the_sweep_gives_each_day_a_sector_of_equal_work():
    angles = np.radians(np.arange(20) * 18 + 9)
    stops = [
        {"id": f"s{k}", "x": 5 * math.cos(it), "y": 5 * math.sin(it), "frequency": 1}
        for k, it in enumerate(angles)
    ]
    town = line_town(stops, {"calendar": WORKING_WEEK})
    days = [day for (day,) in swept(town, needs_of(town)).patterns]
    assert np.bincount(days).tolist() == [4] * 5
    assert np.count_nonzero(np.roll(days, 1) != days) == 5  # borders round the ring


def test_on_streets_a_stop_keeps_its_amount_whichever_way_it_is_passed(tmp_path):
    """Each is on a side of a block of 1.4 km, and holds 40 kg after one day and 80 after two.

    Two rounds would need both stops on the same days, and 160 kg do not fit. So it takes three.
    """
    (tmp_path / "map.osm").write_text(osm_xml(BLOCKS, {name: {} for name in BLOCK_WAYS}))
    yard, *places = (
        dict(zip(("lon", "lat"), lon_lat(at), strict=True))
        for at in [(0, 0), (100, -3), (200, 303)]
    )
    document = {
        "travel": {"kind": "streets", "file": "map.osm"},
        "calendar": {"days": 3, "balance": 0},
        "shifts": {"day": {"start": "08:00", "end": "16:00"}},
        "vehicles": {"truck": {"capacity_kg": 120, "speed_kmh": 30, "cost_per_km": 1}},
        "depots": {"yard": yard | {"fleet": {"truck": 2}}},
    }
    stops = [it | {"id": f"s{k}", "kg": 60, "frequency": 2} for k, it in enumerate(places)]
    assert_sound(town := write_scenario(tmp_path, document, stops), found := search(town))
    assert found.cost == pytest.approx(3 * 1.4, abs=0.01)


def cheapest_day(depot, points, loads, capacity_kg):
    """Of any number of trips: every order of the stops, cut in every way."""
    least = math.inf if points else 0.0
    for order in itertools.permutations(range(len(points))):
        upto = [0.0]
        for end in range(1, len(order) + 1):
            trips = [order[first:end] for first in range(end)]
            paths = [[depot, *(points[k] for k in trip), depot] for trip in trips]
            upto.append(
                min(
                    before + sum(map(math.dist, path, path[1:]))
                    for before, trip, path in zip(upto, trips, paths, strict=False)
                    if sum(loads[k] for k in trip) <= capacity_kg
                )
            )
        least = min(least, upto[-1])
    return least


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_best_of_all_calendars(seed):
    """Twice in three days means gaps of one and two, so a visit's amount depends on the choice."""
    rng = random.Random(seed)
    points = [(rng.randint(-9, 9), rng.randint(-9, 9)) for _ in range(5)]
    rates, frequencies = [rng.randint(10, 33) for _ in points], [1, 2, 2, 2, 1]
    known, least = {}, math.inf
    for choice in itertools.product(*(itertools.combinations(range(3), n) for n in frequencies)):
        total = 0.0
        for day in range(3):
            gaps = {
                k: (day - it[it.index(day) - 1]) % 3 or 3
                for k, it in enumerate(choice)
                if day in it
            }
            if (key := tuple(gaps.items())) not in known:
                loads = [rates[k] * gap for k, gap in key]
                known[key] = cheapest_day((0, 0), [points[k] for k in gaps], loads, 100)
            total += known[key]
        least = min(least, total)
    stops = [
        {"id": f"s{k}", "x": x, "y": y, "frequency": n, "kg": rate * 3 / n}
        for k, ((x, y), rate, n) in enumerate(zip(points, rates, frequencies, strict=True))
    ]
    town = line_town(stops, {"calendar": {"days": 3, "balance": 0}, "shifts.day.end": "18:00"})
    assert search(town, 2000).cost == pytest.approx(least)


def test_each_day_has_the_whole_fleet_and_no_more():
    """The truck has two hours a day, and each of these takes 100 minutes."""
    places = [(50, 0), (-50, 0), (0, 50), (0, -50)]
    stops = [{"id": f"s{k}", "x": x, "y": y, "frequency": 1} for k, (x, y) in enumerate(places)]
    found = search(line_town(stops, {"calendar": {"days": 3, "balance": 0}}))
    assert sorted(days_by_stop(found.plan).values()) == [[1], [2], [3]]
    assert [left.reason for left in found.plan.unserved] == ["fleet full"]


def test_a_stop_joins_a_neighbour_whose_weekday_is_fixed():
    stops = [
        {"id": "market", "x": 20, "frequency": 1, "weekdays": "thu"},
        {"id": "beside", "x": 21, "frequency": 1},
        {"id": "school", "x": -20, "frequency": 1, "weekdays": "mon"},
        {"id": "behind", "x": -21, "frequency": 1},
    ]
    found = search(line_town(stops, {"calendar": WORKING_WEEK}))
    assert days_by_stop(found.plan) == {"market": [4], "beside": [4], "school": [1], "behind": [1]}


@pytest.mark.parametrize(("balance", "counts", "km"), [(0, [6], 2), (1, [6], 2), (10, [3, 3], 4)])
def test_balance_is_weighed_against_the_cost(balance, counts, km):
    """One round is twice the mean day, and counts 1 + 0.95 x balance times its cost."""
    stops = [{"id": f"s{k}", "x": 1, "frequency": 1, "service_min": 15} for k in range(6)]
    found = search(line_town(stops, {"calendar": {"days": 2, "balance": balance}}), 1500)
    assert [len(it.visits) - 1 for it in found.plan.routes] == counts
    assert found.cost == pytest.approx(km)


def test_balance_evens_out_the_days_where_that_costs_little():
    rng = random.Random(0)
    stops = [
        {"id": f"s{k}", "x": rng.uniform(-5, 5), "y": rng.uniform(-5, 5), "frequency": 1, "kg": 25}
        for k in range(60)
    ]
    town = line_town(stops, {"calendar": WORKING_WEEK, "shifts.day.end": "18:00"})
    km = [day.metrics["km"] for day in check_plan(town, search(town, 5000).plan).days.values()]
    assert max(km) <= 1.05 * np.mean(km)


@pytest.mark.parametrize(("areas", "km"), [("any", 28), ("by-stream", 28), ("by-depot", 36)])
def test_a_site_keeps_to_one_depot_only_if_it_must(areas, km):
    """One site has a at 3 km and b at 6 km from the yard, on the way to a depot at 10 km.

    Each fills a truck twice. Apart they take 4 x 3 + 4 x 4, and together 4 x 3 + 4 x 6.
    """
    stops = [{"id": "a", "x": 3}, {"id": "b", "x": 6}]
    overrides = {
        "calendar": {"days": 4, "balance": 0},
        "rules.areas": areas,
        "facilities": {},
        "depots.east": {"x": 10, "y": 0, "fleet": {"truck": 1}},
    }
    town = line_town([it | {"site": "s", "kg": 100, "frequency": 2} for it in stops], overrides)
    assert_sound(town, found := search(town))
    assert found.cost == pytest.approx(km)


def test_the_same_seed_gives_the_same_calendar_on_any_number_of_workers():
    town = random_calendar(3)
    assert search(town, workers=1).plan == search(town, workers=3).plan


@pytest.mark.parametrize("seed", [0, 3, 9])
def test_a_start_is_never_made_worse(seed):
    town = random_calendar(seed, balance=(0,))
    good = search(town, 1000)
    assert search(town, 1, Start(good.plan)).cost <= good.cost + 1e-6


def test_a_start_that_breaks_the_rules_is_mended():
    stops = [{"id": "a", "x": 3, "frequency": 2}, {"id": "b", "x": 6, "frequency": 1}]
    town = line_town(stops, {"calendar": {"days": 4, "balance": 0}})
    days = [route("a", "b", "tip", shift="day", day=day) for day in (1, 2, 9)]
    assert_sound(town, found := search(town, start=Start(plan_of(*days))))
    assert found.cost == pytest.approx(12 + 6)


def test_days_that_are_alike_get_the_same_routes():
    town = line_town(
        [{"id": f"s{x}", "x": x, "kg": 20} for x in range(1, 6)], {"calendar": WORKING_WEEK}
    )
    monday, *others = days_of(town, search(town).plan)
    assert all(day.plan == others[0].plan for day in others)
    assert others[0].plan.routes[0].visits.count("tip") == 1
    assert monday.plan.routes[0].visits.count("tip") > 1  # after the weekend


@pytest.mark.parametrize(("stops", "trucks", "left"), [([], 1, 0), ([{"id": "a", "x": 1}], 0, 2)])
def test_a_calendar_with_no_stops_or_no_fleet_has_no_routes(stops, trucks, left):
    overrides = {"calendar": {"days": 4}, "depots.yard.fleet.truck": trucks}
    town = line_town([it | {"frequency": 2} for it in stops], overrides)
    assert_sound(town, found := search(town))
    assert (found.plan.routes, len(found.plan.unserved)) == ((), left)


def test_an_interrupted_search_returns_a_whole_calendar():
    town, stopped = random_calendar(3), threading.Event()
    stopped.set()
    found = planner.search_calendar(town, Stint.of(Budget(seconds=600), silent, stopped))
    assert_sound(town, found)
    assert found.interrupted


def test_what_it_cannot_honour_is_refused():
    stops, calendar = [{"id": "a", "x": 1}], {"calendar": {"days": 2}}
    with pytest.raises(InputError, match="candidates"):
        search(line_town(stops, calendar | {"facilities.tip.candidate": True}))
    with pytest.raises(InputError, match="charge for moves"):
        search(line_town(stops, calendar), start=Start(plan_of(), move_cost=1))


def test_a_start_settles_the_candidates():
    overrides = {"calendar": {"days": 2, "balance": 0}, "facilities.tip.candidate": True}
    town = line_town([{"id": "a", "x": 1, "frequency": 1}], overrides)
    found = search(town, start=Start(Plan(sites=[OpenSite(id="tip")], routes=())))
    assert_sound(town, found)
    assert [it.visits for it in found.plan.routes] == [("a", "tip")]


def test_it_reaches_a_proven_optimum(public_data, tmp_path):
    file = public_data / "benchmarks" / "pvrpif" / "Milano_020_4_0.geojson"
    wastetwin.import_("pvrpif", file, tmp_path / "milano")
    assert search(wastetwin.load_scenario(tmp_path / "milano"), 10_000).cost == pytest.approx(562)
