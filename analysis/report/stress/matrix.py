"""The table of every plan under every case."""

from collections.abc import Iterator, Sequence

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.stress.holding import unfinished
from wastetwin.analysis.stress.study import CaseResult, Cell
from wastetwin.analysis.stress.wording import how_often
from wastetwin.twin.levels import WAITING_METRICS
from wastetwin.twin.statistics import Estimate

_EVENTS = {
    "waste_left": "Waste left",
    "planned_waste_left": "Left on a route",
    "overtime": "Overtime",
    "forced_unload": "Forced unload",
    "missed_train": "Missed train",
    "packs_left": "Packs left",
}
_OTHER_METRICS = ("unserved_kg", "overtime_min", "late_min", "co2_kg", *WAITING_METRICS)


def overview(cases: Sequence[CaseResult], plans: Sequence[str], currency: str) -> Table:
    """The cost, and how often each thing goes wrong."""
    cost = metric_table(cases, plans, "cost", currency)
    days = f"of {cases[0].period}s"
    events = [event for event in _EVENTS if event in cases[0].cells[0].chances]
    cells = [cell for case in cases for cell in case.cells]
    if all(unfinished(cell).days == cell.chances["waste_left"].days for cell in cells):
        events.remove("planned_waste_left")  # no plan leaves a stop out, so it says the same
    columns = [Column(_EVENTS[event], days, minor=event == "forced_unload") for event in events]
    rows = [
        Row([*row.cells, *(how_often(cell.chances[event]) for event in events)], row.style)
        for row, cell in zip(cost.rows, cells, strict=True)
    ]
    return Table("Every plan under every case", [*cost.columns, *columns], rows)


def other_tables(
    cases: Sequence[CaseResult], plans: Sequence[str], currency: str
) -> Iterator[Table]:
    for metric in _OTHER_METRICS:
        found = [cell.metrics.get(metric) for case in cases for cell in case.cells]
        if all(found) and any(it.mean for it in found if it):
            yield metric_table(cases, plans, metric, currency)


def metric_table(
    cases: Sequence[CaseResult], plans: Sequence[str], metric: str, currency: str
) -> Table:
    shown, several = measure(metric, currency, cases[0].period), len(plans) > 1
    like = max(cell.metrics[metric].mean for case in cases for cell in case.cells)

    def figures(cell: Cell) -> Iterator[str]:
        found = cell.metrics[metric]
        yield _with_margin(shown, found, like, signed=False)
        yield shown.figure(found.p95, like)
        for paired, wanted in ((cell.against_base, len(cases) > 1), (cell.against_first, several)):
            if wanted:
                yield _with_margin(shown, paired[metric], like, signed=True) if paired else ""

    columns = [
        *(words("Case"), *[words("Plan")] * several),
        *(
            Column(shown.label, f"{shown.unit} a {shown.period}".strip()),
            Column(f"Bad {shown.period}", "95th percentile", minor=True),
        ),
        *[Column("Against", "the base case")] * (len(cases) > 1),
        *[Column("Against", plans[0])] * several,
    ]
    rows = [
        Row([case.name, *[plan] * several, *figures(cell)], "total" if case is cases[0] else "")
        for case in cases
        for plan, cell in zip(plans, case.cells, strict=True)
    ]
    return Table(shown.title, columns, rows)


def _with_margin(shown: Measure, found: Estimate, like: float, signed: bool) -> str:
    """To the first digit of the margin, where that is finer than the column needs."""
    if not (margin := found.ci95[1] - found.mean) > 1e-9 * like:
        return shown.figure(found.mean, like, signed)
    like = min(like, margin * 10 ** (shown.digits - 1))
    return shown.give_or_take(found.mean, margin, like, signed)
