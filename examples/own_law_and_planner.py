"""A study as a notebook would hold it: a DataFrame, a demand law and a planner of one's own.

python examples/own_law_and_planner.py --out study
"""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import wastetwin

SETTINGS = {
    "name": "Market town",
    "currency": "EUR",
    "travel": {"kind": "plane", "detour_factor": 1.3},
    "streams": {"mixed": {"unserved_cost_per_t": 400}},
    "shifts": {"day": {"start": "07:00", "end": "13:00", "max_overtime_min": 45}},
    "vehicles": {
        "truck": {
            "capacity_kg": 4000,
            "speed_kmh": 20,
            "fixed_cost": 60,
            "cost_per_km": 1.2,
            "cost_per_hour": 45,
            "overtime_cost_per_hour": 70,
            "co2_kg_per_km": 1.4,
        }
    },
    "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 4}}},
    "facilities": {"tip": {"x": 6, "y": 3, "unload_min": 15, "bays": 1}},
    "uncertainty": {"travel_cv": 0.1},
}


def market_town(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    columns = {"x": rng.normal(0, 1.5, count), "y": rng.normal(0, 1.5, count)}
    columns["kg"] = rng.uniform(150, 450, count)
    return pd.DataFrame(columns, index=[f"s{k}" for k in range(count)]).assign(service_min=6)


def market_days(mean_kg: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """One day in ten is a market day, with 45% more waste everywhere. The mean stays as it is."""
    day = 1.45 if rng.random() < 0.1 else 0.95
    return mean_kg * day * rng.gamma(16, 1 / 16, len(mean_kg))


def nearest_neighbour(problem: wastetwin.Problem) -> list[dict[Any, Any]]:
    """Each crew drives on to the nearest stop, and tips when that one would not fit."""
    stops, routes = problem.stops, []
    waiting = list(stops.index)
    for crew in problem.crews.to_dict("records"):
        minutes = problem.minutes(crew["vehicle"])
        visits: list[str] = []
        load_kg = 0.0
        while waiting:
            stop = minutes[waiting].loc[visits[-1] if visits else crew["depot"]].idxmin()
            full = load_kg + stops["kg"][stop] > crew["capacity_kg"]
            longer = [*visits, *["tip"] * int(full), str(stop)]
            trial = problem.check([crew | {"visits": [*longer, "tip"]}])
            if not trial.feasible or trial.metrics["overtime_min"]:
                break
            visits, load_kg = longer, stops["kg"][stop] + (0 if full else load_kg)
            waiting.remove(stop)
        if visits:
            routes.append(crew | {"visits": [*visits, "tip"]})
    return routes


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("study"))
    for name, default in (("stops", 60), ("iterations", 5000), ("days", 1000)):
        parser.add_argument(f"--{name}", type=int, default=default)
    given = parser.parse_args(arguments)

    town = wastetwin.make_scenario(market_town(given.stops), SETTINGS)
    town = wastetwin.with_demand_law(town, market_days)
    own = wastetwin.plan(town, method=nearest_neighbour, out=given.out / "nearest.json")
    found = wastetwin.plan(town, iterations=given.iterations, out=given.out / "searched.json")
    days = wastetwin.stress(town, {"nearest": own.plan, "searched": found.plan}, days=given.days)

    print(days.metrics.query("metric == 'cost'").round(1).to_string(index=False))
    own.plot_routes().savefig(given.out / "nearest.png")
    found.plot_routes().savefig(given.out / "searched.png")
    days.plot_distribution("cost").savefig(given.out / "cost.png")


if __name__ == "__main__":
    main()
