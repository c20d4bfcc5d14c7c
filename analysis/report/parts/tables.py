"""Tables as plain text, which the `table` macro lays out and escapes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Column(NamedTuple):
    title: str
    note: str = ""  # a second line, such as the unit
    numeric: bool = True
    minor: bool = False  # left out where the screen is narrow
    wide: bool = False  # sentences, which get a line of their own there

    @property
    def classes(self) -> str:
        flags = {"figure": self.numeric, "minor": self.minor, "wide": self.wide}
        return " ".join(name for name, is_set in flags.items() if is_set)


class Row(NamedTuple):
    cells: Sequence[str]  # the first names the row
    style: str = ""  # "total", or "group" for a heading of one cell


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]


def words(title: str) -> Column:
    return Column(title, numeric=False)
