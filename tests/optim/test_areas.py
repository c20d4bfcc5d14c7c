"""Service areas: by hand, the exact model against enumeration, and the search against both."""

import math
import threading
from collections import Counter
from functools import cache
from itertools import combinations, cycle, permutations, product
from random import Random

import numpy as np
import pytest

import wastetwin
from tests.line_town import BY_HAND_KM, STOPS, line_town
from tests.random_towns import town_data, town_from
from tests.support import plan_of, route
from wastetwin.analysis.areas import FORMS, OBJECTIVES
from wastetwin.optim.areas.exact import plan_areas_exactly
from wastetwin.optim.areas.materials import materials_of, rationed
from wastetwin.optim.areas.planner import plan_areas, search_areas
from wastetwin.optim.areas.timetable import lay_out
from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.planner import search_calendar
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios.areas import with_form
from wastetwin.scenarios.calendar.days import scenario_of
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.objective import score, with_objective
from wastetwin.scenarios.progress import silent
from wastetwin.scenarios.read.scenario_file import with_overrides

QUICK, AMPLE = Budget(iterations=200, workers=1), Budget(seconds=600)


def aimed(scenario, form, objective="distance"):
    return with_objective(with_form(scenario, form), OBJECTIVES[objective])


def checked(scenario, plan):
    """The objective of a plan that is feasible and leaves nothing."""
    verdict = check_plan(scenario, plan)
    assert (verdict.violations, verdict.metrics["unserved_kg"]) == ((), 0)
    return score(scenario.settings, verdict.metrics)


def generated(folder, sites, seed):
    wastetwin.generate("recyclables", folder, stops=sites, seed=seed)
    return wastetwin.load_scenario(folder)


@pytest.mark.parametrize("form", FORMS)
def test_both_methods_find_the_areas_worked_by_hand(tmp_path, form):
    town = aimed(line_town(tmp_path), form)
    searched, proved = plan_areas(town, QUICK), plan_areas_exactly(town, AMPLE)
    figures = [checked(town, searched.plan), checked(town, proved.plan), proved.bound]
    assert figures == pytest.approx([BY_HAND_KM[form]] * 3)
    assert proved.proven


def test_the_studys_rule_gives_a_site_to_its_most_frequent_material(tmp_path):
    town, stint = aimed(line_town(tmp_path), "by-depot"), Stint.of(QUICK, silent, threading.Event())
    assert checked(town, search_areas(town, stint, haggling=False).plan) == pytest.approx(48)


def test_a_site_goes_to_a_depot_that_can_serve_all_its_materials(tmp_path):
    town = with_overrides(line_town(tmp_path), {"depots.yard.fleet.paper": 0})
    town = aimed(town, "by-depot")
    for found in (plan_areas(town, QUICK), plan_areas_exactly(town, AMPLE)):
        assert checked(town, found.plan) == pytest.approx(48)


def by_enumeration(scenario):
    """The least objective of each form, over every depot, split and order. The checker prices."""
    stops, depots = scenario.stops, list(scenario.settings.depots)
    day = with_form(scenario_of(scenario, np.arange(len(stops)), stops.kg), "any")
    streams = list(scenario.settings.streams.items())

    def priced(order, depot):
        name, stream = streams[stops.stream[order[0]]]
        visits = (stops.ids[stop] for stop in order)
        lone = scenario_of(day, np.array(order), stops.kg[list(order)])
        verdict = check_plan(lone, plan_of(route(*visits, shift="day", depot=depot, vehicle=name)))
        cost = stream.frequency * score(scenario.settings, verdict.metrics)
        return cost if verdict.feasible else math.inf

    @cache
    def served(members, depot):
        if not members:
            return 0.0
        parts = (it for n in range(1, len(members)) for it in combinations(members, n))
        split = (
            served(it, depot) + served(tuple(sorted({*members} - {*it})), depot) for it in parts
        )
        return min([*split, *(priced(order, depot) for order in permutations(members))])

    def cost(members, depot_of):
        return sum(served(tuple(k for k in members if depot_of[k] == it), it) for it in depots)

    def each_way(keys):
        keys = list(dict.fromkeys(keys))
        return (dict(zip(keys, it, strict=True)) for it in product(depots, repeat=len(keys)))

    materials = [np.flatnonzero(stops.stream == k).tolist() for k in range(len(streams))]
    by_site = ([areas[site] for site in stops.sites] for areas in each_way(stops.sites))
    return {
        "today": sum(cost(it, stops.depots) for it in materials),
        "by-stream": sum(min(cost(it, areas) for areas in each_way(it)) for it in materials),
        "by-depot": min(sum(cost(it, areas) for it in materials) for areas in by_site),
    }


