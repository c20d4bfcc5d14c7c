"""Reads CSV and its relatives, with commas, semicolons, tabs or bars between the cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from wastetwin.scenarios.faults import Fault, refusal, some_of
from wastetwin.scenarios.read.raw_table import RawTable

_SEPARATORS = "\t;|,"  # the comma loses a tie, because it also stands within numbers and text
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)  # as Excel's
_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)
_SAMPLE_ROWS = 50
_SAMPLE_CHARACTERS = 100_000
_CLOSE_THE_QUOTE = 'Close the quotation mark ("), or remove it.'

_Row = tuple[int, list[str]]  # its first line's number, and its cells


def parse_delimited(file: str, text: str) -> RawTable:
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda option: _fit(text[:_SAMPLE_CHARACTERS], option))
    rows = _rows(file, text, separator)
    sample = list(islice(rows, _SAMPLE_ROWS))
    if not sample:
        raise refusal(file, "", "every cell is empty", "Fill it in, or name another file.")
    titles = _count_titles(sample)
    headers = [cell.strip() for cell in sample[titles][1]]
    cells, numbers, short, faults = _body(file, chain(sample[titles + 1 :], rows), len(headers))
    warnings = []
    if titles:
        warnings.append(f"{file}: the header is row {sample[titles][0]}; what is above is skipped.")
    if short:
        warnings.append(
            f"{file}: these rows end early, so their last cells are empty: {some_of(short)}."
        )
    if numbers and _TOTAL.fullmatch(cells[0][-1]):
        warnings.append(f"{file}: row {numbers[-1]} is read as data. If it is a total, remove it.")
    used = [k for k, header in enumerate(headers) if header or any(cells[k])]
    return RawTable(
        file,
        headers=[headers[k] for k in used],
        cells=[cells[k] for k in used],
        rows=numbers,
        usual_mark="." if separator == "," else None,
        warnings=tuple(warnings),
        faults=tuple(faults),
    )


def _fit(sample: str, separator: str) -> int:
    """The right separator splits every row, and into the same number of cells."""
    rows = islice(csv.reader(io.StringIO(sample), delimiter=separator), _SAMPLE_ROWS)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.total() + max(widths.values(), default=0)


def _rows(file: str, text: str, separator: str) -> Iterator[_Row]:
    """Those that are not empty."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if reader.line_num > number and _swallows_rows(row, separator):
                problem = "a quotation runs on over the next rows"
                raise refusal(file, f"row {number}", problem, _CLOSE_THE_QUOTE)
            if row and (row[0].strip() or "".join(row).strip()):
                yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise refusal(file, f"row {number}", "a cell is far too long", _CLOSE_THE_QUOTE) from None


def _swallows_rows(row: list[str], separator: str) -> bool:
    """A cell may hold a line break, but not a whole row's worth of separators beside it."""
    return any("\n" in cell and cell.count(separator) >= max(len(row) - 1, 1) for cell in row)


def _count_titles(sample: list[_Row]) -> int:
    """The rows above the header: comments, and those with far fewer cells than the rest."""
    filled = [sum(bool(cell.strip()) for cell in row) for _, row in sample]
    usual = sorted(filled)[len(filled) // 2]
    for k, (_, row) in enumerate(sample):
        if not row[0].startswith("# ") and 2 * filled[k] > usual:
            return k
    return 0


def _body(
    file: str, rows: Iterator[_Row], width: int
) -> tuple[list[list[str]], list[int], list[str], list[Fault]]:
    """The columns, the row numbers, the rows too short, and faults for those too long."""
    flat: list[str] = []  # one list, since a million small ones keep the garbage collector busy
    numbers, short, faults = [], [], []
    for number, row in rows:
        if len(row) < width:
            short.append(str(number))
            row += [""] * (width - len(row))
        elif len(row) > width:
            if "".join(row[width:]).strip():
                problem = f"it has {len(row)} cells, but the header has {width}"
                remedy = "Put quotes around a cell that holds the separator, or add a header."
                faults.append(Fault(file, f"row {number} ('{row[0]:.40}')", problem, remedy))
                continue
            del row[width:]
        flat += row
        numbers.append(number)
    return [list(map(str.strip, flat[k::width])) for k in range(width)], numbers, short, faults
