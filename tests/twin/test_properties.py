"""What must hold on any town, for any plan."""

import numpy as np
import pytest

from tests.hand_plans import hand_plan
from tests.random_towns import town_data, town_from
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.twin.days import calm_day, random_day
from wastetwin.twin.replay import replay_day

SEEDS = range(45)


def crowded_town(seed):
    document, stops = town_data(seed, most_stops=25)
    document["rules"]["unloading"] = ("planned", "when-full", "best")[seed % 3]
    for facility in document["facilities"].values():
        facility |= {"bays": 1, "unload_min": 12}
    return town_from(document, stops)


@pytest.fixture(scope="module", params=SEEDS)
def rough_day(request):
    town = crowded_town(request.param)
    plan = hand_plan(town, request.param)
    return town, plan, replay_day(town, plan, random_day(town, 7, request.param))


@pytest.mark.parametrize("seed", range(120))
def test_a_calm_day_with_no_queue_equals_the_plan(seed):
    town = town_from(*town_data(seed))
    plan = hand_plan(town, seed)
    verdict, replay = check_plan(town, plan), replay_day(town, plan, calm_day(town))
    assert {found.rule for found in verdict.violations} <= {"unserved"}
    assert replay.metrics == pytest.approx(verdict.metrics, abs=1e-9)
    assert replay.route_metrics == pytest.approx(verdict.route_metrics, abs=1e-9)


def test_every_kilogram_is_accounted_for(rough_day):
    town, _, replay = rough_day
    events, metrics = replay.events, replay.metrics
    taken = events.query("kind == 'collect'").groupby("to_place").kg.sum()
    taken = taken.reindex(town.stops.ids, fill_value=0).to_numpy()
    assert taken + replay.left_kg == pytest.approx(replay.day.kg)
    assert metrics["generated_kg"] == pytest.approx(replay.day.kg.sum())
    assert metrics["unserved_kg"] == pytest.approx(replay.left_kg.sum())
    assert metrics["collected_kg"] == pytest.approx(events.query("kind == 'unload'").kg.sum())


def test_a_crew_is_in_one_place_at_a_time_and_ends_at_home_empty(rough_day):
    town, plan, replay = rough_day
    for number, events in replay.events.query("kind != 'left'").groupby("route"):
        route = plan.routes[number]
        start_min = route.scheduled_start_min(town.settings.shifts[route.shift])
        assert events.start_min.tolist() == pytest.approx([start_min, *events.end_min[:-1]])
        assert [*events.from_place, route.depot] == [route.depot, *events.to_place]
        assert events.load_kg.max() <= town.settings.vehicles[route.vehicle].capacity_kg + 1e-6
        assert (events.kind.iloc[-1], events.load_kg.iloc[-1]) == ("home", 0)


def test_a_bay_takes_one_vehicle_at_a_time_and_only_streams_that_it_accepts(rough_day):
    town, _, replay = rough_day
    streams, aboard, free_min = list(town.settings.streams), {}, {}
    for event in replay.events.itertuples():
        if event.kind == "collect" and event.kg > 0:
            stream = streams[town.stops.stream[town.places.index[event.to_place]]]
            aboard.setdefault(event.route, set()).add(stream)
        elif event.kind == "unload" and town.settings.facilities:
            assert all(map(town.settings.facilities[event.to_place].takes, aboard.pop(event.route)))
            assert event.start_min >= free_min.get(event.to_place, -np.inf) - 1e-6
            free_min[event.to_place] = event.end_min
