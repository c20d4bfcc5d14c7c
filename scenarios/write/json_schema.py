"""JSON Schemas of the scenario, the plan and the day's state, made from their models.

A schema accepts whatever its reader does. It refuses what is wrong with a key by itself, and leaves
to the reader the rules between keys. Run this module with a folder to write them there.
"""

import json
import sys
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from wastetwin.scenarios.model.clock import parse_clock
from wastetwin.scenarios.model.day_state import DayState
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.settings import Settings

Schema: TypeAlias = dict[str, Any]

_DEFS = "#/$defs/"
_TIME = r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?|24:00(:00(\.0+)?)?"
_CLOCK = {"type": "string", "pattern": rf"^\s*({_TIME})(\+\d{{1,5}})?\s*$"}
_DATE = {
    "type": ["string", "integer"],
    "pattern": r"^\s*\d{4}-?(\d\d-?\d\d|W\d\d(-?\d)?)( 00:00:00)?\s*$",
    "minimum": 1000_01_01,
    "maximum": 9999_12_31,
}
_IN_PAIRS = {"x": ["y"], "y": ["x"], "lon": ["lat"], "lat": ["lon"]}


class _AsWritten(GenerateJsonSchema):
    """Pydantic describes a value as it is held. A file has it as it is before its validator."""

    def function_before_schema(self, schema: Any) -> Schema:
        held, kind = super().function_before_schema(schema), schema["schema"]["type"]
        if schema["function"]["function"] is parse_clock:
            return dict(_CLOCK)
        if kind == "date":
            return dict(_DATE)
        if kind == "str":  # an id
            return {"type": ["string", "integer"]}
        if pair := held.get("items", {}).get("prefixItems"):  # a table that is held as pairs
            return {"anyOf": [{"type": "object", "additionalProperties": pair[1]}, held]}
        return held | {"uniqueItems": True} if "prefixItems" in held else held  # a link's ends

    def dict_schema(self, schema: Any) -> Schema:
        table, keys = super().dict_schema(schema), schema.get("keys_schema", {})
        if keys.get("type") == "literal":
            return table | {"propertyNames": {"enum": list(keys["expected"])}}
        if keys.get("type") == "int":
            return table | {"propertyNames": {"pattern": r"^0*[1-9]\d{0,2}$"}}
        return table

    def model_schema(self, schema: Any) -> Schema:
        table = super().model_schema(schema)
        for remark in ("title", "description"):  # docstrings are for the code's readers
            table.pop(remark, None)
        placed = _IN_PAIRS.keys() <= table.get("properties", {}).keys()
        return table | {"dependentRequired": _IN_PAIRS} if placed else table

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schemas() -> dict[str, Schema]:
    """By the name of their files."""
    state = _schema_of(DayState, "state of a day")
    del state["required"]  # --at may give the time
    return {
        "scenario.schema.json": _scenario_schema(),
        "plan.schema.json": _schema_of(Plan, "plan"),
        "state.schema.json": state,
    }


def _schema_of(model: type[BaseModel], name: str) -> Schema:
    head = {"$schema": _AsWritten.schema_dialect, "title": f"wastetwin {name}, format 1"}
    return head | model.model_json_schema(schema_generator=_AsWritten)


def _scenario_schema() -> Schema:
    scenario = _schema_of(Settings, "scenario")
    tables = scenario["$defs"]
    case = _as_change({"properties": scenario["properties"]}, tables)["properties"]
    del case["cases"]
    scenario["properties"]["cases"]["additionalProperties"] = {
        "type": "object",
        "properties": case | {"description": {"type": "string"}},
        "patternProperties": {r"\.": {}},  # a dotted key in quotes
        "additionalProperties": False,
        "minProperties": 1,
    }
    _either(tables["Vehicle"], "capacity_kg", "compartments_kg", minProperties=1)
    # With a timetable, `windows` holds only changes to those that it gives.
    station = tables["Station"]
    _either(station, "windows", "timetable")
    windows = station["properties"]["windows"]
    station["properties"]["windows"] = _as_change(windows, tables)
    station |= {"if": {"required": ["timetable"]}, "else": {"properties": {"windows": windows}}}
    return scenario


def _either(table: Schema, usual: str, instead: str, **its_rules: object) -> None:
    table["required"].remove(usual)
    if not table["required"]:
        del table["required"]
    other = {"required": [instead], "properties": {instead: its_rules}}
    table["anyOf"] = [{"required": [usual]}, other]


def _as_change(schema: Schema, tables: dict[str, Schema]) -> Schema:
    """For what is merged into a table, which need hold no key. A list is replaced whole."""
    if name := schema.get("$ref", "").removeprefix(_DEFS):
        if (changed := f"{name}Change") not in tables:
            tables[changed] = _as_change(tables[name], tables)
        return {"$ref": _DEFS + changed}
    demands = ("required", "dependentRequired", "minProperties", "default")
    change = {key: value for key, value in schema.items() if key not in demands}
    if "properties" in change:
        change["properties"] = {k: _as_change(it, tables) for k, it in change["properties"].items()}
    if isinstance(entry := change.get("additionalProperties"), dict):
        change["additionalProperties"] = _as_change(entry, tables)
    if "anyOf" in change:
        change["anyOf"] = [_as_change(it, tables) for it in change["anyOf"]]
    return change


def _layout(value: object, indent: str = "") -> str:
    """What is short stays on one line, so that a key's rules can be read together."""
    line = json.dumps(value)
    if not isinstance(value, dict) or len(line) <= 120:
        return line
    inner = indent + "  "
    rows = (f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"


if __name__ == "__main__":
    for file, content in schemas().items():
        Path(sys.argv[1], file).write_text(_layout(content) + "\n", encoding="utf-8")
