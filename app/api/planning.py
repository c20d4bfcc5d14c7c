"""`plan`: searches for the routes, and plans the haul of what they deliver."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from wastetwin.api.arguments import default_seconds, require_valid
from wastetwin.api.checking import CheckResult
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.output import require_writable, write_files
from wastetwin.api.priced_plan import PricedPlan, price, with_haul
from wastetwin.optim.budget import Budget
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

PLAN_FILE = "plan.json"


@dataclass(frozen=True)
class Search:
    """How a search went."""

    seed: int
    iterations: int
    interrupted: bool  # by Ctrl-C


@dataclass(frozen=True, eq=False)
class PlanResult(CheckResult):
    """The best plan found, as `check` sees it."""

    search: Search
    files: tuple[Path, ...]

    @property
    def plan(self) -> Plan:
        assert self._priced
        return self._priced.plan

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"search": asdict(self.search)}


def plan(
    scenario: Scenario | AnyPath,
    *,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> PlanResult:
    """Plan the rounds and the haul on mean values, and write a feasible plan to the file `out`.

    The same `seed` and `iterations` give the same plan with any number of `workers`.
    Ctrl-C during the search gives the best plan so far.
    """
    require_valid(seconds=seconds, iterations=iterations, seed=seed, workers=workers)
    inputs = open_inputs(scenario, overrides)
    targets = [] if out is None else [Path(out)]
    require_writable(targets, inputs.files)
    budget = budget_for(inputs.scenario, seconds, iterations, seed, workers)
    best, search = find_plan(inputs, budget, progress)
    files = dict.fromkeys(targets if best.verdict.feasible else (), best.plan.to_json())
    return PlanResult(inputs.scenario, tuple(inputs.warnings), best, search, write_files(files))


def budget_for(
    scenario: Scenario,
    seconds: float | None,
    iterations: int | None,
    seed: int,
    workers: int | None,
) -> Budget:
    if seconds is None and iterations is None:
        seconds = default_seconds(len(scenario.stops))
    return Budget(seconds=seconds, iterations=iterations, seed=int(seed), workers=workers)


def find_plan(inputs: Inputs, budget: Budget, progress: Progress) -> tuple[PricedPlan, Search]:
    from wastetwin.optim.collection import plan_collection

    found = plan_collection(inputs.scenario, budget, progress)
    if found.interrupted:
        inputs.warn(["The search was interrupted; the best plan so far is kept."])
    best = price(PLAN_FILE, inputs.scenario, found.plan)
    if inputs.scenario.settings.haul:
        progress("Planning the haul", None)
        best = with_haul(inputs, best)
    return best, Search(budget.seed, int(found.iterations), found.interrupted)
