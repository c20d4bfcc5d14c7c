"""`plan`: searches for the routes, and plans the haul of what they deliver."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.api.arguments import require_valid
from wastetwin.api.attitudes import Service, Wishes
from wastetwin.api.checking import CheckResult
from wastetwin.api.comparing import Compared, baselines, outlook_of, own_routes
from wastetwin.api.inputs import AnyPath, Inputs, Overrides
from wastetwin.api.methods import Method, Proof, budget_for, name_of, require_method, solve
from wastetwin.api.objectives import Objective, idle_objectives, objective_overrides
from wastetwin.api.output import OutFile, rescuing
from wastetwin.api.own_planner import Planner
from wastetwin.api.priced_plan import PricedPlan, price, with_haul
from wastetwin.api.starting import Pin, Starting
from wastetwin.api.stressing import stress_together, usual_days
from wastetwin.optim.budget import Budget
from wastetwin.optim.replan.changes import Changes, changes_between
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.checker.schedule import Violation
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.objective import is_cost, weights_of
from wastetwin.scenarios.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

    from wastetwin.analysis.outlook import Outlook
    from wastetwin.optim.replan.planner import Existing
    from wastetwin.optim.robust.planner import RobustResult

PLAN_FILE = "plan.json"


@dataclass(frozen=True)
class Search:
    """How a search went."""

    seed: int
    iterations: int
    interrupted: bool  # by Ctrl-C
    changes: Changes | None = None  # to the existing routes, if it began with some
    method: str = "search"  # a `Method`, or "own"
    proof: Proof | None = None
    robust: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The keys that a search adds to a command's JSON."""
        search = {"seed": self.seed, "iterations": self.iterations, "interrupted": self.interrupted}
        return {
            "method": self.method,
            "robust": self.robust,
            "search": search,
            **(asdict(self.proof) if self.proof else {}),
            **({"changes": self.changes.to_dict()} if self.changes else {}),
        }


@dataclass(frozen=True, eq=False)
class PlanResult(CheckResult, Compared):
    """The best plan found, as `check` sees it. A robust one is also compared on fresh days."""

    search: Search
    files: tuple[Path, ...]
    _outlook: "Outlook | None" = field(default=None, repr=False)

    @property
    def plan(self) -> Plan:
        assert self._priced
        return self._priced.plan

    @property
    def bound(self) -> float | None:
        """No collection costs less. Only the exact method gives one."""
        return self.search.proof.bound if self.search.proof else None

    @property
    def proven(self) -> bool:
        return bool(self.search.proof and self.search.proof.proven)

    @property
    def moves(self) -> "pd.DataFrame":
        """The stops that have left their existing routes, and those that had none."""
        from wastetwin.api import tables

        return tables.moves(self.search.changes)

    def to_dict(self) -> dict[str, Any]:
        outlook = self._outlook.to_dict() if self._outlook else {}
        return super().to_dict() | outlook | self.search.to_dict()


def plan(
    scenario: Scenario | AnyPath,
    *,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    method: Method | Planner = "search",
    objective: Objective = None,
    robust: bool | None = None,
    tail_weight: float | None = None,
    service: Service = None,
    from_: Plan | AnyPath | None = None,
    pin: Pin = None,
    move_cost: float | None = None,
    progress: Progress = silent,
) -> PlanResult:
    """Plan the rounds and the haul, and write a feasible plan to the file `out`.

    `method` may be a planner of your own: a function from a `Problem` to a plan or its routes.
    `objective` is a metric to plan for in place of the cost, or a dict of weights.
    A `robust` plan, the default under uncertainty, minimises the cost on random days and not that
    on mean values. `tail_weight`, from 0 to 1, blends in the mean of the worst 5% of days, and
    `service` asks for levels such as "all-collected=95%".
    The same `seed` and `iterations` give the same plan with any number of `workers`.
    `from_` gives existing routes to start from, and `move_cost` what moving a stop must save.
    `pin` names stops that stay on their routes, and routes that stay as they are: "route:1".
    Ctrl-C during the search gives the best plan so far.
    """
    require_valid(
        seconds=seconds, iterations=iterations, seed=seed, workers=workers, move_cost=move_cost
    )
    require_method(method, from_)
    wishes = Wishes.of(robust, tail_weight, service, name_of(method))
    overrides = objective_overrides(overrides, objective)
    inputs, existing = Starting(from_, pin, move_cost).open(scenario, overrides)
    attitude = wishes.attitude_for(inputs.scenario)
    budget = budget_for(inputs.scenario, seconds, iterations, seed, workers, method, bool(attitude))
    return plan_into(out, inputs, budget, progress, method, attitude, existing)


