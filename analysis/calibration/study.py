"""Calibrates: from a history to the block for a scenario, with an account of each step."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from wastetwin.analysis.calibration import settings
from wastetwin.analysis.calibration.cleaning import Zeros, weighings
from wastetwin.analysis.calibration.fit import Fit, Fitter
from wastetwin.analysis.calibration.means import LEAST_VALUES
from wastetwin.analysis.calibration.panel import Panel, date_text
from wastetwin.analysis.calibration.result import Calibration
from wastetwin.analysis.calibration.sensors import rises
from wastetwin.analysis.numbers import counted, percent
from wastetwin.scenarios.arrays import Ints
from wastetwin.scenarios.faults import refusal, some_of
from wastetwin.scenarios.model.demand import grid_cells, neighbourhoods
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.history import WHOLE_TOWN, History


@dataclass(frozen=True)
class Choices:
    zeros: Zeros = "auto"
    keep_repeats: bool = False
    full_kg: float | None = None  # for sensors
    interval_days: float = 1.0  # for sensors
    scenario: Scenario | None = None
    route_of: Mapping[str, str] = field(default_factory=dict)  # by stop


def calibrate_history(history: History, choices: Choices) -> Calibration:
    """Raises InputError if there is too little to fit."""
    steps, warnings = list(history.notes), list(history.warnings)
    by_sensor = history.measure != "amount"
    panel = (
        rises(history, steps)
        if by_sensor
        else weighings(history, choices.zeros, choices.keep_repeats, steps)
    )
    _require_enough(history, panel)
    all_shared = history.subject == "town" and not by_sensor
    fitter = Fitter(_groups(history, choices.scenario), history.monthly, all_shared)
    fit = fitter.fit(panel)
    steps += _fit_steps(panel, fit)
    interval = choices.interval_days if by_sensor else 1.0
    kg_per_value = choices.full_kg if by_sensor else 1.0
    scaled = fit.means.levels * interval * (kg_per_value or 1)
    levels = {name: it for name, it in zip(history.names, scaled.tolist(), strict=True) if it >= 0}
    members = _members(history, levels, choices, warnings)
    variation, stop_levels = settings.over_days(fit.variation, interval), {}
    if members and choices.scenario:
        stops = choices.scenario.stops
        if history.subject == "town" and WHOLE_TOWN not in levels:
            stop_levels = settings.shared_out_by_stream(levels, choices.scenario, warnings)
        else:
            stop_levels = settings.shared_out(levels, members, stops)
        if history.subject == "route":
            variation = settings.for_stops(variation, settings.stops_per_series(members, stops))
    elif history.subject == "stop" and not choices.scenario:
        stop_levels = levels
    warnings += _cautions(history, fit, bool(members), choices)
    by_weekday = interval == 1 and not history.monthly
    return Calibration(
        history,
        fit,
        fitter.check(panel),
        settings.uncertainty_keys(fit, variation, by_weekday, all_shared),
        levels,
        stop_levels if kg_per_value else {},
        kg_per_value,
        steps,
        warnings,
    )


def _require_enough(history: History, panel: Panel) -> None:
    if not len(panel) or panel.counts.max() < LEAST_VALUES or not panel.values.any():
        problem = (
            f"no series has {LEAST_VALUES} dates with an amount, so no variation can be fitted"
        )
        raise refusal(history.file, "", problem, "Give a longer history, or use --population.")


def _groups(history: History, scenario: Scenario | None) -> Ints:
    """The scenario's neighbourhoods, or the history's, or cells of a kilometre. A series that has
    none is alone."""
    cell_km = scenario.settings.uncertainty.neighbourhood_km if scenario else 1.0
    known = {}
    if scenario and history.subject == "stop":
        known = dict(zip(scenario.stops.ids, neighbourhoods(scenario.stops, cell_km), strict=True))
    cells = grid_cells(history.positions, True, cell_km)
    placed = np.isfinite(history.positions[:, 0])
    labels = [
        known.get(name) or own or (cells[k] if placed[k] else f"\0{k}")
        for k, (name, own) in enumerate(zip(history.names, history.neighbourhoods, strict=True))
    ]
    return np.asarray(np.unique(labels, return_inverse=True)[1], np.int64)


def _fit_steps(panel: Panel, fit: Fit) -> list[str]:
    steps, counts = [], fit.panel.counts
    if dropped := len(panel) - len(fit.panel):
        steps.append(
            f"{counted(dropped, 'outlier')}, {percent(dropped / len(panel))} of the values, had no "
            "say in the fit. The check keeps them."
        )
    if short := int(((counts > 0) & (counts < LEAST_VALUES)).sum()):
        steps.append(f"{short:,} series have under {LEAST_VALUES} values, so get only a level.")
    steps.append(
        f"The fit rests on {counted(len(fit.panel), 'value')} of {np.count_nonzero(counts):,} "
        f"series, from {date_text(panel.day.min())} to {date_text(panel.day.max())}."
    )
    return steps


def _members(
    history: History, levels: Mapping[str, float], choices: Choices, warnings: list[str]
) -> dict[str, list[int]]:
    """The scenario's stops of each series."""
    if not (scenario := choices.scenario):
        return {}
    stops, streams = scenario.stops, list(scenario.settings.streams)
    route_of = choices.route_of
    members: dict[str, list[int]] = {}
    for stop, name in enumerate(stops.ids):
        owners = {
            "stop": [name],
            "route": [route_of.get(name, "") if route_of else stops.neighbourhoods[stop]],
            "town": [WHOLE_TOWN]
            if WHOLE_TOWN in levels
            else [*compress(streams, scenario.holds[stop])],
        }[history.subject]
        for owner in filter(levels.__contains__, owners):
            members.setdefault(owner, []).append(stop)
    if strangers := [name for name in levels if name not in members]:
        warnings.append(f"The scenario has no stops for these series: {some_of(strangers)}.")
    placed = {stop for own in members.values() for stop in own}
    if bare := [name for stop, name in enumerate(stops.ids) if stop not in placed]:
        warnings.append(f"These stops are in no series, and keep their kg: {some_of(bare)}.")
    return members


def _cautions(history: History, fit: Fit, matched: bool, choices: Choices) -> list[str]:
    by_sensor = history.measure != "amount"
    cautions = (
        (
            history.subject == "route" and not matched,
            "demand_cv is that of a whole route, and too low for its single stops. With "
            "--scenario and --rounds it is converted, and the levels are shared out.",
        ),
        (
            history.subject == "town" and not by_sensor,
            "The history has only totals, so all their variation is put down to the day, and "
            "demand_cv is not fitted.",
        ),
        (
            not history.monthly and len(np.unique(fit.panel.weekday)) == 1,
            "All dates are on one weekday. If they are weekly totals, the levels are for a week.",
        ),
        (history.monthly, "The variation is that between months. Single days vary more."),
        (by_sensor and not choices.full_kg, "The levels are in containers. --full-kg gives kg."),
        (
            by_sensor and choices.interval_days == 1,
            "The figures are for one day's waste. For a visit every N days, give --interval N.",
        ),
        (
            fit.means.months.matter and np.ptp(fit.panel.day) < 2 * 365 - 1,
            "With under two years of history, month factors cannot be told from a trend.",
        ),
    )
    return [text for applies, text in cautions if applies]
