"""Reads parsed TOML or JSON before it is validated, when any value may be of the wrong kind."""

from collections.abc import Mapping
from typing import Any

Document = Mapping[str, Any]


def as_table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def as_names(value: object) -> list[object]:
    """The entries of a list, or the keys of a table."""
    return list(value) if isinstance(value, list | tuple | dict) else []
