"""The sentences, on days set by hand. Hamlet's plan promises 288 EUR."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.report.studies import kept_but_for, study_of
from tests.pages import plain
from tests.support import plan_of, route
from wastetwin.analysis.report.run import cost_verdict, failures, promise, reliability
from wastetwin.analysis.report.run.advice import advice
from wastetwin.analysis.report.run.decision import certainty, decision
from wastetwin.analysis.stress import RouteRisk
from wastetwin.scenarios.model.plan import LeftStop
from wastetwin.scenarios.read.scenario_file import with_overrides
from wastetwin.twin.statistics import chance

CALM = {f"uncertainty.{name}_cv": 0 for name in ("demand", "day", "travel", "service")}


@pytest.fixture
def study(hamlet, hamlet_plan):
    return study_of(hamlet, hamlet_plan, days=2)


def with_overtime(study, *charges):
    costs = [288 + charge for charge in charges]
    return kept_but_for(study, cost=costs, cost_overtime=charges)


def with_risks(study, days_by_route, **means):
    """100 days, of which each route has so many with each mishap."""
    study, risks = with_overtime(study, *[0] * 100), []
    for number, days in days_by_route.items():
        days = {"waste_left": 0, "overtime": 0, "forced_unload": 0} | days
        days["trouble"] = max(days.values())
        chances = {name: chance(count, 100) for name, count in days.items()}
        metrics = {"queue_min": 0, "unserved_kg": 0} | means
        risks.append(RouteRisk(number, study.plan.routes[number].label, chances, metrics, 0))
    left = chance(max(risk.chances["waste_left"].days for risk in risks), 100)
    chances = study.stress.chances | {"planned_waste_left": left}
    return replace(study, stress=replace(study.stress, routes=tuple(risks), chances=chances))


def test_the_verdict_gives_the_mean_its_interval_and_the_cause(study):
    # Costs of 350, 360 and 370: the mean is 360 ± 4.303 × 10 / √3, and the 95th percentile 369.
    study = with_overtime(study, 62, 72, 82)
    assert plain(cost_verdict.headline(study)) == (
        "Expect this plan to cost 360 EUR a day, 25% more than the 288 EUR it promises."
    )
    assert plain(cost_verdict.lead(study)) == (
        "The cost rises most for overtime (72 EUR). "
        "The total includes 4 EUR of penalties for poor service."
    )
    assert plain(certainty(study)[-1]) == (
        "The cost is the mean of 3 days simulated (95% interval: 335 to 385)."
    )
    assert "Reckon on 360 EUR a day, not 288 EUR." in map(plain, advice(study, None))
    total = promise.cost_table(study).rows[-1].cells
    assert total == ["Total cost", "288", "360", "+72", "335 to 385", "369"]


def test_a_bad_day_is_the_95th_percentile(study):
    study = with_overtime(study, *range(101))
    assert "One day in twenty costs 383 EUR or more." in plain(certainty(study)[-1])
    values = {tile.title: tile.value for tile in cost_verdict.tiles(study)}
    assert [values[title] for title in ("Promised", "Realised", "A bad day")] == [
        "288",
        "338",
        "383",
    ]


def test_no_gap_is_claimed_while_the_interval_holds_the_promise(study):
    study = with_overtime(study, 0, 0, 90)  # 318 ± 129
    assert "318 EUR a day, not clearly different from the 288 EUR" in plain(
        cost_verdict.headline(study)
    )
    assert "rises" not in cost_verdict.lead(study)
    assert not any("Reckon" in step for step in advice(study, None))


def test_a_cost_below_the_promise_is_called_less(study):
    study = kept_but_for(study, cost=[251, 252, 253], cost_travel=[0, 0, 0])
    assert "252 EUR a day, 12% less than" in plain(cost_verdict.headline(study))
    assert "falls most for driving (36 EUR)" in plain(cost_verdict.lead(study))


def test_one_day_supports_no_forecast(study):
    study = with_overtime(study, 72)
    assert plain(cost_verdict.headline(study)).startswith("On the one day replayed, this plan cost")
    assert "there is no interval" in certainty(study)[-1]
    assert advice(study, None) == ["Replay at least 100 days before relying on these figures."]


def test_without_uncertainty_the_calm_day_is_the_answer(hamlet, hamlet_plan):
    study = study_of(with_overrides(hamlet, CALM), hamlet_plan, days=3)
    assert "292 EUR a day, 1.4% more than the 288 EUR" in plain(cost_verdict.headline(study))
    assert "sets no uncertainty" in certainty(study)[-1]
    assert decision(study) == "This plan works on paper, but its risks are untested."
    assert promise.cost_table(study).rows[2].cells == ["Crews", "130", "134", "+4"]
    assert not any("Run the routes" in step for step in advice(study, None))


def test_a_mishap_gets_its_share_and_size_and_an_unseen_one_a_bound(study):
    study = with_risks(study, {2: {"waste_left": 20}}, unserved_kg=80)
    # Never in 100 days: 1 − 0.025 ** (1 / 100) = 3.62%. Hamlet's h1 is always reached early.
    assert list(map(plain, reliability.findings(study))) == [
        "On 20% of days, a crew leaves waste behind (400 kg on such a day).",
        "Every day, a stop is served outside its window.",
        "In 100 days there was no overtime and no forced unload, "
        "which puts each chance below 3.7%.",
    ]


@pytest.mark.parametrize(
    ("price", "why"),
    [(500, "at the scenario’s prices, that was cheapest"), (None, "the search could not avoid it")],
)
def test_a_robust_plan_blames_prices_only_where_waste_has_one(study, monkeypatch, price, why):
    monkeypatch.setattr(type(study), "robust", True)
    stops = study.scenario.stops
    stops = replace(stops, unserved_cost_per_t=np.full(len(stops), np.nan))
    settings = study.scenario.settings
    streams = {
        name: it.model_copy(update={"unserved_cost_per_t": price})
        for name, it in settings.streams.items()
    }
    scenario = replace(
        study.scenario, stops=stops, settings=settings.model_copy(update={"streams": streams})
    )
    study = replace(with_risks(study, {0: {"waste_left": 20}}), scenario=scenario)
    assert f"waste may be left on 20% of days: {why}." in plain(advice(study, None)[0])


def test_leaving_waste_outranks_more_frequent_overtime(study):
    study = with_risks(study, {0: {"overtime": 90}, 2: {"waste_left": 6}})
    assert [risk.route for risk in failures.failing_routes(study)] == [2, 0]
    assert advice(study, None) == [
        "Shorten the route “truck 1 of yard, midday”: it leaves waste behind on 6% of days.",
        "Replay more days, to learn if waste is left more than one time in 20.",
    ]


@pytest.mark.parametrize(("days_left", "cleared"), [(0, True), (2, False)])
def test_routes_are_cleared_only_if_the_interval_rules_out_frequent_failure(
    study, days_left, cleared
):
    steps = advice(with_risks(study, {0: {"waste_left": days_left}}), None)  # 2 in 100: up to 7%
    assert any(step.startswith("Run the routes as planned") for step in steps) == cleared


@pytest.mark.parametrize(
    ("mishaps", "words"),
    [
        ({}, "Run this plan: the crews finished their rounds in all 100 days simulated."),
        ({"overtime": 30}, "Run this plan, with the changes below: the crews finished"),
        ({"waste_left": 2}, "This plan is borderline: a crew leaves waste on 2% of days."),
        ({"waste_left": 20}, "Change this plan first: a crew leaves waste on 20% of days."),
    ],
)
def test_the_decision_follows_the_waste_left(study, mishaps, words):
    assert decision(with_risks(study, {0: mishaps})).startswith(words)


def test_a_few_good_days_approve_nothing(study):
    few = with_overtime(study, *[0] * 20)  # never in 20 days: up to 17%
    assert decision(few) == "Too few days were replayed to tell whether this plan holds."


def test_guesses_are_named_before_any_interval(study):
    study = with_risks(study, {0: {"waste_left": 20}})
    inputs, service, _ = certainty(study)
    assert "none is marked as a guess" in inputs
    assert "is 13% to 29%" in service  # Clopper and Pearson, for 20 in 100
    guessed = with_overrides(study.scenario, {"guesses": {"stops.kg": "?", "rules": "?"}})
    assert (
        "2 guesses, the amounts of waste among them"
        in certainty(replace(study, scenario=guessed))[0]
    )


def test_causes_come_from_the_plan_and_the_replays(study):
    mishaps = {0: {"overtime": 30}, 2: {"overtime": 10, "forced_unload": 5}}
    study = with_risks(study, mishaps, queue_min=8)
    # The midday truck drives 18 km at 4 min each, serves for 10 min and unloads for 10: 12:02.
    assert list(map(plain, failures.causes(study, study.stress.routes[1]))) == [
        "It is planned home 8 min before the shift ends.",
        "Its vehicle is back late from shift morning on 30% of days.",
        "It queues 8 min a day to unload.",
        "Its fullest load is planned at 80% of capacity.",
    ]


def test_stops_on_no_route_are_counted_by_reason(hamlet):
    reasons = {"lane": "no access", "b1": "fleet full", "b2": "fleet full"}
    left = tuple(LeftStop(id=name, reason=why) for name, why in reasons.items())
    plan = plan_of(route("h1", "h2", "h3", "tip")).model_copy(update={"unserved": left})
    study = study_of(hamlet, plan, days=2)
    first = next(reliability.findings(study))
    assert plain(first) == "The plan itself leaves out 3 stops, with 900 kg of waste a day."
    assert decision(study).startswith("This plan is not enough: it leaves out 3 stops, with")
    why = "the 3 stops on no route: fleet full (2 stops) and no access (1 stop)."
    assert any(step.endswith(why) for step in advice(study, None))
