"""The comparison with other solvers is fair to them, and tells a miss as a miss."""

import pytest

from benchmarks.harness import keep, kept
from benchmarks.routing.results import Results
from benchmarks.routing.sets import Case
from benchmarks.routing.table import markdown
from benchmarks.routing.trial import Outcome, Trial, run
from tests.support import write_scenario

CASES = [Case("cvrp", "a", best_known=100), Case("cvrp", "b", best_known=200)]


def table(**costs):
    """Each solver's costs on the two cases; None is an infeasible answer."""
    outcomes = {
        Trial("cvrp", case.name, solver, 0, 10, 1): (
            Outcome("feasible", cost, 10) if cost else Outcome("infeasible", 1, 10, 10, "too full")
        )
        for solver, by_case in costs.items()
        for case, cost in zip(CASES, by_case, strict=True)
    }
    return markdown(Results(outcomes), CASES, CASES)


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        ((101, 202), "| met | 1.000% to 3.000% |"),
        ((101, 206), "| **missed** | 2.000% to 3.000% |"),
        ((100, None), "| **missed** | no feasible plan for b |"),
    ],
)
def test_the_verdict_on_a_target(ours, verdict):
    pytest.importorskip("pyvrp")  # for its version
    assert verdict in table(wastetwin=ours, pyvrp=(102, 208))


@pytest.mark.parametrize(("cost", "verdict"), [(100.9, "| met |"), (101.1, "| **missed** |")])
def test_location_routing_is_judged_by_its_mean_gap(cost, verdict):
    cases = [Case("lrp", "a", best_known=100)]
    outcomes = {Trial("lrp", "a", "wastetwin", 0, 30, 1): Outcome("feasible", cost, 30)}
    assert verdict in markdown(Results(outcomes), cases, cases)


def test_a_weak_best_known_calendar_does_not_hide_a_missed_optimum():
    cases = [Case("pvrpif", "a", best_known=100, proven=True), Case("pvrpif", "b", best_known=100)]
    outcomes = {
        Trial("pvrpif", name, "wastetwin", 0, 10, 1): Outcome("feasible", cost, 10)
        for name, cost in (("a", 101), ("b", 95))
    }
    text = markdown(Results(outcomes), cases, cases)
    assert "| **missed** | -2.000%; 1.000% on the 1 with a proven optimum |" in text


def test_an_infeasible_answer_has_no_gap():
    text = table(ortools=(105, None))
    assert "| b | 200.00 | infeasible in 1 of 1 |" in text
    assert "**5.00%** on 1 of 2" in text


def test_the_latest_result_is_kept(tmp_path):
    trial, log = Trial("cvrp", "a", "vroom", 0, 10, 1), tmp_path / "results.jsonl"
    for cost in (7, 8):
        keep(log, trial, Outcome("feasible", cost))
    assert kept(log, Trial, Outcome) == {trial: Outcome("feasible", 8)}


# Two stops of 60 kg on a line, at 1 and 2 km. The van takes one at a time, and the truck both.
@pytest.mark.parametrize(
    ("solver", "with_tip", "truck_cost", "optimum"),
    [
        *((solver, False, 10, (5 + 2) + (5 + 4)) for solver in ("pyvrp", "vroom", "ortools")),
        *((solver, False, 7, 7 + 2 * 4) for solver in ("pyvrp", "vroom", "ortools")),
        *((solver, True, 10, 5 + (1 + 2 + 1 + 1 + 3)) for solver in ("pyvrp", "ortools")),
    ],
)
def test_a_peer_finds_the_optimum_of_a_tiny_case(tmp_path, solver, with_tip, truck_cost, optimum):
    pytest.importorskip(solver)
    van = {"capacity_kg": 100, "speed_kmh": 60, "fixed_cost": 5, "cost_per_hour": 60}
    truck = {"capacity_kg": 200, "speed_kmh": 60, "fixed_cost": truck_cost, "cost_per_km": 2}
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"day": {"start": "08:00", "end": "12:00"}},
        "vehicles": {"van": van, "truck": truck},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"van": 2, "truck": 1}}},
        "facilities": {"tip": {"x": 3, "y": 0}} if with_tip else {},
    }
    stops = [{"id": "a", "x": 1, "y": 0, "kg": 60}, {"id": "b", "x": 2, "y": 0, "kg": 60}]
    write_scenario(tmp_path, document, stops)
    outcome = run(Trial("towns", "line", solver, 0, 0.3, 1), tmp_path, tmp_path / "plan.json")
    assert (outcome.status, outcome.cost) == ("feasible", pytest.approx(optimum))
