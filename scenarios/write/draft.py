"""A scenario folder in memory, ready to be written."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Draft:
    files: dict[str, bytes] = field(repr=False)  # by their names within the folder
    notes: list[str] = field(default_factory=list)  # what was made, for the user to read
    warnings: list[str] = field(default_factory=list)