def plan_into(
    out: AnyPath | None,
    inputs: Inputs,
    budget: Budget,
    progress: Progress,
    method: Method | Planner,
    attitude: Attitude | None,
    existing: "Existing | None" = None,
) -> PlanResult:
    plan_file = OutFile(out, inputs.files)
    best, search, found = find_plan(inputs, budget, progress, existing, method, attitude=attitude)
    outlook = None
    if found and best.verdict.feasible:
        rivals = baselines(inputs.scenario, found) + own_routes(
            inputs, existing and existing.start.plan
        )
        others = [it.priced for it in rivals]
        days = usual_days(inputs.scenario, "compiled", attitude)
        with rescuing(PLAN_FILE, best.plan.to_json()):
            stressed = stress_together(inputs, [best], others, days, budget, progress)
        outlook = outlook_of(inputs, stressed, rivals, attitude, found)
    files = plan_file.write(best.plan.to_json()) if best.verdict.feasible else ()
    return PlanResult(inputs.scenario, tuple(inputs.warnings), best, search, files, outlook)


def find_plan(
    inputs: Inputs,
    budget: Budget,
    progress: Progress,
    existing: "Existing | None" = None,
    method: Method | Planner = "search",
    quick_haul: bool = False,
    attitude: Attitude | None = None,
) -> tuple[PricedPlan, Search, "RobustResult | None"]:
    if not is_cost(settings := inputs.scenario.settings):
        inputs.warn(idle_objectives(inputs.scenario, list(weights_of(settings))).values())
    found = solve(method, inputs.scenario, budget, progress, existing, attitude)
    if found.interrupted:
        inputs.warn(["The search was interrupted; the best plan so far is kept."])
    elif method == "search" and budget.starved(found.iterations, len(inputs.scenario.stops)):
        inputs.warn(["Time ran out on a first draft of the routes. Give more --seconds."])
    search = Search(
        budget.seed,
        found.iterations,
        found.interrupted,
        None,
        name_of(method),
        found.proof,
        bool(attitude),
    )
    if found.plan is None:
        return _no_plan(inputs.scenario), search, None
    best = price(PLAN_FILE, inputs.scenario, found.plan)
    if best.lacks_a_haul:
        with rescuing(PLAN_FILE, best.plan.to_json()):
            progress("Planning the haul", None)
            best = with_haul(inputs, best, quick=quick_haul)
    elif found.robust and best.plan.haul and best.plan.haul.left_packs:
        from wastetwin.optim.haul.planner import warnings_of

        inputs.warn(warnings_of(inputs.scenario, best.verdict.deliveries, best.plan.haul))
    return *(_against(existing, best, search) if existing else (best, search)), found.robust


def _no_plan(scenario: Scenario) -> PricedPlan:
    empty = price(PLAN_FILE, scenario, Plan(routes=()))
    spent = Violation("budget", "it ended before any plan was found; give more --seconds")
    return replace(empty, verdict=replace(empty.verdict, violations=(spent,), metrics={}))


def _against(existing: "Existing", best: PricedPlan, search: Search) -> tuple[PricedPlan, Search]:
    """A broken pin makes the plan infeasible, so that it is never written."""
    from wastetwin.optim.replan.calendars import changed_days
    from wastetwin.optim.replan.pins import broken_pins

    scenario, start = best.scenario, existing.start
    if scenario.settings.calendar:
        return best, replace(search, changes=changed_days(scenario, existing.given, best.plan))
    violations = (*best.verdict.violations, *broken_pins(scenario, start, best.plan))
    changes = changes_between(scenario, existing.given, best.plan, start.move_cost)
    verdict = replace(best.verdict, violations=violations)
    return replace(best, verdict=verdict), replace(search, changes=changes)
