"""How long work tells its caller where it stands."""

from collections.abc import Callable
from typing import TypeAlias

# Called with the name of a stage and the share of it that is done, or None if that is unknown.
Progress: TypeAlias = Callable[[str, float | None], None]


def silent(stage: str, done: float | None) -> None:
    """The default: tell no one."""
