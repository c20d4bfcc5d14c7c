"""python -m benchmarks.proofs sizes|towns: what can be proved, and how near the search comes."""

import argparse
import logging
import tempfile
import time
from itertools import product
from pathlib import Path

import pytest

import wastetwin
from benchmarks.harness import machine, table
from tests.optim.exact.enumeration import rank
from tests.random_towns import random_town
from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection
from wastetwin.optim.exact.solver import plan_exactly

LIMIT_S = 60
SMALL_TOWNS = 400
# The kind of town, its stops, the objectives of a front, and its grid.
SIZES = [
    ("own-and-hired", 12, "", None),
    ("own-and-hired", 14, "", None),
    ("own-and-hired", 8, "cost,co2_kg", None),
    ("own-and-hired", 9, "cost,co2_kg", None),
    ("own-and-hired", 6, "cost,co2_kg,inconvenience_min", None),
    ("own-and-hired", 8, "cost,co2_kg,inconvenience_min", 5),
    ("siting", 10, "", None),
    ("siting", 5, "cost,fuel_l,site_distance_km", None),
    ("siting", 7, "cost,fuel_l,site_distance_km", None),
    ("pollutants", 13, "km,no2e_g", None),
]


def at_top_speed(folder):
    """The exact method takes no range of speeds."""
    vehicles = wastetwin.load_scenario(folder).settings.vehicles
    ranged = {name: it.speed_kmh for name, it in vehicles.items() if it.min_speed_kmh}
    overrides = {f"vehicles.{name}.min_speed_kmh": kmh for name, kmh in ranged.items()}
    return wastetwin.load_scenario(folder, overrides)


def size_row(folder, kind, stops, objectives, grid):
    town = at_top_speed(wastetwin.generate(kind, folder, stops=stops).folder)
    options, began_s = {"method": "exact", "seconds": LIMIT_S, "workers": 1}, time.process_time()
    if objectives:
        found = wastetwin.tradeoff(town, objectives=objectives, grid=grid, days=2, **options)
        aim = f"`{objectives}`" + f", with `--grid {grid}`" * bool(grid)
        points = str(len(found.front))
    else:
        found, aim, points = wastetwin.plan(town, **options), "The cheapest plan", ""
    seconds = f"{time.process_time() - began_s:.0f}" if found.proven else f"No proof in {LIMIT_S}"
    return [f"`{kind}`", aim, str(stops), points, seconds]


def sizes():
    with tempfile.TemporaryDirectory() as scratch:
        rows = [size_row(Path(scratch, str(k)), *size) for k, size in enumerate(SIZES)]
    return table(["Kind", "Solved for", "Stops", "Points", "Seconds"], rows)


def towns():
    """A search that misses the optimum gets a second, longer try."""
    cases, proved, misses = [*product(range(SMALL_TOWNS), [(), ("hours", "volume")])], 0, []
    for seed, operations in cases:
        town = random_town(seed, most_stops=8, operations=operations)
        best = plan_exactly(town, Budget(seconds=LIMIT_S, workers=1))
        proved, optimum = proved + best.proven, rank(town, best.plan)
        for budget in (Budget(iterations=3000, workers=1), Budget(seconds=2, workers=1)):
            found = rank(town, plan_collection(town, budget).plan)
            if found == pytest.approx(optimum, abs=1e-5):
                break
        else:
            misses.append([str(seed), " and ".join(operations), f"{found[1] / optimum[1] - 1:.2%}"])
    counts = f"Of {len(cases)} towns, {proved} are proved. The search misses {len(misses)}:"
    return f"{counts}\n\n{table(['Seed', 'With', 'Gap'], misses)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["sizes", "towns"])
    study = {"sizes": sizes, "towns": towns}[parser.parse_args().study]
    logging.disable(logging.WARNING)
    print(study(), machine(), sep="\n\n")


if __name__ == "__main__":
    main()
