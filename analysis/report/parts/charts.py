"""The kinds of chart that reports use."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from markupsafe import Markup

from wastetwin.analysis.numbers import decimals_for, fixed, percent
from wastetwin.analysis.report.parts.chart_style import HEIGHT_IN, svg_chart
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.scenarios.arrays import Floats
from wastetwin.twin.statistics import Chance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BINS = 30
_LONG_FIGURE = 100_000  # from here on, the labels of an axis need more room
_LEAST_ROWS = 4  # so that a lone bar does not fill its chart


class Figure(NamedTuple):
    title: str
    caption: str
    svg: Markup


def chart(
    title: str, caption: str, draw: Callable[["Axes"], None], height_in: float = HEIGHT_IN
) -> Figure:
    """What `draw` puts on the axes. A screen reader gets the title and the caption."""
    return Figure(title, caption, svg_chart(draw, f"{title}. {caption}", height_in))


def histogram(
    title: str, caption: str, daily: Floats, unit: str, mark: tuple[str, float], period: str = "day"
) -> Figure:
    """How a figure spreads over the days, with a named value, such as the promise, beside it."""

    def draw(axes: "Axes") -> None:
        shares = np.full(len(daily), 1 / len(daily))
        edges = bin_edges(daily).tolist()
        axes.hist(daily, edges, weights=shares, color=COLOURS["real-light"], rwidth=0.9)
        marks = [(*mark, COLOURS["ink"], "--"), ("mean", daily.mean(), COLOURS["real"], "-")]
        for (name, value, colour, dashes), side in zip(
            sorted(marks, key=lambda line: line[1]), ("right", "left"), strict=True
        ):
            axes.axvline(value, color=colour, linestyle=dashes, linewidth=1.4)
            axes.annotate(
                name,
                (value, 1),
                (3 if side == "left" else -3, 4),
                xycoords=axes.get_xaxis_transform(),
                textcoords="offset points",
                color=colour,
                ha=side,
            )
        axes.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
        axes.yaxis.set_major_formatter(lambda share, _: percent(share))
        axes.set_ylabel(f"share of {period}s")
        axes.grid(axis="y")
        number_axis(axes, unit, most_steps=5)

    return chart(title, caption, draw)


def bin_edges(daily: Floats) -> Floats:
    """Counts get bins of whole width, or some bins would hold more values than others."""
    low, high = daily.min(), daily.max()
    count = int(np.clip(np.sqrt(len(daily)) * 1.2, 5, _MOST_BINS))
    if (daily == np.rint(daily)).all() or np.isclose(low, high, rtol=1e-12, atol=0):
        width = np.ceil((high - low + 1) / count)
        return np.arange(low - 0.5, high + width, width)
    return np.linspace(low, high, count + 1)


def change_bars(title: str, caption: str, changes: Mapping[str, float], unit: str) -> Figure:
    """Rises to the right and falls to the left, each with its figure."""
    values = list(changes.values())
    decimals = decimals_for(max(map(abs, values)), 2)

    def draw(axes: "Axes") -> None:
        colours = [COLOURS["alert" if value > 0 else "real"] for value in values]
        _bars(axes, list(changes), values, colours)
        for row, value in enumerate(values):
            label_bar(axes, row, max(value, 0), fixed(value, decimals, signed=True))
        axes.axvline(0, color=COLOURS["ink"], linewidth=0.8)
        number_axis(axes, unit, most_steps=3)

    return chart(title, caption, draw)


def chance_bars(title: str, caption: str, chances: Mapping[str, Chance], period: str) -> Figure:
    """Each bar has its 95% interval as a whisker."""

    def draw(axes: "Axes") -> None:
        shares = [chance.share for chance in chances.values()]
        _bars(axes, list(chances), shares, [COLOURS["caution"]] * len(shares))
        for row, chance in enumerate(chances.values()):
            axes.plot(chance.ci95, (row, row), color=COLOURS["ink"], linewidth=1.2)
            label_bar(axes, row, chance.ci95[1], percent(chance.share))
        axes.set(xlim=(0, 1), xticks=(0, 0.5, 1), xlabel=f"share of {period}s")
        axes.xaxis.set_major_formatter(lambda share, _: percent(share))

    return chart(title, caption, draw)


def _bars(axes: "Axes", names: list[str], values: list[float], colours: list[str]) -> None:
    axes.barh(range(len(names)), values, height=0.62, color=colours, tick_label=names)
    axes.set_ylim(max(len(names), _LEAST_ROWS) - 0.4, -0.6)
    axes.tick_params(axis="y", labelcolor=COLOURS["ink"])


def legend_above(axes: "Axes") -> None:
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=2,
        frameon=False,
        borderpad=0,
        handlelength=1,
    )


def label_bar(axes: "Axes", row: int, end: float, text: str) -> None:
    axes.annotate(
        text, (end, row), (4, 0), textcoords="offset points", va="center", annotation_clip=False
    )


def number_axis(axes: "Axes", unit: str, most_steps: int) -> None:
    if max(map(abs, axes.get_xlim())) >= _LONG_FIGURE:
        most_steps = min(most_steps, 3)
    axes.locator_params(axis="x", nbins=most_steps, steps=[1, 2, 5, 10])
    step = float(np.diff(axes.get_xticks())[0])
    axes.xaxis.set_major_formatter(lambda value, _: fixed(value, decimals_for(step, 1)))
    axes.set_xlabel(unit)
