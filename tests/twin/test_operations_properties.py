"""What must hold on towns that mix the rules of docs/operations.md."""

import numpy as np
import pytest

from tests.hand_plans import hand_plan
from tests.random_operations import PLANNED_OPERATIONS, some_operations
from tests.random_towns import random_town, town_data, town_from
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.twin.days import RandomDays, calm_day
from wastetwin.twin.replay import replay_day


@pytest.mark.parametrize("seed", range(120))
def test_a_calm_day_with_no_queue_equals_the_plan(seed):
    town = random_town(seed, operations=some_operations(seed, PLANNED_OPERATIONS))
    plan = hand_plan(town, seed)
    verdict, replay = check_plan(town, plan), replay_day(town, plan, calm_day(town))
    assert {found.rule for found in verdict.violations} <= {"unserved"}
    assert replay.metrics == pytest.approx(verdict.metrics, abs=1e-9)
    assert replay.route_metrics == pytest.approx(verdict.route_metrics, abs=1e-9)


@pytest.fixture(scope="module", params=range(50))
def rough_days(request):
    """Two days running."""
    seed = request.param
    document, stops = town_data(seed, most_stops=20, operations=some_operations(seed))
    document["rules"]["unloading"] = ("planned", "when-full", "best")[seed % 3]
    for facility in document["facilities"].values():
        facility["bays"] = 1
    town = town_from(document, stops)
    plan, source = hand_plan(town, seed), RandomDays(town, seed)
    return town, plan, [replay_day(town, plan, source.day(number)) for number in (1, 2)]


def test_every_kilogram_is_accounted_for(rough_days):
    town, _, replays = rough_days
    points, carried_kg = town.settings.transfer_points, 0.0
    for replay in replays:
        events, metrics = replay.events, replay.metrics
        at_points = events.to_place.isin(points)
        tipped_kg = events.kg[(events.kind == "unload") & ~at_points].sum()
        left_kg = replay.left_kg.sum() + events.kg[(events.kind == "left") & at_points].sum()
        assert replay.day.kg.sum() + carried_kg == pytest.approx(tipped_kg + left_kg)
        found = [metrics[f"{it}_kg"] for it in ("generated", "carried_in", "collected", "unserved")]
        assert found == pytest.approx(
            [replay.day.kg.sum(), carried_kg, tipped_kg, left_kg], abs=1e-6
        )
        assert metrics["cost_processing"] == pytest.approx(20 * tipped_kg / 1000, abs=1e-6)
        carried_kg = left_kg if town.settings.uncertainty.run_days > 1 else 0.0


def test_a_crew_is_in_one_place_at_a_time_and_is_paid_for_all_of_it(rough_days):
    town, plan, (_, replay) = rough_days
    events = replay.events[replay.events.kind != "left"]
    for number, own in events.groupby("route"):
        route = plan.routes[number]
        start_min = route.scheduled_start_min(town.settings.shifts[route.shift])
        assert own.start_min.tolist() == pytest.approx([start_min, *own.end_min[:-1]], abs=1e-5)
        assert [*own.from_place, route.depot] == [route.depot, *own.to_place]
        assert own.load_kg.max() <= town.settings.vehicles[route.vehicle].capacity_kg + 1e-6
        assert own.load_kg.iloc[-1] == 0
    minutes = (events.end_min - events.start_min).groupby(events.kind).sum()
    for metric, kinds in {
        "crew_min": minutes.index,
        "wait_min": ["wait"],
        "break_min": ["break"],
        "queue_min": ["queue"],
        "down_min": ["breakdown", "accident"],
    }.items():
        spent_min = minutes.reindex(kinds, fill_value=0).sum()
        assert replay.metrics[metric] == pytest.approx(spent_min, abs=1e-4)


def test_a_truck_takes_only_what_has_been_brought_and_nothing_goes_to_a_closed_site(rough_days):
    town, _, (replay, _) = rough_days
    events = replay.events.sort_values(["end_min", "kind"], ascending=[True, False])
    assert not events.to_place.isin(town.settings.disruptions.closed).any()
    for point in town.settings.transfer_points:
        there = events[(events.to_place == point) & events.kind.isin(["unload", "collect"])]
        assert (np.where(there.kind == "unload", there.kg, -there.kg).cumsum() > -1e-6).all()
