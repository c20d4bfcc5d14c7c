"""The calendar in a report: its weeks as a grid, the work of each day, and the visits by stream."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wastetwin.analysis.calendar import Visit, Workday, day_title, visits, workdays
from wastetwin.analysis.numbers import MISSING, counted, number, percent
from wastetwin.analysis.report.parts.palette import route_colour
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.study import RunStudy
from wastetwin.scenarios import ledger
from wastetwin.scenarios.model.calendar import WEEKDAYS


class Cell(NamedTuple):
    day: int
    work: Workday | None  # None on a day off
    share: float  # of the hours of the busiest day
    streams: dict[str, int]  # the visits made to each


@dataclass(frozen=True)
class CalendarSection:
    summary: str
    weekdays: list[str]  # those on which there is ever work
    weeks: list[list[Cell]]
    colours: dict[str, str]  # by stream, if there are several
    days: Table
    streams: Table


def calendar_section(study: RunStudy) -> CalendarSection | None:
    if not (calendar := study.scenario.settings.calendar):
        return None
    days = workdays(study.scenario, study.plan, study.verdict)
    due = visits(study.scenario, study.plan)
    made: dict[int, Counter[str]] = defaultdict(Counter)
    for visit in (it for it in due if it.route is not None):
        made[visit.day][visit.stream] += 1
    by_day, most_hours = {it.day: it for it in days}, max(it.hours for it in days) or 1.0

    def cell(day: int) -> Cell:
        work = by_day.get(day)
        return Cell(
            day, work, work.hours / most_hours if work else 0.0, dict(sorted(made[day].items()))
        )

    columns = sorted({(day - 1) % 7 for day in by_day})
    streams = sorted({it.stream for it in due})
    return CalendarSection(
        summary=_summary(study, days),
        weekdays=[WEEKDAYS[it].capitalize() for it in columns],
        weeks=[
            [cell(monday + it) for it in columns if monday + it <= calendar.days]
            for monday in range(1, calendar.days + 1, 7)
        ],
        colours={it: route_colour(k) for k, it in enumerate(streams) if len(streams) > 1},
        days=_day_table(study, days),
        streams=_stream_table(due),
    )


def _summary(study: RunStudy, days: list[Workday]) -> str:
    busy = [it for it in days if it.routes]
    least, most = (number(extreme(it.hours for it in busy or days), 2) for extreme in (min, max))
    hours = f"{least} to {most}" if least != most else most
    which = "" if busy == days else f"{len(busy)} of "
    return (
        f"Crews go out on {which}the {study.period}’s {counted(len(days), 'working day')}. "
        f"Such a day takes {hours} crew hours, "
        f"and at most {counted(max(it.routes for it in days), 'route')}."
    )


def _day_table(study: RunStudy, days: list[Workday]) -> Table:
    """A day's realised cost is its promise, plus what its routes add to theirs."""
    money, like, rows = study.money, max(it.cost for it in days), []
    for it in days:
        risks = [own for own in study.stress.routes if study.plan.routes[own.route].day == it.day]
        added = ledger.combined(*(own.means for own in risks))
        cells = [day_title(it.day), f"{it.routes:,}", f"{it.stops:,}", f"{it.hours:,.1f}"]
        cells += [f"{it.km:,.0f}", number(it.collected_kg / 1000), money.figure(it.cost, like)]
        cells.append(money.figure(sum(own.excess_cost for own in risks), like, signed=True))
        cells += [number(added.get(name, 0.0), 1) for name in ("overtime_min", "unserved_kg")]
        rows.append(Row(cells))
    columns = [
        *(words("Day"), Column("Routes"), Column("Stops"), Column("Work", "crew hours")),
        *(Column("Distance", "km", minor=True), Column("Waste", "t", minor=True)),
        Column("Promised", money.unit),
        Column("Routes add", "mean in the replays"),
        Column("Overtime", "mean, min", minor=True),
        Column("Given up", "mean, kg", minor=True),
    ]
    return Table("The work of each day", columns, rows)


def _stream_table(due: list[Visit]) -> Table:
    counts, groups = Counter(it.id for it in due), defaultdict(list)
    for visit in due:
        groups[visit.stream, counts[visit.id]].append(visit)
    rows = []
    for (stream, frequency), group in sorted(groups.items()):
        gaps = sorted({it.gap_days for it in group})
        fills = [it.fill for it in group if np.isfinite(it.fill)]
        cells = [stream, str(frequency), f"{len(group) // frequency:,}"]
        cells.append(f"{gaps[0]} to {gaps[-1]}" if len(gaps) > 1 else str(gaps[0]))
        cells.append(number(float(np.mean([it.kg for it in group])), 2))
        cells += [percent(float(it(fills))) if fills else MISSING for it in (np.mean, np.max)]
        rows.append(Row(cells))
    columns = [
        *(words("Stream"), Column("Visits"), Column("Stops"), Column("Gap", "days")),
        Column("A visit finds", "kg"),
        *(Column("Fill", "mean"), Column("Fill", "fullest stop")),
    ]
    caption = "How often stops are served"
    if all(row.cells[-1] == MISSING for row in rows):
        return Table(caption, columns[:-2], [Row(row.cells[:-2]) for row in rows])
    return Table(f"{caption}, and how full they are on mean values", columns, rows)
