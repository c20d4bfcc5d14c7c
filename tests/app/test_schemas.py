"""The shipped JSON Schemas are current, and accept and refuse what the readers do."""

import json
from functools import cache
from importlib.resources import files
from itertools import product

import pytest
from jsonschema import Draft202012Validator
from pydantic import ValidationError

from tests.format1 import SAMPLES, document_in, written_tables
from tests.support import HAMLET
from wastetwin import InputError, load_scenario
from wastetwin.scenarios.model.operations import Break
from wastetwin.scenarios.write.json_schema import schemas

KINDS = ("scenario", "plan", "state")
ODD_VALUES = (True, None, "text", "25:00", "07:15", -1, 0, 0.5, 7, 400, 10**13, [], ["a"], {})


@cache
def shipped(kind):
    return json.loads(files("wastetwin").joinpath(f"schemas/{kind}.schema.json").read_text())


@cache
def validator(kind, table=""):
    tables = shipped(kind)["$defs"]
    return Draft202012Validator({"$defs": tables} | tables.get(table, shipped(kind)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_shipped_schema_is_that_of_the_models(kind):
    renew = "Run: python -m wastetwin.scenarios.write.json_schema app/schemas"
    assert shipped(kind) == schemas()[f"{kind}.schema.json"], renew
    Draft202012Validator.check_schema(shipped(kind))


@pytest.mark.parametrize("kind", KINDS)
def test_the_samples_are_accepted(kind):
    found = [*SAMPLES.glob(f"*/{kind}.*"), *HAMLET.glob(f"{kind}.*")]
    assert found
    for file in found:
        validator(kind).validate(document_in(file))


def variants(table, key):
    yield {name: value for name, value in table.items() if name != key}
    yield from (table | {key: value} for value in ODD_VALUES)
    if isinstance(table[key], dict):
        yield from (table | {key: table[key] | {"other": it}} for it in (2, "text"))
    if isinstance(table[key], list):
        yield table | {key: [*table[key], None]}


def readers_verdict(model, table):
    """None where only a rule between keys is broken, which a schema need not know."""
    try:
        model.model_validate(table)
    except ValidationError as error:
        between_keys = (
            it["type"] == "value_error" and isinstance(it["input"], dict) for it in error.errors()
        )
        return None if all(between_keys) else False
    return True


def test_every_key_is_judged_as_the_reader_judges_it():
    smallest = {}
    for kind, model, table in sorted(written_tables(), key=lambda it: -len(str(it[2]))):
        if "timetable" not in str(table):  # its windows are filled in before the model sees them
            smallest |= {(kind, model, key): table for key in table}
    differences = []
    for (kind, model, key), table in smallest.items():
        schema = validator(kind, model.__name__)
        for variant in (*variants(table, key), table | {"unknown": 1}):
            verdict = readers_verdict(model, variant)
            beyond_the_model = key == "cases" or (key == "time" and key not in variant)
            if beyond_the_model or variant.get("format") is True:  # Python takes that for 1
                continue
            if verdict not in (None, schema.is_valid(variant)):
                differences.append((model.__name__, key, variant.get(key, "left out"), verdict))
    assert len(smallest) > 250
    assert differences == []


def test_clock_times_are_judged_as_the_reader_judges_them():
    hours, minutes = ("", " 7", "07", "23", "24", "25", "007"), (":00", ":59", ":60", ":5", "")
    seconds, days = ("", ":00", ":00.0", ":59.5", ":60"), ("", "+1", "+", "+123456", " ")
    schema = validator("scenario", "Break")
    for time in map("".join, product(hours, minutes, seconds, days)):
        table = {"earliest": time, "latest": "12:00", "duration_min": 30}
        assert schema.is_valid(table) == readers_verdict(Break, table), time


TIMETABLE = {"feed": "feed", "station": "Halt", "date": "2025-03-04"}
NO_SPEED = {"capacity_kg": 500}


@pytest.mark.parametrize(
    ("key", "value", "sound"),
    [
        ("cases.x", {"vehicles": {"truck": NO_SPEED}, "description": "Smaller"}, True),
        ("cases.x", {"vehicles.truck.capacity_kg": 500}, True),
        ("cases.x", {"depots": {"yard": {"x": 1}}}, True),
        ("cases.x", {"vehicles": {"truck": {"capacity": 500}}}, False),
        ("cases.x", {"vehicles": {"truck": {"capacity_kg": -1}}}, False),
        ("cases.x", {"shifts": {"day": {"breaks": [{"duration_min": 30}]}}}, False),
        ("cases.x", {}, False),
        ("vehicles.van", NO_SPEED, False),
        ("depots.yard", {"x": 1}, False),
        ("haul.stations.halt", {"timetable": TIMETABLE}, True),
        ("haul.stations.halt", {"timetable": TIMETABLE | {"date": 20250304}}, True),
        ("haul.stations.halt", {"timetable": TIMETABLE | {"date": "4 March"}}, False),
        ("haul.stations.halt", {"timetable": TIMETABLE | {"min_gap_min": 0}}, False),
        ("haul.stations.halt", {"timetable": TIMETABLE, "windows": {}}, True),
        ("haul.stations.halt", {"windows": {}}, False),
        ("haul.stations.halt", {"windows": {"noon": {"cancelled": True}}}, False),
        ("haul.stations.halt", {}, False),
        ("haul.roads.ring.between", ["tip", "tip"], False),
    ],
)
def test_what_the_loader_adds_to_the_models(key, value, sound):
    scenario = table = document_in(SAMPLES / "rail/scenario.toml")
    *path, last = key.split(".")
    for step in path:
        table = table.setdefault(step, {})
    table[last] = value
    assert validator("scenario").is_valid(scenario) == sound
    if sound:
        load_scenario(SAMPLES / "rail", {key: value})
    else:
        with pytest.raises(InputError):
            load_scenario(SAMPLES / "rail", {key: value})