def scattered(folder, seed):
    """Four sites around the line, with bins and fuel, and shifts that only short rounds fit."""
    random = np.random.default_rng(seed)
    stops = [
        it
        | {"id": f"{it['id']}{site}", "site": site, "x": x, "y": y}
        | {"kg": it["kg"] * random.uniform(0.4, 1.4), "bins": random.integers(1, 4)}
        for site, (x, y) in enumerate(random.uniform((6, -4), (13, 4), (4, 2)))
        for it in STOPS
    ]
    changes = {f"{it}.fuel": {} for it in ("vehicles.paper", "vehicles.plastic", "outbound")}
    changes |= {f"depots.{it}.fleet": {"paper": 2, "plastic": 2} for it in ("station", "yard")}
    changes |= {"shifts.day.end": "08:50", "depots.yard.unload_min": 5}
    bins = {"empty_min": 3, "spacing_m": 300, "speed_kmh": 20}
    return with_overrides(line_town(folder, stops, bins=bins), changes)


@pytest.mark.parametrize(("objective", "seed"), [("distance", 5), ("energy", 2)])
def test_the_exact_model_equals_enumeration(tmp_path, objective, seed):
    town = scattered(tmp_path, seed)
    least = by_enumeration(aimed(town, "any", objective))
    assert least["today"] > least["by-depot"] > least["by-stream"]
    for form in FORMS:
        found = plan_areas_exactly(case := aimed(town, form, objective), AMPLE)
        assert found.proven
        assert checked(case, found.plan) == pytest.approx(least[form])


@pytest.mark.parametrize(("objective", "seed"), [("distance", 0), ("energy", 2)])
def test_the_search_matches_the_exact_model(tmp_path, objective, seed):
    town = generated(tmp_path, 8, seed)
    for form in FORMS:
        case = aimed(town, form, objective)
        found = plan_areas(case, Budget(iterations=6000 if form == "by-depot" else 600, workers=1))
        assert checked(case, found.plan) == pytest.approx(plan_areas_exactly(case, AMPLE).bound)


def test_the_plan_does_not_depend_on_the_workers(tmp_path):
    town = aimed(generated(tmp_path, 20, 0), "by-depot", "energy")
    one, two = (plan_areas(town, Budget(iterations=2000, workers=n)).plan for n in (1, 2))
    assert one == two


def full_loads(folder, paper, plastic, **limits):
    """Stops that each fill a truck, and so are a round each."""
    counts = {"paper": paper, "plastic": plastic}
    stops = [
        it | {"id": f"{it['id']}{k}", "kg": 100} for it in STOPS for k in range(counts[it["id"]])
    ]
    changes = {f"depots.station.{key}": value for key, value in limits.items()}
    fleet = {"depots.station.fleet": {"paper": 3, "plastic": 3}}
    return with_overrides(line_town(folder, stops), fleet | changes)


def lone_rounds(town):
    return [
        plan_of(
            *(
                route(name, shift="day", depot="station", vehicle=name[:-1], number=number)
                for number, name in enumerate(material.scenario.stops.ids, 1)
            )
        )
        for material in materials_of(town)
    ]


def laid_out(town):
    return lay_out(town, materials_of(town), lone_rounds(town))


def test_rounds_are_spread_over_the_days_with_the_fewest_vehicles(tmp_path):
    """Three weekly rounds and two fortnightly ones are eight routes on four days."""
    town = full_loads(tmp_path, 3, 2)
    plan, fits = laid_out(town)
    assert fits
    assert check_plan(town, plan).feasible
    assert Counter(it.day for it in plan.routes) == {1: 2, 2: 2, 8: 2, 9: 2}


