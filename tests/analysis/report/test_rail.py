import pytest

from tests.analysis.report.studies import haul_study, kept_but_for, with_days
from tests.pages import Markup, plain
from wastetwin.analysis.report.run.advice import advice
from wastetwin.analysis.report.run.rail import RailComparison
from wastetwin.analysis.report.run_report import render_run_report


@pytest.fixture(scope="module")
def study():
    return haul_study(travel_cv=0.1)


def compared(study, rail, road):
    """Both plans keep the rail plan's promise, but for these columns."""
    alternative = with_days(study.road_only, study.verdict.metrics, **road)
    return RailComparison(kept_but_for(study, **rail), alternative)


def test_pairing_finds_a_saving_that_the_spread_of_days_would_hide(study):
    rail = compared(study, {"cost": [1000, 2000, 3000]}, {"cost": [1090, 2100, 3110]})
    assert (
        rail.summary() == "Against road only, rail saves 100 a day and makes no difference to CO₂."
    )
    # −100 ± 4.303 × 10 / √3
    assert rail.table().rows[0].cells == ["Total cost", "2,000", "2,100", "−100", "−125 to −75"]
    assert any(step.startswith("Keep the rail haul.") for step in advice(rail.study, rail))


@pytest.mark.parametrize(
    ("rail_costs", "road_costs", "words"),
    [
        ([1000, 1000, 1000], [900, 1100, 1300], "makes no clear difference to cost"),
        ([1000], [1500], "One day cannot show"),
        ([1190, 1200, 1210], [1000, 1000, 1000], "costs 200 a day more"),
    ],
)
def test_no_saving_is_claimed_that_the_interval_does_not_support(
    study, rail_costs, road_costs, words
):
    rail = compared(study, {"cost": rail_costs}, {"cost": road_costs})
    assert words in rail.summary()
    assert not any("saves" in step or "Keep" in step for step in advice(rail.study, rail))


def test_a_trade_of_cost_for_co2_is_left_to_the_reader(study):
    rail = compared(
        study, {"cost": [900, 900], "co2_kg": [10, 10]}, {"cost": [800, 800], "co2_kg": [60, 60]}
    )
    step = "Weigh rail against road. Against road only, rail costs 100 a day more and emits 50 kg"
    assert f"{step} less CO₂." in map(plain, advice(rail.study, rail))


def test_a_saving_that_comes_with_waste_left_waiting_is_flagged(study):
    rail = compared(study, {"cost": [500, 500], "at_station_kg": [900, 900]}, {"cost": [800, 800]})
    assert "with rail, 900 kg more is still waiting" in plain(rail.caveats()[0])
    assert not any("Keep" in step for step in advice(rail.study, rail))


def test_the_page_keeps_road_and_rail_risk_apart_and_shows_the_haul():
    page = Markup(render_run_report(haul_study(travel_cv=0)))
    # Two trips of 2 × 10 km at 2 a million km, and one train over 120 km at 0.5.
    assert page.row("Road accidents, per 1,000 days") == ["0.080", "0.080", "0"]
    assert page.row("Rail accidents, per 1,000 days") == ["0.060", "0.060", "0"]
    assert "goods from halt, noon 13:30 13:30" in page.text  # it leaves at 12:00, for 90 min
    assert "container truck 1 of tip" in page.text
