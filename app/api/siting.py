"""`site`: chooses the depots and facilities to open, together with the routes."""

from wastetwin.api.arguments import require_one_day, require_valid
from wastetwin.api.attitudes import Wishes
from wastetwin.api.inputs import AnyPath, Overrides, open_inputs
from wastetwin.api.methods import Method, budget_for, name_of, require_method
from wastetwin.api.objectives import Objective, objective_overrides
from wastetwin.api.own_planner import Planner
from wastetwin.api.planning import PlanResult, plan_into
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent


def site(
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
    progress: Progress = silent,
) -> PlanResult:
    """`plan` for a scenario with candidates. The result's `sites` are those that it opens."""
    require_valid(seconds=seconds, iterations=iterations, seed=seed, workers=workers)
    require_method(method, None)
    wishes = Wishes.of(robust, None, None, name_of(method))
    inputs = open_inputs(scenario, objective_overrides(overrides, objective))
    town = inputs.scenario
    require_one_day(town, "site", "Try each choice of sites with calendar, and compare the costs.")
    if not town.settings.candidates:
        remedy = "Set candidate = true on the depots and facilities to choose from, or use plan."
        raise refusal(town.file, "", "there is no candidate site", remedy)
    attitude = wishes.attitude_for(town)
    budget = budget_for(town, seconds, iterations, seed, workers, method, bool(attitude))
    return plan_into(out, inputs, budget, progress, method, attitude)
