"""The methods of planning, behind one interface. Each is imported only when it is used."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, get_args

from wastetwin.api.arguments import default_seconds, require_clean_days, visit_count
from wastetwin.api.own_planner import Planner, Problem, plan_by
from wastetwin.optim.budget import Budget
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal, suggest
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress

if TYPE_CHECKING:
    from wastetwin.optim.replan.planner import Existing
    from wastetwin.optim.robust.planner import RobustResult

Method: TypeAlias = Literal["search", "exact", "genetic"]
EXACT_SECONDS = 60.0  # it ends sooner if it has its proof


@dataclass(frozen=True)
class Proof:
    """What the exact method knows of the collection's cost or objective, without the haul."""

    bound: float  # no plan costs less
    proven: bool
    gap: float | None  # the share of this plan's cost that lies above the bound


class Found(NamedTuple):
    plan: Plan | None  # None if the budget ended first
    iterations: int
    interrupted: bool
    proof: Proof | None = None
    robust: "RobustResult | None" = None


def name_of(method: Method | Planner) -> str:
    return "own" if callable(method) else method


def require_method(method: Method | Planner, from_: object) -> None:
    if not callable(method) and method not in get_args(Method):
        remedy = suggest(str(method), get_args(Method))
        raise refusal("--method", "", f"unknown method {method!r}", remedy)
    if method != "search" and from_ is not None:
        problem = f"the {name_of(method)} method cannot start from existing routes"
        raise refusal("--from", "", problem, "Use --method search.")


def budget_for(
    scenario: Scenario,
    seconds: float | None,
    iterations: int | None,
    seed: int,
    workers: int | None,
    method: Method | Planner = "search",
    robust: bool = False,
) -> Budget:
    if seconds is None and iterations is None:
        if method == "genetic":
            from wastetwin.optim.genetic.solver import PUBLISHED

            iterations = PUBLISHED.iterations
        else:
            usual = default_seconds(visit_count(scenario), robust)
            seconds = EXACT_SECONDS if method == "exact" else usual
    return Budget(seconds=seconds, iterations=iterations, seed=int(seed), workers=workers)


def solve(
    method: Method | Planner,
    scenario: Scenario,
    budget: Budget,
    progress: Progress,
    existing: "Existing | None",
    attitude: Attitude | None = None,
) -> Found:
    """With an attitude, the plan is robust."""
    if callable(method):
        progress("Planning", None)
        problem = Problem(
            scenario, seed=budget.seed, seconds=budget.seconds, iterations=budget.iterations
        )
        return Found(plan_by(method, problem), 0, False)
    if scenario.settings.calendar:
        return _calendar(method, scenario, budget, progress, existing, bool(attitude))
    if attitude:
        from wastetwin.optim.robust.planner import plan_robustly

        robust = plan_robustly(scenario, budget, attitude, progress, existing)
        return Found(robust.plan, int(robust.iterations), robust.interrupted, robust=robust)
    if method == "search":
        return _searched(scenario, budget, progress, existing)
    require_no_preferences(scenario, method)
    return (_exact if method == "exact" else _genetic)(scenario, budget, progress)


def require_no_preferences(scenario: Scenario, method: str) -> None:
    problem = f"the {method} method weighs no preferences"
    raise_if_any(
        [
            Fault(str(scenario.file), f"preferences.{key}", problem, "Set it to 0, or use search.")
            for key, weight in scenario.settings.preferences
            if weight
        ]
    )


def _searched(
    scenario: Scenario, budget: Budget, progress: Progress, existing: "Existing | None"
) -> Found:
    from wastetwin.optim.collection import plan_collection
    from wastetwin.optim.replan.planner import replan

    if existing:
        found = replan(scenario, budget, progress, existing)
    else:
        found = plan_collection(scenario, budget, progress)
    return Found(found.plan, int(found.iterations), found.interrupted)


def _calendar(
    method: Method,
    scenario: Scenario,
    budget: Budget,
    progress: Progress,
    existing: "Existing | None",
    robust: bool,
) -> Found:
    if method != "search":
        problem = f"the {method} method plans one day, and the scenario has a calendar"
        raise refusal("--method", "", problem, "Use --method search.")
    from wastetwin.optim.areas.planner import plan_areas
    from wastetwin.optim.calendar.planner import plan_calendar
    from wastetwin.optim.robust.calendars import plan_calendar_robustly

    start = existing.start if existing else None
    if robust:
        require_clean_days(scenario)
        held = plan_calendar_robustly(scenario, budget, progress, start)
        return Found(held.plan, int(held.iterations), held.interrupted, robust=held)
    if start or len(scenario.settings.streams) < 2:
        found = plan_calendar(scenario, budget, progress, start)
    else:
        found = plan_areas(scenario, budget, progress, evenly=True)
    return Found(found.plan, int(found.iterations), found.interrupted)


def _exact(scenario: Scenario, budget: Budget, progress: Progress) -> Found:
    from wastetwin.optim.exact.solver import plan_exactly

    found = plan_exactly(scenario, budget, progress)
    gap = float((found.cost - found.bound) / (abs(found.cost) or 1)) if found.plan else None
    return Found(found.plan, 0, found.interrupted, Proof(float(found.bound), found.proven, gap))


def _genetic(scenario: Scenario, budget: Budget, progress: Progress) -> Found:
    from wastetwin.optim.genetic.solver import plan_genetically

    found = plan_genetically(scenario, budget, progress)
    return Found(found.plan, found.generations, found.interrupted)
