"""A scenario from a DataFrame, the user's own demand law, and their own planner."""

import datetime
import pickle
import threading
import tomllib

import numpy as np
import pandas as pd
import pytest

import wastetwin
from tests.random_towns import town_from
from tests.support import HAMLET, HAMLET_CHECK, subset
from tests.twin.compiled.mixed_towns import mixed_town_data, plan_for
from wastetwin.analysis.provenance import inputs_sha256
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import prepare_model


@pytest.fixture
def stops():
    return pd.read_csv(HAMLET / "stops.csv")


@pytest.fixture
def settings():
    return tomllib.loads((HAMLET / "scenario.toml").read_text())


def faults(call, *arguments, **options):
    with pytest.raises(wastetwin.InputError) as caught:
        call(*arguments, **options)
    return caught.value.faults


def half_or_more(mean_kg, rng):
    """The whole town has half its mean, or one and a half: a variation of 0.5."""
    return mean_kg * rng.choice([0.5, 1.5])


def test_a_frame_and_a_dict_give_the_hamlet(stops, settings, hamlet, hamlet_plan):
    settings["vehicles"]["truck"]["capacity_kg"] = np.int64(1000)
    stops["earliest"] = [datetime.time(8, 20), *[None] * 5]
    stops["latest"] = pd.to_timedelta([None, None, "09:30:00", None, None, None])
    town = wastetwin.make_scenario(stops.set_index("id").convert_dtypes(), settings)
    metrics = wastetwin.check(town, hamlet_plan).metrics
    assert subset(metrics, HAMLET_CHECK) == pytest.approx(HAMLET_CHECK)
    own, filed = (wastetwin.stress(it, hamlet_plan, days=5).to_dict() for it in (town, hamlet))
    assert own == filed


def test_the_faults_are_those_of_the_files(stops, settings, hamlet_copy):
    stops.loc[1, "kg"], stops.loc[4, "shift"] = -3, "miday"
    settings["rules"]["windws"] = "hard"
    stops.to_csv(hamlet_copy / "stops.csv", index=False)
    filed = faults(wastetwin.load_scenario, hamlet_copy, {"rules.windws": "hard"})
    own = faults(wastetwin.make_scenario, stops, settings)
    assert [(it.problem, it.remedy) for it in own] == [(it.problem, it.remedy) for it in filed]
    assert {(it.file, it.where) for it in own} == {
        ("settings", "rules.windws"),
        ("stops", "row 1 (id 'h2')"),
        ("stops", "row 4 (id 'b1')"),
    }


def test_an_override_that_rereads_the_stops_needs_no_file(stops, settings, hamlet_plan):
    town = wastetwin.make_scenario(stops, settings)
    night = {"shifts.night": {"start": "20:00", "end": "22:00"}, "demand.factor": 0.5}
    assert wastetwin.check(town, hamlet_plan, overrides=night).metrics["generated_kg"] == 900


def test_a_saved_scenario_keeps_every_digit_and_finds_its_files(
    stops, settings, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "levels.csv").write_text("id,kg\nh1,7\n")
    (tmp_path / "peak.csv").write_text("id,kg\nh1,9\n")
    stops["kg"], stops["label"] = [1.234, 1 / 3, 1e-9, 5, 6, 7], ["=A1; b", *'a",ñ-']
    settings |= {"demand": {"levels": "levels.csv"}}
    settings |= {"cases": {"peak": {"demand.levels": tmp_path / "peak.csv"}}}
    town = wastetwin.make_scenario(stops, settings)
    monkeypatch.chdir(HAMLET)
    saved = wastetwin.load_scenario(wastetwin.save_scenario(town, tmp_path / "saved").folder)
    assert saved.stops.kg.tolist() == [7, 1 / 3, 1e-9, 5, 6, 7]
    assert saved.stops.labels == tuple(stops["label"])
    assert saved.settings.cases == {"peak": {"demand.levels": "../peak.csv"}}
    assert saved.settings.vehicles == town.settings.vehicles
    assert "overwritten" in faults(wastetwin.save_scenario, town, tmp_path / "saved")[0].problem


