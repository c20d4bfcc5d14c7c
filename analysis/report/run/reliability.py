"""How often a day goes wrong."""

import math
from collections.abc import Iterator

import numpy as np

from wastetwin.analysis.numbers import counted, duration, listed, mass, percent
from wastetwin.analysis.report.parts.charts import Figure, chance_bars
from wastetwin.analysis.report.study import RunStudy
from wastetwin.twin.statistics import Chance, chance

# Each has a name for the chart, a clause for when it happens, and a noun for when it never does.
_MISHAPS = {
    "planned_waste_left": ("Stops given up", "a crew leaves waste behind", "stop given up"),
    "missed_train": ("Missed train", "packs miss a train", "missed train"),
    "overtime": ("Overtime", "a crew works overtime", "overtime"),
    "missed_window": ("Missed window", "a stop is served outside its window", "missed window"),
    "forced_unload": ("Forced unload", "a full vehicle must break off to unload", "forced unload"),
}


def chances(study: RunStudy) -> dict[str, Chance]:
    """Of the mishaps that this plan can have, the gravest first."""
    found, stops = dict(study.stress.chances), study.scenario.stops
    if np.isfinite([stops.earliest, stops.latest]).any():
        missed = np.count_nonzero(study.stress.daily["missed_windows"])
        found["missed_window"] = chance(int(missed), study.stress.days)
    if not study.runs_trains:
        found.pop("missed_train", None)
    return {name: found[name] for name in _MISHAPS if name in found and study.verdict.schedules}


def how_often(study: RunStudy, share: float) -> str:
    day, on = study.period, _on(study)
    if study.anecdotal:
        return f"{on} the {day} replayed"
    return f"every {day}" if share == 1 else f"{on} {percent(share)} of {day}s"


def _on(study: RunStudy) -> str:
    return "on" if study.period == "day" else "in"


def findings(study: RunStudy) -> Iterator[str]:
    if count := len(study.verdict.left):
        waste = f"{mass(study.promised('unserved_kg'))} of waste a {study.period}"
        yield f"The plan itself leaves out {counted(count, 'stop')}, with {waste}."
    found = chances(study)
    for name, mishap in found.items():
        if mishap.days:
            often, size = how_often(study, mishap.share), _size(study, name, mishap.share)
            yield f"{often.capitalize()}, {_MISHAPS[name][1]}{size}."
    if unseen := [name for name, mishap in found.items() if not mishap.days]:
        yield _never_seen(study, unseen, found[unseen[0]])


def _size(study: RunStudy, name: str, share: float) -> str:
    """How much it comes to on the days when it happens."""
    then = f"{_on(study)} such a {study.period}"
    if name == "overtime":
        return f" ({duration(study.realised('overtime_min') / share)} in all {then})"
    if name == "planned_waste_left":
        kg = sum(risk.means["unserved_kg"] for risk in study.stress.routes)
        return f" ({mass(kg / share)} {then})"
    return ""


def _never_seen(study: RunStudy, names: list[str], unseen: Chance) -> str:
    none = listed([f"no {_MISHAPS[name][2]}" for name in names])
    if not study.has_intervals:
        return f"The replay shows {none}."
    bound = upper_bound(unseen)
    each = "each chance" if len(names) > 1 else "the chance"
    return f"In {study.replays} there was {none}, which puts {each} below {bound}."


def upper_bound(mishap: Chance) -> str:
    """Rounded up, so that it stays a bound."""
    return f"{math.ceil(mishap.ci95[1] * 1000) / 10:g}%"


def chance_chart(study: RunStudy) -> Figure | None:
    named = {_MISHAPS[name][0]: mishap for name, mishap in chances(study).items()}
    if not (named and study.has_intervals):
        return None
    title = f"{study.period.capitalize()}s with a mishap"
    return chance_bars(title, "Each with its 95% interval.", named, study.period)
