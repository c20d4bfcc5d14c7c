"""Reads CSV and its relatives, with commas, semicolons, tabs or bars between the cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.formulas import restored
from wastetwin.scenarios.read.grid import SAMPLE_ROWS, Row, table_of_rows
from wastetwin.scenarios.read.raw_table import RawTable

_SEPARATORS = "\t;|,"  # the comma loses a tie, because it also stands within numbers and text
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)  # as Excel's
_SAMPLE_CHARACTERS = 100_000
CLOSE_THE_QUOTE = 'Close the quotation mark ("), or remove it.'


def parse_delimited(file: str, text: str) -> RawTable:
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda option: _fit(text[:_SAMPLE_CHARACTERS], option))
    rows = _rows(file, text, separator)
    if "'" in text:
        rows = ((number, [*map(restored, row)]) for number, row in rows)
    return table_of_rows(file, rows, "." if separator == "," else None)


def _fit(sample: str, separator: str) -> int:
    """The right separator splits every row, and into the same number of cells."""
    rows = islice(csv.reader(io.StringIO(sample), delimiter=separator), SAMPLE_ROWS)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.total() + max(widths.values(), default=0)


def _rows(file: str, text: str, separator: str) -> Iterator[Row]:
    """Those that are not empty."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if reader.line_num > number and swallows_rows(row, separator):
                problem = "a quotation runs on over the next rows"
                raise refusal(file, f"row {number}", problem, CLOSE_THE_QUOTE)
            if row and (row[0].strip() or "".join(row).strip()):
                yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise refusal(file, f"row {number}", "a cell is far too long", CLOSE_THE_QUOTE) from None


def swallows_rows(row: list[str], separator: str) -> bool:
    """A cell may hold a line break, but not a whole row's worth of separators beside it."""
    return any("\n" in cell and cell.count(separator) >= max(len(row) - 1, 1) for cell in row)
