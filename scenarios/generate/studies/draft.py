"""What the studies' generators share."""

from collections.abc import Iterable, Mapping, Sequence

from wastetwin.scenarios.write.draft import Draft
from wastetwin.scenarios.write.files import StopRow, heading, scenario_files
from wastetwin.scenarios.write.toml_text import Section

_GUESSES = {"kg": "Every place and figure is drawn at random, after a study."}


def study_draft(
    name: str,
    objectives: str,
    arguments: str,
    sections: Iterable[Section],
    stops: Sequence[StopRow],
    travel: Mapping[str, float] | None = None,
    currency: str = "",
) -> Draft:
    """`arguments` are those of `generate` that give the same files again."""
    about = f"A test problem after a study: wastetwin generate {arguments}"
    tables = [Section(("travel",), {"kind": "plane", **(travel or {})}), *sections]
    top = heading(name, about).changed(currency=currency)
    files = scenario_files([top, *tables], stops, _GUESSES)
    return Draft(files, [f"{name}, with {len(stops):,} stops. Its objectives are {objectives}."])
