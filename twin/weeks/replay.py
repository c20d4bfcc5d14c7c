"""Plays runs of weeks under a policy. Each working day is an ordinary day of either engine."""

from dataclasses import dataclass
from operator import methodcaller

import numpy as np

from wastetwin.scenarios import ledger
from wastetwin.scenarios.arrays import Bools, Floats, Ints
from wastetwin.scenarios.model.scenario import SLACK_KG, Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.weeks.policy import Morning, Policy, Work
from wastetwin.twin.weeks.runs import Run, Span
from wastetwin.twin.workers import run_in_threads

# What is counted at each stop. Fill is a share of the capacity, and is summed over `gauged_visits`.
STOP_COUNTS = (
    *("generated_kg", "stock_change_kg", "visits", "missed_visits", "gauged_visits", "fill"),
    *("overflowing_visits", "overflow_days", "overflow_kg"),
)
FILL_EDGES = np.append(np.linspace(0, 1, 11), np.inf)  # the last class is the overflowing bins
# Of the ledger's: those that a single day cannot know, or that mean nothing once added up.
_NOT_SUMMED = ("generated_kg", "carried_in_kg", *ledger.NOT_ADDITIVE)
DAY_METRICS = tuple(name for name in ledger.METRICS if name not in _NOT_SUMMED)


@dataclass(frozen=True, eq=False)
class Weeks:
    """The days that count, of every run of one policy."""

    span: Span
    daily: dict[str, Floats]  # (runs, days): DAY_METRICS, and STOP_COUNTS over all stops
    by_stop: dict[str, Floats]  # STOP_COUNTS over all runs
    fills: Ints  # the visits in each class of FILL_EDGES
    warnings: tuple[str, ...]

    def per_week(self, metric: str) -> Floats:
        """For each run."""
        return np.asarray(7 * self.daily[metric].mean(axis=1))


def replay_weeks(
    scenario: Scenario,
    policy: Policy,
    span: Span,
    seed: int = 0,
    workers: int = 1,
    progress: Progress = silent,
    stage: str = "Replaying weeks",
) -> Weeks:
    """Every policy meets the same days, on either engine and with any number of workers."""
    runs = [_Bins(Run(scenario, span, seed, number), policy) for number in range(span.runs)]
    for day in range(span.all_days):  # side by side, so that Ctrl-C waits for one day at most
        progress(stage, day / span.all_days)
        list(run_in_threads(methodcaller("play", day), runs, workers))
    return Weeks(
        span,
        {name: np.array([it.daily[name] for it in runs]) for name in runs[0].daily},
        {name: np.sum([it.by_stop[name] for it in runs], axis=0) for name in STOP_COUNTS},
        np.sum([it.fills for it in runs], axis=0),
        tuple(dict.fromkeys(warning for it in runs for warning in it.warnings)),
    )


class _Bins:
    """The state of one run, and its books."""

    def __init__(self, run: Run, policy: Policy) -> None:
        self.run, self.policy, self.capacity_kg = run, policy, run.capacity_kg
        opening_days, kg_per_day = policy.opening_days(run), run.kg_per_day
        self.level_kg, self.waited_days = opening_days * kg_per_day, opening_days.astype(np.int64)
        self.written_off_kg = np.zeros(len(kg_per_day))  # of the level, where no crew ever comes
        self.daily = {name: np.zeros(run.span.days) for name in (*DAY_METRICS, *STOP_COUNTS)}
        self.by_stop = {name: np.zeros(len(kg_per_day)) for name in STOP_COUNTS}
        self.fills = np.zeros(len(FILL_EDGES) - 1, np.int64)
        self.warnings: dict[str, None] = {}

    def play(self, day: int) -> None:
        """The night's waste arrives, the bins are looked at, and then the crews go out."""
        eve_kg, rise_kg = self.level_kg, self.run.rise_kg(day)
        found_kg = eve_kg + rise_kg
        self.level_kg, self.waited_days = found_kg.copy(), self.waited_days + 1
        due, emptied = np.zeros((2, len(found_kg)), bool)
        metrics: dict[str, float] = {}
        if work := self.policy.work(Morning(self.run, day, found_kg, self.waited_days)):
            metrics = self._drive(day, work)
            due[work.stops] = True
            emptied[work.stops] = work.routed & (self.level_kg[work.stops] <= SLACK_KG)
            self.waited_days[emptied] = 0
        if (row := day - self.run.span.warm_up_days) < 0:
            return
        for name in DAY_METRICS if metrics else ():
            self.daily[name][row] = metrics[name]
        counts = {"generated_kg": rise_kg, "stock_change_kg": self.level_kg - eve_kg}
        counts |= {"visits": emptied, "missed_visits": due & (self.level_kg > SLACK_KG)}
        for name, values in (counts | self._gauge(rise_kg, found_kg, emptied)).items():
            self.by_stop[name] += values
            self.daily[name][row] = values.sum()

    def _drive(self, day: int, work: Work) -> dict[str, float]:
        """Waste that is never fetched is priced once, or a week would cost more in a longer run."""
        found_kg = (self.level_kg - self.written_off_kg)[work.stops]
        met = self.run.source.day_finding(self.run.day_number(day), found_kg)
        metrics, _, left_kg = work.model.play(met)
        self.level_kg[work.stops] = self.written_off_kg[work.stops] + left_kg
        abandoned = work.stops[~self.policy.served[work.stops]]
        self.written_off_kg[abandoned] = self.level_kg[abandoned]
        self.warnings |= dict.fromkeys(work.model.plan.warnings)
        return metrics

    def _gauge(self, rise_kg: Floats, found_kg: Floats, emptied: Bools) -> dict[str, Floats]:
        """A stop of no known capacity never overflows, and has no fill."""
        known = np.isfinite(self.capacity_kg)
        excess_kg = np.where(known, found_kg - self.capacity_kg, 0.0)
        overflowing, gauged = excess_kg > SLACK_KG, emptied & known
        fill = np.where(gauged, found_kg / self.capacity_kg, 0.0)
        classes = np.where(overflowing, np.inf, np.minimum(fill, 1 - 1e-9))
        self.fills += np.histogram(classes[gauged], FILL_EDGES)[0]
        return {
            "gauged_visits": gauged * 1.0,
            "fill": fill,
            "overflowing_visits": (overflowing & emptied) * 1.0,
            "overflow_days": overflowing * 1.0,
            "overflow_kg": np.where(overflowing, np.minimum(rise_kg, excess_kg), 0.0),
        }
