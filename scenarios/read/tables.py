"""The one reader of every table that users give us."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from wastetwin.scenarios.read.text import read_text


@dataclass(frozen=True)
class RawTable:
    """A table as trimmed text."""

    file: str
    columns: dict[str, list[str]]  # by header, in lower case
    rows: list[int]  # each row's number in the file, as an editor shows it
    warnings: tuple[str, ...] = ()

    def number(self, cell: str) -> float:
        """A cell's value, by this table's decimal mark. Raises ValueError."""
        return float(cell)


def read_table(path: Path) -> RawTable:
    lines = list(csv.reader(io.StringIO(read_text(path)))) or [[]]
    body = [(number, line) for number, line in enumerate(lines[1:], 2) if any(line)]
    columns = {
        header.strip().lower(): [line[k].strip() if k < len(line) else "" for _, line in body]
        for k, header in enumerate(lines[0])
    }
    return RawTable(str(path), columns, [number for number, _ in body])
