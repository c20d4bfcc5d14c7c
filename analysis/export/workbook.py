"""The Excel workbook. A cell's type follows its value's, never what its text looks like."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from xlsxwriter import Workbook

from wastetwin.analysis.calendar import Workday
from wastetwin.analysis.export import records
from wastetwin.analysis.export.handout import Handout
from wastetwin.analysis.export.records import Record, Value
from wastetwin.analysis.export.xml_text import xml_safe
from wastetwin.scenarios.model.clock import DAY_MIN

_WIDTHS = (7, 60)  # of a column, in characters
_LONGEST_TEXT = 30_000  # a cell holds 32,767 characters
_FORMATS: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "bottom": 1, "bg_color": "#EEEEEE"},
    # So marked, a cell stays text even when somebody edits it.
    "text": {"num_format": "@", "quote_prefix": True},
    "whole": {"num_format": "0"},
    "figure": {"num_format": "#,##0.00"},
    "tiny": {"num_format": "0.00E+00"},
    "clock": {"num_format": "hh:mm"},
    "next day": {"num_format": "[h]:mm"},
}


def workbook_bytes(handout: Handout) -> bytes:
    file, rounds = io.BytesIO(), handout.rounds
    dated = partial(records.dated, scenario=handout.scenario)
    with Workbook(file, {"in_memory": True}) as workbook:
        book = _Book(workbook)
        book.add("Summary", ("item", "value"), _summary(handout), filtered=False)
        if handout.days:
            book.add("Days", Workday._fields, (it._asdict() for it in handout.days))
            book.add("Calendar", records.grid_keys(handout), records.grid_records(handout))
        book.add("Routes", records.ROUTE_KEYS, map(records.route_record, rounds))
        book.add(
            "Stops",
            dated(records.HALT_KEYS),
            (r for it in rounds for r in records.halt_records(it)),
        )
        book.add("Unserved", dated(records.LEFT_KEYS), records.left_records(handout))
        if trips := records.trip_records(handout):
            book.add("Haul trips", dated(records.TRIP_KEYS), trips)
        if trains := records.train_records(handout):
            book.add("Trains", dated(records.TRAIN_KEYS), trains)
    return file.getvalue()


def _summary(handout: Handout) -> Iterator[Record]:
    scenario = handout.scenario
    items: list[tuple[str, Value]] = [
        ("scenario", scenario.settings.name),
        ("feasible", "yes" if handout.verdict.feasible else "no"),
        *(("violation", text) for text in handout.violations),
        ("working days", len(handout.days) or ""),
        ("routes", len(handout.rounds)),
        ("stops", len(scenario.stops)),
        ("stops on no route", len({it.id for it in handout.left})),
        ("basis", "Mean amounts and times, with no queue"),
        ("currency", scenario.settings.currency),
        *handout.verdict.metrics.items(),
        ("map data", scenario.travel.credit),
    ]
    return ({"item": item, "value": value} for item, value in items if value != "")


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats = {name: workbook.add_format(it) for name, it in _FORMATS.items()}

    def add(
        self, name: str, keys: Sequence[str], rows: Iterable[Record], filtered: bool = True
    ) -> None:
        sheet, table = self._workbook.add_worksheet(name), list(rows)
        for column, key in enumerate(keys):
            values = [record[key] for record in table]
            sheet.write_string(0, column, records.shown_key(key), self._formats["header"])
            sheet.set_column(column, column, _width(key, values))
            for row, value in enumerate(values, 1):
                if isinstance(value, str):
                    self._text(sheet, row, column, value)
                elif value is not None and math.isfinite(value):
                    figure, style = _figure(key, value)
                    sheet.write_number(row, column, figure, self._formats[style])
        if filtered:
            sheet.autofilter(0, 0, len(table), len(keys) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _text(self, sheet: Any, row: int, column: int, value: str) -> None:
        text, style = xml_safe(value[:_LONGEST_TEXT]), self._formats["text"]
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich text, and write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        elif text:
            sheet.write_string(row, column, text, style)


def _figure(key: str, value: float) -> tuple[float, str]:
    if records.is_clock(key):
        days = round(value) / DAY_MIN  # to the minute, as on the sheets: Excel would cut it off
        return days, "clock" if days < 1 else "next day"
    if isinstance(value, int):
        return value, "whole"
    return value, "tiny" if key == "value" and 1e-12 < abs(value) < 0.005 else "figure"


def _width(key: str, values: Sequence[Value]) -> int:
    """The header leaves room for the filter's button."""
    lengths = (len(it if isinstance(it, str) else f"{it or 0:,.2f}") + 1 for it in values)
    least, most = _WIDTHS
    return min(max(least, len(records.shown_key(key)) + 4, *lengths), most)
