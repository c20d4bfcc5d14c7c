"""Reads the files that give the stops their amounts: mean levels, and days to be resampled."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.documents import Document, as_table
from wastetwin.scenarios.faults import refusal, some_of
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.model.stops import Stops
from wastetwin.scenarios.read.amounts import read_listed_kg
from wastetwin.scenarios.read.grid import require_room
from wastetwin.scenarios.read.history import read_history


def record_files(document: Document) -> list[str | None]:
    """The names of the recorded days and of the levels. The settings tell any fault in them."""
    keys = (("uncertainty", "recorded"), ("demand", "levels"))
    names = (as_table(document.get(table)).get(key) for table, key in keys)
    return [name if isinstance(name, str) else None for name in names]


def with_records(folder: Path, document: Document, stops: Stops, warnings: list[str]) -> Stops:
    """It adds to the warnings. Raises InputError."""
    days, levels = record_files(document)
    if days:
        stops = _with_days(folder / days, stops, warnings)
    if levels:
        path = folder / levels
        cells, ids, levels_kg = read_listed_kg(path)
        warnings += cells.warnings
        known, rows = _matched(path, list(ids), stops, warnings)
        stops = _with_kg(stops, known, levels_kg[rows])
    return stops


def _with_days(path: Path, stops: Stops, warnings: list[str]) -> Stops:
    history = read_history(path, Reading())
    if (history.subject, history.measure) != ("stop", "amount"):
        remedy = "Give date, id and kg, as in the days.csv that calibrate writes."
        raise refusal(path, "", "it does not hold weights of stops", remedy)
    warnings += history.warnings
    weighed = history.values >= 0
    dates, day = np.unique(history.times[weighed].astype("datetime64[D]"), return_inverse=True)
    require_room(str(path), len(dates) * len(stops), 1)
    kg, counts = np.zeros((2, len(history.names), len(dates)))
    np.add.at(kg, (history.series[weighed], day), history.values[weighed])
    counts[history.series[weighed], day] = 1
    names = [name if any(seen) else "" for name, seen in zip(history.names, counts, strict=True)]
    known, rows = _matched(path, names, stops, warnings)
    means_kg = kg[rows].sum(axis=1) / counts[rows].sum(axis=1)
    factors = np.full((len(stops), len(dates)), np.nan)
    factors[known] = np.where(counts[rows], kg[rows] / np.maximum(means_kg, 1e-9)[:, None], np.nan)
    return replace(_with_kg(stops, known, means_kg), recorded=factors)


def _matched(
    path: Path, ids: list[str], stops: Stops, warnings: list[str]
) -> tuple[list[int], list[int]]:
    """The stops that the file names, and their places in it."""
    numbers = {name: stop for stop, name in enumerate(stops.ids)}
    if not (rows := [row for row, name in enumerate(ids) if name in numbers]):
        problem = f"none of its ids, such as {some_of(ids, 3)}, is a stop's"
        raise refusal(path, "", problem, "Give a file for this scenario.")
    if strangers := [name for name in ids if name and name not in numbers]:
        warnings.append(f"{path}: these ids are no stop's, so are not used: {some_of(strangers)}.")
    if len(rows) < len(stops):
        warnings.append(f"{path} has nothing for {len(stops) - len(rows):,} of the stops.")
    return [numbers[ids[row]] for row in rows], rows


def _with_kg(stops: Stops, known: list[int], means_kg: Floats) -> Stops:
    kg = stops.listed_kg.copy()
    kg[known] = means_kg
    return replace(stops, kg=kg, listed_kg=kg)
