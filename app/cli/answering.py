"""How every command ends: it shows its result, and gives the exit status."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

from wastetwin.cli import terminal


class _HasJson(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


_Result = TypeVar("_Result", bound=_HasJson)


def answer(
    result: _Result, summary: Callable[[_Result], Iterable[terminal.Block]], as_json: bool
) -> int:
    document = result.to_dict()
    if as_json:
        terminal.answer_json(document)
    else:
        terminal.answer_blocks(summary(result))
    return 0 if document.get("feasible", True) else 1
