"""The one reader of every table that users give us.

Each format has a parser that gives a `RawTable`; `cells.Cells` then reads its values.
"""

from dataclasses import replace
from pathlib import Path

from wastetwin.scenarios.read.delimited import parse_delimited
from wastetwin.scenarios.read.geojson import parse_geojson
from wastetwin.scenarios.read.raw_table import RawTable
from wastetwin.scenarios.read.text import decode_file


def read_table(path: Path) -> RawTable:
    """The content decides the format, whatever the file is called. Raises InputError."""
    text, warnings = decode_file(path)
    parse = parse_geojson if text.lstrip().startswith(("{", "[")) else parse_delimited
    table = parse(str(path), text)
    return replace(table, warnings=(*warnings, *table.warnings))
