"""Finds which column of a table plays each role, by its header and by what it holds."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeAlias

from wastetwin.scenarios.faults import Fault, raise_if_any, refusal, some_of, suggest
from wastetwin.scenarios.model.reading import M3_PER_UNIT
from wastetwin.scenarios.read.cells import Cells
from wastetwin.scenarios.read.raw_table import RawTable, column_name
from wastetwin.scenarios.read.vocabulary import NAMES, UNITS, VETOES, words_of

Test: TypeAlias = Callable[[list[str]], bool]  # of a column's cells

_SAMPLE_CELLS = 200
_SHORTEST_PART = 5
_FILLERS = {*("in", "en", "em", "de", "per", "pro", "m", "mm", "cm", "ft", "km", "min", "s")}
_FILLERS |= {"deg", "wgs84", "pct"}
_NUMBER = re.compile(r"[-+−]?[\d.,][\d\s.,'’eE+-]*\D{0,8}")
_OWN, _WHOLE, _MARKED = range(3)
_WEIGHTY = ("amount", "date", "lon", "lat", "x", "y", "position", "volume")  # a tie gets a warning


def mostly(test: Callable[[str], object]) -> Test:
    def passes(cells: list[str]) -> bool:
        sample = list(islice(filter(None, cells), _SAMPLE_CELLS))
        return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)

    return passes


numeric = mostly(_NUMBER.fullmatch)
textual = mostly(lambda cell: not _NUMBER.fullmatch(cell))


def filled(cells: list[str]) -> bool:
    return any(cells)


def unit_in(header: str) -> str | None:
    return next((UNITS[word] for word in reversed(words_of(header)) if word in UNITS), None)


def cells_by_role(
    table: RawTable, tests: Mapping[str, Test], stated: Mapping[str, str], id_role: str = "id"
) -> Cells:
    """A column has one role at most, and the roles choose in their order. Raises InputError.

    A header that is `stated`, or is the role's own name, need not pass the role's test.
    """
    roles = dict.fromkeys(tests, "") | _stated(table, list(tests), stated)
    offers = sorted(
        (rank, order, column, role)
        for order, role in enumerate(role for role in tests if role not in stated)
        for column, rank in _offers(table, role)
    )
    ties = []
    for number, (rank, _, column, role) in enumerate(offers):
        name = table.names[column]
        if (
            roles[role]
            or name in roles.values()
            or (rank[0] and not tests[role](table.cells[column]))
        ):
            continue
        roles[role] = name
        rivals = [it[2] for it in offers[number + 1 :] if (it[0], it[3]) == (rank, role)]
        ties += [(role, k) for k in rivals if role in _WEIGHTY and tests[role](table.cells[k])]
    cells = Cells(table, id_role, roles)
    for role in dict.fromkeys(role for role, k in ties if table.names[k] not in roles.values()):
        others = some_of([table.headers[k] for tied, k in ties if tied == role])
        cells.warnings.append(
            f"{table.file}: '{cells.header(role)}' was taken as {role}, but it could be {others}. "
            f"--column {role}=HEADER settles it."
        )
    return cells


def _stated(table: RawTable, roles: Sequence[str], stated: Mapping[str, str]) -> dict[str, str]:
    found, faults = {}, []
    for role, header in stated.items():
        found[role] = header and column_name(header.strip())
        if role not in roles:
            faults.append(Fault("--column", role, "there is no such role", suggest(role, roles)))
        elif header and found[role] not in table.columns:
            problem = f"there is no column '{header}' to be read as {role}"
            faults.append(Fault(table.file, "header", problem, suggest(header, table.headers)))
    raise_if_any(faults)
    return found


def _offers(table: RawTable, role: str) -> Iterator[tuple[int, tuple[int, int]]]:
    """The columns whose headers suit the role, each with a rank: the least is the likeliest."""
    whole, marks = NAMES.get(role, ([], []))
    for column, (name, header) in enumerate(zip(table.names, table.headers, strict=True)):
        words = words_of(header)
        bare = "".join(word for word in words if word not in UNITS and word not in _FILLERS)
        joined = "".join(words)
        if name == role or (name, role) == ("kg", "amount"):
            yield column, (_OWN, name == "amount")
        elif any(word.startswith(VETOES.get(role, ())) for word in words):
            continue
        elif spelling := next((it for it in (joined, bare) if it in whole), None):
            yield column, (_WHOLE, whole.index(spelling))
        elif not bare and joined in UNITS and role == _role_of_unit(UNITS[joined]):
            yield column, (_WHOLE, len(whole))
        elif found := [
            rank
            for rank, mark in enumerate(marks)
            if mark in words
            or ((len(mark) >= _SHORTEST_PART or not mark.isascii()) and mark in joined)
        ]:
            yield column, (_MARKED, found[0])


def _role_of_unit(unit: str) -> str:
    return "volume" if unit in M3_PER_UNIT else "amount"


def require_roles(cells: Cells, *roles: str) -> None:
    """Raises InputError."""
    if not (cells.table.rows or all(map(cells.has, roles))):  # columns are known by their cells too
        raise refusal(cells.table.file, "", "it has a header but no rows", "Add them.")
    raise_if_any(
        [
            Fault(
                cells.table.file,
                "header",
                f"no column was found for the {role}",
                f"Name it with --column {role}=HEADER, from: {headers_of(cells.table)}",
            )
            for role in roles
            if not cells.has(role)
        ]
    )


def headers_by_role(cells: Cells) -> dict[str, str]:
    return {role: cells.header(role) for role in cells.roles if cells.has(role)}


def headers_of(table: RawTable) -> str:
    """To end a message. They may be garbled."""
    found = some_of([f"{header:.40}" for header in table.headers], 30)
    return " ".join([f"{found}.", *(it for it in table.warnings if "--encoding" in it)])
