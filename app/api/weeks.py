"""`weeks`: a calendar over weeks of filling bins, and what fill sensors would be worth."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wastetwin.analysis.provenance import Provenance, provenance_of
from wastetwin.api.arguments import flag_of, is_within, require_valid
from wastetwin.api.csv_text import csv_text
from wastetwin.api.inputs import AnyPath, Overrides, open_inputs
from wastetwin.api.notebook import HEADLINE_METRICS, Summarised
from wastetwin.api.output import RESULTS_FILE, Destination, json_text
from wastetwin.api.priced_plan import PricedPlan, price
from wastetwin.scenarios.calendar.needs import calendar_of, needs_of
from wastetwin.scenarios.calendar.patterns import gaps
from wastetwin.scenarios.checker.verdict import stops_on_no_route
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.engines import Engine, require_engine
from wastetwin.twin.weeks.runs import Span
from wastetwin.twin.workers import available_cores

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from wastetwin.analysis.weeks.study import WeeksStudy

_REPORT_FILE, _STOPS_FILE = "weeks.html", "weeks-stops.csv"
_RUNS, _WEEKS, _WARM_UP_WEEKS = 8, 12, 4
_MORNING_ITERATIONS = 300
_MOST_DAYS = 1_000_000  # of all runs together
# Option: (least, most).
_RANGES = {"risk": (1e-6, 0.5), "sensor_error": (0, 1), "overflow_cost": (0, LARGEST)}


@dataclass(frozen=True, eq=False)
class WeeksResult(Summarised):
    """Figures are per week. The policies are `calendar` and, if asked for, `sensors`."""

    scenario: Scenario
    warnings: tuple[str, ...]
    _priced: PricedPlan = field(repr=False)
    _study: "WeeksStudy | None" = field(repr=False)  # None if the plan cannot be driven
    _provenance: Provenance = field(repr=False)
    report_html: str = field(default="", repr=False)
    files: tuple[Path, ...] = ()

    @property
    def feasible(self) -> bool:
        return self._priced.verdict.feasible

    @property
    def worth(self) -> float | None:
        """Of a sensor, per bin and year."""
        study = self._study
        return study.worth_a_year(per_bin=True).mean if study and study.sensors else None

    @property
    def summary(self) -> "pd.DataFrame":
        """The `mean`, `low` and `high` of each policy and metric, and of their paired `change`."""
        import pandas as pd

        means = {**self._study.means, "change": self._study.changes} if self._study else {}
        rows = [
            (policy, name, it.mean, *it.ci95)
            for policy, own in means.items()
            for name, it in own.items()
        ]
        table = pd.DataFrame(rows, columns=["policy", "metric", "mean", "low", "high"])
        return table.set_index(["policy", "metric"]).sort_index()

    @property
    def stops(self) -> "pd.DataFrame":
        """A row for each policy and stop."""
        import pandas as pd

        return pd.DataFrame(self._study.stop_rows() if self._study else ())

    @property
    def daily(self) -> "pd.DataFrame":
        """A row for each policy, run and day after the warm-up. Day 1 of a run is a Monday."""
        import pandas as pd

        if not (study := self._study):
            return pd.DataFrame()
        runs = range(1, study.span.runs + 1)
        days = range(study.span.warm_up_days + 1, study.span.all_days + 1)
        index = pd.MultiIndex.from_product([runs, days], names=["run", "day"])
        tables = {
            policy: pd.DataFrame({name: it.ravel() for name, it in own.daily.items()}, index)
            for policy, own in study.weeks.items()
        }
        return pd.concat(tables, names=["policy"]).reset_index()

    def plot_daily(self, metric: str = "cost", *, ax: "Axes | None" = None) -> "Figure":
        """A `metric` from day to day under each policy, on `ax` or in a new figure."""
        from wastetwin.api import figures

        return figures.day_by_day(self.scenario, self.daily, metric, ax)

    def _chief_table(self) -> "pd.DataFrame":
        table = self.summary
        return table[table.index.isin([*HEADLINE_METRICS, "overflow_kg"], "metric")]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from wastetwin.analysis.numbers import plain_text
        from wastetwin.analysis.weeks.wording import findings, headline

        document = {"feasible": self.feasible, "violations": self._priced.violations}
        if study := self._study:
            summary = plain_text(" ".join([headline(study), *findings(study)]))
            document |= {"summary": summary, **study.to_dict()}
        return document | {"warnings": list(self.warnings), "provenance": asdict(self._provenance)}


def weeks(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath,
    *,
    sensors: bool = False,
    out: AnyPath | None = None,
    runs: int | None = None,
    weeks: int | None = None,
    warm_up: int | None = None,
    risk: float | None = None,
    rhythm: bool | None = None,
    sensor_error: float | None = None,
    longest_gap: int | None = None,
    overflow_cost: float | None = None,
    iterations: int | None = None,
    engine: Engine = "compiled",
    overrides: Overrides | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> WeeksResult:
    """Replay a calendar for independent `runs` of so many `weeks`, after `warm_up` weeks each.

    With `sensors`, a rule that chooses bins and routes each morning meets the same days.
    The folder `out` gets weeks.html, results.json and weeks-stops.csv.
    """
    from wastetwin.analysis.report.weeks_report import render_weeks_report
    from wastetwin.analysis.weeks import wording
    from wastetwin.analysis.weeks.study import Sensors, study_weeks

    lengths = {"runs": runs, "weeks": weeks, "warm_up": warm_up}
    terms = {"risk": risk, "sensor_error": sensor_error, "overflow_cost": overflow_cost}
    counts = {"longest_gap": longest_gap, "iterations": iterations}
    require_valid(seconds=None, move_cost=None, seed=seed, workers=workers, **lengths, **counts)
    _require_terms(sensors, terms | counts, rhythm)
    require_engine(engine)
    inputs = open_inputs(scenario, overrides, [plan])
    town, [given] = inputs.scenario, inputs.plans
    span = _span(town, runs, weeks, warm_up)
    destination = Destination(out, (_REPORT_FILE, RESULTS_FILE, _STOPS_FILE), inputs.files)
    priced = price(inputs.names[0], town, given)
    provenance = provenance_of(town, int(seed), span.runs * span.days, overrides=overrides)
    if not priced.replayable:
        return WeeksResult(town, tuple(inputs.warnings), priced, None, provenance)
    wanted = None
    if sensors:
        _require_sensed_stops(town, given, longest_gap)
        steps, error = iterations or _MORNING_ITERATIONS, sensor_error or 0.0
        wanted = Sensors(steps, risk, rhythm, error, longest_gap, overflow_cost or 0.0)
    if weeks and span.days != 7 * weeks:
        inputs.warn([f"Each run counts {span.days} days, which make whole horizons."])
    inputs.warn(wording.left_out(town, given))
    threads = workers or available_cores()
    study = study_weeks(town, given, span, wanted, int(seed), engine, threads, progress)
    inputs.warn(wording.cautions(study))
    repeat = _options(sensors, rhythm, lengths | terms | counts)
    page = render_weeks_report(study, provenance, repeat, inputs.warnings)
    result = WeeksResult(town, tuple(inputs.warnings), priced, study, provenance, page)
    if not result.feasible:
        return result
    texts = {_REPORT_FILE: page, RESULTS_FILE: json_text(result.to_dict())}
    return replace(result, files=destination.write(texts | {_STOPS_FILE: csv_text(result.stops)}))


def _options(
    sensors: bool, rhythm: bool | None, figures: Mapping[str, float | None]
) -> dict[str, str]:
    switches = {"--sensors": sensors, "--rhythm": rhythm, "--no-rhythm": rhythm is False}
    given = [flag for flag, is_set in switches.items() if is_set]
    given += [f"{flag_of(name)} {it:g}" for name, it in figures.items() if it is not None]
    return {"Options": " ".join(given)} if given else {}


def _require_terms(sensors: bool, terms: Mapping[str, object], rhythm: object) -> None:
    faults = []
    if not (rhythm is None or (sensors and isinstance(rhythm, bool))):
        remedy = "Give True or False." if sensors else "Add --sensors."
        faults.append(Fault("--rhythm", "", "it is a switch of the sensor-led rule", remedy))
    for name, value in terms.items():
        least, most = _RANGES.get(name, (1, LARGEST))
        if value is None:
            continue
        if not sensors:
            faults.append(
                Fault(flag_of(name), "", "it is for the sensor-led rule", "Add --sensors.")
            )
        elif not is_within(value, least, most):
            remedy = f"Give a number from {least:g} to {most:g}."
            faults.append(Fault(flag_of(name), "", f"{value!r} is not allowed", remedy))
    raise_if_any(faults)


def _span(scenario: Scenario, runs: int | None, weeks: int | None, warm_up: int | None) -> Span:
    """Whole horizons count, or some of the calendar's days would weigh more than others."""
    horizon, months = calendar_of(scenario).days, scenario.settings.uncertainty.month_factors
    days = -(-7 * (weeks or _WEEKS) // horizon) * horizon
    warm_up_days = max(7 * _WARM_UP_WEEKS, horizon) if warm_up is None else 7 * warm_up
    span = Span(int(runs or _RUNS), int(warm_up_days), int(days), seasonal=bool(months))
    if span.runs * span.all_days > _MOST_DAYS:
        problem = f"that makes {span.runs * span.all_days:,} days"
        raise refusal("--runs and --weeks", "", problem, f"Keep to {_MOST_DAYS:,}.")
    return span


def _require_sensed_stops(scenario: Scenario, plan: Plan, longest_gap: int | None) -> None:
    needs, unserved = needs_of(scenario), stops_on_no_route(scenario, plan)
    sensed = np.setdiff1d(np.flatnonzero(np.isfinite(needs.capacity_kg)), unserved)
    if not len(sensed):
        remedy = "Give the stops capacity_kg, or the streams bin_m3 and density_kg_per_m3."
        if np.isfinite(needs.capacity_kg).any():
            remedy = "Sensors replace a calendar's visits: give a plan that visits those stops."
        raise refusal("--sensors", "", "the plan serves no stop of known capacity", remedy)
    least = max(max(gaps(it, needs.days)) for it in {needs.allowed[stop] for stop in sensed})
    if longest_gap and longest_gap < least:
        problem = f"some stop's allowed days lie {least} days apart"
        raise refusal("--longest-gap", "", problem, f"Give {least} or more.")
