import re
from pathlib import Path

import pytest

from tests.haul_support import NOON_TRAIN, RAIL_PLAN, link, rail_trip, small_haul
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.haul.network import efficient_paths
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.haul.settings import Link
from wastetwin.scenarios.haul.stage import Stage
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.read.scenario_file import load_scenario


def faults_of(call, *arguments):
    with pytest.raises(InputError) as caught:
        call(*arguments)
    return {fault.where: f"{fault.problem}. {fault.remedy}" for fault in caught.value.faults}


def test_the_example_in_the_manual_loads(hamlet_copy):
    manual = (Path(__file__).parents[3] / "docs" / "haul.md").read_text()
    with (hamlet_copy / "scenario.toml").open("a") as file:
        file.write(re.search(r"```toml(.*?)```", manual, re.DOTALL)[1])
    scenario = load_scenario(hamlet_copy, {"haul.stations.central.windows.night.closes": "05:00"})
    assert Stage.of(scenario.settings).loadings["central", "night"][:3] == (1500, 1740, 1770)


def test_all_slips_are_told_at_once_with_the_nearest_name():
    slips = {
        "pack_kg": 0,
        "trucks.fleet.tipp": 1,
        "roads.lane.between": ["tip", "hallt"],
        "rails.line.between": ["halt"],
        "trains.goods.destinations": ["plants"],
        "stations.halt.windows.noon.close": "12:00",
        "junctions.plant": {},
    }
    faults = faults_of(small_haul, slips)
    assert faults.keys() == {f"haul.{key}" for key in slips} - {"haul.trucks.fleet.tipp"} | {
        "haul.trucks.fleet"
    }
    assert "'tip'?" in faults["haul.trucks.fleet"]
    assert "'halt'?" in faults["haul.roads.lane.between"]
    assert "'plant'?" in faults["haul.trains.goods.destinations"]
    assert "'closes'?" in faults["haul.stations.halt.windows.noon.close"]


_ONLY_THE_LANE = {"roads": {"lane": link("tip", "halt", 1, 1)}}


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        (_ONLY_THE_LANE | {"rails": {}}, "facilities.tip", "no way to any destination"),
        (_ONLY_THE_LANE | {"trains": {}}, "facilities.tip", "no way to any destination"),
        (_ONLY_THE_LANE | {"missed_train": "road"}, "haul.stations.halt", "no road"),
        ({"trucks.fleet": {}}, "haul.trucks.fleet", "'tip' has no container trucks"),
        ({"facilities": []}, "haul", "no facility ships"),
        ({"pack_kg": 0.01}, "haul.pack_kg", "250,000 packs"),
        (
            {"stations.halt.windows.lunch": {"opens": "11:30", "closes": "13:00"}},
            "haul.stations.halt.windows.lunch",
            "before 'noon' closes",
        ),
    ],
)
def test_a_haul_that_cannot_work_is_refused(changes, key, words):
    faults = faults_of(small_haul, changes)
    assert list(faults) == [key]
    assert words in faults[key]


@pytest.mark.parametrize(
    ("opens", "closes", "span_h"),
    [
        ("23:00", "02:00", (23, 26)),
        ("01:00", "04:00", (25, 28)),
        ("06:00", "09:00", (30, 33)),
        ("06:00", "22:00", (6, 22)),
        ("00:00", "24:00", (0, 24)),
        ("10:00+1", "11:00", (34, 35)),
    ],
)
def test_windows_are_placed_on_a_day_that_starts_at_eight(opens, closes, span_h):
    scenario = small_haul({"stations.halt.windows.noon": {"opens": opens, "closes": closes}})
    loading = Stage.of(scenario.settings).loadings["halt", "noon"]
    assert (loading.opens_min / 60, loading.closes_min / 60) == span_h


def test_a_late_train_makes_way_for_the_next():
    lunch = {"opens": "12:20", "closes": "13:00"}
    scenario = small_haul({"windows": "soft", "stations.halt.windows.lunch": lunch})
    assert [w.limit_min for w in Stage.of(scenario.settings).loadings.values()] == [740, 840]


def test_a_plan_for_another_scenario_is_bad_input(hamlet):
    haul = HaulPlan(
        trips=(rail_trip(1, window="nono"), rail_trip(1, to="plant", roads=("hiway",))),
        trains=(NOON_TRAIN.model_copy(update={"train": "good"}),),
    )
    faults = faults_of(check_plan, small_haul(), Plan(routes=(), haul=haul))
    assert list(faults) == [
        "haul.trips[1].window",
        "haul.trips[2].roads",
        "haul.trips[2].window",
        "haul.trains[1].train",
    ]
    assert list(faults_of(check_plan, hamlet, Plan(routes=(), haul=RAIL_PLAN))) == ["haul"]


def test_only_efficient_paths_are_kept():
    tables = {
        "short": link("a", "c", 5, 30),
        "poor": link("a", "c", 9, 30),
        "in": link("a", "b", 4, 5),
        "out": link("c", "b", 4, 5),
    }
    links = {name: Link(**table) for name, table in tables.items()}
    paths = efficient_paths(links, "a", lambda name: (links[name].km, links[name].travel_min))
    assert paths["c"] == [("short",), ("in", "out")]
