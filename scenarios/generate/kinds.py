"""The kinds of scenario that `generate` makes."""

from collections.abc import Iterator

from wastetwin.scenarios.faults import Fault, raise_if_any, suggest
from wastetwin.scenarios.generate.two_shifts.sizes import SIZES
from wastetwin.scenarios.model.stops import MOST_STOPS
from wastetwin.scenarios.write.draft import Draft

KINDS = ("town", "two-shifts")
DEFAULT_STOPS = 400


def generate_files(
    kind: str, stops: int | None = None, seed: int = 0, size: int | None = None
) -> Draft:
    """The same arguments give the same files. Raises InputError."""
    raise_if_any(list(_faults(kind, stops, seed, size)))
    if kind == "two-shifts":
        from wastetwin.scenarios.generate.two_shifts.draft import two_shifts_files

        return two_shifts_files(size and int(size), stops, seed)

    from wastetwin.scenarios.generate.town.draft import town_files

    return town_files(stops or DEFAULT_STOPS, seed)


def _faults(kind: str, stops: int | None, seed: int, size: int | None) -> Iterator[Fault]:
    if kind not in KINDS:
        yield Fault("generate", "", f"unknown kind '{kind}'", suggest(kind, KINDS))
    if stops is not None and not 1 <= stops <= MOST_STOPS:
        remedy = f"Give a number from 1 to {MOST_STOPS:,}."
        yield Fault("--stops", "", f"a town cannot have {stops:,} stops", remedy)
    if seed < 0:
        yield Fault("--seed", "", f"{seed} is negative", "Give 0 or more.")
    if size is not None and kind == "town":
        yield Fault("--size", "", "only two-shifts has numbered sizes", "Give --stops instead.")
    elif size is not None and (isinstance(size, bool) or size not in list(SIZES)):
        remedy = f"Give a whole number from 1 to {len(SIZES)}."
        yield Fault("--size", "", f"{size!r} is not allowed", remedy)