def test_a_loaded_scenario_lends_its_settings_and_saves_its_overrides(stops, tmp_path):
    town = wastetwin.load_scenario(HAMLET, {"demand.factor": 2})
    assert wastetwin.make_scenario(stops[:2], town).stops.kg.tolist() == [600, 600]
    saved = wastetwin.save_scenario(town, tmp_path)
    assert wastetwin.load_scenario(saved.folder).stops.kg.sum() == 3600


@pytest.mark.parametrize("run_days", [1, 3])
def test_both_engines_and_replay_meet_the_laws_days(hamlet, hamlet_plan, run_days):
    town = wastetwin.with_demand_law(hamlet, half_or_more)
    changes = {"uncertainty.day_cv": 0, "uncertainty.run_days": run_days, "demand.factor": 2}
    compiled, simpy = (
        wastetwin.stress(town, hamlet_plan, days=30, engine=engine, overrides=changes)
        for engine in ("compiled", "simpy")
    )
    pd.testing.assert_frame_equal(compiled.daily, simpy.daily)
    pd.testing.assert_frame_equal(compiled.chances, simpy.chances)
    assert set(compiled.daily["generated_kg"].round(6)) == {1800, 5400}
    day = wastetwin.replay(town, hamlet_plan, day=8, overrides=changes)
    assert day.metrics["cost"] == pytest.approx(compiled.daily["cost"][7])
    assert "wastetwin.replay(scenario, plan, day=8, seed=0" in day.page_html


@pytest.mark.parametrize("seed", range(8))
def test_any_town_is_the_same_from_a_frame_and_its_engines_agree_under_a_law(seed, tmp_path):
    document, stops = mixed_town_data(seed)
    town = wastetwin.make_scenario(pd.DataFrame(stops), document)
    saved = wastetwin.load_scenario(wastetwin.save_scenario(town, tmp_path).folder)
    assert inputs_sha256(town) == inputs_sha256(saved) == inputs_sha256(town_from(document, stops))
    plan = plan_for(town, seed)
    town = wastetwin.with_demand_law(town, lambda kg, rng: kg * rng.exponential(size=len(kg)))
    compiled, simpy = (
        prepare_model(town, plan, engine).replay(RandomDays(town, seed), range(2, 8))
        for engine in ("compiled", "simpy")
    )
    for metric, values in simpy.daily.items():
        assert compiled.daily[metric] == pytest.approx(values, abs=1e-6), metric
    assert np.array_equal(compiled.stop_left_days, simpy.stop_left_days)


def test_the_days_depend_on_the_seed_alone(hamlet, hamlet_plan):
    town = wastetwin.with_demand_law(hamlet, lambda mean_kg, rng: rng.poisson(mean_kg))
    other = wastetwin.Plan(routes=hamlet_plan.routes[:1])

    def generated(plan, **options):
        return wastetwin.stress(town, plan, days=2100, **options).daily["generated_kg"].round(6)

    alone = generated(hamlet_plan, workers=1)
    assert alone.equals(generated(other, workers=3))
    assert not alone.equals(generated(other, seed=1))
    assert alone.var() == pytest.approx(1800 + 180**2, rel=0.1)  # counts, about the day's factor


def test_a_day_is_drawn_once_for_all_the_plans(hamlet, hamlet_plan):
    calls = []
    town = wastetwin.with_demand_law(hamlet, lambda kg, _: calls.append(1) or kg)
    calls.clear()
    wastetwin.stress(town, [hamlet_plan] * 3, days=10)
    assert len(calls) == 10


def test_a_law_travels_to_a_worker_by_value(hamlet):
    lock = threading.Lock()
    source = RandomDays(wastetwin.with_demand_law(hamlet, lambda kg, rng: kg * rng.random()), 0)
    sent = pickle.loads(pickle.dumps(source))
    assert np.array_equal(sent.amounts(range(1, 4)), source.amounts(range(1, 4)))
    bound = RandomDays(wastetwin.with_demand_law(hamlet, lambda kg, _: lock and kg), 0)
    with pytest.raises(pickle.PicklingError, match="demand law"):
        pickle.dumps(bound)


