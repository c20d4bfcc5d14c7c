"""`replay`: one day of a plan in the twin."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.api.arguments import require_at_most_one, require_valid
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.output import RESULTS_FILE, Destination, json_text
from wastetwin.api.priced_plan import PricedPlan, price_given_plans
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.amounts import read_amounts
from wastetwin.twin.days import Day, calm_day, random_day, recorded_day
from wastetwin.twin.events import EventLog
from wastetwin.twin.replay import Replay, replay_day

if TYPE_CHECKING:
    import pandas as pd

_EVENTS_FILE = "events.csv"


@dataclass(frozen=True, eq=False)
class ReplayResult:
    """One day. If the plan's violations leave nothing to replay, metrics and tables are empty."""

    scenario: Scenario
    day: str  # which day it was, in words
    warnings: tuple[str, ...]
    _priced: PricedPlan = field(repr=False)
    _replay: Replay | None = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def violations(self) -> list[str]:
        return self._priced.violations

    @property
    def metrics(self) -> dict[str, float]:
        return dict(self._replay.metrics) if self._replay else {}

    @property
    def promised(self) -> dict[str, float]:
        """The plan's metrics on mean values, as `check` gives them."""
        return dict(self._priced.verdict.metrics)

    @property
    def events(self) -> "pd.DataFrame":
        """What every crew, container truck and train did, where and when."""
        return self._replay.events if self._replay else EventLog().table()

    @property
    def routes(self) -> "pd.DataFrame":
        """Each route's crew and metrics on this day, by its position in the plan."""
        from wastetwin.api import tables

        route_metrics = self._replay.route_metrics if self._replay else None
        return tables.routes(self._priced.plan, route_metrics)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "day": self.day,
            **({"metrics": self.metrics} if self._replay else {}),
            **self._priced.to_dict("promised"),
            "warnings": list(self.warnings),
        }


def replay(
    scenario: Scenario | AnyPath,
    plan: Plan | AnyPath,
    *,
    calm: bool = False,
    day: int | None = None,
    actual: AnyPath | None = None,
    seed: int = 0,
    workers: int | None = None,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
) -> ReplayResult:
    """Replay a `calm` day, a random `day` of the `seed`, or the amounts in the table `actual`.

    With none of the three it is day 1. The folder `out` gets events.csv and results.json.
    One day needs one core, however many `workers` are offered.
    """
    require_valid(day=day, seed=seed, workers=workers)
    require_at_most_one(calm=calm or None, day=day, actual=actual)
    inputs = open_inputs(scenario, overrides, [plan])
    sources = [*inputs.files, *([] if actual is None else [Path(actual)])]
    destination = Destination(out, (_EVENTS_FILE, RESULTS_FILE), sources)
    chosen = calm_day(inputs.scenario) if calm else _day(inputs, day, actual, seed)
    [priced] = price_given_plans(inputs)
    if not priced.replayable:
        return ReplayResult(inputs.scenario, chosen.label, tuple(inputs.warnings), priced, None)

    played = replay_day(inputs.scenario, priced.plan, chosen)
    inputs.warn(played.warnings)
    result = ReplayResult(inputs.scenario, chosen.label, tuple(inputs.warnings), priced, played)
    if out is None:
        return result
    events, results = played.events.to_csv(index=False), json_text(result.to_dict())
    return replace(result, files=destination.write({_EVENTS_FILE: events, RESULTS_FILE: results}))


def _day(inputs: Inputs, number: int | None, actual: AnyPath | None, seed: int) -> Day:
    if actual is not None:
        kg, warnings = read_amounts(Path(actual), inputs.scenario)
        inputs.warn(warnings)
        return recorded_day(inputs.scenario, kg)
    if number is None:
        choices = "--calm, --day and --actual choose another"
        inputs.warn([f"No day was named, so this is day 1 of seed {seed}; {choices}."])
    return random_day(inputs.scenario, int(seed), int(number or 1))
