"""Fleet sizing, where the answer follows from the normal law."""

import numpy as np
import pytest
from scipy import stats

import wastetwin
from tests.optim.test_search import line_town
from tests.pages import Markup
from wastetwin.analysis.fleet import FleetStudy, Point
from wastetwin.twin.statistics import chance, estimate


def town(**changes):
    """Four stops by the yard of 55 ± 11 min each, in a shift of 240 min. One crew is late on 18% of
    days, and two are never late."""
    stops = [{"id": f"s{k}", "x": 0, "service_min": 55} for k in range(4)]
    usual = {
        "shifts.day": {"start": "08:00", "end": "12:00", "max_overtime_min": 200},
        "vehicles.truck.fixed_cost": 100,
        "uncertainty.service_cv": 0.2,
    }
    return line_town(stops, usual | changes)


@pytest.mark.parametrize(("percent", "trucks"), [(70, 1), (99, 2)])
def test_the_least_fleet_that_keeps_the_level(percent, trucks):
    found = wastetwin.fleet(town(), service=f"no-overtime={percent}%", iterations=1000)
    assert found.met
    assert found.fleet.values.tolist() == [["yard", "truck", 1, trucks]]
    assert wastetwin.check(found.scenario, found.plan).feasible


def test_the_curve_trades_cost_for_reliability(tmp_path):
    found = wastetwin.fleet(
        town(), service="no-overtime=99%", owning_costs={"truck": 7}, iterations=1000, out=tmp_path
    )
    assert found.curve[["vehicles", "cost"]].values.tolist() == [[1, 107], [2, 214]]
    assert found.curve["share"].tolist() == pytest.approx([stats.norm.cdf(20 / 22), 1], abs=0.02)
    assert found.to_dict()["overrides"] == {"depots.yard.fleet.truck": 2}
    page = Markup((tmp_path / "fleet.html").read_text(encoding="utf-8"))
    assert page.row("yard") == ["truck", "1", "2", "+1"]


def test_the_chart_leaves_out_a_plan_that_one_as_reliable_undercuts():
    def point(cost, failures):
        costs = estimate(np.full(2, cost))
        return Point({}, costs, costs, chance(failures, 100), advised=False, hired_routes=0)

    curve = (point(90, 20), point(130, 5), point(120, 0), point(150, 0))
    study = FleetStudy(None, None, {}, 100, curve[2], curve, None, ())
    assert [it.cost.mean for it in study.cheapest()] == [90, 120]


def test_vehicles_go_to_the_depot_by_the_stops():
    moved = town(**{"depots.yard.x": 5, "depots.near": {"x": 0, "y": 0, "fleet": {}}})
    found = wastetwin.fleet(moved, service="no-overtime=99%", iterations=1000)
    assert found.fleet.values.tolist() == [["near", "truck", 0, 2], ["yard", "truck", 1, 0]]


def test_it_says_so_if_no_fleet_keeps_the_level():
    one_big_bin = line_town([{"id": "big", "x": 10, "kg": 90}], {"uncertainty.demand_cv": 0.25})
    found = wastetwin.fleet(one_big_bin, service="no-forced-unload", iterations=300)
    assert not found.met
    assert "More vehicles do not mend it" in found.to_dict()["summary"]


def test_too_few_days_are_not_held_against_a_fleet():
    """No failure in 100 days leaves a chance of up to 3.6%."""
    found = wastetwin.fleet(town(), service="no-overtime=99%", iterations=1000, days=100)
    summary = found.to_dict()["summary"]
    assert not found.met
    assert "2 × truck at yard may do, but 100 fresh days cannot show it." in summary
    assert "More --days" in summary
