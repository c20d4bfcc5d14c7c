"""Checks the options of `sensitivity`, fills in their defaults, and writes them out again."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from wastetwin.analysis.sensitivity.choices import DEFAULTS, Chooser, Value, default_sweeps
from wastetwin.analysis.sensitivity.study import PARTS, Design
from wastetwin.api.objectives import metrics_of
from wastetwin.optim.budget import Budget
from wastetwin.scenarios.faults import Fault, raise_if_any, suggest
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

# Names, or for each name its values; None stands for the default range.
Wanted: TypeAlias = str | Iterable[str] | Mapping[str, Iterable[Value] | None]

_QUICK_PARTS = ("tornado", "sweeps")  # the others would need thousands of searches
_FIRST_PLAN_EFFORT = 8  # times that of the search at one point


@dataclass
class Request:
    """Raises InputError with every fault, before any long work."""

    scenario: Scenario
    metric: str
    factors: Wanted | None
    sweeps: Wanted | None
    parts: str | Iterable[str] | None
    replan: bool
    samples: int | None
    days: int | None

    def __post_init__(self) -> None:
        usual = _QUICK_PARTS if self.replan else PARTS
        self._parts = list(_by_name(usual if self.parts is None else self.parts))
        self._wanted = {
            "--factor": {} if self.factors is None else _by_name(self.factors),
            "--sweep": {} if self.sweeps is None else _by_name(self.sweeps),
        }
        chooser = Chooser(self.scenario)
        self._factors = chooser.factors(self._wanted["--factor"] or {DEFAULTS: None})
        self._sweeps = chooser.sweeps(self._wanted["--sweep"])
        raise_if_any([*chooser.faults, *self._faults_of_parts(), *self._faults_of_figures()])

    def _faults_of_parts(self) -> Iterator[Fault]:
        for part in self._parts:
            if part not in PARTS:
                yield Fault(
                    "--parts", str(part), "there is no such part", suggest(str(part), PARTS)
                )
        if not self._parts:
            yield Fault("--parts", "", "there are none", f"Give some of: {', '.join(PARTS)}.")
        if self._wanted["--sweep"] and "sweeps" not in self._parts:
            yield Fault("--sweep", "", "--parts leaves the sweeps out", "Add sweeps to --parts.")
        if self._wanted["--factor"] and self._parts == ["sweeps"]:
            yield Fault("--factor", "", "sweeps take no factors", "Use --sweep, or add a part.")

    def _faults_of_figures(self) -> Iterator[Fault]:
        settings = self.scenario.settings
        known = metrics_of(self.scenario)
        if self.metric not in known:
            problem = "the scenario has no such metric"
            yield Fault("--metric", str(self.metric), problem, suggest(str(self.metric), known))
        if self.samples and int(self.samples).bit_count() != 1:
            remedy = "Sobol's sequence needs a power of two, such as 128 or 256."
            yield Fault("--samples", "", f"{self.samples} is not allowed", remedy)
        if self.days and self.days < (least := 2 * settings.uncertainty.run_days):
            problem = f"{self.days} is too few to tell an effect from noise"
            yield Fault("--days", "", problem, f"Give at least {least}.")

    @property
    def day_count(self) -> int:
        """By default 200, and at least ten whole runs."""
        run_days = self.scenario.settings.uncertainty.run_days
        return int(self.days or run_days * max(-(-200 // run_days), 10))

    def design(self, plan: Plan) -> Design:
        stop_count = len(self.scenario.stops)
        return Design(
            parts=tuple(part for part in PARTS if part in self._parts),
            factors=tuple(self._factors),
            sweeps=tuple(self._sweeps or default_sweeps(self.scenario, plan)),
            replan=bool(self.replan),
            samples=int(self.samples or (128 if stop_count <= 1000 else 64)),
        )

    def options(self, design: Design, budget: Budget | None, searches: int) -> str:
        """What repeats the study on the command line. `budget` is the user's own, if any."""
        words = ["--metric", self.metric, "--parts", ",".join(design.parts)]
        words += ["--replan"] * design.replan
        for option, between in (("--factor", ".."), ("--sweep", ",")):
            for name, values in self._wanted[option].items():
                words += [option, f"{name}={between.join(map(str, values))}" if values else name]
        words += ["--samples", str(design.samples), "--searches", str(searches)]
        if budget:
            effort = budget.iterations or budget.seconds
            words += ["--iterations" if budget.iterations else "--seconds", str(effort)]
        return shlex.join(words)


def _by_name(wanted: Wanted) -> dict[str, Iterable[Value] | None]:
    if isinstance(wanted, Mapping):
        return {
            name: list(it) if isinstance(it, Iterable) and not isinstance(it, str) else it
            for name, it in wanted.items()
        }
    return dict.fromkeys([wanted] if isinstance(wanted, str) else wanted)


def default_iterations(stop_count: int, first_plan: bool) -> int:
    """Iterations rather than seconds, so that a study repeats exactly."""
    return min(max(3 * stop_count, 300), 5000) * (_FIRST_PLAN_EFFORT if first_plan else 1)
