from dataclasses import replace

import pytest

from tests.analysis.report.replay.days import HEAVY_KG, day_study, hamlet_day, mixed_day
from tests.haul_support import RAIL_PLAN, small_haul
from tests.support import plan_of, route
from wastetwin.analysis.report.replay.explanation import explain
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.days import Incident, calm_day, random_day
from wastetwin.twin.draws.keys import draw_key


def told(study, subject="truck 1 of yard"):
    findings = explain(study).to_dict()["findings"]
    return next(it["sentences"] for it in findings if it["subject"] == subject)


def test_hamlets_heavy_day_is_told_from_cause_to_consequence():
    # From h2 the tip is 5 km away: 20 min each way, 10 to unload and 10 for the second call.
    sentences = [
        "In the morning shift, its stops held 1.5 t, 67% more than the 900 kg planned.",
        "The largest surplus was at h2: 700 kg against 300 kg.",
        "At 08:44 it was full at h2, with 200 kg still to load; "
        "unloading and coming back for the rest took 60 min.",
        "It reached h3 at 10:00, 30 min late.",
        "It was home at 10:52, 60 min later than planned, with 22 min of overtime, "
        "after 10 km of extra travel.",
        "In the midday shift, the crew had to wait for the vehicle, "
        "and started 22 min late, at 10:52.",
        "At 11:13 it gave up b2 and left 400 kg behind: "
        "serving b2 would bring it home at 12:24, past 12:20.",
        "It was home at 11:55, 7 min earlier than planned.",
    ]
    assert explain(hamlet_day(HEAVY_KG)).to_dict() == {
        "summary": [
            "This day cost 564 EUR: 276 EUR more than the 288 EUR promised.",
            "The town put out 2.4 t, 33% more than the 1.8 t planned.",
            "Crews left 400 kg behind, 17% of the waste.",
            "Against the promise: waste left +200 EUR, missed windows +30 EUR "
            "and overtime +22 EUR.",
        ],
        "findings": [
            {
                "subject": "truck 1 of yard",
                "excess_cost": pytest.approx(563.5 - 288),
                "sentences": sentences,
            }
        ],
    }


def test_hamlets_calm_day_has_only_the_queue():
    assert told(hamlet_day()) == [
        "In the morning shift, at 09:22 it queued for 8 min at tip, behind handcart 1 of yard.",
        "It was home at 10:00, 8 min later than planned.",
    ]


def test_a_day_that_goes_as_planned_has_nothing_to_explain():
    """Not even the early call at h1, which the plan foresees."""
    assert explain(hamlet_day(overrides={"facilities.tip.bays": 2})).to_dict() == {
        "summary": ["This day cost 288 EUR, just what the plan promises."],
        "findings": [],
    }


def test_a_limit_missed_by_seconds_does_not_read_as_met():
    late = {"shifts.midday.max_overtime_min": 13.6, "facilities.tip.unload_min": 10.01}
    assert "home at 12:25, past 12:24." in " ".join(told(hamlet_day(HEAVY_KG, late)))


def test_a_missing_crew():
    absence = {"depot": "yard", "vehicle": "handcart"}
    assert told(hamlet_day(overrides={"disruptions.missing": [absence]}), "handcart 1 of yard") == [
        "In the morning shift, it did not set out, and left 100 kg at lane: "
        "its crew or vehicle is missing."
    ]


def test_slow_legs_and_a_breakdown(hamlet, hamlet_plan):
    """The 3 km to h1 take 18 min for 12, and so do the 3 km back, with nothing on board."""
    rates = {"breakdowns_per_million_km": 1e6, "breakdown_delay_min": 25, "breakdown_stop_share": 1}
    town = with_overrides(hamlet, {f"vehicles.truck.{key}": it for key, it in rates.items()})
    day = replace(
        calm_day(town), travel_factor=lambda *_: 1.5, incident=lambda *_: Incident(1, 1, 0, 1)
    )
    sentences = told(day_study(town, plan_of(hamlet_plan.routes[0]), day))
    assert sentences[:3] == [
        "In the morning shift, driving took 12 min more than usual.",
        "At 08:18 it broke down on the way to h1, "
        "lost 25 min and was out of action for the rest of the day.",
        "At 08:43 it gave up h1, h2 and h3 and left 900 kg behind: its vehicle is out of action.",
    ]


def test_waste_from_the_day_before_is_named(hamlet):
    calm = {f"uncertainty.{it}_cv": 0 for it in ("demand", "day", "travel", "service")}
    changes = {"uncertainty.run_days": 2, "shifts.midday.end": "11:30"}
    town = with_overrides(hamlet, calm | changes)  # b2 is given up on every day
    plan = plan_of(route("b1", "b2", "tip", shift="midday"))
    study = day_study(town, plan, random_day(town, 0, 2))
    assert "400 kg lay at its stops from the day before." in told(study)


def test_a_missed_train_follows_its_cause():
    """The crew's 4 km take 8 min, but today 240: it tips at 11:00, and is home at 12:00."""
    town = small_haul()
    plan = plan_of(route("s", "tip", shift="day")).model_copy(update={"haul": RAIL_PLAN})
    haul_key = draw_key("haul", "tip")
    day = replace(calm_day(town), travel_factor=lambda key, _: 1 if key == haul_key else 30)
    sentences = told(day_study(town, plan, day), "the haul")
    # Two packs set out at 11:20 would be down at 11:50, with time to load only one by noon.
    assert sentences == [
        "Pack 3 of tip was ready at 12:10, 3 h 34 min later than planned.",
        "2 packs at tip missed the noon train from halt.",
        "Container trucks made 1 trip, against 2 planned.",
        "2 packs (1.5 t) stayed at tip.",
    ]


@pytest.mark.parametrize("seed", range(16))
def test_the_findings_are_in_order_and_make_up_the_whole_difference(seed):
    study = mixed_day(seed)
    findings = explain(study).findings
    costs = [finding.excess_cost for finding in findings]
    assert costs == sorted(costs, reverse=True)
    gap = study.replay.metrics["cost"] - study.verdict.metrics["cost"]
    assert sum(costs) == pytest.approx(gap, abs=1e-6)
    for event in study.events:
        if event.kind in ("give_up", "stranded"):
            remarks = (it for one in findings for it in one.remarks if it.route == event.route)
            assert any(event.note in remark.text for remark in remarks)
