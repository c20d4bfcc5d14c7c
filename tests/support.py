"""Hamlet's results by hand, and ways to build small scenarios and plans."""

import csv
import json
from pathlib import Path

from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.read.scenario_file import load_scenario

HAMLET = Path(__file__).parent / "data" / "hamlet"

# Metric: (on mean values, on a calm day, on the heavy day).
_BY_HAND = {
    "cost": (288, 292, 563.5),
    "cost_fixed": (82, 82, 82),
    "cost_travel": (36, 36, 40),
    "cost_labour": (130, 134, 145.5),
    "cost_overtime": (0, 0, 22),
    "cost_processing": (36, 36, 40),
    "cost_windows": (4, 4, 34),
    "cost_unserved": (0, 0, 200),
    "km": (48, 48, 52),
    "co2_kg": (54, 54, 60),
    "accidents": (7.2e-05, 7.2e-05, 8e-05),
    "generated_kg": (1800, 1800, 2400),
    "collected_kg": (1800, 1800, 2000),
    "unserved_kg": (0, 0, 400),
    "forced_unloads": (0, 0, 1),
    "queue_min": (0, 8, 0),
    "overtime_min": (0, 0, 22),
    "early_min": (8, 8, 8),
    "late_min": (0, 0, 30),
}
HAMLET_CHECK, HAMLET_CALM, HAMLET_HEAVY = (
    {metric: columns[k] for metric, columns in _BY_HAND.items()} for k in range(3)
)


def subset(metrics, wanted):
    return {name: metrics[name] for name in wanted}


def route(*visits, shift="morning", depot="yard", vehicle="truck", **more):
    return Route(shift=shift, depot=depot, vehicle=vehicle, visits=visits, **more)


def plan_of(*routes):
    return Plan(routes=routes)


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(item)}' for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def write_scenario(folder, document, stops):
    """Write a scenario from a dict of settings and a dict for each stop, and load it."""
    folder = Path(folder)
    lines = (f"{key} = {_toml(value)}\n" for key, value in document.items())
    (folder / "scenario.toml").write_text("".join(lines))
    axes = ("lon", "lat") if document.get("travel", {}).get("kind") == "globe" else ("x", "y")
    columns = dict.fromkeys(key for stop in stops for key in stop) or ["id", *axes, "kg"]
    with (folder / "stops.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(columns))
        writer.writeheader()
        writer.writerows(stops)
    return load_scenario(folder)
