"""Replayed days to explain and to play."""

from tests.hand_plans import hand_plan
from tests.random_operations import OPERATIONS, some_operations
from tests.random_towns import town_data, town_from
from tests.support import HAMLET
from wastetwin.analysis.provenance import provenance_of
from wastetwin.analysis.report.replay.explanation import explain
from wastetwin.analysis.report.replay.page import render_replay_page
from wastetwin.analysis.report.replay.study import DayStudy
from wastetwin.optim.haul.planner import plan_haul
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.read.plan_file import load_plan
from wastetwin.scenarios.read.scenario_file import load_scenario
from wastetwin.twin.days import calm_day, random_day, recorded_day
from wastetwin.twin.replay import replay_day

HEAVY_KG = [500, 700, 300, 100, 400, 400]


def day_study(scenario, plan, day):
    return DayStudy(scenario, plan, check_plan(scenario, plan), replay_day(scenario, plan, day))


def hamlet_day(kg=None, overrides=None):
    """With no amounts, a calm day."""
    town = load_scenario(HAMLET, overrides or {})
    day = calm_day(town) if kg is None else recorded_day(town, kg)
    return day_study(town, load_plan(HAMLET / "plan.json"), day)


def mixed_day(seed):
    """The second day of a random town. Even seeds have every rule, and odd ones some."""
    operations = some_operations(seed) if seed % 2 else OPERATIONS
    document, stops = town_data(seed, most_stops=20, operations=operations, haul=True)
    for facility in document["facilities"].values():
        facility["bays"] = 1
    town = town_from(document, stops)
    plan = hand_plan(town, seed)
    if town.settings.haul:
        haul = plan_haul(town, check_plan(town, plan).deliveries).plan
        plan = plan.model_copy(update={"haul": haul})
    return day_study(town, plan, random_day(town, seed, 2))


def page_of(study):
    return render_replay_page(study, explain(study), provenance_of(study.scenario, 0, 1), {})