def test_a_robust_plan_is_made_for_the_law_and_not_for_its_gamma(settings):
    """Under the law, both stops always fit one truck. A gamma of the same variation overflows it
    on a fifth of the days, with no time to come back, and a second truck is then cheaper."""
    del settings["shifts"]["midday"], settings["uncertainty"], settings["facilities"]
    settings["shifts"]["morning"] |= {"end": "09:30", "max_overtime_min": 0}
    settings["depots"]["yard"]["fleet"] = {"truck": 2}
    settings["streams"]["mixed"]["unserved_cost_per_t"] = 10_000
    stops = pd.DataFrame({"x": [10, 10], "y": [0, 0.1], "kg": [390, 390]})
    calm = wastetwin.make_scenario(stops, settings)

    def idle_fifth(mean_kg, rng):
        return mean_kg * 1.25 * (rng.random() > 0.2)

    own = wastetwin.run(wastetwin.with_demand_law(calm, idle_fifth), iterations=100, days=50)
    gamma = wastetwin.plan(calm, iterations=100, overrides={"uncertainty.demand_cv": 0.5})
    assert own.scenario.settings.uncertainty.demand_cv == pytest.approx(0.5, abs=0.03)
    assert own.search.robust
    assert (len(own.plan.routes), len(gamma.plan.routes)) == (1, 2)
    assert "own law, idle_fifth" in own.report_html


def test_a_calendar_rises_by_the_law(settings, tmp_path):
    settings["calendar"] = {"days": 2}
    del settings["uncertainty"]
    stops = pd.DataFrame({"x": [3], "y": [0], "kg_per_day": [100], "frequency": [1]})
    town = wastetwin.make_scenario(stops.assign(capacity_kg=1000), settings)
    town = wastetwin.with_demand_law(town, half_or_more)

    def on_the_first_pattern(problem):
        assert problem.stops.loc["0", ["kg", "patterns"]].tolist() == [200, [(1,), (2,)]]
        return [{"shift": "morning", "depot": "yard", "vehicle": "truck", "visits": ["0", "tip"]}]

    plan = wastetwin.plan(town, method=on_the_first_pattern).plan
    assert set(wastetwin.stress(town, plan, days=40).daily["collected_kg"]) == {100, 200, 300}
    daily = wastetwin.weeks(town, plan, runs=2, weeks=4, warm_up=1).daily
    assert set(daily["collected_kg"]) == {0, 100, 200, 300}
    assert "No file can hold" in wastetwin.day(town, plan, 1, tmp_path / "day").warnings[0]
    assert "No file can hold" in wastetwin.save_scenario(town, tmp_path / "all").warnings[0]


@pytest.mark.parametrize(
    ("law", "problem"),
    [
        ("gamma", "not a function"),
        (lambda kg, rng: None, "returned None for 6 stops"),
        (lambda kg, rng: kg[:2], "the shape (2,)"),
        (lambda kg, rng: kg - 200, "-100 is no amount"),
        (lambda kg, rng: kg * np.nan, "nan is no amount"),
        (lambda kg, rng: kg * np.random.default_rng().random(), "same day twice"),
        (lambda kg, rng: rng.random(6), "ignores the means"),
    ],
)
def test_an_unsound_law_is_refused(hamlet, law, problem):
    assert problem in faults(wastetwin.with_demand_law, hamlet, law)[0].problem


def test_a_biased_law_is_told_and_changes_the_hash(hamlet, hamlet_plan):
    light, heavy = (
        wastetwin.stress(wastetwin.with_demand_law(hamlet, law), hamlet_plan, days=2).to_dict()
        for law in (lambda kg, _: kg * 0.5, lambda kg, _: kg * 1.5)
    )
    assert "gives 2,700 kg a day" in heavy["warnings"][0]
    assert light["provenance"]["inputs_sha256"] != heavy["provenance"]["inputs_sha256"]


