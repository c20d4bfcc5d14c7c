"""Checks that the tables of a scenario document fit together.

It reads the raw document, so that these faults are told beside those of single values.
"""

from collections.abc import Iterator

from wastetwin.scenarios.documents import Document, as_names, as_table
from wastetwin.scenarios.faults import Complaint, undefined
from wastetwin.scenarios.haul.references import broken_haul_references
from wastetwin.scenarios.read.stops_table import Names
from wastetwin.scenarios.read.visit_columns import columns_in_use

# In each table of a section, a key whose entries name tables of another section.
_REFERENCES = (
    ("vehicles", "shifts", "shifts"),
    ("vehicles", "streams", "streams"),
    ("vehicles", "compartments_kg", "streams"),
    ("vehicles", "loading_min_per_t", "streams"),
    ("depots", "fleet", "vehicles"),
    ("facilities", "accepts", "streams"),
)


def tables(document: Document, section: str) -> dict[str, Document]:
    found = document.get(section, {"mixed": {}} if section == "streams" else {})
    return {name: as_table(table) for name, table in as_table(found).items()}


def names_in(document: Document) -> Names:
    travel = document.get("travel")
    return Names(
        travel_kind=str(travel.get("kind")) if isinstance(travel, dict) else "",
        streams=list(tables(document, "streams")),
        shifts=list(tables(document, "shifts")),
        sites=[*tables(document, "depots"), *tables(document, "facilities")],
        visit_columns=columns_in_use("calendar" in document, "bins" in document),
    )


def broken_references(document: Document) -> Iterator[Complaint]:
    yield from _unknown_names(document)
    yield from _missing_positions(document)
    yield from broken_haul_references(document)
    for name in tables(document, "facilities").keys() & tables(document, "depots").keys():
        yield f"facilities.{name}", "a depot has the same id", "Rename one of them."


def _unknown_names(document: Document) -> Iterator[Complaint]:
    for section, key, target in _REFERENCES:
        known = list(tables(document, target))
        for owner, table in tables(document, section).items():
            yield from undefined(
                f"{section}.{owner}.{key}", as_names(table.get(key)), target, known
            )


def _missing_positions(document: Document) -> Iterator[Complaint]:
    kind = names_in(document).travel_kind
    if kind not in ("plane", "globe", "streets"):
        return
    east, north = ("x", "y") if kind == "plane" else ("lon", "lat")
    for section in ("depots", "facilities"):
        for name, table in tables(document, section).items():
            if east not in table and north not in table:
                problem = f"travel of kind '{kind}' needs its position"
                yield f"{section}.{name}", problem, f"Give {east} and {north}."
