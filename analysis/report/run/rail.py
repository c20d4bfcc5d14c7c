"""Rail against road only. Both meet the same days, so each day gives one paired difference."""

from dataclasses import dataclass

import numpy as np

from wastetwin.analysis.numbers import counted, mass
from wastetwin.analysis.report.parts.charts import Figure, histogram
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.study import Alternative, RunStudy, difference
from wastetwin.scenarios.arrays import Floats
from wastetwin.twin.statistics import Estimate, estimate

_COMPARED = (
    *("cost", "co2_kg", "accidents", "rail_accidents", "haul_road_km"),
    *("by_rail_kg", "by_road_kg", "at_station_kg", "at_facility_kg"),
)
_WAITING = ("at_station_kg", "at_facility_kg")
_NOTABLE_WAITING_SHARE = 0.01  # of the waste collected


@dataclass(frozen=True)
class RailComparison:
    study: RunStudy
    road: Alternative

    @classmethod
    def of(cls, study: RunStudy) -> "RailComparison | None":
        """None unless the plan runs a train and has a road-only alternative."""
        return cls(study, study.road_only) if study.runs_trains and study.road_only else None

    def daily_changes(self, metric: str) -> Floats:
        """With rail, less by road only."""
        days = zip(self.study.stress.daily[metric], self.road.stress.daily[metric], strict=True)
        return np.array([difference(rail, road) for rail, road in days])

    def change(self, metric: str) -> Estimate:
        return estimate(self.daily_changes(metric))

    def direction(self, metric: str) -> int:
        """1 if rail raises the metric, -1 if it lowers it, and 0 if the days do not show which."""
        low, high = self.change(metric).ci95
        return 0 if self.study.anecdotal else (low > 0) - (high < 0)

    def summary(self) -> str:
        day = self.study.period
        if self.study.anecdotal:
            return f"One {day} cannot show whether rail does better than road only."
        cost = self._effect("cost", f"saves {{}} a {day}", f"costs {{}} a {day} more", "cost")
        co2 = self._effect("co2_kg", "emits {} less CO₂", "emits {} more CO₂", "CO₂")
        return f"Against road only, rail {cost} and {co2}."

    def _effect(self, metric: str, lower: str, higher: str, noun: str) -> str:
        change, direction = self.change(metric), self.direction(metric)
        if not direction:
            return f"makes no {'clear ' if change.sd else ''}difference to {noun}"
        amount = self.study.measure(metric).amount(abs(change.mean))
        return (higher if direction > 0 else lower).format(amount)

    def caveats(self) -> list[str]:
        """Why the two may not be like for like."""
        notes = []
        if not self.road.verdict.feasible:
            broken = counted(len(self.road.verdict.violations), "rule")
            notes.append(f"The road-only plan breaks {broken}, so it could not be run as it is.")
        waiting_kg = sum(self.change(metric).mean for metric in _WAITING)
        if abs(waiting_kg) > _NOTABLE_WAITING_SHARE * self.study.realised("collected_kg"):
            slower = "with rail" if waiting_kg > 0 else "by road only"
            notes.append(
                f"The two do not deliver the same: {slower}, {mass(abs(waiting_kg))} more "
                "is still waiting when the day ends, and its onward journey is not counted."
            )
        return notes

    def table(self) -> Table:
        columns = [
            words(f"A {self.study.period}"),
            *map(Column, ("With rail", "Road only", "Change")),
        ]
        if self.study.has_intervals:
            columns.append(Column("95% interval", "of the change"))
        both = self.study.stress.metrics, self.road.stress.metrics
        metrics = [name for name in _COMPARED if any(plan[name].mean for plan in both)]
        caption = "The same collection on the same days, hauled in two ways"
        return Table(caption, columns, [self._row(metric) for metric in metrics])

    def _row(self, metric: str) -> Row:
        measure, change = self.study.measure(metric), self.change(metric)
        means = self.study.realised(metric), self.road.stress.metrics[metric].mean
        cells = [measure.title, *(measure.figure(mean, max(means)) for mean in means)]
        cells.append(measure.figure(change.mean, max(means), signed=True))
        if self.study.has_intervals:
            cells.append(measure.interval(change.ci95, max(means), signed=True))
        return Row(cells)

    def chart(self) -> Figure | None:
        """None where the difference in cost is the same every day."""
        changes = self.daily_changes("cost")
        if not difference(changes.max(), changes.min()):
            return None
        caption = f"Rail is cheaper on {(changes < 0).sum():,} of {self.study.replays}."
        title, unit = "Cost with rail, less road only", self.study.money.daily_unit
        return histogram(title, caption, changes, unit, ("no change", 0), self.study.period)
