"""What a calibration found: in words, as rows for files, and for JSON."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from wastetwin.analysis.calibration.fit import Check, Fit
from wastetwin.analysis.calibration.panel import date_text
from wastetwin.analysis.numbers import counted, percent, plain_text
from wastetwin.scenarios.read.history import History

FAIR_COVERAGE = (0.85, 0.95)
_LEAST_JUDGED = 100  # values; with fewer, chance alone often takes a right fit out of that range


@dataclass(frozen=True, eq=False)
class Calibration:
    history: History
    fit: Fit
    check: Check | None
    uncertainty: dict[str, Any]  # the keys of that table
    levels: dict[str, float]  # by series, a visit; in kg, or in containers for unweighed sensors
    stop_levels_kg: dict[str, float]  # empty unless they can be told
    kg_per_value: float | None  # None if the values cannot be turned into kg
    steps: list[str]
    warnings: list[str]

    def verdict(self) -> str:
        if not self.check:
            return "The history is too short to check the fit on its last quarter."
        check, (least, most) = self.check, FAIR_COVERAGE
        opinion = "which is as it should be"
        if len(check.panel) < _LEAST_JUDGED:
            opinion = "but they are too few to judge by"
        elif not least <= check.coverage <= most:
            opinion = (
                f"so the fit shows too {'little' if check.coverage < least else 'much'} variation"
            )
        return (
            f"Of the {counted(len(check.panel), 'value')} held out, from "
            f"{date_text(check.panel.day.min())} on, {check.coverage:.1%} fell in the 90% band "
            f"({check.below.mean():.1%} below it and {check.above.mean():.1%} above), {opinion}."
        )

    def edge_note(self) -> str:
        if not self.check or self.check.coverage_with_edges < self.check.coverage + 0.005:
            return ""
        return (
            "Values on the band's edge, such as zeros, count in part. Counted as inside, they make "
            f"it {self.check.coverage_with_edges:.1%}."
        )

    def findings(self) -> str:
        variation, subject = self.fit.variation, self.history.subject
        if not self.fit.misfits:
            return f"A date's total varies by {percent(variation.day_cv)} about its mean."
        own = "as a Poisson count"
        if variation.law != "poisson":
            own = f"by {percent(variation.own_cv)}, most like a {variation.law} law"
        near = f", and neighbours {percent(variation.neighbourhood_cv)} more"
        return (
            f"On its own, a {subject} varies {own}. All share a variation of "
            f"{percent(variation.day_cv)} from day to day{near * bool(variation.neighbourhood_cv)}."
            f"{self._conversion()}"
        )

    def _conversion(self) -> str:
        """The settings are for one visit to one stop, and the history may be of days or routes."""
        variation = self.fit.variation
        law, cv = self.uncertainty["demand"], self.uncertainty["demand_cv"]
        if law == variation.law and (law == "poisson" or cv == round(variation.own_cv, 3)):
            return ""
        return f" For one visit to one stop, the settings make that {percent(cv)} and a {law} law."

    def recorded_days(self) -> Iterator[tuple[str, str, float]]:
        """Date, stop and kg, if the history has the amounts of single visits."""
        history = self.history
        if history.subject == "stop" and history.measure == "amount" and not history.monthly:
            panel, names = self.fit.panel, history.names
            rows = zip(
                panel.day.tolist(), panel.series.tolist(), panel.values.tolist(), strict=True
            )
            dates = {day: date_text(day) for day in np.unique(panel.day).tolist()}
            yield from ((dates[day], names[series], kg) for day, series, kg in sorted(rows))

    def fill_rates(self) -> Iterator[tuple[str, float, float, float, float]]:
        """Name, lon, lat, kg a day and capacity of each sensor, if its container's kg are known."""
        history, full_kg = self.history, self.kg_per_value
        if full_kg and history.measure != "amount":
            rows = zip(history.names, history.positions, self.fit.means.levels, strict=True)
            for name, (lon, lat), level in rows:
                if level >= 0:
                    yield name, lon, lat, level * full_kg, full_kg

    def to_dict(self) -> dict[str, Any]:
        check, means = self.check, self.fit.means
        return {
            "summary": plain_text(f"{self.findings()} {self.verdict()} {self.edge_note()}").strip(),
            "subject": self.history.subject,
            "values": len(self.fit.panel),
            "series": len(self.levels),
            "level_unit": "kg" if self.kg_per_value else "containers",
            "variation": asdict(self.fit.variation),
            "misfits": self.fit.misfits,
            "seen": {
                "weekdays": means.weekdays.seen.tolist(),
                "months": means.months.seen.tolist(),
            },
            "check": check
            and {
                "from": date_text(check.panel.day.min()),
                "values": len(check.panel),
                "unforeseen": check.unforeseen,
                "coverage": check.coverage,
                "coverage_with_edges": check.coverage_with_edges,
                "below": float(check.below.mean()),
                "above": float(check.above.mean()),
            },
        }
