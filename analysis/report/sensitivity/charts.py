"""The tornado, the sweeps' curves, and bars for Morris and Sobol."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from wastetwin.analysis.measures import Measure
from wastetwin.analysis.numbers import decimals_for, fixed, percent
from wastetwin.analysis.report.parts.charts import Figure, chart, number_axis
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.report.sensitivity.study import treatment
from wastetwin.analysis.sensitivity.effects import Curve, Effect
from wastetwin.analysis.sensitivity.factors import Factor, Kind
from wastetwin.analysis.sensitivity.indices import Index, Screened, Share

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 14  # the tables have the rest
_LEAST_SHARE = 0.001
_MOST_LETTERS = 48
_MOST_TICKS = 7
_ROW_IN, _MARGIN_IN = 0.36, 0.7
_BAR = 0.2  # of a row; the factor's name has the room above


def tornado(curves: Sequence[Curve], unit: Measure) -> Figure:
    curves = [curve for curve in curves if curve.swing][:_MOST_ROWS]

    def draw(axes: "Axes") -> None:
        for row, curve in enumerate(curves):
            own = curve.effects[0].value if curve.factor.base is None else curve.factor.base
            lower = [it for it in curve.effects if it.value <= own]
            higher = [it for it in reversed(curve.effects) if it.value > own]
            _arm(axes, row, lower, unit, COLOURS["real"])
            _arm(axes, row + _BAR, higher, unit, COLOURS["alert"])
        axes.axvline(0, color=COLOURS["ink"], linewidth=0.6, zorder=0)
        _rows(axes, [curve.factor for curve in curves])
        number_axis(axes, f"change, {_axis_title(unit)}", most_steps=5)

    caption = (
        "The upper, blue bar is for a lower value, and the lower, orange bar for a higher one. "
        "The dark part goes halfway through the range. Whiskers are 95% intervals."
    )
    return _figure("Tornado", caption, draw, len(curves))


def _arm(axes: "Axes", y: float, effects: Sequence[Effect], unit: Measure, colour: str) -> None:
    """The effects come from the end of the range inwards."""
    for effect, alpha in zip(effects, (0.4, 1.0), strict=False):
        axes.barh(y, effect.change * unit.factor, _BAR, color=colour, alpha=alpha)
    for effect in effects[:1]:
        _whisker(axes, y, effect.ci95, unit.factor)


def sweep(curve: Curve, unit: Measure) -> Figure:
    factor, values = curve.factor, [it.value for it in curve.effects]

    def draw(axes: "Axes") -> None:
        means = [it.mean * unit.factor for it in curve.effects]
        margins = [(it.ci95[1] - it.change) * unit.factor for it in curve.effects]
        axes.errorbar(values, means, margins, fmt="o-", color=COLOURS["real"], markersize=4)
        axes.axhline(curve.base * unit.factor, color=COLOURS["ink"], linestyle="--", linewidth=0.8)
        _value_axis(axes, factor, values)
        axes.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
        step = float(axes.get_yticks()[1] - axes.get_yticks()[0])
        axes.yaxis.set_major_formatter(lambda value, _: fixed(value, decimals_for(step, 1)))
        axes.set_ylabel(_axis_title(unit))
        axes.grid(axis="y")

    caption = (
        f"{treatment(curve.replanned).capitalize()}. The dashed line is the result at the present "
        f"value ({factor.shown(factor.base)}). Whiskers are 95% intervals of the change from it."
    )
    return chart(f"Mean at each value: {factor.label}", caption, draw)


def _value_axis(axes: "Axes", factor: Factor, values: Sequence[float]) -> None:
    """A tick at each value that has room for its label."""
    room, ticks = (values[-1] - values[0]) / _MOST_TICKS, [values[0]]
    for value in values[1:]:
        if value - ticks[-1] >= room:
            ticks.append(value)
    plain = factor.kind in (Kind.NUMBER, Kind.WHOLE)
    axes.set_xticks(
        ticks, [f"{it:,.5g}".replace("-", "−") if plain else factor.shown(it) for it in ticks]
    )
    axes.set_xlabel(factor.unit)


def sobol(shares: Sequence[Share]) -> Figure:
    shares = [it for it in shares if it.total.value >= _LEAST_SHARE][:_MOST_ROWS]

    def draw(axes: "Axes") -> None:
        for row, share in enumerate(shares):
            _index_bar(axes, row, share.first, COLOURS["real-light"])
            _index_bar(axes, row + _BAR, share.total, COLOURS["real"])
        _rows(axes, [it.factor for it in shares])
        axes.set(xlim=(0, 1), xticks=(0, 0.25, 0.5, 0.75, 1), xlabel="share of the variance")
        axes.xaxis.set_major_formatter(lambda share, _: percent(share))

    caption = (
        "The upper, light bar is the factor by itself. The dark bar adds what it does together "
        "with others. Whiskers are 95% intervals."
    )
    return _figure("Shares of the variance", caption, draw, len(shares))


def morris(screened: Sequence[Screened], unit: Measure) -> Figure:
    screened = [it for it in screened if it.mu_star.value][:_MOST_ROWS]

    def draw(axes: "Axes") -> None:
        for row, it in enumerate(screened):
            _index_bar(axes, row, it.mu_star, COLOURS["real"], unit.factor)
            axes.barh(row + _BAR, it.sigma * unit.factor, _BAR, color=COLOURS["caution"])
        _rows(axes, [it.factor for it in screened])
        number_axis(axes, _axis_title(unit), most_steps=4)

    caption = (
        "The upper, blue bar is the mean size of the effect (μ*), with its 95% interval. "
        "The yellow bar is how much the effect varies (σ)."
    )
    return _figure("Effects over each whole range", caption, draw, len(screened))


def _index_bar(axes: "Axes", y: float, index: Index, colour: str, scale: float = 1.0) -> None:
    axes.barh(y, index.value * scale, _BAR, color=colour)
    _whisker(axes, y, index.ci95, scale)


def _whisker(axes: "Axes", y: float, ends: tuple[float, float], scale: float) -> None:
    axes.plot([end * scale for end in ends], (y, y), color=COLOURS["ink"], linewidth=0.9)


def _rows(axes: "Axes", factors: Sequence[Factor]) -> None:
    """Names stand above their bars, where even a long key fits a phone."""
    for row, factor in enumerate(factors):
        name = factor.label
        name = name if len(name) <= _MOST_LETTERS else f"…{name[1 - _MOST_LETTERS :]}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0}
        place = axes.get_yaxis_transform()
        axes.text(0, row - _BAR, name, transform=place, size=9, bbox=backing)
    axes.set(ylim=(len(factors) - 0.5, -0.6), yticks=())


def _figure(title: str, caption: str, draw: Callable[["Axes"], None], rows: int) -> Figure:
    return chart(title, caption, draw, _MARGIN_IN + _ROW_IN * rows)


def _axis_title(unit: Measure) -> str:
    return unit.unit if "days" in unit.unit else unit.daily_unit
