"""How the report shows the rules of docs/operations.md."""

import pytest

from tests.analysis.report.replay.days import mixed_day
from tests.analysis.report.studies import study_of
from tests.pages import Markup
from wastetwin.analysis.report.run_report import render_run_report
from wastetwin.scenarios.read.scenario_file import with_overrides


def test_the_rules_in_use_are_stated_and_drawn(hamlet, hamlet_plan):
    changes = {
        "facilities.tip.opens": "07:00",
        "facilities.corner": {"x": 1, "y": 1, "transfer": True},
        "shifts.morning.breaks": [{"earliest": "09:00", "latest": "09:30", "duration_min": 5}],
        "traffic.rush": {"start": "08:00", "end": "09:00", "speed_factor": 0.8},
        "disruptions.missing": [{"depot": "yard", "vehicle": "handcart"}],
        "disruptions.closed": ["corner"],
        "uncertainty.run_days": 2,
    }
    page = Markup(render_run_report(study_of(with_overrides(hamlet, changes), hamlet_plan)))
    for words in (
        *("tip is open from 07:00", "which trucks then empty: corner", "80% of the usual"),
        *("5 min in the morning shift (starting by 09:30)", "the plan: handcart 1 of yard"),
        *("Transfer point", "Closed all day", "Does not set out", "--pick bad --days 20 --seed 7"),
    ):
        assert words in page.text
    assert "nothing carries over" not in page.text


def test_breakdowns_alone_make_days_differ(hamlet, hamlet_plan):
    calm = {f"uncertainty.{it}_cv": 0 for it in ("demand", "day", "travel", "service")}
    rates = {"breakdowns_per_million_km": 20_000, "breakdown_delay_min": 10}
    town = with_overrides(hamlet, calm | {f"vehicles.truck.{k}": it for k, it in rates.items()})
    text = Markup(render_run_report(study_of(town, hamlet_plan))).text
    assert "at random: truck by breakdowns" in text
    assert "every day is the same" not in text and "Nothing varies" not in text


@pytest.mark.parametrize("seed", [0, 2])
def test_a_town_with_every_rule_has_a_report(open_page, seed):
    day = mixed_day(seed)
    page = open_page(render_run_report(study_of(day.scenario, day.plan, days=6)))
    assert page.locator(".timeline .track").count() >= len(day.verdict.schedules)
