"""A new scenario key must come with random towns that use it, so that the engines stay equal."""

from fnmatch import fnmatchcase
from typing import get_args, get_origin

from pydantic import BaseModel

from tests.twin.compiled.mixed_towns import SEEDS, mixed_town_data
from wastetwin.scenarios.model.settings import Settings
from wastetwin.scenarios.read.stops_table import COLUMNS

# By the reason why neither engine reads them. A key that bears on a day does not belong here.
NOT_READ_BY_THE_ENGINES = {
    "they are for people": "format name currency guesses stops.label",
    "they shape the legs, which both get ready-made": (
        "travel.* *.x *.y *.lon *.lat vehicles.height_m vehicles.length_m vehicles.gross_weight_t"
    ),
    "they shape the stops or the scenario, which both get ready-made": "stops demand.* cases",
    "they say what falls due on a day, which both get ready-made": (
        "calendar.* streams.frequency streams.weekdays streams.bin_m3"
    ),
    "it binds plans to depots": "rules.areas",
    "they bind plans, not days": (
        "objective preferences.* vehicles.max_route_* haul.trains.stations"
    ),
    "it ranks the roads, which both get ready-made": "haul.weights.rail_accidents",
    "they shape a route's legs, which both get alike": "vehicles.loading vehicles.u_turns",
    "it gives the windows, which both get ready-made": "haul.stations.timetable.*",
    "they say how the stops are read": "source.*",
    "test_recorded.py holds the engines equal on it": "uncertainty.recorded",
}
PATTERNS = " ".join(NOT_READ_BY_THE_ENGINES.values()).split()


def tables_in(annotation):
    if get_origin(annotation) is None and isinstance(annotation, type):
        return [annotation] if issubclass(annotation, BaseModel) else []
    return [table for part in get_args(annotation) for table in tables_in(part)]


def keys_of(table, prefix=""):
    """Dotted, and without the names that users choose."""
    for name, field in table.model_fields.items():
        inner = tables_in(field.annotation)
        yield from (key for it in inner for key in keys_of(it, f"{prefix}{name}."))
        if not inner:
            yield prefix + name


def keys_set_in(value, prefix=""):
    """Those that differ from their defaults."""
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            if getattr(value, name) != field.get_default(call_default_factory=True):
                yield prefix + name
                yield from keys_set_in(getattr(value, name), f"{prefix}{name}.")
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from keys_set_in(item, prefix)


def unexercised(table):
    keys = {*keys_of(table), *(f"stops.{column}" for column in COLUMNS)}
    for document, stops in map(mixed_town_data, SEEDS):
        keys -= set(keys_set_in(table.model_validate(document)))
        keys -= {f"stops.{column}" for stop in stops for column, cell in stop.items() if cell}
    return sorted(key for key in keys if not any(fnmatchcase(key, it) for it in PATTERNS))


def test_every_key_is_used_by_some_town_or_is_not_read_by_the_engines():
    assert unexercised(Settings) == []


def test_a_new_key_is_noticed():
    class WithSnow(Settings):
        snow_cm: float = 0.0

    assert "snow_cm" in unexercised(WithSnow)


def test_no_exemption_has_outlived_its_key():
    keys = [*keys_of(Settings), *(f"stops.{column}" for column in COLUMNS)]
    assert [it for it in PATTERNS if not any(fnmatchcase(key, it) for key in keys)] == []
