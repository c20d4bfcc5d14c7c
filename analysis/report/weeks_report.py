"""The page of `weeks`: `weeks.html`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wastetwin.analysis.measures import measure
from wastetwin.analysis.numbers import MISSING, counted, number, percent
from wastetwin.analysis.provenance import Provenance, without_folders
from wastetwin.analysis.report.parts.charts import Figure, chart, legend_above
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.weeks import wording
from wastetwin.analysis.weeks.study import CALENDAR, SENSORS, WeeksStudy
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.calendar import WEEKDAYS
from wastetwin.twin.weeks.replay import FILL_EDGES
from wastetwin.twin.weeks.runs import WEEKS_A_YEAR

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES: dict[str, dict[str, Any]] = {
    CALENDAR: {"color": COLOURS["real-light"]},
    SENSORS: {"color": COLOURS["real"]},
}
_WORST_STOPS = 15


def render_weeks_report(
    study: WeeksStudy, provenance: Provenance, repeat: Mapping[str, str], warnings: Sequence[str]
) -> str:
    scenario, span = study.scenario, study.span
    return render_page(
        "weeks.html",
        title=scenario.settings.name,
        provenance=provenance,
        repeat=repeat,
        study=study,
        scope=[
            counted(len(scenario.stops), "stop"),
            f"{counted(span.runs, 'run')} of {counted(span.days, 'day')}",
        ],
        headline=wording.headline(study),
        findings=list(wording.findings(study)),
        figures=figures_table(study),
        plots=_charts(study),
        stops=_stops_table(study),
        risk=study.sensors and percent(study.sensors.risk or 0),
        warnings=[without_folders(warning, scenario) for warning in warnings],
    )


def figures_table(study: WeeksStudy) -> Table:
    """With sensors, the interval is that of the change."""
    rows = []
    for name, unit in wording.shown_measures(study).items():
        means = [it[name] for it in study.means.values()]
        like = max(it.mean for it in means) or means[0].ci95[1]
        cells = [unit.title, *(unit.figure(it.mean, like) for it in means)]
        if change := study.changes.get(name):
            cells += [unit.figure(change.mean, like, True), unit.interval(change.ci95, like, True)]
        else:
            cells.append(unit.interval(means[0].ci95, like))
        rows.append(Row(cells, "total" * (name == "cost")))
    titles = ["Calendar", "Sensors", "Change"] if study.sensors else ["Mean"]
    interval = Column("95% interval", minor=bool(study.sensors))
    return Table("A week, on average", [words("Measure"), *map(Column, titles), interval], rows)


def _stops_table(study: WeeksStudy) -> Table:
    rows = [it for it in study.stop_rows() if it["capacity_kg"] is not None]
    fixed = [it for it in rows if it["policy"] == CALENDAR and it["overflow_days"]]
    led = {it["id"]: it for it in rows if it["policy"] == SENSORS}

    def cells(row: Mapping[str, Any]) -> list[str]:
        fill = row["fill_at_collection"]
        yearly = (number(row[it] * WEEKS_A_YEAR, 2) for it in ("visits", "overflow_days"))
        return [*yearly, MISSING if fill is None else percent(fill)]

    def columns(note: str, minor: bool) -> list[Column]:
        titles = (("Visits", minor), ("Overflow days", False), ("Fill", minor))
        return [Column(title, note, minor=is_minor) for title, is_minor in titles]

    worst = [
        Row(
            [
                it["id"],
                number(it["capacity_kg"] / it["kg_per_day"], 2),
                *cells(it),
                *(cells(led[it["id"]]) if led else ()),
            ]
        )
        for it in sorted(fixed, key=lambda it: -it["overflow_days"])[:_WORST_STOPS]
    ]
    sides = [*columns("calendar", True), *columns("sensors", True)] if led else columns("", False)
    heads = [words("Stop"), Column("Days to fill", minor=bool(led)), *sides]
    return Table("A year at the stops that overflow most on the calendar", heads, worst)


def _charts(study: WeeksStudy) -> list[Figure]:
    money = measure("cost", study.scenario.settings.currency)
    charts = [_weekday_chart(study, "cost", "Cost by weekday", money.daily_unit)]
    if not all(it.fills.any() for it in study.weeks.values()):
        return charts
    overflow = _weekday_chart(study, "overflow_days", "Overflow by weekday", "stops overflowing")
    overflows = any(it["overflow_days"].mean for it in study.means.values())
    return [_fill_chart(study), *[overflow] * overflows, *charts]


def _fill_chart(study: WeeksStudy) -> Figure:
    def draw(axes: "Axes") -> None:
        _paired_bars(axes, {name: it.fills / it.fills.sum() for name, it in study.weeks.items()})
        full = len(FILL_EDGES) - 2.5
        axes.axvline(full, color=COLOURS["ink"], linestyle="--", linewidth=1)
        axes.set_xticks([-0.5, (full - 0.5) / 2, full], ["empty", "half", "full"])
        axes.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
        axes.yaxis.set_major_formatter(lambda share, _: percent(share))
        axes.set_ylabel("share of visits")

    title, caption = "Fill at collection", "Beyond the dashed line, the bins were overflowing."
    return chart(title, caption, draw)


def _weekday_chart(study: WeeksStudy, metric: str, title: str, unit: str) -> Figure:
    weekday = (study.span.warm_up_days + np.arange(study.span.days)) % 7
    heights = {
        name: np.bincount(weekday, it.daily[metric].mean(axis=0)) / np.bincount(weekday)
        for name, it in study.weeks.items()
    }

    def draw(axes: "Axes") -> None:
        _paired_bars(axes, heights)
        axes.set_xticks(range(7), [name.capitalize() for name in WEEKDAYS])
        axes.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
        axes.yaxis.set_major_formatter(lambda value, _: number(value))
        axes.set_ylabel(unit)

    caption = "The mean over all the weeks."
    return chart(title, caption, draw)


def _paired_bars(axes: "Axes", heights: Mapping[str, Floats]) -> None:
    width = 0.8 / len(heights)
    for rank, (name, values) in enumerate(heights.items()):
        places = np.arange(len(values)) - 0.4 + (rank + 0.5) * width
        axes.bar(places, values, width, label=name, **_STYLES[name])
    if len(heights) > 1:
        legend_above(axes)
    axes.grid(axis="y")
