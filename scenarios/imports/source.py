"""A benchmark file as numbered lines of words, with the faults found in it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from wastetwin.scenarios.faults import Fault, InputError, raise_if_any
from wastetwin.scenarios.read.text import read_text

_LARGEST = 1e10
_MOST_FAULTS = 20  # beyond these, the file is of another format


class Line(NamedTuple):
    number: int  # 0 in a format that does not go by lines
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split()


class Source:
    """Reading goes on after a bad value, with NaN in its place, until `raise_faults`."""

    def __init__(self, path: Path, format_name: str) -> None:
        self.path, self.text = path, read_text(path)
        numbered = enumerate(self.text.split("\n"), start=1)
        self.lines = [Line(number, text.strip()) for number, text in numbered if text.strip()]
        self.warnings: list[str] = []
        self._faults: list[Fault] = []
        self._remedy = f"Check that the file is whole, and in the {format_name} format."

    def fault(self, line: Line | None, problem: str, remedy: str = "") -> None:
        if len(self._faults) == _MOST_FAULTS:
            raise self.refusal(None, "there are more faults than these")
        self._note(line, problem, remedy)

    def refusal(self, line: Line | None, problem: str, remedy: str = "") -> InputError:
        """The error for a fault that ends the reading, with those found before it."""
        self._note(line, problem, remedy)
        return InputError(self._faults)

    def raise_faults(self) -> None:
        raise_if_any(self._faults)

    def warn(self, line: Line | None, message: str) -> None:
        self.warnings.append(f"{self.path}{f', line {line.number}' if line else ''}: {message}")

    def numbers(self, line: Line, names: Sequence[str], *, more: bool = False) -> list[float]:
        """A line's values, one for each name. `more` allows further words after them."""
        words = line.words
        if len(words) < len(names) or (len(words) > len(names) and not more):
            self.fault(line, f"expected {', '.join(names)}, but it reads '{line.text:.60}'")
            return [math.nan] * len(names)
        return [self.number(line, name, word) for name, word in zip(names, words, strict=False)]

    def number(self, line: Line, name: str, word: str) -> float:
        """Only the coordinates x and y may be negative."""
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        least = -_LARGEST if name in ("x", "y") else 0
        if least <= value <= _LARGEST:
            return value
        wanted = f"Write a number from {least:g} to {_LARGEST:g}, with a point for any decimals."
        self.fault(line, f"{name} is '{word:.30}'", wanted)
        return math.nan

    def count(self, line: Line, name: str, value: float) -> int:
        """A whole number from 1, without which the reading cannot go on."""
        if math.isnan(value):
            self.raise_faults()
        if value < 1 or not value.is_integer():
            raise self.refusal(line, f"{name} is {value:g}", "Write a whole number from 1.")
        return int(value)

    def _note(self, line: Line | None, problem: str, remedy: str) -> None:
        where = f"line {line.number}" if line and line.number else ""
        self._faults.append(Fault(str(self.path), where, problem, remedy or self._remedy))
