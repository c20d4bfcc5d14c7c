"""Breakdowns, accidents, missing crews, closed facilities, and what a day leaves to the next."""

from dataclasses import replace

import numpy as np
import pytest

from tests.haul_support import NOON_TRAIN, RAIL_PLAN, rail_trip, small_haul
from tests.support import plan_of, route
from tests.twin.roadside import drive, has, path, roadside, spans, stop, tip
from wastetwin.scenarios.haul.plan import HaulPlan
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.days import Incident, RandomDays, calm_day, random_day
from wastetwin.twin.draws.keys import draw_key
from wastetwin.twin.model import DayModel
from wastetwin.twin.replay import replay_day

STOPS = [stop("a", 2, 30), stop("b", 4, 40), stop("c", 6, 20)]
SHIFTS = {"morning": {"start": "08:00", "end": "12:00"}, "noon": {"start": "12:00", "end": "14:00"}}
TWO_ROUTES = plan_of(route("a", "b", "tip"), route("c", "tip", shift="noon"))
FRAIL = {
    "breakdowns_per_million_km": 75_000,
    "breakdown_delay_min": 30,
    "breakdown_stop_share": 0.2,
    "accidents_per_million_km": 25_000,
    "accident_delay_min": 60,
    "crew_cost": 7,
}


def with_incident(town, plan, **drawn):
    """Each route has one incident, at 3 km."""

    def incident(key, repeat):
        return Incident(gap=np.inf if repeat else 0.3, delay=0.5, **drawn)

    return replay_day(town, plan, replace(calm_day(town), incident=incident))


@pytest.mark.parametrize(
    ("kind", "name", "minutes"), [(0.26, "breakdown", 15), (0.24, "accident", 30)]
)
def test_an_incident_holds_a_vehicle_up_at_the_end_of_its_leg(kind, name, minutes):
    town = roadside(STOPS[:2], truck=FRAIL)
    replay = with_incident(town, plan_of(route("a", "b", "tip")), kind=kind, severity=0.21)
    assert spans(replay, name) == [(484, 484 + minutes)]
    assert has(replay, down_min=minutes, crew_min=20 + minutes, unserved_kg=0, accidents=0.5)


def test_a_stopped_vehicle_is_brought_home_by_the_tip_and_misses_its_next_shift():
    town = roadside(STOPS, truck=FRAIL, shifts=SHIFTS)
    replay = with_incident(town, TWO_ROUTES, kind=0.9, severity=0.19)
    assert path(replay) == "a b tip yard"
    assert has(replay, breakdowns=1, collected_kg=30, unserved_kg=60, cost_labour=14)


def test_incidents_come_at_their_rates_along_the_way():
    town = roadside(STOPS[:1], end="23:00", truck=FRAIL | {"breakdown_stop_share": 0})
    model, days = DayModel(town, plan_of(route("a", "tip"))), 2000
    outcomes = list(model.run_days(RandomDays(town, 0), range(1, days + 1)))
    # Over 20 km: Poisson counts, and a compound Poisson delay.
    for metric, mean, variance in [
        ("breakdowns", 1.5, 1.5),
        ("accident_events", 0.5, 0.5),
        ("down_min", 1.5 * 30 + 0.5 * 60, 2 * (1.5 * 30**2 + 0.5 * 60**2)),
    ]:
        values = np.array([outcome.metrics[metric] for outcome in outcomes])
        assert values.mean() == pytest.approx(mean, abs=4 * (variance / days) ** 0.5)
        assert values.var() == pytest.approx(variance, rel=0.2)


def test_an_accident_rate_alone_makes_no_events():
    town = roadside(STOPS[:1], truck={"accidents_per_million_km": 500_000})
    replay = replay_day(town, plan_of(route("a", "tip")), random_day(town, 0, 1))
    assert has(replay, accidents=10, accident_events=0)


