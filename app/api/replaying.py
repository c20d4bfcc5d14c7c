"""`replay`: one day of a plan in the twin."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from wastetwin.analysis.provenance import Provenance, plan_sha256
from wastetwin.analysis.report.replay.command import replay_advice
from wastetwin.analysis.report.replay.cycle import DrawnCycle
from wastetwin.analysis.report.replay.explanation import Explanation, explain
from wastetwin.analysis.report.replay.study import DayStudy
from wastetwin.api.choosing_day import DayChoice, Pick
from wastetwin.api.csv_text import csv_text
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.notebook import HEADLINE_METRICS, Summarised
from wastetwin.api.output import RESULTS_FILE, Destination, json_text
from wastetwin.api.priced_plan import PricedPlan, price_given_plans
from wastetwin.api.stressing import study_of
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.engines import Engine
from wastetwin.twin.events import EventLog
from wastetwin.twin.period import period_of
from wastetwin.twin.replay import replay_day

if TYPE_CHECKING:
    import pandas as pd

_PAGE_FILE, _EVENTS_FILE = "replay.html", "events.csv"


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplayResult(Summarised):
    """One day. If the plan's violations leave nothing to replay, metrics and tables are empty."""

    scenario: Scenario
    day: str  # which day it was, in words
    day_number: int | None  # of a random day, as `day` takes it
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()
    _priced: PricedPlan = field(repr=False)
    _study: DayStudy | None = field(repr=False)
    _choice: DayChoice = field(repr=False)
    _provenance: Provenance = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def violations(self) -> list[str]:
        return self._priced.violations

    @property
    def metrics(self) -> dict[str, float]:
        return dict(self._study.replay.metrics) if self._study else {}

    @property
    def promised(self) -> dict[str, float]:
        """The plan's metrics on mean values, as `check` gives them."""
        return dict(self._priced.verdict.metrics)

    @property
    def events(self) -> "pd.DataFrame":
        """What every crew, container truck and train did, where and when."""
        return self._study.replay.events if self._study else EventLog().table()

    @property
    def routes(self) -> "pd.DataFrame":
        """Each route's crew and metrics on this day, by its position in the plan."""
        from wastetwin.api import tables

        route_metrics = self._study.replay.route_metrics if self._study else None
        return tables.routes(self._priced.scenario, self._priced.plan, route_metrics)

    @property
    def explanation(self) -> dict[str, Any]:
        """Why the day left the plan: the sentences of its `summary`, and its `findings`."""
        return self._explanation.to_dict() if self._study else {}

    @cached_property
    def _explanation(self) -> Explanation:
        assert self._study
        return explain(self._study)

    @cached_property
    def page_html(self) -> str:
        """The text of replay.html."""
        from wastetwin.analysis.report.replay.page import render_replay_page

        if not self._study:
            return ""
        study = self._provenance
        repeat = {
            "Command": replay_advice(self.scenario, "PLAN", self._choice.options(study), study),
            "Plan’s hash (SHA-256)": plan_sha256(self._priced.plan),
        }
        if self._choice.actual is not None:
            amounts = self._study.replay.day.kg.astype("<f8").tobytes()
            repeat["Amounts’ hash (SHA-256)"] = sha256(amounts).hexdigest()
        warnings = [self._without_folders(text) for text in self.warnings]
        return render_replay_page(self._study, self._explanation, study, repeat, warnings)

    def _without_folders(self, text: str) -> str:
        for path in filter(None, (self._priced.name, self._choice.actual)):
            text = text.replace(str(Path(path)), Path(path).name)
        return text

    def _chief_table(self) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame({"on mean values": self.promised, self.day: self.metrics})
        return table.filter(HEADLINE_METRICS, axis="index")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        played = {"metrics": self.metrics, "explanation": self.explanation} if self._study else {}
        return {
            "day": self.day,
            "day_number": self.day_number,
            **played,
            **self._priced.to_dict("promised"),
            "warnings": list(self.warnings),
            "provenance": asdict(self._provenance),
        }


