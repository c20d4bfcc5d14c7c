"""The matplotlib figures of the results. Imported only when one is asked for.

They take the user's own style, and leave pyplot and rcParams alone.
"""

import io
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wastetwin.analysis.measures import measure
from wastetwin.analysis.report.parts.charts import bin_edges
from wastetwin.analysis.report.parts.palette import COLOURS, route_colour
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.faults import refusal, suggest
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.period import period_of

if TYPE_CHECKING:
    import pandas as pd

_DASHES = ("-", "-.", ":")


class _ShownFigure(Figure):
    """A notebook shows a plain Figure only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def axes_for(ax: Axes | None) -> Axes:
    return _ShownFigure(layout="constrained").add_subplot() if ax is None else ax


def figure_of(axes: Axes) -> Figure:
    figure = axes.figure.figure  # the outermost, if the axes lie in a subfigure
    assert isinstance(figure, Figure)
    return figure


def literal(text: str) -> str:
    """A currency or a name may hold dollar signs, between which matplotlib sets mathematics."""
    return text.replace("$", r"\$")


def require_content(content: Collection[object], remedy: str) -> None:
    if not len(content):
        raise refusal("figure", "", "there is nothing to draw", remedy)


def _require_metric(metric: str, known: Collection[str]) -> None:
    if metric not in known:
        raise refusal("metric", "", f"unknown metric {metric!r}", suggest(str(metric), known))


def _label(scenario: Scenario, metric: str, period: str = "") -> str:
    """In the metric's own unit, as the tables have it."""
    shown = measure(metric, scenario.settings.currency)
    name = shown.title if shown.factor == 1 else metric
    return literal(f"{name} (per {period or period_of(scenario.settings)})")


def distribution(
    scenario: Scenario,
    daily: Mapping[str, Mapping[str, Floats]],
    promised: Mapping[str, Mapping[str, float]],
    metric: str,
    ax: Axes | None,
) -> Figure:
    """Both mappings go by plan, and then by metric."""
    require_content(daily, "No plan could be replayed: see the result's violations.")
    _require_metric(metric, next(iter(daily.values())))
    axes, every = axes_for(ax), np.concatenate([it[metric] for it in daily.values()])
    edges = bin_edges(every)
    for rank, (name, metrics) in enumerate(daily.items()):
        colour, values = route_colour(rank), metrics[metric]
        percent = 100 * np.histogram(values, edges)[0] / len(values)
        dashes = _DASHES[rank % len(_DASHES)]
        axes.stairs(percent, edges, fill=True, color=colour, alpha=0.2)
        axes.stairs(percent, edges, label=literal(name), color=colour, ls=dashes, lw=1.5)
        if metric in promised[name]:
            label = literal(f"{name}, on mean values")
            axes.axvline(promised[name][metric], color=colour, linestyle="--", label=label)
    axes.set(xlabel=_label(scenario, metric), ylabel=f"% of {period_of(scenario.settings)}s")
    axes.legend(fontsize="small")
    return figure_of(axes)


def front(
    scenario: Scenario, table: "pd.DataFrame", pick: int | None, x: str, y: str, ax: Axes | None
) -> Figure:
    require_content(table, "No feasible plan was found.")
    for metric in (x, y):
        _require_metric(metric, list(table.select_dtypes("number").columns))
    axes = axes_for(ax)
    axes.plot(table[x], table[y], "o", color=COLOURS["real"], label="on mean values")
    if scenario.settings.is_uncertain and {f"{x}_mean", f"{y}_mean"} <= {*table}:
        across, up = table[f"{x}_mean"], table[f"{y}_mean"]
        axes.plot([table[x], across], [table[y], up], color=COLOURS["rule"], zorder=0)
        errors = _whiskers(table, y, up), _whiskers(table, x, across)
        label = "replayed, with 95% intervals"
        axes.errorbar(across, up, *errors, fmt="s", color=COLOURS["caution"], label=label)
    _ring(axes, table.loc[table.index == pick], x, y, "the pick")
    for number, across, up in zip(table.index, table[x], table[y], strict=True):
        axes.annotate(str(number), (across, up), (7, 5), textcoords="offset points", size="small")
    axes.set(xlabel=_label(scenario, x), ylabel=_label(scenario, y))
    axes.legend(fontsize="small")
    return figure_of(axes)


