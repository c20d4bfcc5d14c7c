"""The kinds of scenario that `generate` makes."""

from wastetwin.scenarios.faults import Fault, raise_if_any, suggest
from wastetwin.scenarios.write.draft import Draft

KINDS = ("town",)
DEFAULT_STOPS = 400
MOST_STOPS = 50_000


def generate_files(kind: str, stops: int | None = None, seed: int = 0) -> Draft:
    """The same arguments give the same files. Raises InputError."""
    stops = DEFAULT_STOPS if stops is None else stops
    faults = []
    if kind not in KINDS:
        faults.append(Fault("generate", "", f"unknown kind '{kind}'", suggest(kind, KINDS)))
    if not 1 <= stops <= MOST_STOPS:
        remedy = f"Give a number from 1 to {MOST_STOPS:,}."
        faults.append(Fault("--stops", "", f"a town cannot have {stops:,} stops", remedy))
    if seed < 0:
        faults.append(Fault("--seed", "", f"{seed} is negative", "Give 0 or more."))
    raise_if_any(faults)

    from wastetwin.scenarios.generate.town.draft import town_files

    return town_files(stops, seed)
