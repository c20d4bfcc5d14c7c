"""What each case does to a plan, and how bad days grow with demand."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from wastetwin.analysis.measures import measure
from wastetwin.analysis.numbers import percent
from wastetwin.analysis.report.parts.charts import Figure, chance_bars, change_bars, chart
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.stress.breaking import BreakingPoint
from wastetwin.analysis.stress.study import CaseResult
from wastetwin.analysis.stress.wording import growth_text
from wastetwin.twin.levels import SERVICES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 10
_LONGEST_LABEL = 24
_FAILURES = {"planned_waste_left": "waste left on a route", "overtime": "overtime"}


def case_charts(
    cases: Sequence[CaseResult], plans: Sequence[str], currency: str
) -> Iterator[Figure]:
    """For each plan, what the cases add to its cost and how often they make it fail."""
    base, *others = cases
    unit, days = measure("cost", currency, base.period).daily_unit, f"{base.period}s"
    for number, plan in enumerate(plans if others else ()):
        added = {case.name: case.cells[number].against_base["cost"].mean for case in others}
        largest = sorted(others, key=lambda case: -abs(added[case.name]))[:_MOST_BARS]
        shown = {_label(case.name, rank): case for rank, case in enumerate(largest, 1)}
        whose = f": {plan}" * (len(plans) > 1)
        which = "each case" if len(largest) == len(others) else f"the {_MOST_BARS} largest cases"
        bars = {label: added[case.name] for label, case in shown.items()}
        yield change_bars(
            f"Added cost{whose}", f"The change in the mean under {which}.", bars, unit
        )
        for event, title in _FAILURES.items():
            chances = {label: case.cells[number].chances[event] for label, case in shown.items()}
            heading = f"{days.capitalize()} with {title}{whose}"
            yield chance_bars(heading, "Each with its 95% interval.", chances, base.period)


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
    return chart(f"As demand grows: {plan}", caption, draw)