@pytest.mark.parametrize("limit", [{"max_vehicles": 2}, {"capacity_kg": 200}])
def test_a_round_that_no_day_has_room_for_is_left(tmp_path, limit):
    town = with_form(full_loads(tmp_path, 3, 3, **limit), "today")
    plan, fits = laid_out(town)
    assert not fits
    assert check_plan(town, plan).feasible
    assert (len(plan.routes), [it.reason for it in plan.unserved]) == (8, ["fleet full"])


def test_materials_that_want_the_same_vehicles_give_way(tmp_path):
    """A full load costs 16 km from the station and 24 from the yard. The station has 4 of 6."""
    town = aimed(full_loads(tmp_path, 2, 2, max_vehicles=1), "by-stream")
    assert checked(town, plan_areas(town, QUICK).plan) == pytest.approx(4 * 16 + 2 * 24)
    with pytest.raises(InputError, match="a fleet with room"):
        plan_areas_exactly(town, AMPLE)


def test_a_depots_vehicle_days_are_rationed_as_the_materials_ask(tmp_path):
    """Eight vehicle-days. Paper asks for 2 x 4 and plastic for 8, so each gets half."""
    town = full_loads(tmp_path, 4, 8, max_vehicles=2)
    shares = rationed(town, materials_of(town), lone_rounds(town))
    assert [it.scenario.settings.depots["station"].max_vehicles for it in shares] == [2, 4]


def test_a_calendar_repeats_rounds_only_if_its_days_can_be_even(tmp_path, monkeypatch):
    searched_whole = []
    monkeypatch.setattr(
        "wastetwin.optim.areas.planner.search_calendar",
        lambda scenario, *more: searched_whole.append(scenario) or search_calendar(scenario, *more),
    )
    even, uneven = (with_form(full_loads(tmp_path, 1, count), "today") for count in (2, 1))
    for town in (even, uneven):
        assert wastetwin.calendar(town, iterations=100, workers=1).feasible
    assert [len(it.stops) for it in searched_whole] == [len(uneven.stops)]


def test_streams_that_share_a_truck_are_searched_whole(tmp_path):
    """Plastic rides with paper once, for the two visits of 16 km that paper needs anyway."""
    shared = {"vehicles.paper.streams": ["paper", "plastic"], "calendar.balance": 0}
    town = aimed(with_overrides(line_town(tmp_path), shared), "by-depot")
    assert checked(town, plan_areas(town, QUICK).plan) == pytest.approx(32)
    with pytest.raises(InputError, match="one rhythm"):
        plan_areas_exactly(town, AMPLE)


def test_uneven_gaps_are_not_split_into_materials(tmp_path):
    """Monday finds six days' paper, and Tuesday one."""
    assert len(materials_of(town := line_town(tmp_path))) == 2
    assert materials_of(with_overrides(town, {"streams.paper.frequency": 4})) is None


def random_materials(seed, operations):
    """A random town in which each type of vehicle takes one stream, at that stream's frequency."""
    (document, stops), random = town_data(seed, 7, operations=operations), Random(seed)
    streams = list(document["streams"])
    document["calendar"] = {"days": 14, "weekdays": ["mon", "thu"]}
    for stream in document["streams"].values():
        stream["frequency"] = random.choice([1, 2])
    for name, stream in zip(document["vehicles"], cycle(streams)):
        document["vehicles"][name]["streams"] = [stream]
    return town_from(document, [it | {"site": random.randrange(4)} for it in stops])


@pytest.mark.parametrize("seed", range(4))
def test_every_rule_of_a_day_holds_in_repeated_rounds(seed):
    town = random_materials(seed, ["bins"])
    assert materials_of(town)
    for form in ("by-stream", "by-depot"):
        found = plan_areas(case := with_form(town, form), Budget(iterations=1000, workers=1))
        assert check_plan(case, found.plan).violations == ()
        assert found.cost == pytest.approx(plan_areas_exactly(case, AMPLE).cost)
