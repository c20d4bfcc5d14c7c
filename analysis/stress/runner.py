"""Replays the days of a study: here or on a cluster, and each batch once if there is a store."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

from wastetwin.analysis.provenance import inputs_sha256
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent
from wastetwin.twin.batches import Executor, Replayer, days_per_batch, local_executor, replay_days
from wastetwin.twin.cycles import CalendarModel, daily_rises
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import Engine, prepare_model
from wastetwin.twin.many_days import ManyDays
from wastetwin.twin.period import period_of
from wastetwin.twin.store import BatchStore
from wastetwin.twin.workers import available_cores


@dataclass(frozen=True)
class Runner:
    """Only the seed and, within rounding, the engine have a bearing on the results."""

    seed: int = 0
    engine: Engine = "compiled"
    workers: int | None = None  # by default, all the cores
    progress: Progress = silent
    cluster: Executor | None = None
    store: BatchStore | None = None

    @property
    def threads(self) -> int:
        return self.workers or available_cores()


class Trial:
    """Plans that are ready to meet the same days, which are those of the first scenario."""

    def __init__(
        self, runner: Runner, scenarios: Sequence[Scenario], plans: Sequence[Plan]
    ) -> None:
        self.runner, self.pairs = runner, list(zip(scenarios, plans, strict=True))
        calendar = scenarios[0].settings.calendar
        prepare = CalendarModel if calendar else prepare_model
        self.models: list[Replayer] = [prepare(*pair, runner.engine) for pair in self.pairs]
        self.source = (daily_rises if calendar else RandomDays)(scenarios[0], runner.seed)
        self.period = period_of(scenarios[0].settings)

    def whole_batches(self, days: int) -> int:
        """The least number of days, from this up, that cuts no batch short."""
        return days + -days % days_per_batch(self.models)

    def replay(
        self, days: int, stage: str = "Replaying days", metrics: Collection[str] | None = None
    ) -> list[ManyDays]:
        if days < 1:
            raise refusal("", "days", f"{days} days cannot be replayed", "Give 1 or more.")
        report = partial(self.runner.progress, stage)
        return replay_days(self.models, self.source, days, self._executor(metrics), report, metrics)

    def _executor(self, metrics: Collection[str] | None) -> Executor:
        runner = self.runner
        executor = runner.cluster or local_executor(self.models, runner.threads)
        if not runner.store or self.source.own_law:  # no hash can vouch for a function
            return executor
        inputs = [(inputs_sha256(scenario), plan.to_json()) for scenario, plan in self.pairs]
        series = [inputs, runner.seed, runner.engine, metrics and sorted(metrics)]
        return runner.store.around(executor, series)
