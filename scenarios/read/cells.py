"""Reads a table's columns as values, and collects a fault for each bad cell."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.faults import Fault, suggest
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.clock import parse_clock
from wastetwin.scenarios.read.tables import RawTable


class Cells:
    def __init__(self, table: RawTable) -> None:
        self.table = table
        self.faults: list[Fault] = []

    def texts(self, column: str) -> list[str]:
        return self.table.columns.get(column) or [""] * len(self.table.rows)

    def fault(self, row: int, problem: str, remedy: str) -> None:
        name = self.texts("id")[row]
        where = f"row {self.table.rows[row]}" + (f" (id '{name}')" if name else "")
        self.faults.append(Fault(self.table.file, where, problem, remedy))

    def require(self, column: str) -> None:
        if column not in self.table.columns:
            found = ", ".join(self.table.columns) or "none"
            remedy = f"Add it, or rename one of those found: {found}."
            self.faults.append(Fault(self.table.file, "header", f"no column '{column}'", remedy))
            return
        for row, cell in enumerate(self.texts(column)):
            if not cell:
                self.fault(row, f"{column} is empty", "Fill it in, or remove the row.")

    def ids(self) -> tuple[str, ...]:
        self.require("id")
        first_rows: dict[str, int] = {}
        for row, name in enumerate(self.texts("id")):
            if name and (first := first_rows.setdefault(name, row)) != row:
                problem = f"the id is a duplicate of row {self.table.rows[first]}"
                self.fault(row, problem, "Give each row its own id.")
        return tuple(self.texts("id"))

    def numbers(self, column: str, low: float = 0, high: float = LARGEST) -> Floats:
        """NaN where a cell is empty or bad."""

        def parse(cell: str) -> float:
            if not low <= (value := self.table.number(cell)) <= high:
                raise ValueError(cell)
            return value

        bounds = "of 0 or more" if (low, high) == (0, LARGEST) else f"from {low:g} to {high:g}"
        return self._parsed(column, parse, f"Write a number {bounds}.")

    def clocks(self, column: str) -> Floats:
        return self._parsed(column, parse_clock, "Write a clock time such as 08:30.")

    def choices(self, column: str, options: Sequence[str], empty: int) -> Ints:
        """Each cell's position among the options."""
        numbers = {option: number for number, option in enumerate(options)} | {"": empty}
        for row, cell in enumerate(self.texts(column)):
            if cell not in numbers and options:
                self.fault(row, f"unknown {column} '{cell}'", suggest(cell, options))
        return np.array([numbers.get(cell, empty) for cell in self.texts(column)], dtype=np.int64)

    def _parsed(self, column: str, parse: Callable[[str], float], remedy: str) -> Floats:
        values = np.full(len(self.table.rows), math.nan)
        for row, cell in enumerate(self.texts(column)):
            try:
                values[row] = parse(cell) if cell else math.nan
            except ValueError:
                self.fault(row, f"{column} is '{cell}'", remedy)
        return values
