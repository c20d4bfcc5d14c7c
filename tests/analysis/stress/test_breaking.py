import pytest
from scipy import stats

import wastetwin
from tests.analysis.stress.test_cases import BY_RAIL
from tests.haul_support import small_haul
from tests.support import plan_of, route
from tests.twin.roadside import roadside, stop

PLAN = plan_of(route("light", "tip"), route("heavy", "tip", number=2))


def point_of(level, kg=50, cv=0, days=80, end="12:00", seed=0):
    stops = [stop("light", 1, 1), stop("heavy", 5, kg)]
    town = roadside(stops, end=end, uncertainty={"demand_cv": cv})
    result = wastetwin.stress(town, PLAN, days=days, seed=seed, breaking_point=level)
    return result.to_dict()["plans"][0]["breaking_point"]


def test_without_chance_it_breaks_where_the_truck_is_full():
    point = point_of("no-forced-unload", kg=80)
    assert (point["growth"], point["ci95"]) == (0.251, [0.25, 0.251])
    assert (point["route"]["route"], point["sooner"]) == (1, {})
    assert "fails at +25.1% demand" in point["summary"]
    assert "truck 2 of yard, morning: it overflows on 100% of days" in point["summary"]


def test_the_interval_covers_the_quantile_of_the_amounts():
    exact = 100 / stats.gamma(16, scale=50 / 16).ppf(0.9) - 1
    points = [point_of("no-forced-unload=90", cv=0.25, days=300, seed=seed) for seed in range(4)]
    for point in points:
        low, high = point["ci95"]
        assert low < point["growth"] < high < low + 0.2
        assert low <= exact <= high


def test_it_says_what_gave_way_sooner():
    """There is time for one forced unload, of 10 minutes, but not for two."""
    point = point_of("all-collected", kg=80, end="08:35")
    assert (point["growth"], point["sooner"]) == (1.501, {"no-forced-unload": 0.251})
    assert "a forced unload (from +25.1%)" in point["summary"]


@pytest.mark.parametrize(
    ("level", "kg", "growth", "ci95", "words"),
    [
        ("no-forced-unload", 150, 0, [None, 0], "fails already at today's demand"),
        ("no-forced-unload", 10, None, [2, None], "holds up to +200%"),
        ("no-forced-unload=99.9%", 10, None, [None, None], "too few days to be sure"),
    ],
)
def test_the_ends_of_the_range_are_told_plainly(level, kg, growth, ci95, words):
    point = point_of(level, kg, days=80)
    assert (point["growth"], point["ci95"]) == (growth, ci95)
    assert words in point["summary"]


def test_all_collected_on_the_routes_says_how_many_stops_are_on_none():
    town = roadside([stop("light", 1, 1), stop("heavy", 5, 50), stop("empty", 2, 0)])
    summaries = [
        wastetwin.stress(town, plan, days=2, breaking_point="all-collected").to_dict()["plans"][0]
        for plan in (plan_of(), PLAN)
    ]
    idle, whole = (it["breaking_point"]["summary"] for it in summaries)
    assert "the plan leaves out 2." in idle
    assert "leaves out" not in whole


def test_the_haul_gives_way_when_the_train_is_full():
    """The train takes four packs of a tonne, and today there are 2.5 t."""
    town = small_haul({"trains.goods.capacity_packs": 4})
    result = wastetwin.stress(town, BY_RAIL, days=5, breaking_point="all-shipped")
    [row] = result.breaking_points.itertuples()
    assert (row.growth, row.route) == (0.601, None)
