"""How bad input is reported: every fault at once, each with its place and its remedy."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

Complaint = tuple[str, str, str]  # a fault that does not know its file yet: key, problem, remedy

_MOST_SUGGESTIONS = 20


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


class Suggester:
    """`suggest` for a file that may be full of unknown ids, such as one made for another town.

    Each suggestion searches all the known ids, so only the first few get one.
    """

    def __init__(self, known: Iterable[str], otherwise: str = "Correct it.") -> None:
        self._known, self._otherwise = list(known), otherwise
        self._remedies: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        if name not in self._remedies and len(self._remedies) < _MOST_SUGGESTIONS:
            self._remedies[name] = suggest(name[:200], self._known)
        return self._remedies.get(name, self._otherwise)


def undefined(
    key: str, names: Iterable[object], section: str, known: Collection[str]
) -> Iterator[Complaint]:
    """Of the names under `key` that are no table of that section. The settings refuse non-text."""
    for name in names:
        if isinstance(name, str) and name not in known:
            yield key, f"there is no [{section}.{name}]", suggest(name, known)


def some_of(names: Sequence[str], most: int = 10) -> str:
    """A list of names, cut short where a message would drown in it."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")