def _whiskers(table: "pd.DataFrame", name: str, centres: "pd.Series[float]") -> Floats:
    ends = [centres - table[f"{name}_low"], table[f"{name}_high"] - centres]
    return np.array(ends, dtype=float).clip(0)


def _ring(axes: Axes, rows: "pd.DataFrame", x: str, y: str, label: str) -> None:
    if len(rows):
        axes.plot(rows[x], rows[y], "o", ms=13, mfc="none", color=COLOURS["ink"], label=label)


def tornado(scenario: Scenario, table: "pd.DataFrame", metric: str, ax: Axes | None) -> Figure:
    """Each factor's rows rise by value. A bar goes to each end of its range."""
    require_content(table, 'Include "tornado" in parts, and give a plan that can be driven.')
    by_factor = table.groupby("factor", sort=False)
    changes = by_factor["change"]
    swings = changes.max().clip(lower=0) - changes.min().clip(upper=0)
    names = swings.sort_values(ascending=False, kind="stable").index
    axes, rows = axes_for(ax), np.arange(len(names))
    for ends, offset, colour, label in (
        (by_factor.head(1), -0.2, "real", "lowest value tried"),
        (by_factor.tail(1), 0.2, "caution", "highest value tried"),
    ):
        bars = ends.set_index("factor").loc[names]
        errors = _whiskers(bars, "ci95", bars["change"])
        axes.barh(
            rows + offset, bars["change"], 0.4, xerr=errors, color=COLOURS[colour], label=label
        )
    axes.axvline(0, color=COLOURS["ink"], linewidth=0.8)
    axes.set_yticks(rows, [literal(name) for name in names])
    axes.set(ylim=(len(names) - 0.4, -0.6), xlabel=f"Change: {_label(scenario, metric)}")
    axes.legend(fontsize="small")
    return figure_of(axes)


def fleet_curve(scenario: Scenario, table: "pd.DataFrame", ax: Axes | None) -> Figure:
    require_content(table, "No feasible plan was found.")
    table = table.assign(**{it: 100 * table[it] for it in ("share", "share_low", "share_high")})
    axes = axes_for(ax)
    errors = _whiskers(table, "cost", table["cost"]), _whiskers(table, "share", table["share"])
    label = "plans, with 95% intervals"
    axes.errorbar(
        table["share"], table["cost"], *errors, fmt="o", color=COLOURS["real"], label=label
    )
    _ring(axes, table[table["advised"]], "share", "cost", "advised")
    axes.set(xlabel="% of days on which the level is met", ylabel=_label(scenario, "cost"))
    axes.legend(fontsize="small")
    return figure_of(axes)


def day_by_day(scenario: Scenario, table: "pd.DataFrame", metric: str, ax: Axes | None) -> Figure:
    require_content(table, "The plan cannot be driven: check it.")
    _require_metric(metric, list(table.columns.drop(["policy", "run", "day"])))
    axes = axes_for(ax)
    for rank, (policy, rows) in enumerate(table.groupby("policy", sort=False)):
        days, colour = rows.groupby("day")[metric].agg(["mean", "min", "max"]), route_colour(rank)
        axes.plot(days.index, days["mean"], _DASHES[rank], color=colour, label=policy)
        axes.fill_between(days.index, days["min"], days["max"], color=colour, alpha=0.2, lw=0)
    axes.set(xlabel="Day of the run", ylabel=_label(scenario, metric, "day"))
    axes.legend(title="Mean and range of the runs", fontsize="small", title_fontsize="small")
    return figure_of(axes)
