"""The page of `calibrate`: `calibration.html`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wastetwin.analysis.calibration.fit import Check, Fit
from wastetwin.analysis.calibration.means import Factors
from wastetwin.analysis.calibration.panel import means_by
from wastetwin.analysis.calibration.result import Calibration
from wastetwin.analysis.numbers import counted, fixed, number, percent
from wastetwin.analysis.report.parts.charts import Figure, chart
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.scenarios.model.calendar import MONTHS, WEEKDAYS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DATES = 800
_MOST_LEVELS = 2000


def render_calibration(found: Calibration, block: str, repeat: Mapping[str, str]) -> str:
    fit, path = found.fit, Path(found.history.file)
    figures = [_spread_chart(fit), _quantile_chart(fit), _time_chart(found)]
    figures += [_check_chart(found.check)] if found.check else []
    if not found.history.monthly:
        in_use = bool(found.uncertainty["weekday_factors"])
        figures.append(_factor_chart("Weekdays", WEEKDAYS, fit.means.weekdays, in_use))
    months = fit.means.months
    figures.append(_factor_chart("Months", [it[0] for it in MONTHS], months, months.matter))
    return render_page(
        "calibration.html",
        title=path.name,
        scope=[counted(len(fit.panel), "value"), counted(len(found.levels), "series", "series")],
        found=found,
        findings=found.findings(),
        warnings=[it.replace(str(path), path.name) for it in found.warnings],
        figures=figures,
        laws=_law_table(fit),
        levels=_level_table(found),
        block=block,
        provenance=None,
        repeat=repeat,
    )


def _ratios(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    """Each value over its mean, as seen and as the twin would draw it."""
    means = fit.means.of(fit.panel)
    values, means = fit.panel.values[means > 0], means[means > 0]
    many = np.resize(means, max(len(means), 50_000))
    return values / means, fit.variation.sample(many) / many


def _spread_chart(fit: Fit) -> Figure:
    seen, drawn = _ratios(fit)
    low, high = np.percentile(seen, (0.1, 99.5))
    edges = np.linspace(max(0, low - 0.01), high + 0.01, int(np.clip(len(seen) ** 0.5, 8, 40)))

    def draw(axes: "Axes") -> None:
        shares = [np.histogram(it, edges)[0] / len(it) for it in (seen, drawn)]
        axes.stairs(shares[0], edges, fill=True, color=COLOURS["real-light"])
        axes.plot((edges[1:] + edges[:-1]) / 2, shares[1], color=COLOURS["ink"])
        axes.yaxis.set_major_formatter(lambda share, _: percent(share))
        axes.set(xlabel="a value over its mean", ylabel="share of values")

    title, caption = "The spread", "Bars are the history, and the line is the fit."
    return chart(title, caption, draw)


def _quantile_chart(fit: Fit) -> Figure:
    seen, drawn = (np.percentile(it, [*range(1, 100, 2), 99.5]) for it in _ratios(fit))

    def draw(axes: "Axes") -> None:
        axes.axline((1, 1), slope=1, color=COLOURS["ink"], linewidth=0.8)
        axes.plot(drawn, seen, ".", color=COLOURS["real"])
        axes.set(xlabel="fitted", ylabel="seen")
        axes.grid()

    title, caption = "Percentiles", "Of a value over its mean. A perfect fit lies on the line."
    return chart(title, caption, draw)


def _time_chart(found: Calibration) -> Figure:
    from matplotlib import dates

    panel, means = found.fit.panel, found.fit.means.of(found.fit.panel)
    width = 1 + int(np.ptp(panel.day)) // _MOST_DATES
    days, date = np.unique(panel.day // width * width, return_inverse=True)
    expected = means_by(date, means, len(days))
    ratios = means_by(date, panel.values, len(days)) / np.where(expected > 0, expected, np.nan)

    def draw(axes: "Axes") -> None:
        axes.plot(days.astype("datetime64[D]"), ratios, ".", markersize=3, color=COLOURS["real"])
        axes.axhline(1, color=COLOURS["ink"], linewidth=0.8)
        if found.check:
            axes.axvspan(
                found.check.panel.day.min(), panel.day.max(), color=COLOURS["rule"], zorder=0
            )
        locator = dates.AutoDateLocator(minticks=2, maxticks=5)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))  # type: ignore[no-untyped-call]
        axes.set_ylabel("seen over fitted")

    title, caption = "Each date’s total", "A drift is not in the fit. The check used the grey part."
    return chart(title, caption, draw)


def _check_chart(check: Check) -> Figure:
    def draw(axes: "Axes") -> None:
        shares = np.histogram(check.ranks, 20, (0, 1))[0] / len(check.ranks)
        colours = [COLOURS["caution"], *[COLOURS["real-light"]] * 18, COLOURS["caution"]]
        axes.bar(np.arange(2.5, 100, 5), shares, 4.5, color=colours)
        axes.axhline(0.05, color=COLOURS["ink"], linewidth=0.8)
        axes.yaxis.set_major_formatter(lambda share, _: percent(share))
        axes.set(xlabel="percentile of the forecast", ylabel="share of values")

    title = "The check"
    caption = (
        "Where the held-out values fell. A right fit is level; the end bars are outside the band."
    )
    return chart(title, caption, draw)


def _factor_chart(title: str, names: Sequence[str], factors: Factors, in_use: bool) -> Figure:
    places = np.arange(len(names))

    def draw(axes: "Axes") -> None:
        axes.bar(places, factors.used - 1, 0.7, bottom=1, color=COLOURS["real-light"])
        axes.errorbar(places, factors.seen, 1.96 * factors.errors, fmt=".", color=COLOURS["ink"])
        axes.axhline(1, color=COLOURS["ink"], linewidth=0.8)
        axes.set_xticks(places, [name.capitalize() for name in names])
        axes.set_ylabel("factor")

    used = "Bars are the factors used." if factors.matter else "None is used: it may be chance."
    if factors.matter and not in_use:
        used = "Bars are the fit. The settings leave it out, as a visit spans several days."
    caption = f"Points are what was seen, with 95% intervals. {used}"
    return chart(title, caption, draw)


def _law_table(fit: Fit) -> Table:
    rows = [
        Row([law, fixed(100 * misfit, 2)], "total" * (law == fit.variation.law))
        for law, misfit in sorted(fit.misfits.items(), key=lambda it: it[1])
    ]
    columns = [words("Law"), Column("Misfit", "percentage points")]
    return Table("The laws, by their mean distance from the history", columns, rows)


def _level_table(found: Calibration) -> Table:
    counts = dict(zip(found.history.names, found.fit.panel.counts.tolist(), strict=True))
    rows = [Row([name, number(it), f"{counts[name]:,}"]) for name, it in found.levels.items()]
    unit = "kg" if found.kg_per_value else "containers"
    caption = "Levels" + f" of the first {_MOST_LEVELS:,} series" * (len(rows) > _MOST_LEVELS)
    columns = [words("Series"), Column("Level", f"{unit} a visit"), Column("Values")]
    return Table(caption, columns, rows[:_MOST_LEVELS])
