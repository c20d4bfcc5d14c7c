"""Each planner takes up bins, unloading at depots, outbound transfer and areas, or refuses them."""

import pytest

import wastetwin
from tests.optim.exact.every_plan import EveryPlan
from tests.optim.exact.test_exact_tradeoffs import assert_matches
from tests.optim.exact.tiny_towns import timeless_town
from tests.optim.test_search import assert_sound, line_town, search, small_districts  # noqa: F401
from tests.random_recycling import RECYCLING
from tests.random_towns import random_town, town_data, town_from
from tests.scenarios.test_recyclables import one_route, valley
from wastetwin.analysis.export.gazetteer import Gazetteer
from wastetwin.analysis.export.halts import halts_of
from wastetwin.optim.search.brief import Brief
from wastetwin.optim.siting.estimate import Estimate
from wastetwin.optim.siting.ground import Ground
from wastetwin.optim.siting.shortlist import shortlist
from wastetwin.scenarios.checker.verdict import check_plan

ONE_DAY = {"iterations": 50, "workers": 1, "robust": False}
DISTANCE, ENERGY = {"km": 1, "outbound_km": 1}, {"fuel_kwh": 1}


@pytest.mark.parametrize("method", ["search", "exact"])
@pytest.mark.parametrize(
    ("objective", "depot"), [({"km": 1}, "yard"), (DISTANCE, "yard"), (ENERGY, "station")]
)
def test_the_way_to_the_station_counts_in_the_choice_of_depot(method, objective, depot):
    """From the yard it is 28 km and 20 outbound, against 52. Outbound burns half as much again."""
    town = valley([{"id": "a", "x": 14, "kg": 1000}], {"objective": objective}, "paper")
    [route] = wastetwin.plan(town, method=method, **ONE_DAY).plan.routes
    assert route.depot == depot


@pytest.mark.parametrize("method", ["search", "exact"])
def test_a_stop_is_served_from_its_own_depot_however_far(method):
    stops = [
        {"id": "a", "x": 1, "kg": 9, "depot": "station"},
        {"id": "b", "x": 39, "kg": 9, "depot": "yard"},
    ]
    found = wastetwin.plan(valley(stops, {"rules.areas": "today"}), method=method, **ONE_DAY)
    assert {it.depot: it.visits for it in found.plan.routes} == {"station": ("a",), "yard": ("b",)}


@pytest.mark.parametrize(
    ("seed", "rules"),
    [(12, ("bins",)), (3, RECYCLING), (5, RECYCLING), (12, (*RECYCLING, "length"))],
)
def test_the_exact_method_matches_enumeration(seed, rules):
    plans = EveryPlan(timeless_town(seed, {"emissions", *rules}))
    assert_matches(plans, ("km", "fuel_kwh", "outbound_km", "crew_min", "co2_kg"), seed)


@pytest.mark.parametrize(("kg", "crew_min", "left"), [(0, 58, 0), (1, 0, 2)])
def test_a_route_of_empty_stops_is_spared_the_unloading(kg, crew_min, left):
    """In an hour there is time for 58 km, but not for 15 minutes of unloading as well."""
    town = line_town(
        [{"id": "a", "x": 28, "kg": kg}, {"id": "b", "x": 29, "kg": kg}],
        {"facilities": {}, "depots.yard.unload_min": 15, "shifts.day.end": "09:00"},
    )
    metrics = check_plan(town, search(town).plan).metrics
    assert (metrics["crew_min"], metrics["unserved_stops"]) == (crew_min, left)
    assert_sound(town)


@pytest.mark.parametrize("seed", range(6))
def test_towns_of_mostly_empty_stops_are_priced_as_the_checker_does(seed):
    document, stops = town_data(
        seed, operations=("breaks",) * (seed % 2) + ("emissions", "depot unloading")
    )
    assert_sound(
        town_from(document, [it | {"kg": it["kg"] * (k % 5 == 4)} for k, it in enumerate(stops)])
    )


@pytest.mark.parametrize("seed", range(3))
def test_districts_keep_to_the_areas(seed, small_districts):  # noqa: F811
    assert_sound(random_town(seed, most_stops=50, operations=RECYCLING))


@pytest.mark.parametrize(
    ("more", "depot"),
    [
        ({"objective": {"km": 1}}, "yard"),
        ({}, "far"),
        ({"objective": {"km": 1}, "rules.areas": "today"}, "far"),
    ],
)
def test_the_estimate_of_sites_knows_the_station_and_the_areas(more, depot):
    """The far depot costs 4 km more, and saves 24 on each of two outbound trucks."""
    site = {"y": 0, "candidate": True, "opening_cost": 9, "fleet": {"paper": 3}}
    sites = {"yard": site | {"x": 0}, "far": site | {"x": 12}, "station": {"x": 40, "y": 0}}
    stops = [{"id": f"s{k}", "x": 5, "kg": 2000, "depot": "far"} for k in range(4)]
    town = valley(stops, {"depots": sites} | more, "paper")
    ground = Ground(Brief.whole(town))
    weights = {"cost_sites": 1} | (town.settings.objective or {"cost": 1})
    [best, *_] = shortlist(Estimate(ground, weights), 4, 100)
    assert [it.id for it in ground.layouts.settled(best).sites] == [depot]


def test_the_baselines_name_each_rule_that_they_lack():
    town = valley([{"id": "a", "x": 1, "kg": 9, "depot": "yard"}], {"rules.areas": "today"})
    for plan in (
        lambda: wastetwin.plan(town, method="genetic", iterations=1),
        lambda: wastetwin.tradeoff(town, method="nsga2", iterations=1),
    ):
        with pytest.raises(wastetwin.InputError) as refused:
            plan()
        keys = {"bins.spacing_m", "depots.yard.unload_min", "outbound", "rules.areas"}
        assert keys <= {fault.where for fault in refused.value.faults}


@pytest.mark.parametrize("method", ["search", "exact"])
def test_one_depot_for_a_whole_site_is_left_to_the_calendar(method):
    stops = [
        {"id": it, "x": 20, "kg": 9, "stream": it, "site": "green"} for it in ("glass", "paper")
    ]
    with pytest.raises(wastetwin.InputError, match=r"calendar\.days=1"):
        wastetwin.plan(valley(stops, {"rules.areas": "by-depot"}), method=method, **ONE_DAY)
    assert len(search(valley(stops, {"rules.areas": "by-stream"})).plan.routes) == 2


def test_sensitivity_prices_the_outbound_transfer():
    """1,500 kg of glass make 10 km outbound, at 0.70."""
    town = valley()
    sweeps = {"cost_outbound": [1, 3]}
    result = wastetwin.sensitivity(town, one_route(town), sweeps=sweeps, parts="sweeps", days=2)
    assert result.sweeps["change"].tolist() == pytest.approx([0, 14])


def test_a_route_sheet_adds_up_and_ends_with_the_tip():
    town = valley()
    plan = one_route(town)
    halts = halts_of(Gazetteer(town), plan.routes[0], check_plan(town, plan).schedules[0])
    assert [halt.km for halt in halts] == pytest.approx([0, 10 + 3 * 0.65, 10.65, 20])
    assert (halts[-1].note, halts[-1].kg) == ("Home. Tip the load", -1500)


def test_a_crew_that_is_unloading_at_its_depot_has_nothing_left_to_do():
    town = valley(overrides={"depots.station.fleet": {}})
    plan = search(town).plan  # at the yard from 09:13 to 09:28
    found = wastetwin.replan(town, plan, at="09:20", iterations=20)
    assert found.feasible
    assert found.plan.routes == plan.routes
