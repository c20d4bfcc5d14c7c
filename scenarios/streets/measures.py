"""Numbers with units, as OpenStreetMap writes them. A value that states none is infinite."""

import math
import re
from collections.abc import Mapping

_FOOT_M = 0.3048
_METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": _FOOT_M}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.90718474, "lt": 1.0160469, "lbs": 0.00045359237}
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344}
_WALK_KMH = 6.0

_NUMBER = r"(\d+(?:\.\d+)?|\.\d+)"
_WITH_UNIT = re.compile(rf"{_NUMBER}\s*([a-z/]*)")
_FEET_AND_INCHES = re.compile(rf"{_NUMBER}\s*'\s*(?:{_NUMBER}\s*(?:\"|'')?)?")
_THOUSANDS_COMMA = re.compile(r",(?=\d{3}\b)")


def metres(value: str) -> float:
    if match := _FEET_AND_INCHES.fullmatch(value.strip()):
        return (float(match[1]) + float(match[2] or 0) / 12) * _FOOT_M or math.inf
    return _least(value, _METRES)


def tonnes(value: str) -> float:
    return _least(value, _TONNES)


def kmh(value: str) -> float:
    return _WALK_KMH if value == "walk" else _least(value, _KMH)


def _least(value: str, units: Mapping[str, float]) -> float:
    """The strictest of a list such as "3.5;4". Zero is a mapper's slip, not a limit."""
    parts = _THOUSANDS_COMMA.sub("", value.lower()).replace(",", ".").split(";")
    matches = (_WITH_UNIT.fullmatch(part.strip()) for part in parts)
    amounts = [
        float(match[1]) * units[match[2]] for match in matches if match and match[2] in units
    ]
    return min(filter(None, amounts), default=math.inf)
