"""What each case adds to the cost, and how bad days grow with demand."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from wastetwin.analysis.report.parts.charts import Figure, change_bars, chart
from wastetwin.analysis.report.parts.measures import measure
from wastetwin.analysis.report.parts.numbers import percent
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.stress.breaking import BreakingPoint
from wastetwin.analysis.stress.study import CaseResult
from wastetwin.analysis.stress.wording import growth_text
from wastetwin.twin.levels import SERVICES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 10
_LONGEST_LABEL = 24


def added_costs(
    cases: Sequence[CaseResult], plans: Sequence[str], currency: str
) -> Iterator[Figure]:
    """A chart for each plan, of the cases other than the base."""
    for number, plan in enumerate(plans if cases else ()):
        changes = [(case.name, case.cells[number].against_base["cost"].mean) for case in cases]
        largest = sorted(changes, key=lambda change: -abs(change[1]))[:_MOST_BARS]
        which = "each case" if len(largest) == len(changes) else f"the {_MOST_BARS} largest cases"
        caption = f"The change in mean cost under {which}."
        bars = {_label(name, rank): change for rank, (name, change) in enumerate(largest, 1)}
        yield change_bars(
            plan, caption, bars, measure("cost", currency, cases[0].period).daily_unit
        )


def _label(name: str, rank: int) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 5]}… ({rank})"


def breaking_curve(plan: str, point: BreakingPoint) -> Figure:
    growths, chances = list(point.curve), point.curve.values()
    failure, days = SERVICES[point.level.service].failure, f"{point.level.period}s"

    def draw(axes: "Axes") -> None:
        low, high = np.transpose([chance.ci95 for chance in chances])
        axes.fill_between(growths, low, high, color=COLOURS["real-light"], linewidth=0)
        axes.plot(growths, [chance.share for chance in chances], color=COLOURS["real"])
        axes.axhline(point.level.allowed, color=COLOURS["ink"], linestyle="--", linewidth=1)
        if point.growth:
            axes.axvline(point.growth, color=COLOURS["alert"], linewidth=1.4)
            label, above = growth_text(point.growth), axes.get_xaxis_transform()
            axes.text(point.growth, 1.02, label, transform=above, ha="center", va="bottom")
        axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
        axes.xaxis.set_major_formatter(lambda growth, _: percent(growth, signed=True))
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.3g}%")
        axes.set(xlabel="growth in demand", ylabel=f"share of {days}", ylim=(0, None))
        axes.grid(axis="y")

    caption = f"{days.capitalize()} with {failure}, and their 95% interval."
    caption += " The dashes mark what the level allows."
    return chart(plan, caption, draw)
