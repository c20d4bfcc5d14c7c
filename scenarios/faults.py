"""How bad input is reported: every fault at once, each with its place and its remedy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with the input. `where` is a key, or a row and its id."""

    file: str
    where: str
    problem: str
    remedy: str

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, self.where) if part)
        return f"{place}: {self.problem}. {self.remedy}"


class InputError(ValueError):
    """The input cannot be used; `faults` says why."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def refusal(file: object, where: str, problem: str, remedy: str) -> InputError:
    """The error for a fault that stands alone."""
    return InputError([Fault(str(file), where, problem, remedy)])


def raise_if_any(faults: Sequence[Fault]) -> None:
    if faults:
        raise InputError(faults)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a slip for."""
    by_folded = {option.casefold(): option for option in known}
    matches = get_close_matches(name.casefold(), by_folded, n=1)
    completions = [folded for folded in by_folded if folded.startswith(f"{name.casefold()}_")]
    return next((by_folded[match] for match in completions + matches), None)


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    options = list(known)
    if match := nearest(name, options):
        return f"Did you mean '{match}'?"
    return f"Use one of: {some_of(options, 20)}." if options else "Define it, or remove it."


def some_of(names: Sequence[str], most: int = 10) -> str:
    """A list of names, cut short where a message would drown in it."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")
