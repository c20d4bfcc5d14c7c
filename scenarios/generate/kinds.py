"""The kinds of scenario that `generate` makes."""

from collections.abc import Iterator

from wastetwin.scenarios.faults import Fault, raise_if_any, suggest
from wastetwin.scenarios.generate.studies import own_and_hired, pollutants, recyclables, siting
from wastetwin.scenarios.generate.two_shifts.sizes import SIZES
from wastetwin.scenarios.model.stops import MOST_STOPS
from wastetwin.scenarios.write.draft import Draft

KINDS = ("town", "two-shifts", "siting", "own-and-hired", "pollutants", "recyclables")
DEFAULT_STOPS = 400
_STOPS_BY_SIZE = {
    "two-shifts": {number: size.stops for number, size in SIZES.items()},
    "siting": {number: size.stops for number, size in siting.SIZES.items()},
    "pollutants": {number: size.stops for number, size in pollutants.SIZES.items()},
}


def generate_files(
    kind: str, stops: int | None = None, seed: int = 0, size: int | None = None
) -> Draft:
    """The same arguments give the same files. Raises InputError."""
    raise_if_any(list(_faults(kind, stops, seed, size)))
    if kind == "town":
        from wastetwin.scenarios.generate.town.draft import town_files

        return town_files(stops or DEFAULT_STOPS, seed)
    if kind == "own-and-hired":
        return own_and_hired.own_and_hired_files(stops or own_and_hired.STOPS, seed)
    if kind == "recyclables":
        return recyclables.recyclables_files(stops or recyclables.SITES, seed)

    from wastetwin.scenarios.generate.two_shifts.draft import two_shifts_files

    makers = {
        "two-shifts": two_shifts_files,
        "siting": siting.siting_files,
        "pollutants": pollutants.pollutants_files,
    }
    sizes = _STOPS_BY_SIZE[kind]
    number = int(size or min(sizes, key=lambda it: abs(sizes[it] - (stops or 0))))
    return makers[kind](number, stops or sizes[number], seed)


def _faults(kind: str, stops: int | None, seed: int, size: int | None) -> Iterator[Fault]:
    if kind not in KINDS:
        yield Fault("generate", "", f"unknown kind '{kind}'", suggest(kind, KINDS))
    if stops is not None and not 1 <= stops <= MOST_STOPS:
        remedy = f"Give a number from 1 to {MOST_STOPS:,}."
        yield Fault("--stops", "", f"a town cannot have {stops:,} stops", remedy)
    elif kind == "recyclables" and (stops or 0) > recyclables.MOST_SITES:
        remedy = f"Give at most {recyclables.MOST_SITES:,}."
        yield Fault("--stops", "", "it counts sites, each with a stop for each material", remedy)
    if seed < 0:
        yield Fault("--seed", "", f"{seed} is negative", "Give 0 or more.")
    if size is None or kind not in KINDS:
        return
    if kind not in _STOPS_BY_SIZE:
        yield Fault("--size", "", f"{kind} has no numbered sizes", "Give --stops instead.")
    elif isinstance(size, bool) or size not in list(_STOPS_BY_SIZE[kind]):
        remedy = f"Give a whole number from 1 to {len(_STOPS_BY_SIZE[kind])}."
        yield Fault("--size", "", f"{size!r} is not allowed", remedy)
