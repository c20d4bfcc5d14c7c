import pytest

from tests.support import HAMLET, HAMLET_CHECK, plan_of, route, subset
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.read.scenario_file import load_scenario, with_overrides


def rules_broken(scenario, *routes):
    return [violation.rule for violation in check_plan(scenario, plan_of(*routes)).violations]


def test_hamlet_is_priced_as_by_hand(hamlet, hamlet_plan):
    verdict = check_plan(hamlet, hamlet_plan)
    assert verdict.feasible
    assert subset(verdict.metrics, HAMLET_CHECK) == pytest.approx(HAMLET_CHECK, rel=1e-12)


@pytest.mark.parametrize(
    ("routes", "rule"),
    [
        ([route("lane", "tip")], "access"),
        ([route("h1")], "unload"),
        ([route("b1", "tip")], "shift"),
        ([route("h1", "tip", start="07:00")], "shift"),
        ([route("h1", "tip", start="10:40")], "shift"),
        ([route("h1", "tip", number=2)], "fleet"),
        ([route("h1", "tip"), route("h2", "tip")], "fleet"),
        ([route("h1", "h1", "tip")], "duplicate"),
    ],
)
def test_each_rule_is_told(hamlet, routes, rule):
    assert rules_broken(hamlet, *routes) == [rule]


def test_capacity_holds_between_unloads():
    small = load_scenario(HAMLET, {"vehicles.truck.capacity_kg": 600})
    assert rules_broken(small, route("h1", "h2", "h3", "tip")) == ["capacity"]
    assert rules_broken(small, route("h1", "h2", "tip", "h3", "tip")) == []


def test_a_hard_window_is_waited_for_and_may_not_be_missed(hamlet):
    hard = with_overrides(hamlet, {"rules.windows": "hard"})
    metrics = check_plan(hard, plan_of(route("h1", "tip"))).metrics
    assert (metrics["wait_min"], metrics["early_min"]) == (8, 0)  # there at 08:12, open at 08:20
    assert rules_broken(hard, route("h3", "tip", start="09:10")) == ["window"]


def test_a_heavy_stop_gets_repeated_calls(hamlet):
    small = with_overrides(hamlet, {"vehicles.truck.capacity_kg": 200})
    verdict = check_plan(small, plan_of(route("h1", "tip")))
    assert verdict.feasible
    # 3 km out, 4 + 4 to the tip and back, 4 to the tip, 5 home; two calls and two unloads.
    assert subset(verdict.metrics, ["km", "forced_unloads", "crew_min"]) == pytest.approx(
        {"km": 20, "forced_unloads": 1, "crew_min": 20 * 4 + 2 * 10 + 2 * 10}
    )


def test_a_late_return_delays_the_next_shift_on_paid_time(hamlet):
    morning = route("h1", "tip", start="09:32")  # 12 km and 20 minutes: home at 10:40
    midday = route("b1", "tip", shift="midday")  # 12 km and 15 minutes: 10:40 to 11:43
    verdict = check_plan(hamlet, plan_of(midday, morning))
    assert verdict.schedules[0].home_min == pytest.approx(11 * 60 + 43)
    assert verdict.metrics["cost_labour"] == pytest.approx((58 + 73) * 0.5)
    assert verdict.metrics["cost_overtime"] == pytest.approx(10)


def test_an_unpriced_stop_must_be_served_if_it_can_be(hamlet, hamlet_plan):
    unpriced = with_overrides(hamlet, {"streams.mixed": {}})
    without_cart = [r for r in hamlet_plan.routes if r.vehicle == "truck"]
    assert rules_broken(unpriced, *without_cart) == ["unserved"]
    no_cart = with_overrides(unpriced, {"depots.yard.fleet.handcart": 0})
    assert rules_broken(no_cart, *without_cart) == []
    assert rules_broken(no_cart, route("h1", "h3", "tip"), without_cart[1]) == ["unserved"]


def test_a_facility_must_accept_the_load(hamlet):
    sorting = with_overrides(hamlet, {"facilities.glassworks": {"x": 3, "y": 1, "accepts": []}})
    assert rules_broken(sorting, route("h1", "glassworks")) == ["unload"]


def test_a_plan_for_another_scenario_is_bad_input(hamlet):
    with pytest.raises(InputError, match=r"unknown stop or facility 'h11'\. Did you mean 'h1'"):
        check_plan(hamlet, plan_of(route("h11", "tip")))


def test_a_plan_survives_its_file_format(hamlet_plan):
    plan = plan_of(*hamlet_plan.routes, route("h1", start="02:15:30+1"))
    assert Plan.model_validate_json(plan.to_json()) == plan


def test_a_warning_goes_with_the_override_that_cures_it(hamlet):
    idle = with_overrides(hamlet, {"depots.yard.fleet": {}})
    assert "No depot has a vehicle" in idle.warnings[0]
    assert with_overrides(idle, {"depots.yard.fleet.truck": 1}).warnings == ()
