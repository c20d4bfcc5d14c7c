"""Service areas on `generate recyclables`: python -m benchmarks.areas methods|exact"""

import argparse
import tempfile
import threading
import time
from itertools import product
from statistics import fmean

import wastetwin
from benchmarks.harness import machine, positive, table
from wastetwin.analysis.areas import FORMS, OBJECTIVES
from wastetwin.optim.areas.exact import plan_areas_exactly
from wastetwin.optim.areas.planner import plan_areas, search_areas
from wastetwin.optim.budget import Budget
from wastetwin.optim.calendar.planner import plan_calendar
from wastetwin.optim.search.stint import Stint
from wastetwin.scenarios.areas import with_form
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.objective import score, with_objective
from wastetwin.scenarios.progress import silent

AIMS = ("distance", "energy")
SMALL_SITES = (6, 8, 10, 12, 14, 16)


def case(sites, seed, form, aim):
    with tempfile.TemporaryDirectory() as folder:
        wastetwin.generate("recyclables", folder, stops=sites, seed=seed)
        return with_objective(with_form(wastetwin.load_scenario(folder), form), OBJECTIVES[aim])


def by_the_study(scenario, budget):
    return search_areas(scenario, Stint.of(budget, silent, threading.Event()), haggling=False)


def objective(scenario, plan):
    verdict = check_plan(scenario, plan)
    assert verdict.feasible, verdict.violations
    assert not verdict.metrics["unserved_kg"]
    return score(scenario.settings, verdict.metrics)


def methods(options):
    """Each method has the same time, on one core."""
    rows, budget = [], Budget(seconds=options.seconds or 10, workers=1)
    plan_calendar(case(6, 0, "by-depot", "energy"), Budget(iterations=10))  # compiles
    for form, aim in product(FORMS, AIMS):
        towns = [case(230, seed, form, aim) for seed in range(options.seeds)]
        rivals = (plan_calendar, by_the_study if form == "by-depot" else None, plan_areas)
        means = [it and fmean(objective(x, it(x, budget).plan) for x in towns) for it in rivals]
        rows.append([f"`{form}`", aim, *(f"{it:,.0f}" if it else "" for it in means)])
    return table(["Form", "Objective", "Whole calendar", "The study's rule", "`areas`"], rows)


def exact(options):
    """The search has a budget in iterations, so that its gaps repeat."""
    rows = []
    for sites in SMALL_SITES:
        gaps, proof_s = [], []
        for seed, form, aim in product(range(options.seeds), FORMS, AIMS):
            town, began_s = case(sites, seed, form, aim), time.process_time()
            best = plan_areas_exactly(town, Budget(seconds=options.seconds or 600))
            proof_s.append(time.process_time() - began_s)
            assert best.proven
            found = plan_areas(town, Budget(iterations=2500 * FORMS[form], workers=1))
            gaps.append(objective(town, found.plan) / best.cost - 1)
        matched = f"{sum(gap < 1e-7 for gap in gaps)} of {len(gaps)}"
        rows.append([str(sites), f"{max(proof_s):.1f}", matched, f"{max(gaps):z.2%}"])
    return table(["Sites", "Longest proof, s", "Search matches", "Its worst gap"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["methods", "exact"])
    parser.add_argument("--seeds", type=positive(int), default=2, help="how many cases to draw")
    parser.add_argument("--seconds", type=positive(float), help="for each search, or each proof")
    options = parser.parse_args()
    print({"methods": methods, "exact": exact}[options.study](options), machine(), sep="\n\n")


if __name__ == "__main__":
    main()
