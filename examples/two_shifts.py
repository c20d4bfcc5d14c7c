"""Repeats the sensitivity analysis of the study of two shifts, road and rail.

python examples/two_shifts.py
"""

import logging
import tempfile
import tomllib
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import wastetwin

PRICES = ["cost_fixed", "cost_travel", "cost_windows", "cost_processing", "cost_labour"]
RAIL = "co2_per_t_with_rail"


def changes_in_cost(folder: Path, iterations: int) -> pd.Series:
    """Of the collection alone, in per cent, with each factor half as large again."""
    settings = tomllib.loads((folder / "scenario.toml").read_text(encoding="utf-8"))
    del settings["haul"]
    collection = wastetwin.make_scenario(pd.read_csv(folder / "stops.csv"), settings)
    metrics = pd.Series(wastetwin.plan(collection, iterations=iterations).metrics)
    swept = wastetwin.sensitivity(
        collection,
        parts="sweeps",
        sweeps={"capacity": [1.5], "travel_time": [1.5]},
        replan=True,
        iterations=iterations,
        days=2,  # nothing is random
    ).sweeps.set_index("factor")
    swept = swept[swept["value"] > 1]
    replanned = 100 * swept["change"] / (swept["mean"] - swept["change"])
    return pd.concat([50 * metrics[PRICES] / metrics["cost"], replanned])


def change_by_rail(folder: Path, iterations: int) -> float:
    """In the haul's CO2 against road alone, in per cent. Per tonne: either may leave packs."""
    metrics = wastetwin.run(folder, iterations=iterations, days=2).metrics
    means = metrics.pivot(index="plan", columns="metric", values="mean")
    per_kg = means["haul_co2_kg"] / (means["by_rail_kg"] + means["by_road_kg"])
    return 100 * (per_kg["plan.json"] / per_kg["road only"] - 1)


def findings(changes: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """The study's claim, and whether it holds on each size."""
    yield "The price of travel matters most", changes.loc[PRICES].idxmax() == "cost_travel"
    yield "Larger vehicles lower the cost", changes.loc["capacity"] < 0
    yield "Slower travel raises it", changes.loc["travel_time"] > 0
    yield "Rail beside road does less harm than road alone", changes.loc[RAIL] < 0


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sizes", nargs="+", type=int, choices=range(1, 11), default=[3, 5, 9], metavar="K"
    )
    parser.add_argument("--iterations", type=int, default=10_000)
    options, changes = parser.parse_args(arguments), pd.DataFrame()
    logging.getLogger("wastetwin").setLevel("ERROR")
    for size in options.sizes:
        with tempfile.TemporaryDirectory() as name:
            folder = wastetwin.generate("two-shifts", name, size=size).folder
            column = changes_in_cost(folder, options.iterations)
            column[RAIL] = change_by_rail(folder, options.iterations)
        changes[size] = column
    print("Changes in per cent, by size:", changes.round(1).to_string(), "", sep="\n")
    for claim, holds in findings(changes):
        verdict = "Agrees" if holds.mean() > 0.5 else "Differs"
        print(f"{verdict}: {claim} (on {holds.sum()} of {len(holds)} sizes).")


if __name__ == "__main__":
    main()
