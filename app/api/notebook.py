"""What results have in common in a notebook: a summary, and a map of their plan."""

from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from wastetwin.api.priced_plan import PricedPlan

HEADLINE_METRICS = ("cost", "km", "co2_kg", "collected_kg", "unserved_kg", "overtime_min")
_MOST_ROWS, _MOST_REMARKS = 24, 5


class Summarised(ABC):
    """A notebook shows the chief table, what is amiss, and what else the result holds."""

    @abstractmethod
    def _chief_table(self) -> "pd.DataFrame": ...

    def _repr_html_(self) -> str:
        title = [f"<b>{type(self).__name__}</b>"]
        if scenario := getattr(self, "scenario", None):
            title.append(f"{escape(scenario.settings.name)}, {len(scenario.stops):,} stops")
        if not getattr(self, "feasible", True):
            title.append("<b>infeasible</b>")
        if not getattr(self, "met", True):
            title.append("<b>the level is not met</b>")
        parts = [f"<p>{' · '.join(title)}</p>"]
        for name in ("violations", "warnings"):
            parts.append(_remarks(name, list(getattr(self, name, ()))))
        if not (table := self._chief_table()).empty:
            parts.append(table.to_html(na_rep="", float_format=_rounded, max_rows=_MOST_ROWS))
        return "".join([*parts, f"<p><small>{', '.join(self._members())}</small></p>"])

    def _members(self) -> list[str]:
        names = [it for it in dir(self) if not it.startswith("_")]
        return [it + "()" * callable(getattr(type(self), it, None)) for it in names]


class Mapped(ABC):
    @abstractmethod
    def _mapped(self) -> "PricedPlan | None": ...

    def plot_routes(self, day: int | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """A map of the plan, or of one `day` of a calendar, on `ax` or in a new figure."""
        from wastetwin.api.figure_map import routes_map

        return routes_map(self._mapped(), day, ax)


def _remarks(kind: str, texts: list[str]) -> str:
    shown = texts[:_MOST_REMARKS]
    if more := len(texts) - len(shown):
        shown.append(f"and {more:,} more in {kind}")
    return f"<ul>{''.join(f'<li>{escape(it)}</li>' for it in shown)}</ul>" if texts else ""


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
