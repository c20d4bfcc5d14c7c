"""Reads JSON records as a table: a list of objects, on its own or inside a portal's wrapper."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from wastetwin.scenarios.documents import as_table
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.read.grid import require_room, table_of_rows
from wastetwin.scenarios.read.raw_table import RawTable

_MOST_KEYS = 1000
_TOTALS = ("total", "total_count", "nhits", "numberMatched", "totalFeatures")
_WRAPPERS = ("fields", "attributes", "properties", "record", "geometry")  # that name nothing


def table_of_records(file: str, document: object) -> RawTable:
    """A list of lists is read as a sheet is."""
    if isinstance(document, list) and document and all(isinstance(it, list) for it in document):
        rows = ((k, [*map(cell_of, row)]) for k, row in enumerate(document, 1))
        return table_of_rows(file, (row for row in rows if any(row[1])), ".")
    lists = sorted(_lists_in(document, ""), key=lambda it: (it[0] == "fields", -len(it[1])))
    if not lists:
        problem = "this JSON is not a GeoJSON FeatureCollection, nor a list of records"
        raise refusal(file, "", problem, "Export it as one of those, or as CSV.")
    (key, records), *others = lists
    columns, numbers = columns_of(file, records), list(range(1, len(records) + 1))
    warnings = [f"{file} holds several lists, of which the longest, '{key}', was read."] * (
        bool(others) and [it[0] for it in others] != ["fields"]
    )
    warnings += cut_off_warnings(file, document, len(records))
    return RawTable(file, [*columns], [*columns.values()], numbers, "record", warnings=(*warnings,))


def cut_off_warnings(file: str, document: object, count: int) -> tuple[str, ...]:
    """Portals give a page at a time, and say so beside it."""
    notes = as_table(document) | as_table(as_table(document).get("result"))
    notes |= as_table(notes.get("properties"))
    totals = [it for key in _TOTALS if isinstance(it := notes.get(key), str) and it.isdecimal()]
    if notes.get("exceededTransferLimit") is True or any(float(it) > count for it in totals):
        return (f"{file} says that there is more than its {count:,} records. Download them all.",)
    return ()


def _lists_in(value: object, key: str) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and any(isinstance(it, dict) for it in value):
        yield key, value
    for name, part in as_table(value).items():
        yield from _lists_in(part, name)


def columns_of(file: str, records: Sequence[object]) -> dict[str, list[str]]:
    """By header. What is nested goes by its path, such as `location.lat`."""
    flat = [dict(_flattened(as_table(record), "")) for record in records]
    keys = dict.fromkeys(key for record in flat for key in record)
    if len(keys) > _MOST_KEYS:
        problem = f"its records have more than {_MOST_KEYS} different keys"
        raise refusal(file, "", problem, "Remove those that are not needed.")
    require_room(file, len(flat), len(keys))
    return {key: [record.get(key, "") for record in flat] for key in keys}


def _flattened(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        match value:
            case {"type": "Point", "coordinates": [str(east), str(north), *_]}:
                yield cell_of(prefix + key), cell_of(f"POINT ({east} {north})")
            case dict():
                unnamed = key in _WRAPPERS and record.keys().isdisjoint(value)
                yield from _flattened(value, prefix if unnamed else f"{prefix}{key}.")
            case [str(one), str(other)]:
                yield cell_of(prefix + key), cell_of(f"[{one}, {other}]")
            case _:
                yield cell_of(prefix + key), cell_of(value)


def cell_of(value: object) -> str:
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value)
    return text.encode(errors="replace").decode().strip()  # JSON can spell half a character
