"""Reads GeoJSON points as a table: a row for each feature, with its properties, lon and lat."""

import math
from typing import Any

import numpy as np

from wastetwin.scenarios.documents import as_table
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.read.json_records import cell_of, columns_of, cut_off_warnings
from wastetwin.scenarios.read.projections import to_lon_lat
from wastetwin.scenarios.read.raw_table import RawTable, column_name

_NO_POSITION = (math.nan, math.nan)


def as_collection(document: object) -> dict[str, Any] | None:
    """None unless it is GeoJSON, or Esri's like of it."""
    match document:
        case {"features": [{"attributes": _, "geometry": _}, *_] as features}:
            system = as_table(as_table(document).get("spatialReference"))
            code = system.get("latestWkid", system.get("wkid"))
            crs = f"EPSG:{code}" if isinstance(code, str) else None
            return as_table(document) | {"features": [*map(_from_esri, features)], "crs": crs}
        case {"type": "Feature"}:
            return as_table(document) | {"features": [document]}
        case {"features": list()}:
            return as_table(document)
        case [{"type": "Feature"}, *_]:
            return {"features": document}
    return None


def _from_esri(feature: object) -> dict[str, Any]:
    point = as_table(as_table(feature).get("geometry"))
    geometry = {"type": "Point", "coordinates": [point.get("x"), point.get("y")]}
    return {"properties": as_table(feature).get("attributes"), "geometry": geometry}


def table_of_features(file: str, document: dict[str, Any]) -> RawTable:
    features = [as_table(feature) for feature in document["features"]]
    columns = _properties(file, features)
    positions = np.array([_position(feature) for feature in features]).reshape(-1, 2)
    if crs := _declared_crs(file, document):
        positions = to_lon_lat(positions, crs, file)
    for name, values in zip(("lon", "lat"), positions.T.tolist(), strict=True):
        columns[name] = ["" if math.isnan(value) else repr(value) for value in values]
    numbers = list(range(1, len(features) + 1))
    return RawTable(
        file,
        [*columns],
        [*columns.values()],
        numbers,
        "feature",
        declared_crs=crs,
        warnings=cut_off_warnings(file, document, len(features)),
    )


def _properties(file: str, features: list[dict[str, Any]]) -> dict[str, list[str]]:
    """By header. The geometry replaces any lon and lat; a feature's id yields to a property's."""
    columns = columns_of(file, [feature.get("properties") for feature in features])
    columns = {key: it for key, it in columns.items() if column_name(key) not in ("lon", "lat")}
    ids = [cell_of(feature.get("id")) for feature in features]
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
