"""Which day `replay` plays, and the options that would name it again."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

from wastetwin.analysis.numbers import counted
from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.report.replay.command import pick_options
from wastetwin.analysis.stress import stress_plans
from wastetwin.api.arguments import require_at_most_one, require_valid
from wastetwin.api.inputs import AnyPath, Inputs
from wastetwin.scenarios.faults import Fault, raise_if_any, suggest
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.progress import Progress
from wastetwin.scenarios.read.amounts import read_amounts
from wastetwin.twin.days import Day, calm_day, random_day, recorded_day
from wastetwin.twin.engines import Engine
from wastetwin.twin.period import period_of

Pick = Literal["typical", "bad", "worst"]
_PICK_NAMES = {
    "typical": "a typical {day} (the median cost of {days})",
    "bad": "a bad {day} (the 95th percentile of {days})",
    "worst": "the worst of {days}",
}


@dataclass(frozen=True, kw_only=True)
class DayChoice:
    """The options of `replay`. Making one raises InputError if they do not fit together."""

    calm: bool
    number: int | None
    pick: Pick | None
    actual: AnyPath | None
    days: int | None
    seed: int
    workers: int | None
    engine: Engine | None
    on: int | None = None  # the day of a calendar

    def __post_init__(self) -> None:
        require_valid(
            day=self.number, on=self.on, days=self.days, seed=self.seed, workers=self.workers
        )
        require_at_most_one(
            calm=self.calm or None, day=self.number, pick=self.pick, actual=self.actual
        )
        choices = {
            "--pick": (self.pick, get_args(Pick)),
            "--engine": (self.engine, get_args(Engine)),
        }
        faults = [
            Fault(option, "", f"{given!r} is not allowed", suggest(str(given), known))
            for option, (given, known) in choices.items()
            if given is not None and given not in known
        ]
        if self.days is not None and self.pick is None:
            remedy = "Add --pick typical, bad or worst. For one day by its number, give --day."
            faults.append(Fault("--days", "", "this is how many days to pick from", remedy))
        raise_if_any(faults)

    def named_day(self, inputs: Inputs) -> Day | None:
        """None if it has yet to be picked."""
        if self.pick:
            return None
        if self.calm:
            return calm_day(inputs.scenario)
        if self.actual is not None:
            kg, warnings = read_amounts(Path(self.actual), inputs.scenario, self.on)
            inputs.warn(warnings)
            return recorded_day(inputs.scenario, kg)
        return random_day(inputs.scenario, int(self.seed), self.named_number(inputs))

    def named_number(self, inputs: Inputs) -> int:
        if self.number is None:
            day = period_of(inputs.scenario.settings)
            others = "--calm, --day, --pick and --actual choose another"
            inputs.warn([f"No {day} was named, so this is {day} 1 of seed {self.seed}; {others}."])
        return int(self.number or 1)

    def picked_day(self, inputs: Inputs, plan: Plan, study: Provenance, progress: Progress) -> Day:
        number = self.picked_number(inputs, plan, study, progress)
        day = random_day(inputs.scenario, study.seed, number)
        return replace(day, label=f"{self.pick_name(study)}: {day.label}")

    def picked_number(
        self, inputs: Inputs, plan: Plan, study: Provenance, progress: Progress
    ) -> int:
        """By the very stress test that `stress` would run."""
        assert self.pick
        engine = self.engine or "compiled"
        [summary] = stress_plans(
            inputs.scenario, [plan], study.days, study.seed, self.workers, progress, engine
        )
        return summary.notable_days[self.pick]

    def pick_name(self, study: Provenance, period: str = "day") -> str:
        assert self.pick
        return _PICK_NAMES[self.pick].format(day=period, days=counted(study.days, period))

    def options(self, study: Provenance) -> list[str]:
        return [*self._of_the_draw(study), *(["--on", str(self.on)] if self.on else [])]

    def _of_the_draw(self, study: Provenance) -> list[str]:
        """A file goes by its name alone."""
        if self.pick:
            return pick_options(self.pick, study)
        if self.actual is not None:
            return ["--actual", Path(self.actual).name]
        return (
            ["--calm"] if self.calm else ["--day", str(self.number or 1), "--seed", str(self.seed)]
        )
