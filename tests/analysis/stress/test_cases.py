"""Every plan under every case."""

import pytest

import wastetwin
from tests.hand_plans import hand_plan
from tests.haul_support import RAIL_PLAN, small_haul
from tests.random_towns import random_town
from tests.support import plan_of, route
from tests.twin.roadside import roadside, stop, tip
from wastetwin.analysis.stress.cases import make_cases
from wastetwin.analysis.stress.ready import READY_CASES, Subject
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.read.scenario_file import with_overrides

BY_RAIL = plan_of(route("s", "tip", shift="day")).model_copy(update={"haul": RAIL_PLAN})


def means(result, metric, column="mean"):
    rows = result.cases.query("metric == @metric")
    return rows.groupby("case", sort=False)[column].agg(list).to_dict()


def test_ready_cases_by_hand():
    """Truck 1 fetches 60 kg and truck 2 fetches 30, over 20 km each. A kilogram left costs 1."""
    stops = [stop("a", 2, 60, neighbourhood="old"), stop("b", 4, 30, neighbourhood="new")]
    town = roadside(stops, facilities={"tip": tip(10), "far": tip(15)})
    plan = plan_of(route("a", "tip"), route("b", "tip", number=2))
    result = wastetwin.stress(town, plan, days=2, cases="ready")
    generated = {"demand+10": 99, "demand+25": 112.5, "demand+50": 135, "festival": 150}
    for name, [kg] in means(result, "generated_kg").items():
        assert kg == pytest.approx(generated.get(name, 90))
    added = {"festival": 16, "facility-closed": 20, "truck-missing": 40, "crew-missing": 10}
    for name, [cost] in means(result, "cost", "against_base").items():
        assert cost == pytest.approx(added.get(name, 0))
    assert result.skipped_cases == dict.fromkeys(
        ["rail-shortened", "rail-cancelled"], "the scenario has no rail"
    )


def test_slow_traffic_takes_a_third_longer():
    town = roadside([stop("a", 5, 10)], truck={"cost_per_hour": 60, "cost_per_km": 0})
    result = wastetwin.stress(town, plan_of(route("a", "tip")), days=1, cases="slow-traffic")
    assert means(result, "cost") == {"base": [20], "slow-traffic": [pytest.approx(20 / 0.75)]}


def test_ready_cases_build_on_the_scenario_and_each_plan_loses_its_own_truck():
    absent = {"depot": "yard", "vehicle": "truck", "number": 9}
    town = roadside([stop("a", 2, 10)], demand={"factor": 2}, disruptions={"missing": [absent]})
    plans = [plan_of(route("a", "tip", number=number)) for number in (1, 2)]
    result = wastetwin.stress(town, plans, days=1, cases=["demand+50", "truck-missing"])
    assert means(result, "generated_kg")["demand+50"] == [30, 30]
    assert means(result, "unserved_kg")["truck-missing"] == [20, 20]
    changes = result.to_dict()["cases"][2]["plans"][1]["changes"]
    assert changes == {"disruptions": {"missing": [absent, absent | {"number": 2}]}}


def test_a_festival_with_no_neighbourhoods_finds_the_heaviest_tenth():
    stops = [stop(f"s{x}", x**2 / 100, 50 if x in (11, 12) else 1) for x in range(20)]
    [case], _ = make_cases(Subject(roadside(stops), [plan_of()]), ["festival"])
    assert case.scenarios[0].stops.kg.tolist() == [100 if x in (11, 12) else 1 for x in range(20)]


def test_the_only_facility_for_a_stream_stays_open():
    sites = {"tip": tip(10), "other": tip(12, accepts=["mixed"])}
    town = roadside([stop("a", 2, 60, stream="glass"), stop("b", 4, 30)], facilities=sites)
    both = plan_of(route("a", "tip"), route("b", "other", number=2))
    [case], _ = make_cases(Subject(town, [both]), ["facility-closed"])
    assert case.scenarios[0].settings.disruptions.closed == ("other",)
    _, skipped = make_cases(Subject(town, [plan_of(route("a", "tip"))]), ["facility-closed"])
    assert "only one for some stream" in skipped["facility-closed"]


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_held_haul_meets_a_shortened_or_cancelled_window(engine):
    """Three packs wait for 11:00, and take 15 minutes each: by 11:30 only two are aboard."""
    town = small_haul({"stations.halt.load_min_per_pack": 15})
    result = wastetwin.stress(
        town, BY_RAIL, days=2, cases="rail-shortened,rail-cancelled", engine=engine
    )
    assert list(means(result, "share_packs_left").values()) == [[0], [1], [1]]
    waiting = result.cases.query("metric in ('at_station_kg', 'at_facility_kg')")
    assert waiting.groupby("case", sort=False)["mean"].sum().tolist() == [0, 500, 2500]


def test_a_window_that_opens_before_the_shift_is_not_put_off_to_the_next_day():
    town = small_haul({"stations.halt.windows.noon": {"opens": "03:00", "closes": "14:00"}})
    [case], _ = make_cases(Subject(town, [BY_RAIL]), ["rail-shortened"])
    assert "closes at 11:00, not 14:00" in case.description
    assert Stage.of(case.scenarios[0].settings).loadings["halt", "noon"][:2] == (480, 660)


def test_planning_and_checking_respect_a_cancelled_window():
    town = small_haul({"stations.halt.windows.noon.cancelled": True})
    assert "that window is cancelled" in wastetwin.check(town, BY_RAIL).violations[0]
    replanned = wastetwin.check(town, BY_RAIL.model_copy(update={"haul": None}))
    assert (replanned.feasible, replanned.metrics["by_road_kg"]) == (True, 2500)


def test_a_case_is_the_scenario_with_its_changes_on_the_same_days(hamlet, hamlet_plan):
    changes = {"vehicles.truck.capacity_kg": 900}
    town = with_overrides(hamlet, {"cases.festival": changes, "cases.same": {"name": "Same"}})
    result = wastetwin.stress(town, [hamlet_plan] * 2, days=60, seed=3, cases="own")
    base, changed = (
        wastetwin.stress(hamlet, hamlet_plan, days=60, seed=3, overrides=it).daily["cost"]
        for it in ({}, changes)
    )
    _, small, same = result.to_dict()["cases"]
    paired = small["plans"][0]["against_base"]["cost"]
    assert paired["mean"] == pytest.approx((changed - base).mean())
    assert paired["sd"] == pytest.approx((changed - base).std())
    for table in (small["plans"][1]["against_first"], same["plans"][0]["against_base"]):
        assert {(it["mean"], it["sd"], *it["ci95"]) for it in table.values()} == {(0, 0, 0, 0)}


@pytest.mark.parametrize("seed", range(8))
def test_each_ready_case_runs_or_says_why_not(seed):
    town = random_town(seed, haul=seed % 2)
    result = wastetwin.stress(town, hand_plan(town, seed), days=2, cases="ready")
    assert {*result.cases["case"], *result.skipped_cases} == {"base", *READY_CASES}
