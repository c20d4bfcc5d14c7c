"""Reads GeoJSON points as a table: a row for each feature, with its properties, lon and lat."""

import json
import math
from typing import Any

import numpy as np

from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.read.projections import to_lon_lat
from wastetwin.scenarios.read.raw_table import RawTable, column_name

_MOST_PROPERTIES = 1000
_NO_POSITION = (math.nan, math.nan)


def parse_geojson(file: str, text: str) -> RawTable:
    document = _document(file, text)
    features = [_as_dict(feature) for feature in document["features"]]
    columns = _properties(file, features)
    positions = np.array([_position(feature) for feature in features]).reshape(-1, 2)
    if crs := _declared_crs(file, document):
        positions = to_lon_lat(positions, crs, file)
    for name, values in zip(("lon", "lat"), positions.T.tolist(), strict=True):
        columns[name] = ["" if math.isnan(value) else repr(value) for value in values]
    numbers = list(range(1, len(features) + 1))
    return RawTable(file, [*columns], [*columns.values()], numbers, "feature", declared_crs=crs)


def _document(file: str, text: str) -> dict[str, Any]:
    try:  # numbers stay text, so that an id keeps its digits
        document = _as_dict(json.loads(text, parse_float=str, parse_int=str, strict=False))
    except (json.JSONDecodeError, RecursionError) as error:
        raise refusal(file, "", f"this is not valid JSON: {error}", "Mend that line.") from None
    if document.get("type") == "Feature":
        return document | {"features": [document]}
    if not isinstance(document.get("features"), list):
        remedy = "Export the points as GeoJSON or as CSV."
        raise refusal(file, "", "this JSON is not a GeoJSON FeatureCollection", remedy)
    return document


def _properties(file: str, features: list[dict[str, Any]]) -> dict[str, list[str]]:
    """By header. The geometry replaces any lon and lat; a feature's id yields to a property's."""
    records = [_as_dict(feature.get("properties")) for feature in features]
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) > _MOST_PROPERTIES:
        problem = f"the features have more than {_MOST_PROPERTIES} different properties"
        raise refusal(file, "", problem, "Remove those that are not needed.")
    columns = {
        _cell(key): [_cell(record.get(key)) for record in records]
        for key in keys
        if column_name(key) not in ("lon", "lat")
    }
    ids = [_cell(feature.get("id")) for feature in features]
    return {"id": ids} | columns if any(ids) and "id" not in map(column_name, columns) else columns


def _position(feature: dict[str, Any]) -> tuple[float, float]:
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": [str(east), str(north), *_]} | {
            "type": "MultiPoint",
            "coordinates": [[str(east), str(north), *_]],
        }:
            try:
                return float(east), float(north)
            except ValueError:
                return _NO_POSITION
    return _NO_POSITION


def _declared_crs(file: str, document: dict[str, Any]) -> str | None:
    """None for longitude and latitude in WGS84, which is also what many exports say by default."""
    match document.get("crs"):
        case None:
            return None
        case str(name) | {"properties": {"name": str(name)} | {"code": str(name)}}:
            return None if name.endswith(("CRS84", ":4326")) else name
    remedy = 'Write {"type": "name", "properties": {"name": "EPSG:5514"}} with your own code.'
    raise refusal(file, "crs", "it names no coordinate system", remedy)


def _as_dict(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _cell(value: object) -> str:
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value)
    return text.encode(errors="replace").decode().strip()  # JSON can spell half a character
