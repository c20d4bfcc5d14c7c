"""Compares the three planning methods on the ten sizes of `generate two-shifts`.

python -m benchmarks.methods [--sizes 1 2 3] [--seconds S] [--exact-seconds S] [--out FILE]
"""

import argparse
import math
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import wastetwin
from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection
from wastetwin.optim.exact.solver import plan_exactly
from wastetwin.optim.genetic.solver import PUBLISHED, haul_genetically, plan_genetically
from wastetwin.optim.haul.planner import plan_haul
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.generate.two_shifts.sizes import SIZES
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.read.scenario_file import load_scenario

_COLLECTION_COLUMNS = (
    *("Size", "Stops", "Exact", "Bound", "Proven", "Gap", "s"),
    *("Search", "Gap", "s", "Genetic", "Of it, windows", "Gap", "s"),
)
_HAUL_COLUMNS = (
    *("Size", "Packs", "Haul planner", "Its cost", "Bound", "Proven", "Gap", "s"),
    *("Genetic", "Its cost", "Gap", "s"),
)


class Attempt(NamedTuple):
    plan: Plan | None = None
    cost: float = math.inf
    seconds: float = 0.0


def timed(function, *arguments):
    started = time.perf_counter()
    return function(*arguments), time.perf_counter() - started


def checked(scenario, plan):
    verdict = check_plan(scenario, plan)
    if not verdict.feasible:
        raise SystemExit(f"{scenario.settings.name}: {verdict.violations[0].message}")
    return verdict


def attempt(method, scenario, budget):
    """What the checker makes of a method's plan, and the method's own result."""
    result, seconds = timed(method, scenario, budget)
    cost = checked(scenario, result.plan).metrics["cost"] if result.plan else math.inf
    return Attempt(result.plan, cost, seconds), result


def number(value):
    return f"{value:,.0f}" if math.isfinite(value) else "no plan"


def gap(value, best):
    return f"{value / best - 1:.2%}" if math.isfinite(value) else ""


def compare_collection(scenario, options):
    """The cells of a row, and the cheapest plan."""
    scenario = replace(scenario, settings=scenario.settings.model_copy(update={"haul": None}))
    budget = Budget(seconds=options.seconds, seed=options.seed)
    search, _ = attempt(plan_collection, scenario, budget)
    genetic, _ = attempt(plan_genetically, scenario, options.genetic_budget)
    try:
        exact, proof = attempt(
            plan_exactly, scenario, replace(budget, seconds=options.exact_seconds)
        )
    except InputError:
        exact, proof = Attempt(), None
    best = min(search, genetic, exact, key=lambda found: found.cost)

    def cells(found, *between):
        return [number(found.cost), *between, gap(found.cost, best.cost), f"{found.seconds:.1f}"]

    of_exact = ["too large", "", "", "", ""]
    if proof:
        of_exact = cells(exact, number(proof.bound), "yes" if proof.proven else "no")
    # Its crews cannot start late to meet a window, so show what that part of its cost is.
    of_genetic = cells(genetic, number(checked(scenario, genetic.plan).metrics["cost_windows"]))
    return [len(scenario.stops), *of_exact, *cells(search), *of_genetic], best.plan


def compare_haul(scenario, plan, options):
    """Both methods haul the deliveries of the same collection."""
    deliveries = checked(scenario, plan).deliveries
    planned, planner_s = timed(plan_haul, scenario, deliveries)
    bred, genetic_s = timed(haul_genetically, scenario, deliveries, options.genetic_budget)
    hauls = [
        checked(scenario, plan.model_copy(update={"haul": it})).haul for it in (planned.plan, bred)
    ]
    moved = [sum(times.trip.packs for times in haul.trips) for haul in hauls]
    best = min(it.objective for it, count in zip(hauls, moved, strict=True) if count == max(moved))
    packs = round(hauls[0].metrics["haul_packs"])

    def cells(which, seconds, *between):
        haul, left = hauls[which], packs - moved[which]
        objective = number(haul.objective) + (f" ({left} left)" if left else "")
        behind = gap(haul.objective, best) if moved[which] == max(moved) else ""
        return [objective, number(haul.metrics["cost"]), *between, behind, f"{seconds:.1f}"]

    proof = number(planned.bound), "yes" if planned.status == "optimal" else "no"
    return [packs, *cells(0, planner_s, *proof), *cells(1, genetic_s)]


def table(columns, rows):
    lines = (columns, ["---:"] * len(columns), *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def generated(size, seed):
    with tempfile.TemporaryDirectory() as folder:
        return load_scenario(wastetwin.generate("two-shifts", folder, size=size, seed=seed).folder)


def warm_up():
    """So that no method is timed while it compiles or imports."""
    scenario = generated(1, 0)
    for method in (plan_collection, plan_genetically, plan_exactly):
        method(scenario, Budget(seconds=0.2))


def parse(arguments):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", nargs="+", type=int, choices=SIZES, default=list(SIZES))
    parser.add_argument("--seconds", type=float, default=3, help="for the search, on each size")
    parser.add_argument("--exact-seconds", type=float, default=20, help="for the exact method")
    parser.add_argument("--seed", type=int, default=0, help="of the problems and the methods")
    parser.add_argument("--out", type=Path, help="a Markdown file; by default standard output")
    options = parser.parse_args(arguments)
    if min(options.seconds, options.exact_seconds) <= 0 or options.seed < 0:
        parser.error("seconds must be above 0, and the seed 0 or more")
    options.genetic_budget = replace(PUBLISHED, seed=options.seed)
    return options


def main(arguments=None):
    options, collections, hauls = parse(arguments), [], []
    warm_up()
    for size in options.sizes:
        scenario = generated(size, options.seed)
        cells, plan = compare_collection(scenario, options)
        collections.append([size, *cells])
        hauls.append([size, *compare_haul(scenario, plan, options)])
        print(*collections[-1], "/", *hauls[-1][1:], file=sys.stderr)
    parts = (
        "Collection: the checker's cost. Gaps are to the cheapest plan of the three.",
        table(_COLLECTION_COLUMNS, collections),
        "Haul of that plan's deliveries: the checker's weighted objective, and the cost within it. "
        "The search and the exact method share the haul planner.",
        table(_HAUL_COLUMNS, hauls),
    )
    text = "\n\n".join(parts) + "\n"
    (options.out.write_text if options.out else sys.stdout.write)(text)


if __name__ == "__main__":
    main()
