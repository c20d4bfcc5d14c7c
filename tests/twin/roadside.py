"""Towns along one road, at a kilometre a minute, so that a day can be worked out in the head."""

import pytest

from tests.random_towns import town_from
from tests.support import plan_of, route, subset
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.twin.days import calm_day, recorded_day
from wastetwin.twin.replay import replay_day


def tip(x, y=0, **more):
    return {"x": x, "y": y, **more}


def stop(name, x, kg, y=0, **more):
    return {"id": name, "x": x, "y": y, "kg": kg, **more}


def roadside(stops, end="12:00", truck=None, **tables):
    """A yard at 0 and a tip at 10. Trucks take 100 kg, and cost 1 a kilometre."""
    document = {
        "travel": {"kind": "plane"},
        "streams": {"mixed": {"unserved_cost_per_t": 1000}, "glass": {}},
        "shifts": {"morning": {"start": "08:00", "end": end}},
        "vehicles": {
            "truck": {"capacity_kg": 100, "speed_kmh": 60, "cost_per_km": 1, **(truck or {})}
        },
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 9}}},
        "facilities": {"tip": tip(10)},
    }
    return town_from(document | tables, [{"stream": "mixed", **row} for row in stops])


def drive(scenario, *visits, kg=None):
    day = calm_day(scenario) if kg is None else recorded_day(scenario, kg)
    return replay_day(scenario, plan_of(route(*visits)), day)


def path(replay):
    return " ".join(replay.events.query("kind == 'drive'").to_place)


def spans(replay, kind):
    events = replay.events[replay.events.kind == kind]
    return list(zip(events.start_min.round(4), events.end_min.round(4), strict=True))


def has(replay, **metrics):
    return subset(replay.metrics, metrics) == pytest.approx(metrics)


def broken(scenario, *routes):
    return {violation.rule for violation in check_plan(scenario, plan_of(*routes)).violations}


def as_planned(scenario, *routes, **by_hand):
    """The calm day of a feasible plan, for which the checker too gives these metrics."""
    plan = plan_of(*routes)
    verdict, replay = check_plan(scenario, plan), replay_day(scenario, plan, calm_day(scenario))
    assert verdict.violations == ()
    assert subset(verdict.metrics, by_hand) == pytest.approx(by_hand)
    assert replay.metrics == pytest.approx(verdict.metrics)
    return replay
