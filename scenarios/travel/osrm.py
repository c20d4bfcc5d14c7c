"""Reads the answer of OSRM's table service: seconds and metres, with null where there is no way."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.documents import as_table
from wastetwin.scenarios.faults import InputError, refusal, some_of
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.places import Places
from wastetwin.scenarios.read.json_text import parse_json
from wastetwin.scenarios.read.text import decode
from wastetwin.scenarios.travel.direct import great_circle_km

_TABLE = re.compile(rb'"(durations|distances)"\s*:|^\s*\{\s*"(message|code)"\s*:')
_MATCH_KM = 0.05  # beyond the distance by which OSRM says that it moved a point to the street
_USUAL_MOVE_KM = 0.25  # where it does not say
_DETOUR_FACTOR = 1.3
_IN_ORDER = "Ask for the stops in the order of their table, then the depots, then the facilities."


def is_osrm_table(data: bytes) -> bool:
    return bool(_TABLE.search(data.replace(b"\0", b"")))  # Windows shells save UTF-16


def read_osrm_table(path: Path, data: bytes, places: Places) -> tuple[Floats, Floats, list[str]]:
    """Kilometres, minutes and warnings. Raises InputError."""
    answer = as_table(parse_json(str(path), decode(path, data).content))
    if answer.get("code", "Ok") != "Ok":
        problem = f"OSRM answered {answer['code']!r:.40}: {answer.get('message', '')!s:.200}"
        raise refusal(path, "", problem, "Ask it again.")
    tables = {key: _table(path, answer, key) for key in ("distances", "durations") if key in answer}
    if len({table.shape for table in tables.values()}) != 1:
        raise _unusable(path, "distances and durations")
    shape, warnings = next(iter(tables.values())).shape, list[str]()
    rows, columns = (
        _order(path, answer.get(key), count, places, warnings)
        for key, count in zip(("sources", "destinations"), shape, strict=True)
    )
    tables = {key: table[np.ix_(rows, columns)] for key, table in tables.items()}
    minutes = tables.get("durations", np.zeros((len(places),) * 2)) / 60
    km = (
        tables["distances"] / 1000 if "distances" in tables else _guessed_km(path, places, warnings)
    )
    km = np.where(np.isnan(km + minutes), np.inf, km)
    minutes = np.nan_to_num(minutes)
    for table in (km, minutes):
        np.fill_diagonal(table, 0)
    return km, minutes, list(dict.fromkeys(warnings))


def _unusable(path: Path, key: str) -> InputError:
    problem = "they are not rows of numbers, all of one length"
    return refusal(path, key, problem, "Save OSRM's answer as it comes.")


def _table(path: Path, answer: dict[str, Any], key: str) -> Floats:
    try:
        table = np.array(answer[key], dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise _unusable(path, key) from None
    if table.ndim != 2 or (table < -1).any() or (table > LARGEST).any():
        raise _unusable(path, key)
    return np.asarray(table.clip(0))  # OSRM gives a hair below zero between points that meet


def _order(path: Path, waypoints: Any, count: int, places: Places, warnings: list[str]) -> Ints:
    """Each place's row: by position where both have one, and otherwise in order."""
    try:
        points = np.array([it["location"] for it in waypoints], dtype=float).reshape(count, 2)
        moves_km = np.array([it.get("distance", 1000 * _USUAL_MOVE_KM) / 1000 for it in waypoints])
        known = places.geographic and np.isfinite([*places.positions.flat, *points.flat]).all()
    except (TypeError, ValueError, KeyError, OverflowError):
        known = False
    if not known:
        if count != len(places):
            problem = f"it has {count:,} places, and the scenario {len(places):,}"
            raise refusal(path, "", problem, _IN_ORDER)
        warnings.append(f"{path} is taken to list the stops, depots and facilities in that order.")
        return np.arange(count)
    # A point that was moved by 30 m belongs to a place that lies 30 m from where it is now.
    misfit_km = np.abs(great_circle_km(places.positions[:, None], points) - moves_km)
    if not all("distance" in it for it in waypoints):
        misfit_km = great_circle_km(places.positions[:, None], points) * _MATCH_KM / _USUAL_MOVE_KM
    if count == len(places) and (misfit_km.diagonal() <= misfit_km.min(axis=1) + 0.002).all():
        rows = np.arange(count)
    else:
        rows = misfit_km.argmin(axis=1)
    if len(lost := np.flatnonzero(~(misfit_km[np.arange(len(places)), rows] <= _MATCH_KM))):
        problem = f"none of its points lies at {some_of([places.ids[it] for it in lost])}"
        raise refusal(path, "", problem, "Ask OSRM for every stop, depot and facility.")
    return rows


def _guessed_km(path: Path, places: Places, warnings: list[str]) -> Floats:
    remedy = "Ask OSRM for annotations=duration,distance."
    if not places.geographic or np.isnan(places.positions).any():
        raise refusal(path, "", "it has no distances", remedy)
    warnings.append(
        f"{path} has no distances, so they are taken as {_DETOUR_FACTOR} times the straight line. "
        + remedy
    )
    return _DETOUR_FACTOR * great_circle_km(places.positions[:, None], places.positions)
