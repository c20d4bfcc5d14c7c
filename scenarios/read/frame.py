"""Turns a DataFrame and a dict into what the files would hold, so that one reader judges both."""

import csv
import datetime
import io
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wastetwin.scenarios.formulas import defused
from wastetwin.scenarios.model.clock import format_clock
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.read.raw_table import RawTable, column_name
from wastetwin.scenarios.read.tables import parse_table

if TYPE_CHECKING:
    import pandas as pd

_FIRST_ROW = 2  # of a file, under its header


def frame_csv(frame: "pd.DataFrame") -> bytes:
    """Every figure keeps all its digits. With no column of ids, the index gives them."""
    headers = [str(name) for name in frame.columns]
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if "id" not in map(column_name, headers):
        headers = ["id", *headers]
        values = [[name, *row] for name, row in zip(frame.index, values, strict=True)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in (headers, *values))
    return text.getvalue().encode(errors="replace")


def frame_table(data: bytes) -> RawTable:
    """Its rows are numbered as `iloc` has them."""
    table = parse_table(Path("stops"), data, Reading(encoding="utf-8", decimal="."))
    return replace(table, rows=[row - _FIRST_ROW for row in table.rows])


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case float() | np.floating():  # pandas makes floats of the whole numbers beside a gap
            return np.format_float_positional(value, trim="-")
        case datetime.timedelta():
            return format_clock(value.total_seconds() / 60)
        case list() | tuple():
            return " ".join(map(_cell, value))
        case int() | np.integer():
            return str(value)
    return defused(" ".join(str(value).splitlines()))


def plain(value: Any) -> Any:
    """With only the types of TOML. A key whose value is None is left out."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [plain(item) for item in value]
    return value
