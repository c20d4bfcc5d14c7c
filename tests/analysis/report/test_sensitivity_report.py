"""The page of a sensitivity study, as text and in a browser."""

import pytest

import wastetwin
from tests.pages import Markup
from tests.support import HAMLET
from wastetwin.scenarios import ledger

PRICES = ["cost_labour", "cost_fixed", "cost_unserved"]


def study(**options):
    options = {"days": 2, "samples": 32, "overrides": {"uncertainty": {}}} | options
    return wastetwin.sensitivity(HAMLET, HAMLET / "plan.json", **options)


@pytest.fixture(scope="module")
def calm():
    return study(factors=PRICES, sweeps={"fleet.truck": [0], "shifts.morning.end": ["10:00"]})


def test_it_leads_with_what_drives_the_result(calm):
    """On a calm day the crews cost 134 of 292, and the vehicles 82."""
    page = Markup(calm.report_html)
    assert (
        calm.findings[0]
        == "What matters most for total cost: the wages and the vehicles’ fixed cost."
    )
    wages = "Wages (plan held): 67 EUR less a day (−23%) at −50%; 67 EUR more a day (+23%) at +50%."
    assert page.text.index(calm.findings[0]) < page.text.index(wages) < page.text.index("Tornado")
    assert "no difference to change any one of these: the penalty for waste left" in page.text
    assert page.row("Wages") == ["−50% to +50%", "−67.0", "+67.0"]


def test_it_ends_with_what_repeats_it(calm):
    ending = Markup(calm.report_html).text.partition("To repeat this study")[2]
    provenance = calm.to_dict()["provenance"]
    for words in (provenance["inputs_sha256"], provenance["plan_sha256"], "Seed 0 Days 2", "SALib"):
        assert words in ending
    assert "--sweep shifts.morning.end=10:00" in ending
    assert str(HAMLET) not in calm.report_html


@pytest.mark.parametrize("width", [1280, 360])
def test_each_part_says_how_it_treats_the_plan_and_fits_the_screen(open_page, calm, width):
    page = open_page(calm.report_html, width)
    for part in ("tornado", "sobol", "morris"):
        assert page.locator(f"#{part} p b").all_inner_texts() == ["The plan is held:"]
    assert page.locator("#sweeps p b").all_inner_texts() == [
        "The plan is made again",
        "The plan is held:",
    ]
    assert page.locator("svg.chart").count() == 5
    page.click("text=Every step, with its interval")
    assert page.locator("#tornado details table").is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for link in page.locator("nav a").all():
        assert page.locator(link.get_attribute("href")).count() == 1


def test_names_cannot_break_the_page(open_page):
    name = "<script>console.log('$x^$')</script>"
    overrides = {"name": name, "currency": name, "streams": {"mixed": {}, "<b>": {}}}
    factors = {"streams.<b>.processing_cost_per_t": (1, 2), "cost_fixed": None}
    page = open_page(study(factors=factors, parts="tornado", overrides=overrides).report_html)
    assert page.inner_text("h1") == name
    assert "streams.<b>.processing_cost_per_t" in page.inner_text("#tornado")


@pytest.mark.parametrize("metric", ["accidents", "crew_min", "routes", ledger.METRICS[-1]])
def test_any_metric_can_be_told(metric):
    result = study(metric=metric, factors=["demand"], parts=["tornado", "sobol"], samples=4)
    assert not {"nan", "inf"} & {*Markup(result.report_html).text.split()}
    assert result.to_dict()["base"]["mean"] == pytest.approx(
        wastetwin.replay(HAMLET, HAMLET / "plan.json", calm=True).metrics[metric]
    )