def test_what_the_law_replaces_cannot_be_set(hamlet, hamlet_plan, stops, tmp_path):
    town = wastetwin.with_demand_law(hamlet, half_or_more)
    stops[::-1].to_csv(tmp_path / "reversed.csv")
    for key, value in (("uncertainty.demand_cv", 0.1), ("stops", str(tmp_path / "reversed.csv"))):
        [fault] = faults(wastetwin.check, town, overrides={key: value})
        assert (fault.where, "demand law" in fault.problem) == (key, True)
    [fault] = faults(wastetwin.sensitivity, town, hamlet_plan, factors="uncertainty.demand_cv")
    assert "demand law" in fault.problem
    assert "gamma" in wastetwin.replan(town, hamlet_plan, at="08:30", iterations=5).warnings[0]


def test_a_problem_holds_what_a_planner_needs(hamlet):
    problem = wastetwin.Problem(hamlet)
    assert problem.km("truck").loc["yard", "tip"] == 5
    assert problem.minutes("handcart", ["tip", "yard"]).to_numpy().tolist() == [[0, 50], [50, 0]]
    assert problem.stops.loc["h1", ["kg", "earliest_min"]].tolist() == [300, 500]
    assert problem.crews.iloc[-1].tolist() == ["midday", "yard", "truck", 1, 1000, 630, 730, 740]
    assert problem.facilities.loc["tip"].tolist() == [3, 4, ["mixed"], 10, False]
    assert problem.open_to("truck", "morning") == ["h1", "h2", "h3"]
    assert faults(problem.km, "truk")[0].remedy == "Did you mean 'truck'?"


def test_an_own_plan_is_priced_and_reported(hamlet, hamlet_plan, tmp_path):
    def by_hand(problem):
        assert (problem.seed, problem.iterations) == (3, 7)
        assert problem.check(hamlet_plan).metrics["cost"] == pytest.approx(288)
        return (it.model_dump() | {"visits": pd.Index(it.visits)} for it in hamlet_plan.routes)

    result = wastetwin.run(hamlet, method=by_hand, seed=3, iterations=7, days=5, out=tmp_path)
    assert (result.plan, result.to_dict()["method"]) == (hamlet_plan, "own")
    assert wastetwin.load_plan(tmp_path / "plan.json") == hamlet_plan
    assert "own planner" in result.report_html


def test_the_crews_with_their_visits_are_a_plan(stops, settings):
    town = wastetwin.make_scenario(stops[:1], settings | {"demand.factor": 2})

    def last_truck_of_the_morning(problem):
        return problem.crews.query("shift == 'morning'").tail(1).assign(visits=[["h1", "tip"]])

    metrics = wastetwin.plan(town, method=last_truck_of_the_morning).metrics
    assert (metrics["km"], metrics["collected_kg"]) == (3 + 4 + 5, 600)


def test_an_infeasible_own_plan_is_not_written(hamlet, tmp_path):
    route = {"shift": "morning", "depot": "yard", "vehicle": "truck", "visits": ["lane", "tip"]}
    result = wastetwin.plan(hamlet, method=lambda _: [route], out=tmp_path / "plan.json")
    assert "lane" in result.violations[0]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("routes", "options", "problem"),
    [
        (None, {}, "None is not a plan"),
        ([["h1"]], {}, "is not allowed here"),
        ([{"shift": "midday", "depot": "yard", "vehicle": "truck", "visits": ["b3"]}], {}, "b3"),
        ([], {"robust": True}, "mean values"),
        ([], {"from_": HAMLET / "plan.json"}, "existing routes"),
    ],
)
def test_what_an_own_planner_cannot_do_is_refused(hamlet, routes, options, problem):
    assert problem in faults(wastetwin.plan, hamlet, method=lambda _: routes, **options)[0].problem


def test_an_own_plan_gets_a_haul(tmp_path):
    town = wastetwin.generate("two-shifts", tmp_path, size=1).folder
    found = wastetwin.plan(town, iterations=100, robust=False)
    own = wastetwin.plan(town, method=lambda _: found.plan.routes)
    assert own.plan.haul
    assert own.metrics == pytest.approx(found.metrics)
