"""The layout of a VRPLIB file: `KEY : value` lines, and sections of numbered rows.

The vrplib package is not used, because it drops the rows' numbers and names no line in its errors.
"""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import nearest, some_of
from wastetwin.scenarios.imports.source import Line, Source

_KEYWORD = re.compile(r"(?:([A-Za-z_]+_SECTION)\s*:?|([A-Za-z_]+)\s*:\s*(.*))", re.IGNORECASE)
# In a symmetric matrix, one triangle by columns is the other by rows.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}


class Entry(NamedTuple):
    line: Line
    value: str  # of a key
    rows: list[Line]  # of a section


class Row(NamedTuple):
    line: Line
    values: list[float]


class VrplibFile:
    def __init__(self, source: Source, known: Collection[str]) -> None:
        """A key or section that is not `known` is a fault: it may change the problem."""
        self.source = source
        self._entries: dict[str, Entry] = {}
        rows: list[Line] | None = None
        for line in source.lines:
            if line.text.upper() == "EOF":
                break
            if match := _KEYWORD.fullmatch(line.text):
                entry = Entry(line, (match[3] or "").strip('" \t'), [])
                self._add((match[1] or match[2]).upper(), entry, known)
                rows = entry.rows if match[1] else None
            elif line.text.startswith("#"):
                continue
            elif rows is not None:
                rows.append(line)
            else:
                raise source.refusal(line, f"'{line.text:.60}' is neither a key nor in a section")

    def _add(self, key: str, entry: Entry, known: Collection[str]) -> None:
        if key not in known:
            remedy = "Remove it if it does not change the problem."
            if match := nearest(key, known):
                remedy = f"Did you mean {match}? {remedy}"
            self.source.fault(entry.line, f"{key} is not supported", remedy)
        elif key in self._entries and key != "COMMENT":
            problem = f"{key} is also on line {self._entries[key].line.number}"
            self.source.fault(entry.line, problem, "Keep one of them.")
        self._entries[key] = entry

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def __getitem__(self, key: str) -> Entry:
        if key not in self._entries:
            raise self.source.refusal(None, f"it has no {key}")
        return self._entries[key]

    def choice(self, key: str, options: Collection[str]) -> str:
        line, value, _ = self[key]
        if value.upper() not in options:
            problem = f"{key} '{value:.40}' is not supported"
            raise self.source.refusal(line, problem, f"Use one of: {some_of([*options])}.")
        return value.upper()

    def number(self, key: str) -> float:
        return self.source.number(self[key].line, key, self[key].value)

    def count(self, key: str) -> int:
        return self.source.count(self[key].line, key, self.number(key))

    def rows(self, section: str, size: int, names: Sequence[str]) -> list[Row]:
        """Those numbered 1 to `size`, in that order."""
        heading, _, lines = self[section]
        if len(lines) != size:
            raise self.source.refusal(heading, f"{section} has {len(lines):,} rows, not {size:,}")
        rows = {}
        for line in lines:
            number, *values = self.source.numbers(line, ("number", *names))
            rows[number] = Row(line, values)
        if absent := [str(number) for number in range(1, size + 1) if number not in rows]:
            raise self.source.refusal(heading, f"{section} has no row for {some_of(absent)}")
        return [rows[number] for number in range(1, size + 1)]

    def column(self, key: str, size: int, default: float | None = None) -> list[float]:
        """One value for each node or vehicle: from KEY_SECTION, or the same for all from KEY."""
        if (section := f"{key}_SECTION") in self:
            if key in self:
                problem = f"{key} is given beside {section}"
                self.source.fault(self[key].line, problem, "Keep one of them.")
            return [row.values[0] for row in self.rows(section, size, [key.lower()])]
        return [default if key not in self and default is not None else self.number(key)] * size

    def depots(self, size: int) -> list[int]:
        """Their positions among the nodes, from 0."""
        numbers = []
        for line in self["DEPOT_SECTION"].rows:
            for word in line.words:
                if word.isdecimal() and 1 <= float(word) <= size:
                    numbers.append(int(word) - 1)
                elif word != "-1":  # which may end the list
                    problem = f"the depot '{word:.30}' is no node"
                    self.source.fault(line, problem, f"Give a number from 1 to {size}.")
        return list(dict.fromkeys(numbers))

    def matrix(self, size: int) -> Floats:
        """The values run on, wherever the lines break."""
        layout = self.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES))
        heading, _, lines = self["EDGE_WEIGHT_SECTION"]
        values = [self.source.number(line, "a distance", w) for line in lines for w in line.words]
        if layout == "FULL_MATRIX":
            origins, targets = np.divmod(np.arange(size * size), size)
        else:
            triangle, offset = _TRIANGLES[layout]
            origins, targets = triangle(size, offset)
        if len(values) != len(origins):
            problem = f"a {layout} of {size:,} nodes has {len(origins):,} distances"
            raise self.source.refusal(heading, f"{problem}, but {len(values):,} are given")
        km = np.zeros((size, size))
        km[targets, origins] = values  # a triangle's mirror image, which a full matrix overwrites
        km[origins, targets] = values
        np.fill_diagonal(km, 0)
        return km