def replay(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath,
    *,
    calm: bool = False,
    day: int | None = None,
    pick: Pick | None = None,
    actual: AnyPath | None = None,
    on: int | None = None,
    days: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    engine: Engine | None = None,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    progress: Progress = silent,
) -> ReplayResult:
    """Replay a `calm` day, a random `day` of the `seed`, or the amounts in the table `actual`.

    Or `pick` the typical, bad or worst day of a stress test of `days` days. With none of the four
    it is day 1. The folder `out` gets replay.html, events.csv and results.json.
    A calendar is replayed whole, so `day` and `days` count its cycles; `on` takes one day of it.
    """
    choice = DayChoice(
        calm=calm, number=day, pick=pick, actual=actual, on=on,
        days=days, seed=seed, workers=workers, engine=engine,
    )  # fmt: skip
    inputs = open_inputs(scenario, overrides, [plan])
    sources = [*inputs.files, *([] if actual is None else [Path(actual)])]
    destination = Destination(out, (_PAGE_FILE, _EVENTS_FILE, RESULTS_FILE), sources)
    provenance = study_of(
        inputs.scenario, seed, days if pick else 1, overrides, engine or "compiled"
    )
    replayed = _replayed_calendar if inputs.scenario.settings.calendar else _replayed
    played = replayed(inputs, choice, provenance, progress)
    result = ReplayResult(
        scenario=inputs.scenario,
        day=played.name,
        day_number=played.number,
        warnings=tuple(inputs.warnings),
        _priced=played.priced,
        _study=played.study,
        _choice=choice,
        _provenance=provenance,
    )
    if out is None or not result.metrics:
        return result
    contents = {
        _PAGE_FILE: result.page_html,
        _EVENTS_FILE: csv_text(result.events),
        RESULTS_FILE: json_text(result.to_dict()),
    }
    return replace(result, files=destination.write(contents))


class _Played(NamedTuple):
    name: str
    number: int | None
    priced: PricedPlan
    study: DayStudy | None


def _replayed(
    inputs: Inputs, choice: DayChoice, provenance: Provenance, progress: Progress
) -> _Played:
    day, study = choice.named_day(inputs), None
    [priced] = price_given_plans(inputs)
    if choice.on:
        priced.require_day(choice.on)
    if priced.replayable:
        day = day or choice.picked_day(inputs, priced.plan, provenance, progress)
        played = replay_day(inputs.scenario, priced.plan, day, choice.engine or "simpy")
        inputs.warn(played.warnings)
        study = DayStudy(inputs.scenario, priced.plan, priced.verdict, played)
    name = day.label if day else choice.pick_name(provenance)
    return _Played(name, day.number if day and day.source else None, priced, study)


def _replayed_calendar(
    inputs: Inputs, choice: DayChoice, provenance: Provenance, progress: Progress
) -> _Played:
    if choice.actual is not None and not choice.on:
        raise refusal("--actual", "", "it holds the amounts of one day", "Say which with --on DAY.")
    [priced] = price_given_plans(inputs)
    if choice.on:
        priced.require_day(choice.on)
    number, study, names = None, None, []
    if choice.pick:
        names.append(choice.pick_name(provenance, period_of(inputs.scenario.settings)))
    elif not choice.calm and choice.actual is None:
        number = choice.named_number(inputs)
    if priced.replayable:
        if choice.pick:
            number = choice.picked_number(inputs, priced.plan, provenance, progress)
        study = _cycle_study(inputs, choice, priced, number)
        inputs.warn(study.replay.warnings)
        names.append(study.replay.day.label)
        # One day of it is promised its own figures, but answers for the whole plan's violations.
        verdict = replace(study.verdict, violations=priced.verdict.violations)
        priced = PricedPlan(priced.name, study.scenario, study.plan, verdict)
    return _Played(": ".join(names), number, priced, study)


def _cycle_study(
    inputs: Inputs, choice: DayChoice, priced: PricedPlan, number: int | None
) -> DayStudy:
    cycle = DrawnCycle(inputs.scenario, priced.plan, priced.verdict, int(choice.seed), number)
    engine, recorded = choice.engine or "simpy", None
    if not choice.on:
        return cycle.study(engine)
    if choice.actual is not None:
        recorded = choice.named_day(replace(inputs, scenario=cycle.days[choice.on].scenario))
    return cycle.day_study(choice.on, engine, recorded)
