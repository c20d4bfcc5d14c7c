"""GeoJSON, after RFC 7946: a line for each route, and a point for each halt and site."""

import json
import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from wastetwin.analysis.export import records
from wastetwin.analysis.export.handout import Handout
from wastetwin.analysis.export.records import Record, Value
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.clock import show_clock

_Object: TypeAlias = dict[str, Any]
_DECIMALS = 6  # of a position: a tenth of a metre, in degrees


def geojson_text(handout: Handout) -> str:
    """One feature to a line."""
    scenario = handout.scenario
    head: _Object = {
        "type": "FeatureCollection",
        "name": scenario.settings.name,
        "feasible": handout.verdict.feasible,
        "violations": handout.violations,
    }
    if not scenario.places.geographic:
        head["coordinate_unit"] = "km"
    if scenario.travel.credit:
        head["attribution"] = scenario.travel.credit
    features = ",\n".join(
        _json({"type": "Feature", "id": number, "geometry": shape, "properties": _shown(record)})
        for number, (shape, record) in enumerate(_features(handout), 1)
    )
    return f'{_json(head).removesuffix("}")},"features":[\n{features}\n]}}\n'


def _json(value: _Object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def _features(handout: Handout) -> Iterator[tuple[_Object | None, Record]]:
    places = handout.scenario.places
    for it in handout.rounds:
        record = {"kind": "route", "name": it.title, **records.route_record(it)}
        yield _line(it.line, places.geographic), record
    for it in handout.rounds:
        for halt, record in zip(it.halts, records.halt_records(it), strict=True):
            if halt.kind not in ("start", "home"):  # the route has their times
                yield _point(places.positions[halt.place]), record
    for left, record in zip(handout.left, records.left_records(handout), strict=True):
        yield _point(places.positions[left.place]), {"kind": "unserved"} | record
    for site in handout.sites:
        kind = "facility" if places.is_facility(site) else "depot"
        yield _point(places.positions[site]), {"kind": kind, "id": places.ids[site]}


def _shown(record: Record) -> Record:
    return {records.shown_key(key): _value(key, value) for key, value in record.items()}


def _value(key: str, value: Value) -> Value:
    if value is None or isinstance(value, str):
        return value
    if not math.isfinite(value):
        return None
    return show_clock(value) if records.is_clock(key) else round(value, 3)


def _point(position: Floats) -> _Object | None:
    if np.isnan(position).any():
        return None
    return {"type": "Point", "coordinates": position.round(_DECIMALS).tolist()}


def _line(points: Floats, geographic: bool) -> _Object | None:
    if len(points) < 2:
        return None
    parts = _cut_at_the_antimeridian(points) if geographic else [points]
    lines = [part.round(_DECIMALS).tolist() for part in parts]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}


def _cut_at_the_antimeridian(points: Floats) -> list[Floats]:
    """Section 3.1.9. Uncut, the line would be drawn the long way round the globe."""
    parts, first, entry = [], 0, np.zeros((0, 2))
    for last in np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180).tolist():
        (lon, lat), (next_lon, next_lat) = points[last : last + 2].tolist()
        edge = math.copysign(180, lon)
        span = next_lon + 2 * edge - lon
        edge_lat = lat + (next_lat - lat) * ((edge - lon) / span if span else 0)
        parts.append(np.vstack([entry, points[first : last + 1], [edge, edge_lat]]))
        first, entry = last + 1, np.array([[-edge, edge_lat]])
    return [*parts, np.vstack([entry, points[first:]])]