@pytest.mark.parametrize(
    ("which", "routes", "unserved_kg"),
    [({}, 0, 90), ({"shift": "morning"}, 1, 70), ({"shift": "noon"}, 1, 20), ({"number": 2}, 2, 0)],
)
def test_a_missing_crew_leaves_its_stops_and_is_not_paid(which, routes, unserved_kg):
    missing = [{"depot": "yard", "vehicle": "truck", **which}]
    town = roadside(STOPS, truck={"crew_cost": 7}, shifts=SHIFTS, disruptions={"missing": missing})
    replay = replay_day(town, TWO_ROUTES, calm_day(town))
    assert has(replay, routes=routes, unserved_kg=unserved_kg, cost=27 * routes + unserved_kg)
    assert len(replay.warnings) == (unserved_kg == 0)  # that the plan does not use that vehicle


def test_crews_divert_from_a_closed_facility_and_give_up_if_there_is_no_other():
    town = roadside(STOPS[:1], facilities={"tip": tip(10), "far": tip(15), "farther": tip(20)})
    assert (
        path(drive(with_overrides(town, {"disruptions.closed": ["tip"]}), "a", "tip"))
        == "a far yard"
    )
    shut = with_overrides(town, {"disruptions.closed": ["tip", "far", "farther"]})
    assert has(drive(shut, "a", "tip"), km=0, unserved_kg=30)


def test_waste_left_at_the_kerb_is_there_next_day_until_the_run_ends():
    """There is time for one load of 100 kg, and 130 kg come each day."""
    town = roadside([stop("a", 4, 130)], end="08:25", uncertainty={"run_days": 3})
    plan = plan_of(route("a", "tip"))
    for number, carried_kg in enumerate([0, 30, 60, 0, 30], start=1):
        replay = replay_day(town, plan, random_day(town, 0, number))
        assert has(replay, generated_kg=130, collected_kg=100, carried_in_kg=carried_kg)
        assert has(replay, unserved_kg=carried_kg + 30, cost_unserved=carried_kg + 30)


def test_any_day_of_a_run_can_be_replayed_by_its_number():
    town = roadside([stop("a", 4, 100)], end="08:25", uncertainty={"run_days": 4, "demand_cv": 0.5})
    plan, source = plan_of(route("a", "tip")), RandomDays(town, 5)
    together = [day.metrics for day in DayModel(town, plan).run_days(source, range(3, 11))]
    assert together == [
        replay_day(town, plan, source.day(number)).metrics for number in range(3, 11)
    ]
    assert any(metrics["carried_in_kg"] for metrics in together)


def haul_days(haul_plan, changes, slowdowns):
    """Packs of 1000, 1000 and 500 kg are made each day."""
    town = with_overrides(small_haul(changes), {"uncertainty.run_days": len(slowdowns)})
    plan = plan_of(route("s", "tip", shift="day")).model_copy(update={"haul": haul_plan})

    class Days(RandomDays):
        def day(self, number):
            def factor(key, repeat):
                return slowdowns[number - 1] if key == draw_key("haul", "tip") else 1.0

            return replace(super().day(number), travel_factor=factor)

    source = Days(town, 0)
    return [replay_day(town, plan, source.day(k + 1)) for k in range(len(slowdowns))]


def test_packs_that_miss_their_train_take_the_spare_room_on_the_next_day():
    both_at_once = HaulPlan(trips=(rail_trip(3),), trains=(NOON_TRAIN,))
    days = haul_days(both_at_once, {"trucks.capacity_packs": 3}, slowdowns=[20, 1, 1])
    assert has(days[0], by_rail_kg=0, at_station_kg=2500, cost_haul_waiting=1500)
    assert has(days[1], haul_carried_in_kg=2500, by_rail_kg=4500, at_station_kg=500, haul_packs=3)
    assert has(days[2], haul_carried_in_kg=500, by_rail_kg=3000, at_station_kg=0)


def test_packs_left_at_a_facility_leave_first_on_the_next_day():
    days = haul_days(RAIL_PLAN, {"trains.goods.capacity_packs": 2}, slowdowns=[1, 1])
    assert has(days[0], by_rail_kg=2000, at_facility_kg=500)
    assert has(days[1], haul_carried_in_kg=500, by_rail_kg=1500, at_facility_kg=1500)
